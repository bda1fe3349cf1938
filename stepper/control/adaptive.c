#include "stepper/control/adaptive.h"

#include <float.h>

static const char *const norms[] = {"2", "Maximum", NULL};

const Parameter adaptive_parameters[] = {
    {"Relative Tolerance", REAL(AdaptiveOptions, relative_tolerance, 1e-6), NONNEGATIVE,
     .role = ROLE_RELATIVE_TOLERANCE,
     .help = "A state's local error is kept below Absolute Tolerance plus this times its size."},
    {"Absolute Tolerance", REAL(AdaptiveOptions, absolute_tolerance, 1e-9), NONNEGATIVE,
     .role = ROLE_ABSOLUTE_TOLERANCE,
     .help = "The local error that is allowed in a state near zero."},
    {"Norm", CHOICE(AdaptiveOptions, norm, "2"), .choices = norms,
     .help = "The root mean square of the weighted errors, or the largest."},
    {"Initial Step Size", OPTIONAL_REAL(AdaptiveOptions, initial_size), POSITIVE,
     .help = "The first step after each start. If absent, it is estimated."},
    {"Min Step Size", REAL(AdaptiveOptions, min_size, 0), NONNEGATIVE,
     .help = "The run fails if a step of this size is rejected."},
    {"Max Step Size", REAL(AdaptiveOptions, max_size, DBL_MAX), POSITIVE,
     .help = "No variable step is larger."},
    {"Maximum Number of Step Failures", INTEGER(AdaptiveOptions, max_failures, 100), NONNEGATIVE,
     .help = "The run fails after more rejections of one step."},
    {0}};

tactus_status adaptive_setup(AdaptiveControl *control, const StepControlKind *kind,
                             Stepper *stepper, Section section, const AdaptiveOptions *options,
                             tactus_error *error) {
    if (options->relative_tolerance == 0 && options->absolute_tolerance == 0)
        return REFUSE_KEY(section, NULL, error,
                          "Relative Tolerance and Absolute Tolerance are both 0");
    if (options->min_size > options->max_size || options->initial_size < options->min_size ||
        options->initial_size > options->max_size)
        return REFUSE_KEY(section, NULL, error,
                          "Min Step Size (%s), any Initial Step Size and Max Step Size (%s) must "
                          "be in this order",
                          NUMBER(options->min_size), NUMBER(options->max_size));
    control->base = (StepControl){.kind = kind, .stepper = stepper};
    control->options = *options;
    Tolerance *tolerance = stepper->context->tolerance;
    tolerance->relative = options->relative_tolerance;
    tolerance->absolute = options->absolute_tolerance;
    tolerance->norm = options->norm;
    return TACTUS_OK;
}

/* |x''| from one Euler step; 0 where that cannot be had. */
static double second_derivative(const Context *context, double t, double h, const Vector *weights) {
    if (context->system->form != TACTUS_EXPLICIT_FORM)
        return 0;
    vector_add(context->space, context->trial, context->x, h, context->xdot);
    system_rhs(context->system, ALL_TERMS, t + h, context->trial, context->error);
    vector_add(context->space, context->error, context->error, -1, context->xdot);
    const double size = vector_norm(context->space, context->error, weights) / fabs(h);
    if (context->space->fault == TACTUS_RETRY)
        context->space->fault = TACTUS_CONTINUE;
    return isfinite(size) ? size : 0;
}

/* A solution of size X that changes at the rate r has a local error of about X (h r)^k. Unlike the
 * usual rule, this one is the same in any unit of time. */
static double first_size(const StepControl *control) {
    const Context *context = control->stepper->context;
    Tolerance *tolerance = context->tolerance;
    Vector *weights = tolerance->scratch;
    tolerance_weigh(tolerance, weights, context->x, context->x);
    const double least_size = tolerance->relative > 0 ? fmax(1, 1 / tolerance->relative) : 1e3;
    const double size = fmax(vector_norm(context->space, context->x, weights), least_size);
    double rate = vector_norm(context->space, context->xdot, weights) / size;
    const double longest = fmin(control->request.size, 0.01 * context->system->span);
    const double probe = rate * longest > 0.01 ? 0.01 / rate : longest / 2;
    rate = fmax(rate, sqrt(second_derivative(context, control->request.t,
                                             context->direction * probe, weights) /
                           size));
    const double estimate = pow(size, -1.0 / control->stepper->traits.error_order) / rate;
    /* With no absolute tolerance, a state at zero has no scale to go by. */
    return estimate > 0 ? fmin(estimate, tolerance->absolute > 0 ? longest : 1e-4 * longest)
                        : 1e-12 * longest;
}

static void set_size(StepControl *control, double size) {
    const AdaptiveOptions *options = &((AdaptiveControl *)control)->options;
    control->size = size > options->max_size   ? options->max_size
                    : size > options->min_size ? size
                                               : options->min_size;
}

tactus_status adaptive_set_requested_size(StepControl *control, tactus_error *error) {
    (void)error;
    const double given = ((AdaptiveControl *)control)->options.initial_size;
    if (control->request.fixed)
        set_size(control, control->request.size);
    else if (control->state == BEFORE_FIRST_STEP)
        set_size(control, control->size > 0 ? control->size
                          : isnan(given)    ? first_size(control)
                                            : given);
    return TACTUS_OK;
}

/* Two equal steps before a landing are better than a full one and a sliver. */
double adaptive_next_size(StepControl *control) {
    const Request *request = &control->request;
    const double size = control->size;
    if (request->fixed)
        return request->size;
    const double max_size = ((AdaptiveControl *)control)->options.max_size;
    const double matched =
        request->remaining >= 2 * size ? size
        : request->remaining <= 1.01 * size && request->remaining <= max_size * (1 + 1e-12)
            ? request->remaining
            : request->remaining / 2;
    return matched < request->size ? matched : request->size;
}

void adaptive_measure(StepControl *control, const Vector *other) {
    const Context *context = control->stepper->context;
    Correction *correction = &control->correction;
    double error = tolerance_norm(context->tolerance, context->error, other, context->trial);
    if (correction->coarse_error && error > 0) {
        const double coarse = tolerance_norm_again(context->tolerance, correction->coarse_error);
        error = error * error / sqrt(error * error + 0.01 * coarse * coarse);
    }
    control->error = correction->error_scale * error;
    correction->converged = !isnan(error);
}

void adaptive_set_correction(StepControl *control) {
    adaptive_measure(control, control->stepper->context->x);
}

bool adaptive_accept(StepControl *control) {
    return control->error <= 1 || control->request.fixed;
}

void adaptive_propose(StepControl *control, double ratio) {
    const double size = fabs(control->step.h), proposed = ratio * size;
    /* A step that was cut short for a landing says nothing against the size before the cut. */
    const bool cut = size >= control->request.remaining && ratio >= 1 && proposed < control->size;
    if (!cut)
        set_size(control, proposed);
}

bool adaptive_retry(StepControl *control, double ratio) {
    const AdaptiveOptions *options = &((AdaptiveControl *)control)->options;
    const double size = fabs(control->step.h);
    set_size(control, ratio * size);
    return control->step.attempts < options->max_failures && size > 1.01 * options->min_size;
}

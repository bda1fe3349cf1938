/* The theta method, of order 2 at theta = 1/2 and otherwise of order 1, in its two forms:
 *
 *     midpoint   R(t + theta h, y, (y - x)/(theta h)) = 0,   x+ = x + (y - x)/theta
 *     endpoint   R(t + h, x+, x'+) = 0,                      x+ = x + h ((1 - theta) x' + theta
 * x'+)
 *
 * Crank-Nicolson is the endpoint form at theta = 1/2. */
#include "stepper/one_stage.h"
#include "stepper/registry.h"

typedef struct Options {
    double theta;
    bool endpoint;
} Options;

typedef struct Theta {
    OneStage stage;
    Options options;
} Theta;

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Theta *self = (Theta *)stepper;
    OneStage *stage = &self->stage;
    const Context *context = stepper->context;
    const double theta = self->options.theta, shift = 1 / (theta * step->h);
    if (!self->options.endpoint) {
        vector_copy(context->space, stage->known, context->x);
        return one_stage_solve(stage, step, theta, shift, correction);
    }
    if (step->nudged) {
        vector_copy(context->space, stage->known, stage->derivative);
        system_slope(context->system, ALL_TERMS, step->t, context->x, stage->known);
        if (!vector_is_finite(context->space, stage->known))
            return false;
        vector_copy(context->space, stage->derivative, stage->known);
    }
    vector_add(context->space, stage->known, context->x, (1 - theta) * step->h, stage->derivative);
    return one_stage_solve(stage, step, 1, shift, correction);
}

static void accept(Stepper *stepper, const Step *step) {
    Theta *self = (Theta *)stepper;
    one_stage_accept(stepper, step);
    if (self->options.endpoint)
        one_stage_advance_derivative(&self->stage, self->options.theta);
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Options options = {.theta = 0.5, .endpoint = true};
    if (kind->part.parameters)
        section_read(section, kind->part.parameters, &options);
    const double theta = options.theta;
    if (theta == 0)
        return REFUSE_KEY(section, "Theta", error,
                          "must be above 0; at 0 it would be the method 'euler'");
    Theta *self = NEW(context->arena, Theta);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->options = options;
    one_stage_setup(&self->stage, kind, context);
    Traits *traits = &self->stage.base.traits;
    traits->order = theta == 0.5 ? 2 : 1;
    traits->stability = theta == 1     ? TACTUS_L_STABLE
                        : theta >= 0.5 ? TACTUS_A_STABLE
                                       : TACTUS_CONDITIONALLY_STABLE;
    /* Each step multiplies the error of an algebraic state by 1 - 1/theta. */
    traits->dae_index = theta >= 0.5;
    *stepper = &self->stage.base;
    return TACTUS_OK;
}

static const Parameter parameters[] = {
    {"Theta", REAL(Options, theta, 0.5), BETWEEN(0, 1),
     .help = "The weight of the new state, above 0. At 0.5 the order is 2, and at 1 it is backward "
             "Euler. Stiff problems and DAEs need 0.5 or more."},
    {"Endpoint", FLAG(Options, endpoint, false),
     .help = "Whether the equations hold at the ends of each step, as in the trapezoidal rule, "
             "rather than at one point within it, as in the midpoint rule."},
    {0}};

const StepperKind theta_stepper = {
    .part = {"Theta", "The theta method, in midpoint or endpoint form.", parameters},
    .method = "theta",
    .control = &basic_control,
    .create = create,
    .start = one_stage_start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = one_stage_interpolate,
    .archive = one_stage_archive,
};

const StepperKind crank_nicolson_stepper = {
    .part = {.name = "Crank-Nicolson",
             .help = "The trapezoidal rule: of order 2, A-stable, and without damping."},
    .method = "cn",
    .control = &basic_control,
    .create = create,
    .start = one_stage_start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = one_stage_interpolate,
    .archive = one_stage_archive,
};

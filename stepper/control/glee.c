/* The basic rule, with the absolute and the relative criterion each met by itself.
 *
 * To control the global error it shares the tolerance out over the interval: a step of size h may
 * itself add `Local Share` times h / (T - t0) of it. A shorter step cannot undo what has
 * accumulated, so the run fails if the estimate nears the tolerance all the same. */
#include "stepper/glee.h"

#include "stepper/control/basic.h"
#include "stepper/registry.h"

/* The global error, in units of the tolerance, at which the run is given up. */
static const double give_up = 0.9;
/* The part of itself by which a large estimate may change in a step. */
static const double largest_change = 0.1;
/* The least part of the interval that a step is credited with, so that steps cannot dwindle. */
static const double least_part = 1e-6;

typedef struct Options {
    BasicOptions basic;
    bool global;
    double share;
} Options;

static const Parameter parameters[] = {
    {"Basic rule", GROUP(Options, basic, basic_parameters)},
    {"Control Global Error", FLAG(Options, global, false),
     .help = "Applies the tolerances to the estimate of the global error, the relative one about "
             "the largest size that each state has had. The run fails rather than exceed them."},
    {"Local Share", REAL(Options, share, 0.1), BETWEEN(1e-12, 1),
     .help = "The part of the tolerance that the steps' own errors may add up to; the rest is "
             "left for their growth. It has no effect without Control Global Error."},
    {0}};

typedef struct GleeControl {
    BasicControl basic;
    bool global;
    double share;
    Vector *peak; /* of each |x_i| so far */
    Vector *own_error, *spare;
} GleeControl;

/* The larger of the two criteria, the relative one about max(|a|, |b|). That counts no state as
 * smaller than its absolute tolerance, or none could rise from zero. */
static double measure(const GleeControl *self, Vector *error, const Vector *a, const Vector *b) {
    const Context *context = self->basic.adaptive.base.stepper->context;
    Tolerance part = *context->tolerance;
    vector_fill(context->space, self->spare, 0);
    const double absolute = tolerance_norm(&part, error, self->spare, self->spare);
    part.absolute *= part.relative;
    if (part.absolute_by_state) {
        context->space->kernels.multiply(context->space, self->spare, part.absolute_by_state,
                                         part.relative_by_state);
        part.absolute_by_state = self->spare;
    }
    const double relative = tolerance_norm(&part, error, a, b);
    return absolute > relative ? absolute : relative;
}

/* peak = max(peak, |x|), which is (peak + |x| + |peak - |x||) / 2. */
static void raise_peak(const GleeControl *self, const Context *context) {
    const Space *space = context->space;
    space->kernels.absolute(space, self->spare, context->x);
    vector_add(space, self->own_error, self->peak, -1, self->spare);
    space->kernels.absolute(space, self->own_error, self->own_error);
    vector_combine(space, self->peak, NULL, 0.5, 3, (const double[]){1, 1, 1},
                   (Vector *const[]){self->peak, self->spare, self->own_error});
}

static tactus_status check_global_error(GleeControl *self, tactus_error *error) {
    const StepControl *control = &self->basic.adaptive.base;
    Stepper *stepper = control->stepper;
    const Context *context = stepper->context;
    if (control->request.fixed)
        return REFUSE(error, "Control Global Error needs variable steps");
    if (context->first_start)
        vector_fill(context->space, self->peak, 0);
    raise_peak(self, context);
    stepper->kind->get_global_error(stepper, self->own_error, NULL);
    if (measure(self, self->own_error, self->peak, self->peak) > give_up)
        return FAIL(error, TACTUS_FAILED,
                    "the global error has used up its tolerance at t = %s; repeat the run with a "
                    "Local Share below %s, a method of higher order or a wider tolerance",
                    NUMBER(control->request.t), NUMBER(self->share));
    return TACTUS_OK;
}

static tactus_status set_requested_size(StepControl *control, tactus_error *error) {
    GleeControl *self = (GleeControl *)control;
    if (self->global)
        TRY(check_global_error(self, error));
    return adaptive_set_requested_size(control, error);
}

/* The step's own error, in units of its share. A step that takes the estimate past the tolerance
 * is made to fail, so that a shorter one ends just below it. */
static double measure_share(GleeControl *self) {
    StepControl *control = &self->basic.adaptive.base;
    Stepper *stepper = control->stepper;
    const Context *context = stepper->context;
    if (!glee_own_error(stepper, &control->step, self->own_error))
        return NAN;
    const double part = fabs(control->step.h) / context->system->span;
    if (part > least_part)
        control->correction.error_order--;
    const double own = measure(self, self->own_error, self->peak, context->trial) /
                       (self->share * fmax(part, least_part));
    const double global = measure(self, glee_trial_estimate(stepper), self->peak, context->trial);
    return global > 1 && own < 4 ? 4 : own;
}

/* The change of the estimate also holds the growth of the old error. Where that is many times the
 * tolerance, holding its growth below the tolerance would take ever more steps and gain nothing;
 * then the step's own error counts, and the growth need only be followed stably. */
static double measure_change(GleeControl *self) {
    StepControl *control = &self->basic.adaptive.base;
    Stepper *stepper = control->stepper;
    const Vector *x = stepper->context->trial;
    stepper->kind->get_global_error(stepper, self->own_error, NULL);
    const double allowed = largest_change * measure(self, self->own_error, x, x);
    const double change = measure(self, stepper->context->error, x, x);
    if (!(allowed > 1))
        return change;
    if (!glee_own_error(stepper, &control->step, self->own_error))
        return NAN;
    const double own = measure(self, self->own_error, x, x);
    return own < change / allowed ? change / allowed : own;
}

static void set_correction(StepControl *control) {
    GleeControl *self = (GleeControl *)control;
    if (control->request.fixed)
        return;
    control->error = self->global ? measure_share(self) : measure_change(self);
    control->correction.converged = !isnan(control->error);
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    const Context *context = stepper->context;
    Options options;
    section_read(section, parameters, &options);
    if (options.global && context->fixed_steps)
        return REFUSE_KEY(section, "Control Global Error", error, "needs variable steps");
    TRY(basic_create(kind, stepper, section, &options.basic, sizeof(GleeControl), control, error));
    GleeControl *self = (GleeControl *)*control;
    self->global = options.global;
    self->share = options.share;
    self->spare = vector_create_scratch(context->space);
    self->own_error = vector_create_scratch(context->space);
    self->peak = self->global ? vector_create(context->space) : NULL;
    return TACTUS_OK;
}

const StepControlKind glee_control = {
    .part = {"GLEE Step Control Strategy",
             "The basic rule for GLEE methods. The absolute and the relative tolerance must each "
             "be met alone; set one to 0 to leave it out.",
             parameters},
    .needs = SUPPLY_ERROR | SUPPLY_GLOBAL_ERROR,
    .has_tolerance = true,
    .create = create,
    .set_requested_size = set_requested_size,
    .next_size = adaptive_next_size,
    .set_correction = set_correction,
    .accept = adaptive_accept,
    .complete = basic_complete,
    .reject = basic_reject};

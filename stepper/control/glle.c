/* Step and order control for general linear methods. In equal steps a disturbance of a stiff
 * component dies within p + 1 steps, but changing steps can amplify it. So after each change or
 * rejection, size and order are held for that long. */
#include "stepper/control/adaptive.h"
#include "stepper/registry.h"

static const double SAFETY = 0.8, LEAST_RATIO = 0.2, MOST_RATIO = 4;
/* Between these ratios the step is kept. */
static const double KEEP_FROM = 0.9, KEEP_BELOW = 1.2;
/* The advantage of the present order over its neighbours. */
static const double BONUS = 1.2;

typedef enum Adaptation { ADAPT_NONE, ADAPT_STEP, ADAPT_BOTH } Adaptation;

typedef struct Options {
    AdaptiveOptions adaptive;
    int adaptation;
} Options;

typedef struct GlleControl {
    AdaptiveControl adaptive;
    Adaptation adaptation;
    int held; /* steps accepted since the last change or rejection, up to p + 1 */
} GlleControl;

static double step_ratio(double error, int order) {
    return SAFETY * pow(error, -1.0 / (order + 1));
}

/* The distance per stage, or in a prescribed step the accuracy. */
static double merit(const StepControl *control, double error, int order) {
    return control->request.fixed ? 1 / error : step_ratio(error, order) / (order + 1);
}

/* Moves to the best of three orders, and gives its error. */
static double choose_order(StepControl *control) {
    Stepper *stepper = control->stepper;
    const int present = control->order;
    double error = control->error, best = BONUS * merit(control, error, present);
    for (int order = present - 1; order <= present + 1; order += 2) {
        if (order < stepper->traits.min_order || order > stepper->traits.order)
            continue;
        const double other = stepper->kind->order_error(stepper, order);
        const double other_merit = merit(control, other, order);
        if (other_merit > best) {
            best = other_merit;
            error = other;
            control->order = order;
        }
    }
    return error;
}

static void complete(StepControl *control) {
    GlleControl *self = (GlleControl *)control;
    const int present = control->order;
    if (self->adaptation == ADAPT_NONE)
        return;
    if (self->held <= present)
        self->held++;
    double ratio = 1;
    if (self->held > present) {
        const double error =
            self->adaptation == ADAPT_BOTH ? choose_order(control) : control->error;
        ratio = fmin(MOST_RATIO, fmax(LEAST_RATIO, step_ratio(error, control->order)));
        if (control->request.fixed ||
            (control->order == present && ratio >= KEEP_FROM && ratio < KEEP_BELOW))
            ratio = 1;
    }
    adaptive_propose(control, ratio);
    if (control->order != present || ratio != 1)
        self->held = 0;
}

static bool reject(StepControl *control) {
    GlleControl *self = (GlleControl *)control;
    const double ratio = control->correction.converged
                             ? fmax(LEAST_RATIO, step_ratio(control->error, control->order))
                             : control->correction.shrink;
    self->held = 0;
    if (self->adaptation == ADAPT_BOTH && control->step.attempts >= 1 &&
        control->order > control->stepper->traits.min_order)
        control->order--;
    return adaptive_retry(control, ratio);
}

/* With nothing to adapt, the initial size is as good as prescribed. */
static tactus_status set_requested_size(StepControl *control, tactus_error *error) {
    Request *request = &control->request;
    TRY(adaptive_set_requested_size(control, error));
    if (((GlleControl *)control)->adaptation == ADAPT_NONE && !request->fixed) {
        request->size = fmin(request->size, control->size);
        request->fixed = true;
    }
    return TACTUS_OK;
}

static void initialize(StepControl *control) {
    ((GlleControl *)control)->held = 0;
    control->order = control->stepper->traits.start_order;
}

static void archive(StepControl *control, Archive *archive) {
    archive_integer(archive, &((GlleControl *)control)->held, 0,
                    control->stepper->traits.order + 1);
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    Options options;
    section_read(section, kind->part.parameters, &options);
    GlleControl *self = NEW(stepper->context->arena, GlleControl);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->adaptation = (Adaptation)options.adaptation;
    *control = &self->adaptive.base;
    return adaptive_setup(&self->adaptive, kind, stepper, section, &options.adaptive, error);
}

static const Parameter parameters[] = {
    {"Tolerances and limits", GROUP(Options, adaptive, adaptive_parameters)},
    {"Adapt", CHOICE(Options, adaptation, "Both"),
     .choices = (const char *const[]){"None", "Step", "Both", NULL},
     .help = "What follows the error estimate: the step size, or both it and the order. With "
             "None every step is accepted, and the initial size and order stay."},
    {0}};

const StepControlKind glle_control = {
    .part = {"GLLE Step Control Strategy",
             "Chooses step and order for GLLE, and holds them for a while after each change.",
             parameters},
    .needs = SUPPLY_ERROR | SUPPLY_NORDSIECK,
    .chooses_order = true,
    .has_tolerance = true,
    .create = create,
    .initialize = initialize,
    .set_requested_size = set_requested_size,
    .next_size = adaptive_next_size,
    .set_correction = adaptive_set_correction,
    .accept = adaptive_accept,
    .complete = complete,
    .reject = reject,
    .archive = archive,
};

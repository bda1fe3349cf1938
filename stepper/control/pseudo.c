/* Switched evolution relaxation (Mulder and van Leer 1985): the step grows as the residual falls,
 *
 *     h_n = increment h_(n-1) |r_(n-1)| / |r_n|,    or    h_n = h_0 |r_0| / |r_n|,
 *
 * where h_0 is the increment times the initial size. No step is rejected for its error. */
#include "stepper/control/adaptive.h"
#include "stepper/registry.h"

/* A sudden fall of the residual must not spend the whole interval on one Newton iteration. */
static const double LARGEST_SHARE = 0.1;

typedef struct Options {
    AdaptiveOptions adaptive;
    double increment;
    bool from_initial_step;
} Options;

typedef struct PseudoControl {
    AdaptiveControl adaptive;
    Options options;
    double residual; /* at the start of the step */
    double product;  /* h_0 |r_0| */
} PseudoControl;

static double residual_norm(const StepControl *control) {
    return control->stepper->kind->residual_norm(control->stepper);
}

static tactus_status set_requested_size(StepControl *control, tactus_error *error) {
    PseudoControl *self = (PseudoControl *)control;
    TRY(adaptive_set_requested_size(control, error));
    if (control->state == BEFORE_FIRST_STEP) {
        control->size =
            fmin(self->options.increment * control->size, self->adaptive.options.max_size);
        self->residual = residual_norm(control);
        self->product = control->size * self->residual;
    }
    return TACTUS_OK;
}

static void complete(StepControl *control) {
    PseudoControl *self = (PseudoControl *)control;
    const double size = fabs(control->step.h), residual = residual_norm(control);
    double next = self->options.from_initial_step
                      ? self->product / residual
                      : self->options.increment * size * self->residual / residual;
    if (!(next > 0)) /* a model that depends on t has left a residual of zero */
        next = size;
    self->residual = residual;
    adaptive_propose(control,
                     fmin(next, LARGEST_SHARE * control->stepper->context->system->span) / size);
}

static bool reject(StepControl *control) {
    return adaptive_retry(control, control->correction.shrink);
}

static void archive(StepControl *control, Archive *archive) {
    PseudoControl *self = (PseudoControl *)control;
    archive_real(archive, &self->residual);
    archive_real(archive, &self->product);
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    PseudoControl *self = NEW(stepper->context->arena, PseudoControl);
    if (!self)
        return OUT_OF_MEMORY(error);
    section_read(section, kind->part.parameters, &self->options);
    *control = &self->adaptive.base;
    return adaptive_setup(&self->adaptive, kind, stepper, section, &self->options.adaptive, error);
}

static const Parameter parameters[] = {
    {"Tolerances and limits", GROUP(Options, adaptive, adaptive_parameters)},
    {"Increment", REAL(Options, increment, 1.1), POSITIVE,
     .help = "The growth of the step while the residual stays the same."},
    {"Increment From Initial Step", FLAG(Options, from_initial_step, false),
     .help = "Whether each step follows from the first step and residual instead of the last, so "
             "that the increment does not compound."},
    {0}};

const StepControlKind pseudo_control = {
    .part = {"Pseudo Transient Step Control Strategy",
             "Lets the step grow as the residual falls. The tolerances set the first step, and how "
             "still a steady state must stand.",
             parameters},
    .needs = SUPPLY_RESIDUAL,
    .has_tolerance = true,
    .create = create,
    .set_requested_size = set_requested_size,
    .next_size = adaptive_next_size,
    .complete = complete,
    .reject = reject,
    .archive = archive,
};

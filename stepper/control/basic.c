#include "stepper/control/basic.h"

#include "stepper/registry.h"

const Parameter basic_parameters[] = {
    {"Tolerances and limits", GROUP(BasicOptions, adaptive, adaptive_parameters)},
    {"Safety Factor", REAL(BasicOptions, safety, 0.9), BETWEEN(0.01, 1),
     .help = "The share of the largest allowed step that is taken."},
    {"Rejection Safety Factor", REAL(BasicOptions, rejection_safety, 0.5), BETWEEN(0.01, 1),
     .help = "A further factor from the second rejection of a step on."},
    {"Min Step Ratio", REAL(BasicOptions, min_ratio, 0.1), BETWEEN(1e-6, 0.9),
     .help = "The error estimate shrinks a step to no less than this times the last."},
    {"Max Step Ratio", REAL(BasicOptions, max_ratio, 10), BETWEEN(1, 1e6),
     .help = "A step grows to no more than this times the last."},
    {0}};

tactus_status basic_create(const StepControlKind *kind, Stepper *stepper, Section section,
                           const BasicOptions *options, size_t size, StepControl **control,
                           tactus_error *error) {
    BasicControl *self = arena_allocate(stepper->context->arena, 1, size);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->options = *options;
    *control = &self->adaptive.base;
    return adaptive_setup(&self->adaptive, kind, stepper, section, &options->adaptive, error);
}

void basic_propose(StepControl *control, double ratio) {
    const BasicOptions *options = &((BasicControl *)control)->options;
    const Correction *correction = &control->correction;
    ratio = clip(ratio * (options->safety * correction->caution), options->min_ratio,
                 options->max_ratio);
    adaptive_propose(control, correction->keep_size && ratio >= 1 && ratio < 1.2 ? 1 : ratio);
}

void basic_complete(StepControl *control) {
    basic_propose(control, error_ratio(control->error, control->correction.error_order));
}

bool basic_reject(StepControl *control) {
    const BasicOptions *options = &((BasicControl *)control)->options;
    const Correction *correction = &control->correction;
    if (!correction->converged)
        return adaptive_retry(control, correction->shrink);
    const double safety =
        options->safety * (control->step.attempts > 0 ? options->rejection_safety : 1);
    return adaptive_retry(control,
                          clip(safety * error_ratio(control->error, correction->error_order),
                               options->min_ratio, 0.95));
}

/* The tolerance is taken about the larger of the solution and the embedded solution. */
static void set_correction(StepControl *control) {
    const Context *context = control->stepper->context;
    Vector *embedded = context->tolerance->product;
    vector_add(context->space, embedded, context->trial, -control->correction.error_scale,
               context->error);
    adaptive_measure(control, embedded);
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    BasicOptions options;
    section_read(section, basic_parameters, &options);
    return basic_create(kind, stepper, section, &options, sizeof(BasicControl), control, error);
}

const StepControlKind basic_control = {
    .part = {"Basic Step Control Strategy",
             "Chooses each step from the last error estimate alone, as PETSc's basic adaptor does.",
             basic_parameters},
    .needs = SUPPLY_ERROR,
    .has_tolerance = true,
    .create = create,
    .set_requested_size = adaptive_set_requested_size,
    .next_size = adaptive_next_size,
    .set_correction = set_correction,
    .accept = adaptive_accept,
    .complete = basic_complete,
    .reject = basic_reject,
};

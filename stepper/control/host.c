/* A host's step control: its verdict and its ratio, within what all adaptive controls share. */
#include "params/host.h"
#include "stepper/control/adaptive.h"

static const double MAX_RATIO_AFTER_REJECTION = 0.95;

typedef struct HostControlKind {
    StepControlKind base;
    HostKind host;
    tactus_step_control table;
} HostControlKind;

typedef struct HostControl {
    AdaptiveControl adaptive;
    HostControlKind kind;
    HostPart part;
    double ratio; /* as the host last gave it */
} HostControl;

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    const Context *context = stepper->context;
    HostControl *self = NEW(context->arena, HostControl);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->kind = *(const HostControlKind *)kind;
    self->kind.base.part = host_part_detach(&kind->part, context->arena);
    host_part_initialize(&self->part, &self->kind.host, section, context->arena, context->space);
    TRY(arena_status(context->arena, error));
    AdaptiveOptions options;
    section_read(section, adaptive_parameters, &options);
    *control = &self->adaptive.base;
    return adaptive_setup(&self->adaptive, &self->kind.base, stepper, section, &options, error);
}

static void initialize(StepControl *control) {
    HostControl *self = (HostControl *)control;
    host_part_clear(&self->part);
    self->ratio = 1;
}

static tactus_status set_requested_size(StepControl *control, tactus_error *error) {
    const HostControl *self = (const HostControl *)control;
    if (!(self->ratio > 0))
        return FAIL(error, TACTUS_FAILED,
                    "at t = %s %s gives the step ratio %s; it must be positive",
                    NUMBER(control->request.t), control->kind->part.name, NUMBER(self->ratio));
    return adaptive_set_requested_size(control, error);
}

static bool accept(StepControl *control) {
    HostControl *self = (HostControl *)control;
    const Step *step = &control->step;
    const tactus_estimate estimate = {step->t, step->h, control->error,
                                      control->correction.error_order, step->attempts};
    self->ratio = 1;
    return control->request.fixed ||
           self->kind.table.judge(&self->part.part, &estimate, &self->ratio);
}

static void complete(StepControl *control) {
    adaptive_propose(control, ((const HostControl *)control)->ratio);
}

/* A ratio of 0 is what the usual formula makes of an infinite error. */
static bool reject(StepControl *control) {
    const double ratio = ((const HostControl *)control)->ratio;
    return adaptive_retry(control, control->correction.converged && ratio > 0
                                       ? fmin(ratio, MAX_RATIO_AFTER_REJECTION)
                                       : control->correction.shrink);
}

static void archive_control(StepControl *control, Archive *archive) {
    HostControl *self = (HostControl *)control;
    archive_real(archive, &self->ratio);
    host_part_archive(&self->part, archive);
}

tactus_status tactus_settings_add_step_control(tactus_settings *settings, const tactus_kind *kind,
                                               const tactus_step_control *control,
                                               tactus_error *error) {
    HostControlKind made = {.base = {.needs = SUPPLY_ERROR,
                                     .has_tolerance = true,
                                     .create = create,
                                     .initialize = initialize,
                                     .set_requested_size = set_requested_size,
                                     .next_size = adaptive_next_size,
                                     .set_correction = adaptive_set_correction,
                                     .accept = accept,
                                     .complete = complete,
                                     .reject = reject,
                                     .archive = archive_control}};
    TRY(table_copy(&made.table, sizeof made.table, control, "tactus_step_control", error));
    if (!made.table.judge)
        return REFUSE(error, "a step control needs the function 'judge'");
    return host_kind_add(settings, kind,
                         (HostRole){"Step Control Strategy Type", adaptive_parameters},
                         &made.base.part, sizeof made, &made.host, error);
}

/* The predictive controller of Gustafsson (1994). Let H = h error^(-1/k) be the step that would
 * just have met the tolerance. While H shrinks from step to step, the next step is H times that
 * trend, which spares the rejections that the elementary rule meets on the way into a transient. */
#include "lib/tune.h"
#include "stepper/control/basic.h"
#include "stepper/registry.h"

typedef struct Predictive {
    BasicControl basic;
    double last_ideal; /* the last step's H; 0 before the first */
    int last_order;
} Predictive;

static void initialize(StepControl *control) {
    ((Predictive *)control)->last_ideal = 0;
}

static void complete(StepControl *control) {
    Predictive *self = (Predictive *)control;
    const int order = control->correction.error_order;
    const double size = fabs(control->step.h);
    double ratio = error_ratio(control->error, order);
    const double ideal = size * ratio;
    if (ideal < self->last_ideal && order == self->last_order)
        ratio *= ideal / self->last_ideal;
    basic_propose(control, control->step.attempts > 0 && ratio > 1.1 ? 1.1 : ratio);
    /* A very small error is an accident, and shows no trend. */
    const double largest_ratio = TUNE(PCAP, 2);
    self->last_ideal = ideal < largest_ratio * size ? ideal : largest_ratio * size;
    self->last_order = order;
}

static void archive_trend(StepControl *control, Archive *archive) {
    Predictive *self = (Predictive *)control;
    archive_real(archive, &self->last_ideal);
    archive_integer(archive, &self->last_order, 0, INT32_MAX);
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    BasicOptions options;
    section_read(section, basic_parameters, &options);
    return basic_create(kind, stepper, section, &options, sizeof(Predictive), control, error);
}

const StepControlKind predictive_control = {
    .part = {"Predictive Step Control Strategy",
             "The basic rule, and it follows a downward trend of the step size ahead of time.",
             basic_parameters},
    .needs = SUPPLY_ERROR,
    .has_tolerance = true,
    .create = create,
    .initialize = initialize,
    .set_requested_size = adaptive_set_requested_size,
    .next_size = adaptive_next_size,
    .set_correction = adaptive_set_correction,
    .accept = adaptive_accept,
    .complete = complete,
    .reject = basic_reject,
    .archive = archive_trend,
};

/* The predictive controller of Gustafsson (1994). Let H = h error^(-1/k) be the step that would
 * just have met the tolerance. While H shrinks from step to step, the next step is H times that
 * trend, which spares the rejections that the elementary rule meets on the way into a transient. */
#include <string.h>

#include "stepper/control/basic.h"
#include "stepper/registry.h"

typedef struct Predictive {
    BasicControl basic;
    double per_last_ideal; /* 1 / the last step's H; 0 before the first */
    int last_order;
} Predictive;

static void initialize(StepControl *control) {
    ((Predictive *)control)->per_last_ideal = 0;
}

/* error^(-1 / order) to a percent or two. A small model waits for this at every step, and the bits
 * of a double, read as an integer, are nearly its logarithm. */
static double rough_ratio(double error, int order) {
    const int64_t one = INT64_C(1023) << 52, mantissa = (INT64_C(1) << 52) - 1;
    int64_t bits;
    memcpy(&bits, &error, sizeof bits);
    const int64_t logarithm =
        (bits & INT64_MAX) - one + (mantissa >> 5) * 3 / 2; /* the mean shortfall */
    bits = one - (logarithm >> 20) * ((1 << 20) / order);
    /* 2^f is about 1 + f - 11 f (1 - f) / 32. */
    const int64_t fraction = (bits & mantissa) >> 26;
    bits -= fraction * ((INT64_C(1) << 26) - fraction) * 11 >> 5;
    double ratio;
    memcpy(&ratio, &bits, sizeof ratio);
    return ratio;
}

static void complete(StepControl *control) {
    Predictive *self = (Predictive *)control;
    const int order = control->correction.error_order;
    const double size = fabs(control->step.h), ratio = rough_ratio(control->error, order);
    const double trend =
        ratio * (order == self->last_order && self->per_last_ideal > 0 ? size * self->per_last_ideal
                                                                       : INFINITY);
    /* An explicit method of high order meets many rejections, each a whole step, unless it aims
     * lower. */
    const double aim = order > 5 && !control->stepper->traits.implicit ? 0.89 : 1;
    const double predicted = aim * ratio * (trend < 1 ? trend : 1);
    basic_propose(control, control->step.attempts > 0 && predicted > 1.1 ? 1.1 : predicted);
    /* A very small error is an accident, and shows no trend. */
    self->per_last_ideal = 1 / (size * (ratio < 2 ? ratio : 2));
    self->last_order = order;
}

static void archive_trend(StepControl *control, Archive *archive) {
    Predictive *self = (Predictive *)control;
    archive_real(archive, &self->per_last_ideal);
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

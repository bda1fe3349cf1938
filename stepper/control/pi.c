/* The PI controller of Gustafsson (1991), for an estimate of order k:
 *
 *     h+ = h (1 / error)^(integral gain / k) (last error / error)^(proportional gain / k)
 *
 * It keeps the steps smooth where stability limits them, and the elementary rule oscillates. */
#include "stepper/control/basic.h"
#include "stepper/registry.h"

typedef struct Options {
    BasicOptions basic;
    double integral_gain, proportional_gain;
} Options;

typedef struct Pi {
    BasicControl basic;
    Options options;
    double last_ratio; /* (1 / last error)^(1 / k); 0 before the first step */
} Pi;

static const Parameter parameters[] = {
    {"Basic rule", GROUP(Options, basic, basic_parameters)},
    {"Integral Gain", REAL(Options, integral_gain, 0.3), BETWEEN(0.01, 1),
     .help = "The exponent of the error, times the order."},
    {"Proportional Gain", REAL(Options, proportional_gain, 0.4), BETWEEN(0, 1),
     .help = "The exponent of the change in the error, times the order."},
    {0}};

static void initialize(StepControl *control) {
    ((Pi *)control)->last_ratio = 0;
}

static void complete(StepControl *control) {
    Pi *self = (Pi *)control;
    const double safety = self->options.basic.safety;
    const double ratio = error_ratio(fmax(control->error, 1e-10), control->correction.error_order);
    /* The safety factor sets the error that is aimed at, whatever the gains. */
    const double smoothed = pow(safety * ratio, self->options.integral_gain) *
                            pow(ratio / self->last_ratio, self->options.proportional_gain) / safety;
    basic_propose(control, self->last_ratio > 0 ? smoothed : ratio);
    self->last_ratio = ratio;
}

static void archive_error(StepControl *control, Archive *archive) {
    archive_real(archive, &((Pi *)control)->last_ratio);
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    Options options;
    section_read(section, parameters, &options);
    TRY(basic_create(kind, stepper, section, &options.basic, sizeof(Pi), control, error));
    ((Pi *)*control)->options = options;
    return TACTUS_OK;
}

const StepControlKind pi_control = {
    .part = {"PI Step Control Strategy",
             "Chooses each step from the last two error estimates, which gives smoother steps.",
             parameters},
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
    .archive = archive_error,
};

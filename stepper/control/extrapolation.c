/* Step and order control for extrapolation (Deuflhard 1983). Row j would meet the tolerance with
 * the step H_j, for the work A_j. The order moves towards the least work per unit step. */
#include "stepper/control/adaptive.h"
#include "stepper/registry.h"

static const double SAFETY = 0.9, LEAST_RATIO = 0.1, MOST_RATIO = 4;
/* The fractions of the work per unit step at which a lower or a higher order is tried. */
static const double LOWER_BELOW = 0.8, RAISE_BELOW = 0.9;

/* A_j: a Jacobian, and for each row i up to j a factorization and i substeps. */
static double work(int row) {
    return 1 + row * (row + 3) / 2.0;
}

/* H_j / h */
static double step_ratio(const StepControl *control, int row) {
    Stepper *stepper = control->stepper;
    const double error = row == control->correction.error_order
                             ? control->error
                             : stepper->kind->order_error(stepper, row);
    return fmin(MOST_RATIO, fmax(LEAST_RATIO, SAFETY * pow(error, -1.0 / row)));
}

static void complete(StepControl *control) {
    const Traits *traits = &control->stepper->traits;
    const int row = control->correction.error_order;
    const bool retried = control->step.attempts > 0;
    /* A higher order pays only through a longer step. */
    const bool held = retried || fabs(control->step.h) >= control->request.size;
    double ratio = step_ratio(control, row);
    const double lower_ratio = row > 2 ? step_ratio(control, row - 1) : NAN;
    const double cost = work(row) / ratio, lower_cost = work(row - 1) / lower_ratio;
    control->order = control->correction.order;
    if (row > traits->min_order && lower_cost < LOWER_BELOW * cost) {
        control->order--;
        ratio = lower_ratio;
    } else if (row < traits->order && !held && (row == 2 || cost < RAISE_BELOW * lower_cost)) {
        control->order++;
        ratio *= work(row + 1) / work(row);
    }
    adaptive_propose(control, retried ? fmin(ratio, 1) : ratio);
}

static bool reject(StepControl *control) {
    if (!control->correction.converged)
        return adaptive_retry(control, control->correction.shrink);
    const int row = control->order > 2 ? control->order : 2;
    const double ratio =
        fmin(step_ratio(control, row), step_ratio(control, control->correction.error_order));
    return adaptive_retry(control, ratio);
}

/* A prescribed step starts from the lowest order, and the stepper adds what rows it needs. */
static tactus_status set_requested_size(StepControl *control, tactus_error *error) {
    if (control->request.fixed)
        control->order = control->stepper->traits.min_order;
    return adaptive_set_requested_size(control, error);
}

static void initialize(StepControl *control) {
    control->order = control->stepper->traits.start_order;
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    AdaptiveOptions options;
    section_read(section, kind->part.parameters, &options);
    AdaptiveControl *self = NEW(stepper->context->arena, AdaptiveControl);
    if (!self)
        return OUT_OF_MEMORY(error);
    *control = &self->base;
    return adaptive_setup(self, kind, stepper, section, &options, error);
}

const StepControlKind extrapolation_control = {
    .part = {"Extrapolation Step Control Strategy",
             "Chooses the step and the number of rows that cost the least work per unit step.",
             adaptive_parameters},
    .needs = SUPPLY_ERROR | SUPPLY_EXTRAPOLATION,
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
};

/* What all step controls with a tolerance share, apart from those of Rythmos: the parameters for
 * tolerances and limits, the first step, and the approach to a time that must be landed on. */
#ifndef STEPPER_CONTROL_ADAPTIVE_H
#define STEPPER_CONTROL_ADAPTIVE_H

#include "stepper/control/control.h"

typedef struct AdaptiveOptions {
    double relative_tolerance, absolute_tolerance;
    int norm;            /* a NormType */
    double initial_size; /* NAN: estimated */
    double min_size, max_size;
    int max_failures;
} AdaptiveOptions;

/* For a GROUP in the control's own table. */
extern const Parameter adaptive_parameters[];

/* The first member of such a control. */
typedef struct AdaptiveControl {
    StepControl base;
    AdaptiveOptions options;
} AdaptiveControl;

/* Fills the shared members and sets the context's tolerance; refuses options that conflict. */
tactus_status adaptive_setup(AdaptiveControl *control, const StepControlKind *kind,
                             Stepper *stepper, Section section, const AdaptiveOptions *options,
                             tactus_error *error);

/* These three serve as the operations of the same name. */
tactus_status adaptive_set_requested_size(StepControl *control, tactus_error *error);
double adaptive_next_size(StepControl *control);
/* Measures the estimate about the larger of the old and the new state. */
void adaptive_set_correction(StepControl *control);

/* The same about the larger of `other` and the new state. */
void adaptive_measure(StepControl *control, const Vector *other);

/* Passes an error up to 1, and any prescribed step. */
bool adaptive_accept(StepControl *control);

/* Proposes `ratio` times the size of the attempt, within the limits. */
void adaptive_propose(StepControl *control, double ratio);

/* The same after a failure; false if the limits allow no further attempt. */
bool adaptive_retry(StepControl *control, double ratio);

/* error^(-1 / order), to six digits: the factor on h that would make the error 1. */
static inline double error_ratio(double error, int order) {
    const float bounded = error > 1e-30 ? error < 1e30 ? (float)error : 1e30F : 1e-30F;
    return exp2f(log2f(bounded) * (-1.0F / (float)order));
}

static inline double clip(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}

#endif

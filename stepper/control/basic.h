/* The elementary rule h+ = h safety error^(-1/k), on which the other one-step controls build. */
#ifndef STEPPER_CONTROL_BASIC_H
#define STEPPER_CONTROL_BASIC_H

#include "stepper/control/adaptive.h"

typedef struct BasicOptions {
    AdaptiveOptions adaptive;
    double safety, rejection_safety, min_ratio, max_ratio;
} BasicOptions;

/* For a GROUP in another control's table. */
extern const Parameter basic_parameters[];

/* The first member of such a control. */
typedef struct BasicControl {
    AdaptiveControl adaptive;
    BasicOptions options;
} BasicControl;

/* Allocates a control of `size` bytes that begins with a BasicControl, and sets that up. */
tactus_status basic_create(const StepControlKind *kind, Stepper *stepper, Section section,
                           const BasicOptions *options, size_t size, StepControl **control,
                           tactus_error *error);

/* Proposes `ratio` times the safety factor, within the bounds on the ratio. */
void basic_propose(StepControl *control, double ratio);

/* These serve as the operations of the same name. */
void basic_complete(StepControl *control);
bool basic_reject(StepControl *control);

#endif

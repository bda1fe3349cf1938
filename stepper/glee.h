/* What the GLEE stepper tells its step control about the last attempt. */
#ifndef STEPPER_GLEE_H
#define STEPPER_GLEE_H

#include "stepper/stepper.h"

/* The estimate of the global error at its end. */
Vector *glee_trial_estimate(Stepper *stepper);

/* The error that the step itself made. The change of the estimate also holds the growth of the old
 * error, so this takes the step again without that. False if a solve failed. */
bool glee_own_error(Stepper *stepper, const Step *step, Vector *error);

#endif

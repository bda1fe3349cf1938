/* Starting the method afresh: at the initial time, at an event, at a breakpoint, and when the
 * caller changes the state. */
#ifndef INTEGRATOR_RESTART_H
#define INTEGRATOR_RESTART_H

#include "integrator/integrator.h"

/* The time at which the model is evaluated for `now`: just past it, at a breakpoint. */
double restart_evaluation_time(const tactus_integrator *self);

/* Starts one method from the present state and context->xdot. */
void restart_method(tactus_integrator *self, int index);

/* Makes the present state the stepper's, and drops the last step. */
void restart_take_present_state(tactus_integrator *self);

/* Lets the events that have crossed act, sets the switches, makes the state consistent and starts
 * the method. `acted` tells whether an event fired. */
tactus_status restart(tactus_integrator *self, bool *acted, tactus_error *error);

#endif

/* One step: the requests, attempts and verdicts that lead to it. This is the one retry loop. */
#ifndef INTEGRATOR_ATTEMPTS_H
#define INTEGRATOR_ATTEMPTS_H

#include "integrator/integrator.h"

/* Moves the stepper on by one accepted step, and records it in the progress. `now` stays. */
tactus_status attempts_take_step(tactus_integrator *self, tactus_error *error);

/* In a step of a few roundings, a state of index 2 would be noise over h. If the next landing of
 * such a DAE is that near, this moves the clock there without a step. */
bool attempts_skip_sliver(tactus_integrator *self);

#endif

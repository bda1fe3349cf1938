/* Building the steppers and their controls, and refusing those that do not go together. */
#ifndef INTEGRATOR_METHODS_H
#define INTEGRATOR_METHODS_H

#include "integrator/integrator.h"
#include "params/settings.h"

tactus_status methods_build(tactus_integrator *self, const tactus_settings *settings, Section root,
                            tactus_error *error);

/* The first state that is algebraic, or of index 2 if any is; 0 if none is known. */
int first_constrained_state(const tactus_integrator *self);

#endif

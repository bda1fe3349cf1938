/* The error weight calculator: one pair of tolerances for all states, or a pair for each. */
#ifndef INTEGRATOR_WEIGHTS_H
#define INTEGRATOR_WEIGHTS_H

#include "lib/system.h"
#include "params/section.h"

/* Both take the list `Step Control Settings`. */
void weights_declare(Schema *control_settings);

/* Call it once the step control has set its tolerances. */
tactus_status weights_select(Section control_settings, System *system, tactus_error *error);

#endif

/* The integrator of the adjoint equations: the forward run's method and settings, turned round. */
#ifndef INTEGRATOR_SENSITIVITY_BACKWARD_H
#define INTEGRATOR_SENSITIVITY_BACKWARD_H

#include "integrator/sensitivity/transposed.h"

/* The forward integrator's arena owns it. Set its initial and final time before each run. */
tactus_status backward_create(Transposed *transposed, const tactus_settings *settings,
                              tactus_integrator **backward, tactus_error *error);

#endif

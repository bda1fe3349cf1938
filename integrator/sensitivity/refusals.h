/* What sensitivities cannot be had for. Each of these is refused by name. */
#ifndef INTEGRATOR_SENSITIVITY_REFUSALS_H
#define INTEGRATOR_SENSITIVITY_REFUSALS_H

#include "integrator/integrator.h"
#include "integrator/sensitivity/derivatives.h"

tactus_status refusals_check_build(const tactus_integrator *self, bool adjoint,
                                   tactus_error *error);

/* After each restart, when the index is known. */
tactus_status refusals_check_constraints(const tactus_integrator *self, Derivatives *derivatives,
                                         bool adjoint, tactus_error *error);

/* After each step. */
tactus_status refusals_check_bounds(const tactus_integrator *self, Derivatives *derivatives,
                                    tactus_error *error);

#endif

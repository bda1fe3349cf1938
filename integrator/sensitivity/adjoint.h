/* The adjoint method. When the run has ended, a second integrator with the same method takes the
 * equations of transposed.h back from T to t0, and the gradient is
 *
 *     dh/dv + nu^T P(T) + the integral of (dg/dv - lambda^T P) + lambda(t0)^T M dx0/dv.
 *
 * It starts from M^T lambda(T) = dh/dx - J^T nu, where nu lies in the null space of M^T: that term
 * trades the algebraic part of dh/dx for the constraints' own dependence on the variables. */
#ifndef INTEGRATOR_SENSITIVITY_ADJOINT_H
#define INTEGRATOR_SENSITIVITY_ADJOINT_H

#include "integrator/sensitivity/objective.h"
#include "integrator/sensitivity/replay.h"
#include "params/settings.h"

typedef struct Adjoint Adjoint;

/* `jumps` is NULL for a model without events and switches. */
tactus_status adjoint_create(Replay *replay, Derivatives *derivatives, Jumps *jumps,
                             const tactus_settings *settings, Adjoint **adjoint,
                             tactus_error *error);

/* Fills the gradient of a finished objective. */
tactus_status adjoint_solve(Adjoint *self, Objective *objective, tactus_error *error);

#endif

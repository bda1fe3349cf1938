/* The forward method: a model whose state is x, followed by s = dx/dv for each variable v, with
 *
 *     M s' = J s - P.
 *
 * Every block has the matrices of the first, so one factorization of size n serves them all. */
#ifndef INTEGRATOR_SENSITIVITY_FORWARD_H
#define INTEGRATOR_SENSITIVITY_FORWARD_H

#include "integrator/integrator.h"
#include "integrator/sensitivity/jumps.h"

typedef struct Forward Forward;

/* Replaces the integrator's model, before its system is built. */
tactus_status forward_create(tactus_integrator *integrator, Derivatives *derivatives,
                             const char *const *names, Forward **forward, tactus_error *error);

/* Once the rest of the integrator is built. */
tactus_status forward_complete(Forward *self, tactus_error *error);

/* Sets the tolerances of all blocks from the scales of the variables. */
void forward_weigh(Forward *self);

/* The two halves of a jump, around the restart. The second adds to `gradient` what the objective
 * gains by the shift of the jump in time. */
tactus_status forward_begin_jump(Forward *self, Jumps *jumps, const Jump *jump,
                                 tactus_error *error);
tactus_status forward_end_jump(Forward *self, const Jump *jump, double *gradient,
                               tactus_error *error);

#endif

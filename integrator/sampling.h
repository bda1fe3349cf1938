/* The solution inside the last step. Nothing here changes the steps that follow. */
#ifndef INTEGRATOR_SAMPLING_H
#define INTEGRATOR_SAMPLING_H

#include "integrator/integrator.h"

/* The time at the fraction theta of the last step. */
Clock sample_time(const tactus_integrator *self, double theta);

/* The state there: in `spare`, or at either end the vector that holds it. */
Vector *sample_state(tactus_integrator *self, double theta, Vector *spare);

/* The derivative there, where the state is `x`. */
void sample_slope(tactus_integrator *self, double theta, const Vector *x, Vector *xdot);

/* Whether t is the present time, or lies in the last step before it. */
bool sample_covers(const tactus_integrator *self, double t);

/* The state at such a time, in `spare` or elsewhere. Fails if the model does there. */
tactus_status sample_at(tactus_integrator *self, double t, Vector *spare, Vector **x,
                        tactus_error *error);

#endif

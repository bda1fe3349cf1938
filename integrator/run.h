/* The course of a run: its start, each step with its events and output, and its end. */
#ifndef INTEGRATOR_RUN_H
#define INTEGRATOR_RUN_H

#include "integrator/integrator.h"

/* `x` and `p` are NULL for the model's own. */
void run_reset(tactus_integrator *self, const Vector *x, const double *p);

/* Steps until the run ends, an observer stops it, `steps` are taken, or `t` is reached. What is due
 * at the time reached is handled too, unless that would put `t` out of reach. */
tactus_status run_until(tactus_integrator *self, double t, int64_t steps, tactus_error *error);

/* Replaces the present state, and restarts from it. */
tactus_status run_replace_state(tactus_integrator *self, const Vector *x, tactus_error *error);

#endif

/* The jump conditions at events and switches (Galan, Feehery and Barton 1999). Where c(t, x, p)
 * crosses zero at the time tau, and the actions set (x, p) to a(t, x, p), a perturbation (s, e) of
 * the state and the parameters moves that time, and comes out on the other side, as
 *
 *     dtau = -(c_x s + c_p e) / (c_t + c_x x'-),
 *     s+ = a_t dtau + a_x (s + x'- dtau) + a_p e - x'+ dtau.
 *
 * The derivatives of c and a are central differences. */
#ifndef INTEGRATOR_SENSITIVITY_JUMPS_H
#define INTEGRATOR_SENSITIVITY_JUMPS_H

#include "integrator/integrator.h"
#include "integrator/sensitivity/derivatives.h"

/* What is kept of one restart. */
typedef struct Jump {
    bool matters; /* if not, perturbations pass unchanged, and the rest is not set */
    bool ends_run;
    bool *crossed; /* by event and switch, without the events that are only listed */
    double t, pace;
    double *x, *slope_before, *slope_after;
    double cost; /* to the objective of a unit delay, apart from that through the state */
} Jump;

/* What becomes of one perturbation. The arrays are valid until the next call. */
typedef struct Passage {
    double shift;    /* dtau */
    const double *x; /* s+ + x'+ dtau */
    const double *parameter_change;
} Passage;

typedef struct Jumps Jumps;

/* These two leave a failure in the arena. */
Jumps *jumps_create(tactus_integrator *integrator, Probe *probe);
void jump_initialize(Jump *jump, Arena *arena, const tactus_model *model);

/* Record a restart. The probe must be prepared as the run is, before and after it. */
tactus_status jumps_observe_before(Jumps *self, Jump *jump, tactus_error *error);
tactus_status jumps_observe_after(Jumps *self, Jump *jump, tactus_error *error);

/* Prepares for jumps_carry. For both, the probe must be prepared as the run was before the jump.
 * They fail, with the event's name, where the solution has no derivative. */
tactus_status jumps_linearize(Jumps *self, const Jump *jump, tactus_error *error);

/* `s` and `seed` may be NULL, for zeros. */
tactus_status jumps_carry(Jumps *self, const Jump *jump, const double *s, const double *seed,
                          Passage *passage, tactus_error *error);

#endif

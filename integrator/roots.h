/* Finding the first zero of the event and switch functions within a step. */
#ifndef INTEGRATOR_ROOTS_H
#define INTEGRATOR_ROOTS_H

#include "integrator/events.h"

/* Searches the last step from the fraction `from` to `*to`. If there is a crossing, `*to` becomes
 * the first point past it, `*found` is set, and all that cross there are marked. */
tactus_status roots_find(tactus_integrator *self, double from, double *to, bool *found,
                         tactus_error *error);

#endif

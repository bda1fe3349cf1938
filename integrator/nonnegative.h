/* States that must not go below zero. A step that takes one well below is rejected; what is left
 * is clipped. For x' = f, the system also keeps such a state from falling further at zero. */
#ifndef INTEGRATOR_NONNEGATIVE_H
#define INTEGRATOR_NONNEGATIVE_H

#include "integrator/integrator.h"

/* The state that is furthest below zero in units of its tolerance, and that depth; -1 if none is.
 */
int nonnegative_worst(const tactus_integrator *self, const Vector *x, double *depth);

/* True if a state leaves zero within the trial step, and gets further than its tolerance or is
 * about to. The kink there has then not been resolved. */
bool nonnegative_missed_rise(tactus_integrator *self, const Step *step);

#endif

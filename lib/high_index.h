/* Starting a DAE whose constraints cannot be solved for its algebraic states, or have no matrix. */
#ifndef LIB_HIGH_INDEX_H
#define LIB_HIGH_INDEX_H

#include "lib/consistency.h"

/* Sets system->index, and lists the states of index 2. Fails above that index. */
tactus_status consistency_find_index(Consistency *self, double t, const Vector *x, Vector *xdot,
                                     tactus_error *error);

/* Finds consistent values from three tiny backward Euler steps, to about eight digits. */
tactus_status consistency_by_small_steps(Consistency *self, double t, int direction, Vector *x,
                                         Vector *xdot, tactus_error *error);

/* Without matrices a DAE shows by the rows of dF/dx' that are zero, at the point where Newton's
 * method last was. Sets the index to 1 if there is one, and fills the two masks. */
void consistency_find_zero_rows(Consistency *self);

#endif

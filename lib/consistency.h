/* Consistent values: an x', and algebraic states, that satisfy the equations. */
#ifndef LIB_CONSISTENCY_H
#define LIB_CONSISTENCY_H

#include "lib/constraints.h"
#include "lib/newton.h"

struct Consistency {
    System *system;
    Constraints *constraints; /* NULL where matrices cannot be formed */
    Newton *newton;
    /* Without matrices: 1 for each equation, and each state, that is not algebraic; otherwise 0. */
    Vector *differential_rows, *differential_states;
    Vector *work[4];
    int *index_two;
};

/* Sets system->consistency, unless the form is explicit. A failure is left in the arena. */
void consistency_create(System *system);

/* Corrects the algebraic part of x and finds x', from the guesses in both; sets system->index.
 * M x stays as it is. `direction` is that of time. */
tactus_status consistency_solve(System *system, double t, int direction, Vector *x, Vector *xdot,
                                tactus_error *error);

void consistency_archive(System *system, Archive *archive);

#endif

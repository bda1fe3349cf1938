/* Newton's method for one implicit stage: find y with R(t, y, shift (y - z)) = 0. The Jacobian
 * and its factorization are kept for as long as the iteration converges well with them. */
#ifndef LIB_NEWTON_H
#define LIB_NEWTON_H

#include "lib/convergence.h"
#include "lib/linear_solver.h"

typedef struct Newton Newton;

/* Under error control the iteration ends when its error is below `accuracy` times the tolerance;
 * otherwise near round-off. NULL, with the failure left in the arena, if memory runs out. */
Newton *newton_create(System *system, Terms terms, double accuracy);

/* The same, on a linearization of the caller's choice. */
Newton *newton_create_on(Linearization *linearization, double accuracy);

LinearSolver *newton_solver(const Newton *self);

/* Forgets the Jacobian and the rate of convergence: call it when the stepper starts. */
void newton_restart(Newton *self);

/* `y` holds the first guess and gets the solution. False if it did not converge. */
bool newton_solve(Newton *newton, double t, Vector *z, double shift, Vector *y);

void newton_archive(Newton *self, Archive *archive);

#endif

/* Newton's method for one implicit stage: find y with R(t, y, shift (y - z)) = 0. The Jacobian
 * and its factorization are kept for as long as the iteration converges well with them. */
#ifndef LIB_NEWTON_H
#define LIB_NEWTON_H

#include "lib/linear_solver.h"

typedef struct Newton Newton;

/* Under error control the iteration ends when its error is below `accuracy` times the tolerance;
 * otherwise near round-off. NULL, with the failure left in the arena, if memory runs out. */
Newton *newton_create(System *system, Terms terms, double accuracy);

/* Forgets the Jacobian and the rate of convergence: call it when the stepper starts. */
void newton_restart(Newton *newton);

/* `y` holds the first guess and gets the solution. False if it did not converge. */
bool newton_solve(Newton *newton, double t, Vector *z, double shift, Vector *y);

void newton_archive(Newton *newton, Archive *archive);

/* The judge of any Newton-like iteration, from the norms of its updates. */
typedef enum Verdict { ITERATE, CONVERGED, TOO_SLOW, DIVERGED } Verdict;

typedef struct Convergence {
    double goal;  /* for the remaining error, in the norm of the updates */
    double noise; /* updates below this that stop shrinking are round-off */
    int limit, iterations;
    double rate; /* of contraction: a guess at first, then as measured */
    double last_norm;
} Convergence;

/* Prepares for an iteration that expects this rate (1 if nothing is known). The goal is `accuracy`
 * times the tolerance if that is in play, else round-off; `Solver Settings` override both. */
Convergence convergence_begin(const System *system, double accuracy, int limit, double rate);

/* The weights for norms of updates to `y`: the tolerance's, or relative ones made in `spare`. */
const Vector *convergence_weights(System *system, const Vector *y, Vector *spare);

Verdict convergence_judge(Convergence *convergence, double norm);

#endif

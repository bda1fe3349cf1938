/* The judge of any Newton-like iteration, from the norms of its updates. */
#ifndef LIB_CONVERGENCE_H
#define LIB_CONVERGENCE_H

#include "lib/system.h"

typedef enum Verdict { ITERATE, CONVERGED, TOO_SLOW, DIVERGED } Verdict;

typedef struct Convergence {
    double goal;  /* for the remaining error, in the norm of the updates */
    double noise; /* updates below this that stop shrinking are round-off */
    int limit, iterations;
    double rate;       /* of contraction: a guess at first, then as measured */
    double least_rate; /* a lower one is not believed */
    double last_norm;
    bool lags; /* further blocks follow the first an iteration behind, as sensitivities do */
} Convergence;

/* Prepares for an iteration that expects this rate (1 if nothing is known). The goal is `accuracy`
 * times the tolerance if that is in play, else round-off; `Solver Settings` override both. */
Convergence convergence_begin(const System *system, double accuracy, int limit, double rate);

/* The weights for norms of updates to `y`: the tolerance's, or relative ones made in `spare`. */
const Vector *convergence_weights(System *system, const Vector *y, Vector *spare);

/* With a Jacobian from this very step, an iteration that stalls on small updates is at round-off,
 * and a quick one can be believed. */
void convergence_trust(Convergence *convergence, const System *system);

Verdict convergence_judge(Convergence *self, double norm);

#endif

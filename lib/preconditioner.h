/* The model's preconditioner. It is set up again only when it has aged or the shift has moved. */
#ifndef LIB_PRECONDITIONER_H
#define LIB_PRECONDITIONER_H

#include "lib/linear_solver.h"

typedef struct Preconditioner {
    const LinearSolver *solver;
    /* The point of the last setup, to repeat it when another solver has used the model's since. */
    double t, shift;
    Vector *x, *xdot;
    int age, epoch;
} Preconditioner;

/* NULL if the model has none, or if memory runs out, which is left in the arena. */
Preconditioner *preconditioner_create(const LinearSolver *solver);

/* Makes it fit shift M - J at the linearization's point, nearly enough. */
void preconditioner_refresh(Preconditioner *self, double shift);

/* Has the next refresh set it up anew. */
void preconditioner_distrust(Preconditioner *self);

void preconditioner_solve(Preconditioner *self, const Vector *r, Vector *z);
void preconditioner_archive(Preconditioner *self, Archive *archive);

#endif

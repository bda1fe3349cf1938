/* M = dF/dx' and J = -dR/dx (that is df/dx) at one point: as matrices, by callback or coloured
 * differences, or as products with vectors where the linear solver needs no more. */
#ifndef LIB_LINEARIZATION_H
#define LIB_LINEARIZATION_H

#include "lib/archive.h"
#include "lib/system.h"

typedef struct Linearization {
    System *system;
    Terms terms;
    LinearSolverType solver_type;
    bool assembled;
    bool exact; /* no differences are involved */
    Matrix mass, jacobian;
    double *spare_values;
    const Colouring *colouring;
    /* The point, kept where it is not assembled; `defect` is -R there. */
    double t;
    Vector *x, *xdot, *defect;
    Vector *scratch[3];
    int epoch;       /* the system's, at the last update; 0 before the first */
    int64_t version; /* counts the updates that changed it */
} Linearization;

/* NULL, with the failure left in the arena, if memory runs out. */
Linearization *linearization_create(System *system, Terms terms);

/* The same, assembled for a direct solver whatever the settings say; see system_can_assemble. */
Linearization *linearization_create_assembled(System *system, Terms terms);

/* The same, for products alone. */
Linearization *linearization_create_free(System *system, Terms terms, LinearSolverType type);

/* Moves to a new point; `xdot` matters in the implicit form only, and may be NULL otherwise. A
 * constant Jacobian is evaluated once. Solvers on it must then factor again. */
void linearization_update(Linearization *self, double t, const Vector *x, Vector *xdot);

/* out += (alpha M - beta J) v, which is W v. `out` is not `v`. */
void linearization_add_product(Linearization *self, Vector *out, double alpha, double beta,
                               Vector *v);

/* out = W v, likewise. */
void linearization_product(Linearization *self, Vector *out, double alpha, double beta, Vector *v);

void linearization_archive(Linearization *self, Archive *archive);

#endif

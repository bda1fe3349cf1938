/* The linear algebra of a DAE's constraints. Let N be a basis of the null space of M, and M_d be
 * M without its algebraic columns. The matrix
 *
 *     C = M_d - J N
 *
 * is regular just if the index is at most 1. A solution of C u = r holds a change of x' in its
 * differential entries, and in its algebraic ones a change of x along N. For an ODE, C is M. */
#ifndef LIB_CONSTRAINTS_H
#define LIB_CONSTRAINTS_H

#include "lib/linearization.h"
#include "lib/null_space.h"

typedef struct Constraints {
    Linearization *linearization;
    NullSpace null_space;
    Matrix differential, algebraic; /* M_d and J N */
    Factorization *factorization;
    double *column;
    bool factored;
} Constraints;

/* NULL, with the failure left in the arena, if memory runs out. */
Constraints *constraints_create(System *system);

/* Linearizes at this point where it matters, and factors C. False if it is singular. */
bool constraints_factor(Constraints *constraints, double t, const Vector *x, Vector *xdot);

void constraints_solve(Constraints *self, Vector *r);

/* out += scale times the differential entries of u. */
void constraints_add_differential(const Constraints *self, Vector *out, double scale,
                                  const Vector *u);

/* out += scale N times the algebraic entries of u; `out` may be `u`. */
void constraints_add_algebraic(const Constraints *self, Vector *out, double scale, const Vector *u);

void constraints_archive(Constraints *self, Archive *archive);

#endif

/* Solving with the Newton matrix shift M - J of a linearization, for a real or a complex shift. */
#ifndef LIB_LINEAR_SOLVER_H
#define LIB_LINEAR_SOLVER_H

#include "lib/linearization.h"

typedef enum Field { REAL_FIELD, COMPLEX_FIELD } Field;

typedef struct LinearSolverKind {
    bool (*factor)(LinearSolver *solver);
    void (*solve)(LinearSolver *solver, Vector *real, Vector *imaginary);
    void (*archive)(LinearSolver *solver, Archive *archive); /* may be NULL */
} LinearSolverKind;

struct LinearSolver {
    LinearSolverKind kind;
    Linearization *linearization;
    double shift, imaginary_shift;
    int64_t version; /* of the linearization that is factored; 0 if none is */
    bool iterative;  /* a new shift costs little, so there is no gain in keeping an old one */
};

/* NULL, with the failure left in the arena, if memory runs out or `linearization` is NULL. */
LinearSolver *linear_solver_create(Linearization *linearization, Field field);

/* Makes the solver stand for (shift + i imaginary_shift) M - J; nothing is done if it does
 * already. False if the matrix is singular. */
bool linear_solver_factor(LinearSolver *solver, double shift, double imaginary_shift);

/* Replaces the right side by the solution. An iteration that fails sets the space's fault. */
static inline void linear_solver_solve(LinearSolver *solver, Vector *b) {
    solver->kind.solve(solver, b, NULL);
}

static inline void linear_solver_solve_complex(LinearSolver *solver, Vector *real,
                                               Vector *imaginary) {
    solver->kind.solve(solver, real, imaginary);
}

/* Call it after linearization_archive: restoring factors the matrix again. */
void linear_solver_archive(LinearSolver *solver, Archive *archive);

#endif

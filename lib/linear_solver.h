/* Solving with the Newton matrix shift M - J of a linearization, for a real or a complex shift. */
#ifndef LIB_LINEAR_SOLVER_H
#define LIB_LINEAR_SOLVER_H

#include "lib/linearization.h"

typedef struct Adapter Adapter;

struct LinearSolver {
    Linearization *linearization;
    Factorization *factorization; /* one of the built-in direct solvers; or */
    Adapter *adapter;             /* a SUNLinearSolver */
    int blocks;
    double shift, imaginary_shift;
    int64_t version;    /* of the linearization that is factored; 0 if none is */
    bool iterative;     /* a new shift costs little, so there is no gain in keeping an old one */
    double tightening;  /* a factor up to 1 on the tolerance of an iteration */
    double factor_cost; /* of a factorization, in solves and the iterations around them */
};

/* NULL, with the failure left in the arena, if memory runs out or `linearization` is NULL. */
LinearSolver *linear_solver_create(Linearization *linearization, Field field);

/* What a step with this direct solver costs, in products with J; 0 where a Krylov solver may not
 * stand in for it. A Krylov solve takes about ten, so above that the fill has made factoring dear.
 */
double linear_solver_step_cost(const LinearSolver *solver);

static inline bool linear_solver_is_dear(const LinearSolver *solver) {
    return linear_solver_step_cost(solver) > 10;
}

/* Makes the solver stand for (shift + i imaginary_shift) M - J; nothing is done if it does
 * already. False if the matrix is singular. */
bool linear_solver_factor(LinearSolver *solver, double shift, double imaginary_shift);

void linear_solver_solve_general(LinearSolver *solver, Vector *real, Vector *imaginary);

/* Replaces the right side by the solution. An iteration that fails sets the space's fault. */
static inline void linear_solver_solve_complex(LinearSolver *solver, Vector *real,
                                               Vector *imaginary) {
    if (solver->factorization && solver->blocks == 1)
        solver->factorization->solve(solver->factorization, real->data,
                                     imaginary ? imaginary->data : NULL);
    else
        linear_solver_solve_general(solver, real, imaginary);
}

static inline void linear_solver_solve(LinearSolver *solver, Vector *b) {
    linear_solver_solve_complex(solver, b, NULL);
}

/* As linear_solver_solve, with the coupling between the blocks of a model that has several; (t, x)
 * is the point of the linearization. */
void linear_solver_solve_coupled(LinearSolver *solver, double t, const Vector *x, Vector *b);

/* Call it after linearization_archive: restoring factors the matrix again. */
void linear_solver_archive(LinearSolver *solver, Archive *archive);

#endif

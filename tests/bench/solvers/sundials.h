/* What the runners of CVODE, IDA and ARKODE share. */
#ifndef TESTS_BENCH_SOLVERS_SUNDIALS_H
#define TESTS_BENCH_SOLVERS_SUNDIALS_H

#include <nvector/nvector_serial.h>
#include <sundials/sundials_linearsolver.h>
#include <sundials/sundials_nonlinearsolver.h>

#include "tests/bench/common.h"
#include "tests/bench/layout.h"
#include "tests/bench/solver.h"

/* Of failed error tests or Newton iterations in a step; the defaults give up too soon. */
enum { FAILURE_LIMIT = 50 };

/* The share of the error tolerance that a strict solver leaves to Newton's method. */
static const double strict_newton = 0.01;

/* Also the user data of every callback. */
typedef struct Sundials {
    Runner runner;
    const Case *test;
    SUNContext context;
    void *memory; /* the integrator's */
    N_Vector start, start_derivative, x, xdot;
    Layout layout;
    SUNMatrix matrix;               /* NULL for GMRES */
    SUNLinearSolver linear_solver;  /* NULL for an explicit method */
    double *blocks;                 /* the preconditioner's inverses, or NULL */
    SUNNonlinearSolver fixed_point; /* of the Adams method */
} Sundials;

/* Makes all but the integrator. */
Sundials *sundials_create(const Solver *solver, const Case *test, Runner runner);
void sundials_destroy(Sundials *self);

/* What a callback returns after it has evaluated f. */
static inline int sundials_reply(bool defined) {
    return deadline == DEADLINE_PASSED ? -1 : !defined;
}

/* The callbacks of x' = f that CVODE and ARKODE have in common. */
int sundials_rhs(double t, N_Vector x, N_Vector f, void *data);
int sundials_jacobian(double t, N_Vector x, N_Vector f, SUNMatrix matrix, void *data,
                      N_Vector work1, N_Vector work2, N_Vector work3);

/* matrix = alpha M + beta df/dx */
void sundials_fill(const Sundials *self, double t, N_Vector x, double alpha, double beta,
                   SUNMatrix matrix);

/* Inverts the diagonal blocks of that matrix, and applies the inverses. */
void sundials_invert_blocks(const Sundials *self, double t, N_Vector x, double alpha, double beta);
void sundials_apply_blocks(const Sundials *self, N_Vector in, N_Vector out);

#endif

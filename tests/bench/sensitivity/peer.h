/* What the runners of CVODES and IDAS share. They get exact derivatives for everything. */
#ifndef TESTS_BENCH_SENSITIVITY_PEER_H
#define TESTS_BENCH_SENSITIVITY_PEER_H

#include <nvector/nvector_serial.h>
#include <sundials/sundials_linearsolver.h>
#include <sundials/sundials_nonlinearsolver.h>

#include "tests/bench/common.h"
#include "tests/bench/sensitivity/study.h"

/* The steps between checkpoints, which are so many that no step is taken twice. */
enum { STORED_STEPS = 10000 };

typedef struct Algebra {
    SUNMatrix matrix;
    SUNLinearSolver solver;
    SUNNonlinearSolver fixed_point; /* in place of those two, if the variant is not stiff */
} Algebra;

/* Also the user data of every callback. */
typedef struct Peer {
    Runner runner;
    const Study *study;
    const Variant *variant;
    Task task;
    SUNContext context;
    void *memory;
    int backward; /* the index of the adjoint problem */
    N_Vector start, x, xdot, lambda, lambda_dot, gradient, *s, *sdot;
    Algebra algebra[2]; /* forward and backward */
    double *p, *result;
    Entry entries[MAX_ENTRIES];
} Peer;

/* Makes all but the integrator. */
Peer *peer_create(const Variant *variant, const Study *study, Task task, Runner runner);
void peer_destroy(Peer *self);

static inline int peer_reply(void) {
    return deadline == DEADLINE_PASSED ? -1 : 0;
}

/* matrix = alpha M + beta J, or its transpose. */
void peer_fill(Peer *self, N_Vector x, double alpha, double beta, bool transposed,
               SUNMatrix matrix);

/* out_j = J s_j + df/dp_j */
void peer_tangents(Peer *self, N_Vector x, N_Vector *s, N_Vector *out);

/* out = -J^T lambda - 2 x */
void peer_cotangent(Peer *self, N_Vector x, N_Vector lambda, N_Vector out);

/* out_j = -p_j lambda^T df/dp_j */
void peer_gradient_rate(Peer *self, N_Vector x, N_Vector lambda, N_Vector out);

/* The sensitivities, each times its parameter. */
const double *peer_result(Peer *self);

#endif

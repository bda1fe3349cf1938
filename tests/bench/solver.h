/* The solvers that take part. */
#ifndef TESTS_BENCH_SOLVER_H
#define TESTS_BENCH_SOLVER_H

#include "tests/bench/case.h"
#include "tests/bench/runner.h"

typedef enum Algebra {
    ALGEBRA_NONE, /* an explicit method, or one that chooses for itself */
    ALGEBRA_DENSE,
    ALGEBRA_BAND,
    ALGEBRA_SPARSE,
    ALGEBRA_GMRES,
    ALGEBRA_BLOCK_GMRES /* preconditioned by the 2 by 2 blocks on the diagonal */
} Algebra;

typedef struct Solver Solver;

typedef struct Package {
    const char *name;
    bool takes_dae;
    Runner *(*create)(const Solver *solver, const Case *test);
} Package;

struct Solver {
    const char *name; /* within its package */
    const Package *package;
    const char *method; /* as the package calls it */
    Algebra algebra;
    int krylov_dimension;
    bool strict; /* Newton's method iterates further than by default, which can save steps */
};

extern const Package tactus_package, cvode_package, ida_package, arkode_package, gsl_package,
    petsc_package;

/* The installed peers. Those likely to win come first, so that the others are cut off early. */
extern const Solver peers[];
extern const int peer_count;

/* Whether an expert might try this peer on this problem. */
bool peer_suits(const Solver *peer, const Case *test);

#endif

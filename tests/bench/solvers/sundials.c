#include "tests/bench/solvers/sundials.h"

#include <stdlib.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunlinsol/sunlinsol_spgmr.h>

/* SUNDIALS analyses the pattern again at each new start. That belongs outside the timed part, so
 * here a new start only chooses new pivots. */
static int factor_keeping_analysis(SUNLinearSolver solver, SUNMatrix matrix) {
    SUNLinearSolverContent_KLU klu = solver->content;
    if (!klu->first_factorize || !klu->symbolic)
        return SUNLinSolSetup_KLU(solver, matrix);
    sun_klu_free_numeric(&klu->numeric, &klu->common);
    klu->numeric = sun_klu_factor(SM_INDEXPTRS_S(matrix), SM_INDEXVALS_S(matrix), SM_DATA_S(matrix),
                                  klu->symbolic, &klu->common);
    klu->first_factorize = !klu->numeric;
    return klu->numeric ? 0 : SUNLS_PACKAGE_FAIL_REC;
}

static void create_klu(Sundials *self) {
    const int size = self->test->size;
    self->layout = layout_create(self->test, STORE_SPARSE_COLUMNS);
    self->matrix = SUNSparseMatrix(size, size, self->layout.length, CSC_MAT, self->context);
    self->linear_solver = SUNLinSol_KLU(self->x, self->matrix, self->context);
    MUST(SUNLinSol_KLUSetOrdering(self->linear_solver, 0)); /* AMD, which fills in less */
    self->linear_solver->ops->setup = factor_keeping_analysis;
}

static void create_linear_solver(Sundials *self, const Solver *solver) {
    const int size = self->test->size;
    switch (solver->algebra) {
    case ALGEBRA_NONE:
        return;
    case ALGEBRA_DENSE:
        self->layout = layout_create(self->test, STORE_COLUMNS);
        self->matrix = SUNDenseMatrix(size, size, self->context);
        self->linear_solver = SUNLinSol_Dense(self->x, self->matrix, self->context);
        return;
    case ALGEBRA_BAND:
        self->layout = layout_create(self->test, STORE_BAND);
        self->matrix = SUNBandMatrix(size, self->layout.half_bandwidth, self->layout.half_bandwidth,
                                     self->context);
        self->linear_solver = SUNLinSol_Band(self->x, self->matrix, self->context);
        return;
    case ALGEBRA_SPARSE:
        create_klu(self);
        return;
    case ALGEBRA_BLOCK_GMRES:
        self->layout = layout_create(self->test, STORE_BLOCKS);
        self->blocks = NEW(double, self->layout.length);
        /* fall through */
    case ALGEBRA_GMRES:
        self->linear_solver = SUNLinSol_SPGMR(self->x, self->blocks ? SUN_PREC_LEFT : SUN_PREC_NONE,
                                              solver->krylov_dimension, self->context);
    }
}

Sundials *sundials_create(const Solver *solver, const Case *test, Runner runner) {
    Sundials *self = NEW(Sundials, 1);
    *self = (Sundials){.runner = runner, .test = test};
    MUST(SUNContext_Create(NULL, &self->context));
    self->start = N_VNew_Serial(test->size, self->context);
    MUST(N_VEnableFusedOps_Serial(self->start, SUNTRUE));
    self->start_derivative = N_VClone(self->start);
    self->x = N_VClone(self->start);
    self->xdot = N_VClone(self->start);
    case_start(test, NV_DATA_S(self->start));
    case_start_derivative(test, NV_DATA_S(self->start), NV_DATA_S(self->start_derivative));
    create_linear_solver(self, solver);
    return self;
}

void sundials_destroy(Sundials *self) {
    SUNLinSolFree(self->linear_solver);
    SUNMatDestroy(self->matrix);
    layout_destroy(&self->layout);
    N_VDestroy(self->start);
    N_VDestroy(self->start_derivative);
    N_VDestroy(self->x);
    N_VDestroy(self->xdot);
    SUNContext_Free(&self->context);
    free(self->blocks);
    free(self);
}

int sundials_rhs(double t, N_Vector x, N_Vector f, void *data) {
    const Sundials *self = data;
    return sundials_reply(self->test->rhs(t, NV_DATA_S(x), NV_DATA_S(f)));
}

int sundials_jacobian(double t, N_Vector x, N_Vector f, SUNMatrix matrix, void *data,
                      N_Vector work1, N_Vector work2, N_Vector work3) {
    sundials_fill(data, t, x, 0, 1, matrix);
    return 0;
}

void sundials_fill(const Sundials *self, double t, N_Vector x, double alpha, double beta,
                   SUNMatrix matrix) {
    const Layout *layout = &self->layout;
    double *values;
    if (layout->starts) { /* the integrators erase the pattern before each call */
        for (int j = 0; j <= self->test->size; j++)
            SM_INDEXPTRS_S(matrix)[j] = layout->starts[j];
        for (int k = 0; k < layout->length; k++)
            SM_INDEXVALS_S(matrix)[k] = layout->indices[k];
        values = SM_DATA_S(matrix);
    } else {
        values = SUNMatGetID(matrix) == SUNMATRIX_BAND ? SM_DATA_B(matrix) : SM_DATA_D(matrix);
    }
    layout_fill(layout, t, NV_DATA_S(x), alpha, beta, values);
}

void sundials_invert_blocks(const Sundials *self, double t, N_Vector x, double alpha, double beta) {
    layout_fill(&self->layout, t, NV_DATA_S(x), alpha, beta, self->blocks);
    for (double *block = self->blocks; block < self->blocks + self->layout.length; block += 4) {
        const double first = block[0], scale = 1 / (first * block[3] - block[1] * block[2]);
        block[0] = scale * block[3];
        block[1] *= -scale;
        block[2] *= -scale;
        block[3] = scale * first;
    }
}

void sundials_apply_blocks(const Sundials *self, N_Vector in, N_Vector out) {
    const double *restrict blocks = self->blocks, *restrict r = NV_DATA_S(in);
    double *restrict z = NV_DATA_S(out);
    for (int k = 0; k < self->test->size; k += 2) {
        z[k] = blocks[2 * k] * r[k] + blocks[2 * k + 1] * r[k + 1];
        z[k + 1] = blocks[2 * k + 2] * r[k] + blocks[2 * k + 3] * r[k + 1];
    }
}

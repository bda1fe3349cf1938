/* PETSc's TS on sequential vectors. A solver's method is its options. */
#include <petscts.h>
#include <stdlib.h>

#include "tests/bench/common.h"
#include "tests/bench/layout.h"
#include "tests/bench/solver.h"

typedef struct Petsc {
    Runner runner;
    const Solver *solver;
    const Case *test;
    TS ts;
    Vec start, x;
    Mat matrix;
    Layout layout;
    double *state, *values; /* the arrays of x and of the matrix */
    double first_step;
} Petsc;

static PetscErrorCode rhs(TS ts, double t, Vec x, Vec f, void *data) {
    const Petsc *self = data;
    const double *in;
    double *out;
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArrayWrite(f, &out));
    const bool defined = self->test->rhs(t, in, out);
    PetscCall(VecRestoreArrayWrite(f, &out));
    PetscCall(VecRestoreArrayRead(x, &in));
    return defined ? 0 : VecSetInf(f);
}

static PetscErrorCode residual(TS ts, double t, Vec x, Vec xdot, Vec r, void *data) {
    const Petsc *self = data;
    const double *in, *slope;
    double *out;
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArrayRead(xdot, &slope));
    PetscCall(VecGetArrayWrite(r, &out));
    const bool defined = case_residual(self->test, t, in, slope, out);
    PetscCall(VecRestoreArrayWrite(r, &out));
    PetscCall(VecRestoreArrayRead(xdot, &slope));
    PetscCall(VecRestoreArrayRead(x, &in));
    return defined ? 0 : VecSetInf(r);
}

/* Writes the matrix's array in place, which is much faster than MatSetValues. */
static PetscErrorCode jacobian(TS ts, double t, Vec x, Vec xdot, double alpha, Mat matrix,
                               Mat preconditioner, void *data) {
    const Petsc *self = data;
    const double *in;
    PetscCall(VecGetArrayRead(x, &in));
    layout_fill(&self->layout, t, in, alpha, -1, self->values);
    PetscCall(VecRestoreArrayRead(x, &in));
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode watch_deadline(TS ts) {
    return deadline == DEADLINE_PASSED ? TSSetConvergedReason(ts, TS_CONVERGED_USER) : 0;
}

static void finalize(void) {
    PetscFinalize();
}

static void initialize(void) {
    if (PetscInitializeCalled)
        return;
    /* A lone process needs no daemon and no network from Open MPI. */
    MUST(setenv("OMPI_MCA_ess_singleton_isolated", "1", 0));
    MUST(setenv("OMPI_MCA_pml", "ob1", 0));
    MUST(setenv("OMPI_MCA_btl", "self", 0));
    MUST(PetscOptionsSetValue(NULL, "-no_signal_handler", NULL));
    MUST(PetscInitializeNoArguments());
    MUST(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
    MUST(atexit(finalize));
}

static void create_matrix(Petsc *self) {
    const int size = self->test->size;
    const bool dense = self->solver->algebra == ALGEBRA_DENSE;
    self->layout = layout_create(self->test, dense ? STORE_COLUMNS : STORE_SPARSE_ROWS);
    self->values = NEW(double, self->layout.length);
    if (dense)
        MUST(MatCreateSeqDense(PETSC_COMM_SELF, size, size, self->values, &self->matrix));
    else
        MUST(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, size, size, self->layout.starts,
                                       self->layout.indices, self->values, &self->matrix));
}

/* A TS that has failed cannot be trusted, so each tolerance gets a new one. */
static void prepare(Runner *runner, Accuracy accuracy) {
    Petsc *self = (Petsc *)runner;
    MUST(TSDestroy(&self->ts));
    MUST(TSCreate(PETSC_COMM_SELF, &self->ts));
    MUST(PetscOptionsClear(NULL));
    MUST(PetscOptionsInsertString(NULL,
                                  "-ts_max_reject 50 -ts_max_snes_failures -1 "
                                  "-ts_error_if_step_fails 0 -ts_adapt_dt_min 0 "
                                  "-ts_exact_final_time matchstep -ksp_type preonly -pc_type lu"));
    MUST(PetscOptionsInsertString(NULL, self->solver->method));
    if (accuracy.steps)
        MUST(PetscOptionsInsertString(NULL, "-ts_adapt_type none"));
    else
        MUST(TSSetTolerances(self->ts, accuracy.atol, NULL, accuracy.rtol, NULL));
    if (self->matrix) {
        MUST(TSSetIFunction(self->ts, NULL, residual, self));
        MUST(TSSetIJacobian(self->ts, self->matrix, self->matrix, jacobian, self));
    } else {
        MUST(TSSetRHSFunction(self->ts, NULL, rhs, self));
    }
    if (self->test->mass)
        MUST(TSSetEquationType(self->ts, TS_EQ_DAE_IMPLICIT_INDEX1));
    MUST(TSSetMaxTime(self->ts, self->test->final_time));
    MUST(TSSetPostStep(self->ts, watch_deadline));
    MUST(TSSetSolution(self->ts, self->x));
    MUST(TSSetFromOptions(self->ts));
    MUST(TSSetUp(self->ts));
    self->first_step =
        accuracy.steps ? self->test->final_time / accuracy.steps : case_first_step(self->test);
}

static const double *solve(Runner *runner) {
    Petsc *self = (Petsc *)runner;
    TSConvergedReason reason;
    MUST(VecCopy(self->start, self->x));
    MUST(TSSetTime(self->ts, 0));
    MUST(TSSetStepNumber(self->ts, 0));
    MUST(TSSetTimeStep(self->ts, self->first_step));
    if (TSSolve(self->ts, self->x) != 0)
        return NULL;
    MUST(TSGetConvergedReason(self->ts, &reason));
    return reason == TS_CONVERGED_TIME ? self->state : NULL;
}

static void destroy(Runner *runner) {
    Petsc *self = (Petsc *)runner;
    MUST(TSDestroy(&self->ts));
    MUST(MatDestroy(&self->matrix));
    MUST(VecDestroy(&self->start));
    MUST(VecDestroy(&self->x));
    layout_destroy(&self->layout);
    free(self->state);
    free(self->values);
    free(self);
}

static Runner *create(const Solver *solver, const Case *test) {
    initialize();
    Petsc *self = NEW(Petsc, 1);
    *self = (Petsc){.runner = {prepare, solve, destroy},
                    .solver = solver,
                    .test = test,
                    .state = NEW(double, test->size)};
    case_start(test, self->state);
    MUST(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, test->size, self->state, &self->x));
    MUST(VecDuplicate(self->x, &self->start));
    MUST(VecCopy(self->x, self->start));
    if (solver->algebra != ALGEBRA_NONE)
        create_matrix(self);
    return &self->runner;
}

const Package petsc_package = {"PETSc", true, create};

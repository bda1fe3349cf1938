/* ARKODE: explicit pairs through ERKStep, which is the leaner, and DIRK methods through ARKStep. */
#include <arkode/arkode_arkstep.h>
#include <arkode/arkode_erkstep.h>

#include "tests/bench/solvers/sundials.h"

static void prepare_explicit(Runner *runner, Accuracy accuracy) {
    MUST(ERKStepSStolerances(((Sundials *)runner)->memory, accuracy.rtol, accuracy.atol));
}

static const double *solve_explicit(Runner *runner) {
    Sundials *self = (Sundials *)runner;
    double t;
    MUST(ERKStepReInit(self->memory, sundials_rhs, 0, self->start));
    MUST(ERKStepSetStopTime(self->memory, self->test->final_time));
    const int flag = ERKStepEvolve(self->memory, self->test->final_time, self->x, &t, ARK_NORMAL);
    return flag < 0 ? NULL : NV_DATA_S(self->x);
}

static void destroy_explicit(Runner *runner) {
    Sundials *self = (Sundials *)runner;
    ERKStepFree(&self->memory);
    sundials_destroy(self);
}

static Runner *create_explicit(const Solver *solver, const Case *test) {
    Sundials *self =
        sundials_create(solver, test, (Runner){prepare_explicit, solve_explicit, destroy_explicit});
    void *memory = self->memory = ERKStepCreate(sundials_rhs, 0, self->start, self->context);
    MUST(ERKStepSetUserData(memory, self));
    MUST(ERKStepSetErrFile(memory, NULL));
    MUST(ERKStepSetMaxNumSteps(memory, -1));
    MUST(ERKStepSetMaxErrTestFails(memory, FAILURE_LIMIT));
    MUST(ERKStepSetTableName(memory, solver->method));
    return &self->runner;
}

static void prepare_implicit(Runner *runner, Accuracy accuracy) {
    MUST(ARKStepSStolerances(((Sundials *)runner)->memory, accuracy.rtol, accuracy.atol));
}

static const double *solve_implicit(Runner *runner) {
    Sundials *self = (Sundials *)runner;
    double t;
    MUST(ARKStepReInit(self->memory, NULL, sundials_rhs, 0, self->start));
    MUST(ARKStepSetStopTime(self->memory, self->test->final_time));
    const int flag = ARKStepEvolve(self->memory, self->test->final_time, self->x, &t, ARK_NORMAL);
    return flag < 0 ? NULL : NV_DATA_S(self->x);
}

static void destroy_implicit(Runner *runner) {
    Sundials *self = (Sundials *)runner;
    ARKStepFree(&self->memory);
    sundials_destroy(self);
}

static Runner *create_implicit(const Solver *solver, const Case *test) {
    Sundials *self =
        sundials_create(solver, test, (Runner){prepare_implicit, solve_implicit, destroy_implicit});
    void *memory = self->memory = ARKStepCreate(NULL, sundials_rhs, 0, self->start, self->context);
    MUST(ARKStepSetUserData(memory, self));
    MUST(ARKStepSetErrFile(memory, NULL));
    MUST(ARKStepSetMaxNumSteps(memory, -1));
    MUST(ARKStepSetMaxErrTestFails(memory, FAILURE_LIMIT));
    MUST(ARKStepSetMaxConvFails(memory, FAILURE_LIMIT));
    MUST(ARKStepSetTableName(memory, solver->method, "ARKODE_ERK_NONE"));
    MUST(ARKStepSetLinearSolver(memory, self->linear_solver, self->matrix));
    MUST(ARKStepSetJacFn(memory, sundials_jacobian));
    /* Newton's method starts from the last step's interpolant, and may take longer than 3 rounds.
     */
    MUST(ARKStepSetPredictorMethod(memory, 1));
    MUST(ARKStepSetMaxNonlinIters(memory, 6));
    MUST(ARKStepSetDeduceImplicitRhs(memory, SUNTRUE));
    return &self->runner;
}

static Runner *create(const Solver *solver, const Case *test) {
    return (solver->algebra == ALGEBRA_NONE ? create_explicit : create_implicit)(solver, test);
}

const Package arkode_package = {"ARKODE", false, create};

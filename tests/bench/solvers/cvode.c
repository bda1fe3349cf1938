/* CVODE: BDF with Newton's method, or Adams with fixed-point iteration. */
#include <cvode/cvode.h>
#include <string.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include "tests/bench/solvers/sundials.h"

static int jacobian_times(N_Vector v, N_Vector out, double t, N_Vector x, N_Vector f, void *data,
                          N_Vector work) {
    const Sundials *self = data;
    self->test->jacobian_times(NV_DATA_S(x), NV_DATA_S(v), NV_DATA_S(out));
    return 0;
}

static int set_preconditioner(double t, N_Vector x, N_Vector f, sunbooleantype may_reuse,
                              sunbooleantype *is_current, double gamma, void *data) {
    sundials_invert_blocks(data, t, x, 1, -gamma);
    *is_current = SUNTRUE;
    return 0;
}

static int precondition(double t, N_Vector x, N_Vector f, N_Vector r, N_Vector z, double gamma,
                        double delta, int side, void *data) {
    sundials_apply_blocks(data, r, z);
    return 0;
}

static void prepare(Runner *runner, Accuracy accuracy) {
    MUST(CVodeSStolerances(((Sundials *)runner)->memory, accuracy.rtol, accuracy.atol));
}

static const double *solve(Runner *runner) {
    Sundials *self = (Sundials *)runner;
    double t;
    MUST(CVodeReInit(self->memory, 0, self->start));
    MUST(CVodeSetStopTime(self->memory, self->test->final_time));
    const int flag = CVode(self->memory, self->test->final_time, self->x, &t, CV_NORMAL);
    return flag < 0 ? NULL : NV_DATA_S(self->x);
}

static void destroy(Runner *runner) {
    Sundials *self = (Sundials *)runner;
    CVodeFree(&self->memory);
    SUNNonlinSolFree(self->fixed_point);
    sundials_destroy(self);
}

static Runner *create(const Solver *solver, const Case *test) {
    Sundials *self = sundials_create(solver, test, (Runner){prepare, solve, destroy});
    const int family = strcmp(solver->method, "adams") == 0 ? CV_ADAMS : CV_BDF;
    void *memory = self->memory = CVodeCreate(family, self->context);
    MUST(CVodeInit(memory, sundials_rhs, 0, self->start));
    MUST(CVodeSetUserData(memory, self));
    MUST(CVodeSetErrFile(memory, NULL));
    MUST(CVodeSetMaxNumSteps(memory, -1));
    MUST(CVodeSetMaxErrTestFails(memory, FAILURE_LIMIT));
    MUST(CVodeSetMaxConvFails(memory, FAILURE_LIMIT));
    if (!self->linear_solver) {
        self->fixed_point = SUNNonlinSol_FixedPoint(self->x, 0, self->context);
        MUST(CVodeSetNonlinearSolver(memory, self->fixed_point));
        return &self->runner;
    }
    MUST(CVodeSetLinearSolver(memory, self->linear_solver, self->matrix));
    if (self->matrix)
        MUST(CVodeSetJacFn(memory, sundials_jacobian));
    else if (test->jacobian_times)
        MUST(CVodeSetJacTimes(memory, NULL, jacobian_times));
    if (solver->strict)
        MUST(CVodeSetNonlinConvCoef(memory, strict_newton));
    if (self->blocks)
        MUST(CVodeSetPreconditioner(memory, set_preconditioner, precondition));
    return &self->runner;
}

const Package cvode_package = {"CVODE", false, create};

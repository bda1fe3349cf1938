/* IDA, on M x' - f = 0. States of index 2 are left out of its error test. */
#include <ida/ida.h>

#include "tests/bench/solvers/sundials.h"

static int residual(double t, N_Vector x, N_Vector xdot, N_Vector r, void *data) {
    const Sundials *self = data;
    return sundials_reply(
        case_residual(self->test, t, NV_DATA_S(x), NV_DATA_S(xdot), NV_DATA_S(r)));
}

static int jacobian(double t, double alpha, N_Vector x, N_Vector xdot, N_Vector r, SUNMatrix matrix,
                    void *data, N_Vector work1, N_Vector work2, N_Vector work3) {
    sundials_fill(data, t, x, alpha, -1, matrix);
    return 0;
}

static int jacobian_times(double t, N_Vector x, N_Vector xdot, N_Vector r, N_Vector v, N_Vector out,
                          double alpha, void *data, N_Vector work1, N_Vector work2) {
    const Sundials *self = data;
    self->test->jacobian_times(NV_DATA_S(x), NV_DATA_S(v), NV_DATA_S(out));
    N_VLinearSum(alpha, v, -1, out, out);
    return 0;
}

static int set_preconditioner(double t, N_Vector x, N_Vector xdot, N_Vector r, double alpha,
                              void *data) {
    sundials_invert_blocks(data, t, x, alpha, -1);
    return 0;
}

static int precondition(double t, N_Vector x, N_Vector xdot, N_Vector residual_now, N_Vector r,
                        N_Vector z, double alpha, double delta, void *data) {
    sundials_apply_blocks(data, r, z);
    return 0;
}

static void prepare(Runner *runner, Accuracy accuracy) {
    MUST(IDASStolerances(((Sundials *)runner)->memory, accuracy.rtol, accuracy.atol));
}

static const double *solve(Runner *runner) {
    Sundials *self = (Sundials *)runner;
    double t;
    MUST(IDAReInit(self->memory, 0, self->start, self->start_derivative));
    MUST(IDASetStopTime(self->memory, self->test->final_time));
    const int flag =
        IDASolve(self->memory, self->test->final_time, &t, self->x, self->xdot, IDA_NORMAL);
    return flag < 0 ? NULL : NV_DATA_S(self->x);
}

static void destroy(Runner *runner) {
    Sundials *self = (Sundials *)runner;
    IDAFree(&self->memory);
    sundials_destroy(self);
}

static void suppress_multipliers(const Sundials *self) {
    const Case *test = self->test;
    for (int i = 0; i < test->size; i++)
        NV_Ith_S(self->x, i) = i < test->size - test->multiplier_count;
    MUST(IDASetId(self->memory, self->x));
    MUST(IDASetSuppressAlg(self->memory, SUNTRUE));
}

static Runner *create(const Solver *solver, const Case *test) {
    Sundials *self = sundials_create(solver, test, (Runner){prepare, solve, destroy});
    void *memory = self->memory = IDACreate(self->context);
    MUST(IDAInit(memory, residual, 0, self->start, self->start_derivative));
    MUST(IDASetUserData(memory, self));
    MUST(IDASetErrFile(memory, NULL));
    MUST(IDASetMaxNumSteps(memory, -1));
    MUST(IDASetMaxErrTestFails(memory, FAILURE_LIMIT));
    MUST(IDASetMaxConvFails(memory, FAILURE_LIMIT));
    MUST(IDASetLinearSolver(memory, self->linear_solver, self->matrix));
    if (self->matrix)
        MUST(IDASetJacFn(memory, jacobian));
    else if (test->jacobian_times)
        MUST(IDASetJacTimes(memory, NULL, jacobian_times));
    if (solver->strict)
        MUST(IDASetNonlinConvCoef(memory, strict_newton));
    if (self->blocks)
        MUST(IDASetPreconditioner(memory, set_preconditioner, precondition));
    if (test->multiplier_count)
        suppress_multipliers(self);
    return &self->runner;
}

const Package ida_package = {"IDA", true, create};

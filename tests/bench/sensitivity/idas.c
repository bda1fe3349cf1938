/* IDAS, on M x' - f = 0, where M is the identity without its last entry. */
#include <idas/idas.h>

#include "tests/bench/sensitivity/peer.h"

/* f = M x' - f */
static void to_residual(const Peer *self, N_Vector xdot, N_Vector f) {
    const int last = self->study->size - 1;
    for (int i = 0; i <= last; i++)
        NV_Ith_S(f, i) = (i < last ? NV_Ith_S(xdot, i) : 0) - NV_Ith_S(f, i);
}

static int residual(double t, N_Vector x, N_Vector xdot, N_Vector r, void *data) {
    const Peer *self = data;
    self->study->rhs(NV_DATA_S(x), self->p, NV_DATA_S(r));
    to_residual(self, xdot, r);
    return peer_reply();
}

static int jacobian(double t, double alpha, N_Vector x, N_Vector xdot, N_Vector r, SUNMatrix matrix,
                    void *data, N_Vector work1, N_Vector work2, N_Vector work3) {
    peer_fill(data, x, alpha, -1, false, matrix);
    return 0;
}

static int tangents(int count, double t, N_Vector x, N_Vector xdot, N_Vector r, N_Vector *s,
                    N_Vector *sdot, N_Vector *out, void *data, N_Vector work1, N_Vector work2,
                    N_Vector work3) {
    peer_tangents(data, x, s, out);
    for (int j = 0; j < count; j++)
        to_residual(data, sdot[j], out[j]);
    return 0;
}

static int cotangent(double t, N_Vector x, N_Vector xdot, N_Vector lambda, N_Vector lambda_dot,
                     N_Vector out, void *data) {
    peer_cotangent(data, x, lambda, out);
    to_residual(data, lambda_dot, out);
    return peer_reply();
}

static int transposed(double t, double alpha, N_Vector x, N_Vector xdot, N_Vector lambda,
                      N_Vector lambda_dot, N_Vector r, SUNMatrix matrix, void *data, N_Vector work1,
                      N_Vector work2, N_Vector work3) {
    peer_fill(data, x, alpha, 1, true, matrix);
    return 0;
}

static int gradient_rate(double t, N_Vector x, N_Vector xdot, N_Vector lambda, N_Vector lambda_dot,
                         N_Vector out, void *data) {
    peer_gradient_rate(data, x, lambda, out);
    return 0;
}

static void prepare(Runner *runner, Accuracy accuracy) {
    Peer *self = (Peer *)runner;
    MUST(IDASStolerances(self->memory, accuracy.rtol, accuracy.atol));
    if (self->task != ADJOINT)
        return;
    MUST(IDASStolerancesB(self->memory, self->backward, accuracy.rtol, accuracy.atol));
    MUST(IDAQuadSStolerancesB(self->memory, self->backward, accuracy.rtol, accuracy.atol));
}

static int corrector(const Peer *self) {
    return self->variant->alternative ? IDA_STAGGERED : IDA_SIMULTANEOUS;
}

/* The constraint is a sum of the states, so the last slope is minus the sum of the others. */
static void complete_slope(const Peer *self, N_Vector slope) {
    const int last = self->study->size - 1;
    NV_Ith_S(slope, last) = 0;
    for (int i = 0; i < last; i++)
        NV_Ith_S(slope, last) -= NV_Ith_S(slope, i);
}

static void find_start(Peer *self) {
    self->study->rhs(NV_DATA_S(self->start), self->p, NV_DATA_S(self->xdot));
    complete_slope(self, self->xdot);
    MUST(N_VConstVectorArray(self->study->count, 0, self->s));
    peer_tangents(self, self->start, self->s, self->sdot);
    for (int j = 0; j < self->study->count; j++)
        complete_slope(self, self->sdot[j]);
}

static const double *solve_forward(Runner *runner) {
    Peer *self = (Peer *)runner;
    double t = self->study->final_time;
    find_start(self);
    MUST(IDAReInit(self->memory, 0, self->start, self->xdot));
    MUST(IDASensReInit(self->memory, corrector(self), self->s, self->sdot));
    MUST(IDASetStopTime(self->memory, t));
    if (IDASolve(self->memory, t, &t, self->x, self->xdot, IDA_NORMAL) < 0)
        return NULL;
    MUST(IDAGetSens(self->memory, &t, self->s));
    return peer_result(self);
}

/* The last multiplier is -2 x_last at the end, and the others are zero. Its slope comes
 * from the derivative of its equation. */
static void find_end(Peer *self) {
    const int last = self->study->size - 1;
    N_VConst(0, self->lambda);
    NV_Ith_S(self->lambda, last) = -2 * NV_Ith_S(self->x, last);
    peer_cotangent(self, self->x, self->lambda, self->lambda_dot);
    NV_Ith_S(self->lambda_dot, last) = 0;
    peer_cotangent(self, self->x, self->lambda_dot, self->s[0]);
    NV_Ith_S(self->lambda_dot, last) =
        NV_Ith_S(self->s[0], last) + 2 * (NV_Ith_S(self->x, last) - NV_Ith_S(self->xdot, last));
    N_VConst(0, self->gradient);
}

static const double *solve_adjoint(Runner *runner) {
    Peer *self = (Peer *)runner;
    double t = self->study->final_time;
    int checkpoints;
    find_start(self);
    MUST(IDAReInit(self->memory, 0, self->start, self->xdot));
    MUST(IDAAdjReInit(self->memory));
    MUST(IDASetStopTime(self->memory, t));
    if (IDASolveF(self->memory, t, &t, self->x, self->xdot, IDA_NORMAL, &checkpoints) < 0)
        return NULL;
    find_end(self);
    MUST(IDAReInitB(self->memory, self->backward, t, self->lambda, self->lambda_dot));
    MUST(IDAQuadReInitB(self->memory, self->backward, self->gradient));
    if (IDASolveB(self->memory, 0, IDA_NORMAL) < 0)
        return NULL;
    MUST(IDAGetQuadB(self->memory, self->backward, &t, self->gradient));
    return NV_DATA_S(self->gradient);
}

static void destroy(Runner *runner) {
    IDAFree(&((Peer *)runner)->memory);
    peer_destroy((Peer *)runner);
}

static void lift_limits(void *memory) {
    MUST(IDASetErrFile(memory, NULL));
    MUST(IDASetMaxNumSteps(memory, -1));
    MUST(IDASetMaxErrTestFails(memory, 50));
    MUST(IDASetMaxConvFails(memory, 50));
}

static void add_sensitivities(Peer *self) {
    MUST(IDASensInit(self->memory, self->study->count, corrector(self), tangents, self->s,
                     self->sdot));
    MUST(IDASetSensParams(self->memory, NULL, self->p, NULL));
    MUST(IDASensEEtolerances(self->memory));
    MUST(IDASetSensErrCon(self->memory, SUNTRUE));
}

/* The backward problem can be made only after a forward run. */
static void add_adjoint(Peer *self) {
    void *memory = self->memory;
    double t = self->study->final_time;
    int checkpoints;
    MUST(IDAAdjInit(memory, STORED_STEPS,
                    self->variant->alternative ? IDA_POLYNOMIAL : IDA_HERMITE));
    MUST(IDASStolerances(memory, 1e-6, 1e-9));
    MUST(IDASolveF(memory, t, &t, self->x, self->xdot, IDA_NORMAL, &checkpoints));
    MUST(IDACreateB(memory, &self->backward));
    MUST(IDAInitB(memory, self->backward, cotangent, t, self->lambda, self->lambda_dot));
    MUST(IDASetUserDataB(memory, self->backward, self));
    MUST(IDAQuadInitB(memory, self->backward, gradient_rate, self->gradient));
    MUST(IDASetQuadErrConB(memory, self->backward, SUNTRUE));
    lift_limits(IDAGetAdjIDABmem(memory, self->backward));
    MUST(IDASetLinearSolverB(memory, self->backward, self->algebra[1].solver,
                             self->algebra[1].matrix));
    MUST(IDASetJacFnB(memory, self->backward, transposed));
}

Runner *idas_create(const Variant *variant, const Study *study, Task task) {
    Peer *self =
        peer_create(variant, study, task,
                    (Runner){prepare, task == ADJOINT ? solve_adjoint : solve_forward, destroy});
    find_start(self);
    self->memory = IDACreate(self->context);
    MUST(IDAInit(self->memory, residual, 0, self->start, self->xdot));
    MUST(IDASetUserData(self->memory, self));
    lift_limits(self->memory);
    MUST(IDASetLinearSolver(self->memory, self->algebra[0].solver, self->algebra[0].matrix));
    MUST(IDASetJacFn(self->memory, jacobian));
    if (task == ADJOINT)
        add_adjoint(self);
    else
        add_sensitivities(self);
    return &self->runner;
}

/* CVODES: BDF with Newton's method, or Adams with fixed-point iteration. */
#include <cvodes/cvodes.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include "tests/bench/sensitivity/peer.h"

static int rhs(double t, N_Vector x, N_Vector f, void *data) {
    const Peer *self = data;
    self->study->rhs(NV_DATA_S(x), self->p, NV_DATA_S(f));
    return peer_reply();
}

static int jacobian(double t, N_Vector x, N_Vector f, SUNMatrix matrix, void *data, N_Vector work1,
                    N_Vector work2, N_Vector work3) {
    peer_fill(data, x, 0, 1, false, matrix);
    return 0;
}

static int tangents(int count, double t, N_Vector x, N_Vector f, N_Vector *s, N_Vector *out,
                    void *data, N_Vector work1, N_Vector work2) {
    peer_tangents(data, x, s, out);
    return 0;
}

static int cotangent(double t, N_Vector x, N_Vector lambda, N_Vector out, void *data) {
    peer_cotangent(data, x, lambda, out);
    return peer_reply();
}

static int transposed(double t, N_Vector x, N_Vector lambda, N_Vector f, SUNMatrix matrix,
                      void *data, N_Vector work1, N_Vector work2, N_Vector work3) {
    peer_fill(data, x, 0, -1, true, matrix);
    return 0;
}

static int gradient_rate(double t, N_Vector x, N_Vector lambda, N_Vector out, void *data) {
    peer_gradient_rate(data, x, lambda, out);
    return 0;
}

static void prepare(Runner *runner, Accuracy accuracy) {
    Peer *self = (Peer *)runner;
    MUST(CVodeSStolerances(self->memory, accuracy.rtol, accuracy.atol));
    if (self->task != ADJOINT)
        return;
    MUST(CVodeSStolerancesB(self->memory, self->backward, accuracy.rtol, accuracy.atol));
    MUST(CVodeQuadSStolerancesB(self->memory, self->backward, accuracy.rtol, accuracy.atol));
}

static int corrector(const Peer *self) {
    return self->variant->alternative ? CV_STAGGERED : CV_SIMULTANEOUS;
}

static const double *solve_forward(Runner *runner) {
    Peer *self = (Peer *)runner;
    double t = self->study->final_time;
    MUST(N_VConstVectorArray(self->study->count, 0, self->s));
    MUST(CVodeReInit(self->memory, 0, self->start));
    MUST(CVodeSensReInit(self->memory, corrector(self), self->s));
    MUST(CVodeSetStopTime(self->memory, t));
    if (CVode(self->memory, t, self->x, &t, CV_NORMAL) < 0)
        return NULL;
    MUST(CVodeGetSens(self->memory, &t, self->s));
    return peer_result(self);
}

static const double *solve_adjoint(Runner *runner) {
    Peer *self = (Peer *)runner;
    double t = self->study->final_time;
    int checkpoints;
    MUST(CVodeReInit(self->memory, 0, self->start));
    MUST(CVodeAdjReInit(self->memory));
    MUST(CVodeSetStopTime(self->memory, t));
    if (CVodeF(self->memory, t, self->x, &t, CV_NORMAL, &checkpoints) < 0)
        return NULL;
    N_VConst(0, self->gradient);
    MUST(CVodeReInitB(self->memory, self->backward, t, self->lambda));
    MUST(CVodeQuadReInitB(self->memory, self->backward, self->gradient));
    if (CVodeB(self->memory, 0, CV_NORMAL) < 0)
        return NULL;
    MUST(CVodeGetQuadB(self->memory, self->backward, &t, self->gradient));
    return NV_DATA_S(self->gradient);
}

static void destroy(Runner *runner) {
    CVodeFree(&((Peer *)runner)->memory);
    peer_destroy((Peer *)runner);
}

static void set_up(Peer *self, void *memory, Algebra *algebra) {
    MUST(CVodeSetErrFile(memory, NULL));
    MUST(CVodeSetMaxNumSteps(memory, -1));
    MUST(CVodeSetMaxErrTestFails(memory, 50));
    MUST(CVodeSetMaxConvFails(memory, 50));
    if (algebra->solver)
        return;
    algebra->fixed_point = SUNNonlinSol_FixedPoint(self->x, 0, self->context);
    MUST(CVodeSetNonlinearSolver(memory, algebra->fixed_point));
}

static void add_sensitivities(Peer *self) {
    const int count = self->study->count;
    const bool staggered = self->variant->alternative;
    MUST(CVodeSensInit(self->memory, count, corrector(self), tangents, self->s));
    MUST(CVodeSetSensParams(self->memory, NULL, self->p, NULL));
    MUST(CVodeSensEEtolerances(self->memory));
    MUST(CVodeSetSensErrCon(self->memory, SUNTRUE));
    if (self->variant->stiff)
        return;
    SUNNonlinearSolver solver = self->algebra[1].fixed_point =
        SUNNonlinSol_FixedPointSens(count + !staggered, self->x, 0, self->context);
    MUST((staggered ? CVodeSetNonlinearSolverSensStg : CVodeSetNonlinearSolverSensSim)(self->memory,
                                                                                       solver));
}

/* The backward problem can be made only after a forward run. */
static void add_adjoint(Peer *self, int family) {
    void *memory = self->memory;
    double t = self->study->final_time;
    int checkpoints;
    MUST(CVodeAdjInit(memory, STORED_STEPS,
                      self->variant->alternative ? CV_POLYNOMIAL : CV_HERMITE));
    MUST(CVodeSStolerances(memory, 1e-6, 1e-9));
    MUST(CVodeF(memory, t, self->x, &t, CV_NORMAL, &checkpoints));
    MUST(CVodeCreateB(memory, family, &self->backward));
    MUST(CVodeInitB(memory, self->backward, cotangent, t, self->lambda));
    MUST(CVodeSetUserDataB(memory, self->backward, self));
    MUST(CVodeQuadInitB(memory, self->backward, gradient_rate, self->gradient));
    MUST(CVodeSetQuadErrConB(memory, self->backward, SUNTRUE));
    set_up(self, CVodeGetAdjCVodeBmem(memory, self->backward), &self->algebra[1]);
    if (!self->variant->stiff)
        return;
    MUST(CVodeSetLinearSolverB(memory, self->backward, self->algebra[1].solver,
                               self->algebra[1].matrix));
    MUST(CVodeSetJacFnB(memory, self->backward, transposed));
}

Runner *cvodes_create(const Variant *variant, const Study *study, Task task) {
    Peer *self =
        peer_create(variant, study, task,
                    (Runner){prepare, task == ADJOINT ? solve_adjoint : solve_forward, destroy});
    const int family = variant->stiff ? CV_BDF : CV_ADAMS;
    self->memory = CVodeCreate(family, self->context);
    MUST(CVodeInit(self->memory, rhs, 0, self->start));
    MUST(CVodeSetUserData(self->memory, self));
    set_up(self, self->memory, &self->algebra[0]);
    if (variant->stiff) {
        MUST(CVodeSetLinearSolver(self->memory, self->algebra[0].solver, self->algebra[0].matrix));
        MUST(CVodeSetJacFn(self->memory, jacobian));
    }
    if (task == ADJOINT)
        add_adjoint(self, family);
    else
        add_sensitivities(self);
    return &self->runner;
}

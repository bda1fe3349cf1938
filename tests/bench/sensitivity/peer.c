#include "tests/bench/sensitivity/peer.h"

#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>

static Algebra create_algebra(const Peer *self) {
    const int size = self->study->size;
    const bool band = self->study->tridiagonal;
    if (!self->variant->stiff)
        return (Algebra){0};
    SUNMatrix matrix =
        band ? SUNBandMatrix(size, 1, 1, self->context) : SUNDenseMatrix(size, size, self->context);
    return (Algebra){
        matrix, (band ? SUNLinSol_Band : SUNLinSol_Dense)(self->x, matrix, self->context), NULL};
}

Peer *peer_create(const Variant *variant, const Study *study, Task task, Runner runner) {
    Peer *self = NEW(Peer, 1);
    *self = (Peer){runner,
                   study,
                   variant,
                   task,
                   .p = NEW(double, study->count),
                   .result = NEW(double, study->count * study->size)};
    MUST(SUNContext_Create(NULL, &self->context));
    self->start = N_VNew_Serial(study->size, self->context);
    self->gradient = N_VNew_Serial(study->count, self->context);
    MUST(N_VEnableFusedOps_Serial(self->start, SUNTRUE));
    MUST(N_VEnableFusedOps_Serial(self->gradient, SUNTRUE));
    study->start(NV_DATA_S(self->start), self->p);
    N_Vector *const vectors[] = {&self->x, &self->xdot, &self->lambda, &self->lambda_dot};
    for (int i = 0; i < COUNT(vectors); i++)
        N_VConst(0, *vectors[i] = N_VClone(self->start));
    N_VConst(0, self->gradient);
    self->s = N_VCloneVectorArray(study->count, self->start);
    self->sdot = N_VCloneVectorArray(study->count, self->start);
    MUST(N_VConstVectorArray(study->count, 0, self->s));
    for (int k = 0; k < COUNT(self->algebra); k++)
        self->algebra[k] = create_algebra(self);
    return self;
}

void peer_destroy(Peer *self) {
    for (int k = 0; k < COUNT(self->algebra); k++) {
        SUNLinSolFree(self->algebra[k].solver);
        SUNMatDestroy(self->algebra[k].matrix);
        SUNNonlinSolFree(self->algebra[k].fixed_point);
    }
    const N_Vector vectors[] = {self->start,  self->x,          self->xdot,
                                self->lambda, self->lambda_dot, self->gradient};
    for (int i = 0; i < COUNT(vectors); i++)
        N_VDestroy(vectors[i]);
    N_VDestroyVectorArray(self->s, self->study->count);
    N_VDestroyVectorArray(self->sdot, self->study->count);
    SUNContext_Free(&self->context);
    free(self->p);
    free(self->result);
    free(self);
}

static double *element(const Peer *self, SUNMatrix matrix, int row, int column) {
    return self->study->tridiagonal ? &SM_ELEMENT_B(matrix, row, column)
                                    : &SM_ELEMENT_D(matrix, row, column);
}

void peer_fill(Peer *self, N_Vector x, double alpha, double beta, bool transposed,
               SUNMatrix matrix) {
    const Study *study = self->study;
    const Entry *end = study->jacobian(NV_DATA_S(x), self->p, self->entries);
    for (const Entry *e = self->entries; e < end; e++)
        *element(self, matrix, transposed ? e->column : e->row, transposed ? e->row : e->column) =
            beta * e->value;
    for (int i = 0; alpha != 0 && i < study->size - study->constrained; i++)
        *element(self, matrix, i, i) += alpha;
}

void peer_tangents(Peer *self, N_Vector x, N_Vector *s, N_Vector *out) {
    const Study *study = self->study;
    const Entry *end = study->jacobian(NV_DATA_S(x), self->p, self->entries);
    for (int j = 0; j < study->count; j++) {
        const double *restrict in = NV_DATA_S(s[j]);
        double *restrict sum = memset(NV_DATA_S(out[j]), 0, study->size * sizeof *sum);
        for (const Entry *e = self->entries; e < end; e++)
            sum[e->row] += e->value * in[e->column];
    }
    end = study->by_parameters(NV_DATA_S(x), self->p, self->entries);
    for (const Entry *e = self->entries; e < end; e++)
        NV_Ith_S(out[e->column], e->row) += e->value;
}

static void subtract_transposed(const Peer *self, const Entry *end, const double *restrict lambda,
                                double *restrict out) {
    for (const Entry *e = self->entries; e < end; e++)
        out[e->column] -= e->value * lambda[e->row];
}

void peer_cotangent(Peer *self, N_Vector x, N_Vector lambda, N_Vector out) {
    N_VScale(-2, x, out);
    subtract_transposed(self, self->study->jacobian(NV_DATA_S(x), self->p, self->entries),
                        NV_DATA_S(lambda), NV_DATA_S(out));
}

void peer_gradient_rate(Peer *self, N_Vector x, N_Vector lambda, N_Vector out) {
    double *rate = memset(NV_DATA_S(out), 0, self->study->count * sizeof *rate);
    subtract_transposed(self, self->study->by_parameters(NV_DATA_S(x), self->p, self->entries),
                        NV_DATA_S(lambda), rate);
    for (int j = 0; j < self->study->count; j++)
        rate[j] *= self->p[j];
}

const double *peer_result(Peer *self) {
    const int size = self->study->size;
    for (int j = 0; j < self->study->count; j++)
        for (int i = 0; i < size; i++)
            self->result[j * size + i] = self->p[j] * NV_Ith_S(self->s[j], i);
    return self->result;
}

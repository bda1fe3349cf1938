#include "lib/kernels.h"

/* out = base + scale term, in one operation. */
static void add(Vector *out, const Vector *base, double scale, const Vector *term) {
    if (base)
        N_VLinearSum(1, base->handle, scale, term->handle, out->handle);
    else
        N_VScale(scale, term->handle, out->handle);
}

static void combine(const Space *space, Vector *out, const Vector *base, double scale, int count,
                    const double *weights, Vector *const *terms) {
    Vector *sum = space->scratch[0];
    if (count == 0 && base) {
        add(out, NULL, 1, base);
    } else if (count == 0) {
        N_VConst(0, out->handle);
    } else if (count == 1) {
        add(out, base, scale * weights[0], terms[0]);
    } else {
        N_VLinearSum(weights[0], terms[0]->handle, weights[1], terms[1]->handle, sum->handle);
        for (int j = 2; j < count; j++)
            add(sum, sum, weights[j], terms[j]);
        add(out, base, scale, sum);
    }
}

static void transform(const Space *space, int rows, int columns, const double *matrix,
                      Vector *const *in, Vector *const *out) {
    for (int i = 0; i < rows; i++)
        combine(space, out[i], NULL, 1, columns, matrix + i * columns, in);
}

static void accumulate(const Space *space, int count, Vector *const *out, Vector *const *in) {
    (void)space;
    for (int j = 0; j < count; j++)
        N_VLinearSum(1, out[j]->handle, 1, in[j]->handle, out[j]->handle);
}

static double dot(const Space *space, const Vector *a, const Vector *b) {
    return space->distributed ? N_VDotProdLocal(a->handle, b->handle)
                              : N_VDotProd(a->handle, b->handle);
}

static double squares(const Space *space, int count, Vector *const *terms, const Vector *weights) {
    const Vector *product = space->scratch[0];
    double sum = 0;
    for (int j = 0; j < count; j++) {
        N_VProd(terms[j]->handle, weights->handle, product->handle);
        sum += dot(space, product, product);
    }
    return sum;
}

static void weigh(const Space *space, Vector *out, const Vector *a, const Vector *b,
                  double relative, double absolute) {
    N_Vector first = space->scratch[0]->handle, second = space->scratch[1]->handle;
    /* max(p, q) = (p + q + |p - q|) / 2 */
    N_VAbs(a->handle, first);
    N_VAbs(b->handle, second);
    N_VLinearSum(1, first, 1, second, out->handle);
    N_VLinearSum(1, first, -1, second, first);
    N_VAbs(first, first);
    N_VLinearSum(relative / 2, out->handle, relative / 2, first, first);
    N_VAddConst(first, absolute, first);
    if (absolute >= SMALLEST_TOLERANCE) {
        N_VInv(first, out->handle);
        return;
    }
    N_VCompare(SMALLEST_TOLERANCE, first, second); /* 1 where the weight counts */
    N_VAddConst(second, -1, out->handle);
    N_VLinearSum(1, first, -1, out->handle, first); /* elsewhere, divide 0 by 1 */
    N_VDiv(second, first, out->handle);
}

static void multiply(const Space *space, Vector *out, const Vector *a, const Vector *b) {
    (void)space;
    N_VProd(a->handle, b->handle, out->handle);
}

static void divide(const Space *space, Vector *out, const Vector *a, const Vector *b) {
    (void)space;
    N_VDiv(a->handle, b->handle, out->handle);
}

static void absolute(const Space *space, Vector *out, const Vector *a) {
    (void)space;
    N_VAbs(a->handle, out->handle);
}

static void fill(const Space *space, Vector *out, double value) {
    (void)space;
    N_VConst(value, out->handle);
}

const Kernels handle_kernels = {combine, transform, accumulate, squares,  weigh,
                                dot,     multiply,  divide,     absolute, fill};

/* Kernels on arrays: each is one pass over memory. Short vectors have some of their own. */
#include <math.h>

#include "lib/tuned/tuned.h"

#ifdef __AVX__
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif
enum { CHUNK = 256 };

typedef double Lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

TEMPLATE Lanes load(const double *from) {
    return *(const Lanes *)from;
}

TEMPLATE void combine_entry(int i, double *out, const double *base, double scale, int count,
                            const double *weights, Vector *const *terms) {
    double sum = 0;
    for (int j = 0; j < count; j++)
        sum += weights[j] * terms[j]->data[i];
    out[i] = base ? base[i] + scale * sum : scale * sum;
}

/* The same for `width` registers of entries from `first` on. */
TEMPLATE void combine_lanes(int width, int first, double *out, const double *base, double scale,
                            int count, const double *weights, Vector *const *terms) {
    Lanes sum[4];
    for (int i = 0; i < width; i++)
        sum[i] = (Lanes){0};
    for (int j = 0; j < count; j++) {
        const double *term = terms[j]->data + first;
        for (int i = 0; i < width; i++)
            sum[i] += weights[j] * load(term + i * LANES);
    }
    if (base)
        for (int i = 0; i < width; i++)
            sum[i] = load(base + first + i * LANES) + scale * sum[i];
    else
        for (int i = 0; i < width; i++)
            sum[i] *= scale;
    for (int i = 0; i < width; i++)
        *(Lanes *)(out + first + i * LANES) = sum[i];
}

TEMPLATE void combine_range(int first, int end, double *out, const double *base, double scale,
                            int count, const double *weights, Vector *const *terms) {
    for (; first <= end - 4 * LANES; first += 4 * LANES)
        combine_lanes(4, first, out, base, scale, count, weights, terms);
    if (first <= end - 2 * LANES) {
        combine_lanes(2, first, out, base, scale, count, weights, terms);
        first += 2 * LANES;
    }
    if (first <= end - LANES) {
        combine_lanes(1, first, out, base, scale, count, weights, terms);
        first += LANES;
    }
    for (; first < end; first++)
        combine_entry(first, out, base, scale, count, weights, terms);
}

static void combine(const Space *space, Vector *out, const Vector *base, double scale, int count,
                    const double *weights, Vector *const *terms) {
    combine_range(0, space->size, out->data, base ? base->data : NULL, scale, count, weights,
                  terms);
}

/* Chunk by chunk, so that the inputs stay in the cache from row to row. */
static void transform(const Space *space, int rows, int columns, const double *matrix,
                      Vector *const *in, Vector *const *out) {
    for (int first = 0, end; first < space->size; first = end) {
        end = space->size - first > CHUNK ? first + CHUNK : space->size;
        for (int i = 0; i < rows; i++)
            combine_range(first, end, out[i]->data, NULL, 1, columns, matrix + i * columns, in);
    }
}

TEMPLATE Lanes square_if(bool squared, Lanes value) {
    if (squared)
        value *= value;
    return value;
}

/* The sum of a_i b_i, or of their squares. */
TEMPLATE double sum_products(int size, const double *a, const double *b, bool squared) {
    Lanes sums[4] = {{0}};
    int i = 0;
    for (; i <= size - 4 * LANES; i += 4 * LANES)
        for (int k = 0; k < 4; k++) {
            const Lanes product = load(a + i + k * LANES) * load(b + i + k * LANES);
            sums[k] += square_if(squared, product);
        }
    for (; i <= size - LANES; i += LANES) {
        const Lanes product = load(a + i) * load(b + i);
        sums[0] += square_if(squared, product);
    }
    const Lanes total = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    double sum = 0;
    for (; i < size; i++)
        sum += squared ? (a[i] * b[i]) * (a[i] * b[i]) : a[i] * b[i];
    for (int k = 0; k < LANES; k += 2)
        sum += total[k] + total[k + 1];
    return sum;
}

static double squares(const Space *space, int count, Vector *const *terms, const Vector *weights) {
    double sum = 0;
    for (int j = 0; j < count; j++)
        sum += sum_products(space->size, terms[j]->data, weights->data, true);
    return sum;
}

static double dot(const Space *space, const Vector *a, const Vector *b) {
    return sum_products(space->size, a->data, b->data, false);
}

static void weigh(const Space *space, Vector *out, const Vector *a, const Vector *b,
                  double relative, double absolute) {
    for (int i = 0; i < space->size; i++)
        out->data[i] = error_weight(a->data[i], b->data[i], relative, absolute);
}

static void accumulate(const Space *space, int count, Vector *const *out, Vector *const *in) {
    for (int j = 0; j < count; j++)
        for (int i = 0; i < space->size; i++)
            out[j]->data[i] += in[j]->data[i];
}

static void multiply(const Space *space, Vector *out, const Vector *a, const Vector *b) {
    for (int i = 0; i < space->size; i++)
        out->data[i] = a->data[i] * b->data[i];
}

static void divide(const Space *space, Vector *out, const Vector *a, const Vector *b) {
    for (int i = 0; i < space->size; i++)
        out->data[i] = a->data[i] / b->data[i];
}

static void absolute(const Space *space, Vector *out, const Vector *a) {
    for (int i = 0; i < space->size; i++)
        out->data[i] = fabs(a->data[i]);
}

static void fill(const Space *space, Vector *out, double value) {
    for (int i = 0; i < space->size; i++)
        out->data[i] = value;
}

Kernels TUNED(kernels)(int size) {
    Kernels kernels = {combine, transform, accumulate, squares,  weigh,
                       dot,     multiply,  divide,     absolute, fill};
    TUNED(choose_short_kernels)(size, &kernels);
    return kernels;
}

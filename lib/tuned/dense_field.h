/* The dense LU in one field; see scalar.h. Storage is by columns. The diagonal holds the pivots'
 * reciprocals, and each column of U is scaled by its own, which shortens a solve's critical path.
 */
#include "lib/tuned/scalar.h"

TEMPLATE void IN_FIELD(swap_rows)(int size, Scalar *a, int *order, int first, int second) {
    for (int j = 0; j < size; j++) {
        const Scalar kept = a[first + j * size];
        a[first + j * size] = a[second + j * size];
        a[second + j * size] = kept;
    }
    const int kept = order[first];
    order[first] = order[second];
    order[second] = kept;
}

TEMPLATE bool IN_FIELD(eliminate_column)(int size, Scalar *a, int *order, int k) {
    const Scalar *column = a + k * size;
    /* The diagonal keeps its place unless another entry is well above it. */
    double largest = 4 * IN_FIELD(magnitude)(column[k]);
    int pivot = k;
    for (int i = k + 1; i < size; i++)
        if (IN_FIELD(magnitude)(column[i]) > largest) {
            largest = IN_FIELD(magnitude)(column[i]);
            pivot = i;
        }
    if (!(largest > 0))
        return false;
    if (pivot != k)
        IN_FIELD(swap_rows)(size, a, order, k, pivot);
    const Scalar reciprocal = IN_FIELD(reciprocal)(a[k + k * size]);
    for (int i = 0; i < size; i++)
        a[i + k * size] = IN_FIELD(times)(a[i + k * size], reciprocal);
    a[k + k * size] = reciprocal;
    for (int j = k + 1; j < size; j++) {
        const Scalar above = a[k + j * size];
        if (size > MAX_SMALL_SIZE && above == 0)
            continue;
        INDEPENDENT_ITERATIONS
        for (int i = k + 1; i < size; i++)
            a[i + j * size] = IN_FIELD(eliminate)(a[i + j * size], a[i + k * size], above);
    }
    return true;
}

TEMPLATE bool IN_FIELD(factor_sized)(int size, Factorization *base, double shift,
                                     double imaginary_shift) {
    Dense *self = (Dense *)base;
    Scalar *a = (Scalar *)self->factors;
    IN_FIELD(assemble)(base, a, (size_t)size * size, shift, imaginary_shift);
    for (int i = 0; i < size; i++)
        self->order[i] = i;
#pragma GCC unroll 8
    for (int k = 0; k < size; k++)
        if (!IN_FIELD(eliminate_column)(size, a, self->order, k))
            return false;
    return true;
}

static bool IN_FIELD(factor_plain)(Factorization *base, double shift, double imaginary_shift) {
    return IN_FIELD(factor_sized)(base->a->size, base, shift, imaginary_shift);
}

static bool IN_FIELD(factor_large)(Factorization *base, double shift, double imaginary_shift) {
    Dense *self = (Dense *)base;
    const int size = self->size;
    Scalar *a = (Scalar *)self->factors;
    IN_FIELD(assemble)(base, a, (size_t)size * size, shift, imaginary_shift);
    if (LAPACK(getrf)(LAPACK_COL_MAJOR, size, size, a, size, self->swaps) != 0)
        return false;
    for (int i = 0; i < size; i++)
        self->order[i] = i;
    for (int k = 0; k < size; k++) {
        const int kept = self->order[k];
        self->order[k] = self->order[self->swaps[k] - 1];
        self->order[self->swaps[k] - 1] = kept;
        const Scalar reciprocal = a[k + k * size] = IN_FIELD(reciprocal)(a[k + k * size]);
        for (int i = 0; i < k; i++)
            a[i + k * size] = IN_FIELD(times)(a[i + k * size], reciprocal);
    }
    return true;
}

TEMPLATE void IN_FIELD(solve_sized)(int size, const Dense *self, Scalar *restrict y, double *real,
                                    double *imaginary) {
    const Scalar *restrict a = (const Scalar *)self->factors;
    for (int i = 0; i < size; i++)
        y[i] = IN_FIELD(get)(real, imaginary, self->order[i]);
#pragma GCC unroll 8
    for (int j = 0; j < size; j++) {
        const Scalar known = y[j];
        for (int i = j + 1; i < size; i++)
            y[i] = IN_FIELD(eliminate)(y[i], a[i + j * size], known);
    }
#pragma GCC unroll 8
    for (int j = size - 1; j >= 0; j--) {
        const Scalar known = y[j];
        for (int i = 0; i < j; i++)
            y[i] = IN_FIELD(eliminate)(y[i], a[i + j * size], known);
        IN_FIELD(put)(real, imaginary, j, IN_FIELD(times)(known, a[j + j * size]));
    }
}

static void IN_FIELD(solve_plain)(Factorization *base, double *real, double *imaginary) {
    const Dense *self = (Dense *)base;
    IN_FIELD(solve_sized)(self->size, self, (Scalar *)self->work, real, imaginary);
}

#define UNROLLED(SIZE)                                                                             \
    static bool IN_FIELD(factor_##SIZE)(Factorization * base, double shift,                        \
                                        double imaginary_shift) {                                  \
        return IN_FIELD(factor_sized)(SIZE, base, shift, imaginary_shift);                         \
    }                                                                                              \
    static void IN_FIELD(solve_##SIZE)(Factorization * base, double *real, double *imaginary) {    \
        Scalar y[SIZE];                                                                            \
        IN_FIELD(solve_sized)(SIZE, (Dense *)base, y, real, imaginary);                            \
    }

#define UNROLLED_CASE(SIZE)                                                                        \
    case SIZE:                                                                                     \
        base->factor = IN_FIELD(factor_##SIZE);                                                    \
        base->solve = IN_FIELD(solve_##SIZE);                                                      \
        break;

EACH_SMALL_SIZE(UNROLLED)

static void IN_FIELD(choose)(Factorization *base, int size) {
    switch (size) {
        EACH_SMALL_SIZE(UNROLLED_CASE)
    default:
        base->factor = size <= MAX_PLAIN ? IN_FIELD(factor_plain) : IN_FIELD(factor_large);
        base->solve = IN_FIELD(solve_plain);
    }
}

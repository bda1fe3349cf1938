/* Dense LU with partial pivoting: unrolled for each small size, in plain loops for middle sizes,
 * and by LAPACK above those. */
#include <lapacke.h>
#include <limits.h>

#include "lib/tuned/tuned.h"

enum { MAX_PLAIN = 48 };

typedef struct Dense {
    Factorization base;
    int size;
    double *factors, *work; /* of the field's scalars */
    int *order;             /* row i of the factors is row order[i] of the matrix */
    lapack_int *swaps;
} Dense;

#define COMPLEX 0
#include "lib/tuned/dense_field.h"
#undef COMPLEX
#define COMPLEX 1
#include "lib/tuned/dense_field.h"

Factorization *TUNED(dense_create)(Arena *arena, Field field, const Matrix *a, const Matrix *b) {
    const int size = a->size, parts = field == COMPLEX_FIELD ? 2 : 1;
    const double entries = (double)size * size;
    arena->failed |= entries > INT_MAX;
    Dense *self = NEW(arena, Dense);
    if (!self || arena->failed)
        return NULL;
    self->base =
        (Factorization){.a = a,
                        .b = b,
                        .factor_work = entries * (size / 3.0 + 2) / (size > MAX_PLAIN ? 6 : 2),
                        .solve_work = entries / 2};
    self->size = size;
    self->factors = NEW_ARRAY(arena, double, (size_t)entries *parts);
    self->work = NEW_ARRAY(arena, double, size *parts);
    self->order = NEW_ARRAY(arena, int, size);
    self->swaps = NEW_ARRAY(arena, lapack_int, size);
    factorization_place(&self->base, arena, 0, size);
    (field == COMPLEX_FIELD ? choose_complex : choose_real)(&self->base, size);
    return arena->failed ? NULL : &self->base;
}

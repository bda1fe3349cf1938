/* Band LU with partial pivoting, in LAPACK's storage: plain loops for narrow bands, LAPACK above.
 */
#include <lapacke.h>
#include <limits.h>

#include "lib/tuned/tuned.h"

/* Bands up to MAX_WINDOW are solved with the last results in registers. */
enum { MAX_WINDOW = 4, MAX_PLAIN = 32 };

typedef struct Band {
    Factorization base;
    int size, lower, upper;
    int height;             /* of a stored column: the band, and `lower` more for fill */
    double *factors, *work; /* of the field's scalars */
    lapack_int *swaps;      /* counted from 1 */
    bool swapped;
} Band;

static inline int least(int a, int b) {
    return a < b ? a : b;
}

#define COMPLEX 0
#include "lib/tuned/band_field.h"
#undef COMPLEX
#define COMPLEX 1
#include "lib/tuned/band_field.h"

Factorization *TUNED(band_create)(Arena *arena, Field field, const Matrix *a, const Matrix *b) {
    const int size = a->size, parts = field == COMPLEX_FIELD ? 2 : 1;
    Bandwidths widths = matrix_bandwidths(a, matrix_bandwidths(b, (Bandwidths){1, 1}));
    if (widths.lower <= MAX_WINDOW && widths.upper <= MAX_WINDOW)
        widths.lower = widths.upper = widths.lower > widths.upper ? widths.lower : widths.upper;
    const double height = 2.0 * widths.lower + widths.upper + 1;
    arena->failed |= height * size > INT_MAX;
    Band *self = NEW(arena, Band);
    if (!self || arena->failed)
        return NULL;
    *self =
        (Band){.size = size, .lower = widths.lower, .upper = widths.upper, .height = (int)height};
    self->base = (Factorization){.factor = field == COMPLEX_FIELD ? factor_complex : factor_real,
                                 .solve = field == COMPLEX_FIELD ? solve_complex : solve_real,
                                 .a = a,
                                 .b = b,
                                 .factor_work = size * height * (widths.lower / 3.0 + 4),
                                 .solve_work = size * height};
    self->factors = NEW_ARRAY(arena, double, (size_t)self->height *size *parts);
    self->work = NEW_ARRAY(arena, double, (size_t)size *parts);
    self->swaps = NEW_ARRAY(arena, lapack_int, size);
    factorization_place(&self->base, arena, widths.lower + widths.upper, self->height - 1);
    return arena->failed ? NULL : &self->base;
}

/* Lets one text of an LU serve real and complex matrices. Define COMPLEX as 0 or 1, and include
 * this and then the text; do so once for each field. */
#include <complex.h>
#include <math.h>
#include <string.h>

#include "lib/tuned/tuned.h"

#undef Scalar
#undef IN_FIELD
#undef LAPACK

#if COMPLEX
#define Scalar double complex
#define IN_FIELD(name) name##_complex
#define LAPACK(name) LAPACKE_z##name##_work
#else
#define Scalar double
#define IN_FIELD(name) name##_real
#define LAPACK(name) LAPACKE_d##name##_work
#endif

TEMPLATE Scalar IN_FIELD(make)(double real, double imaginary) {
    const union {
        double parts[2];
        Scalar value;
    } number = {{real, imaginary}};
    return number.value;
}

TEMPLATE Scalar IN_FIELD(get)(const double *real, const double *imaginary, int i) {
    return IN_FIELD(make)(real[i], COMPLEX ? imaginary[i] : 0);
}

TEMPLATE void IN_FIELD(put)(double *real, double *imaginary, int i, Scalar value) {
    real[i] = creal(value);
    if (COMPLEX)
        imaginary[i] = cimag(value);
}

TEMPLATE double IN_FIELD(magnitude)(Scalar value) {
    return COMPLEX ? fabs(creal(value)) + fabs(cimag(value)) : fabs(creal(value));
}

TEMPLATE Scalar IN_FIELD(reciprocal)(Scalar value) {
    const double real = creal(value);
    if (!COMPLEX)
        return 1 / real;
    const double imaginary = cimag(value), size = fabs(real) + fabs(imaginary);
    const double unit = size < 1e-150  ? 0x1p600
                        : size > 1e150 ? 0x1p-600
                                       : 1; /* keeps the squares in range */
    const double a = real * unit, b = imaginary * unit, scale = 1 / (a * a + b * b);
    return IN_FIELD(make)(a * scale * unit, -b * scale * unit);
}

/* Without C's recovery of infinities, which costs a branch in each complex product. */
TEMPLATE Scalar IN_FIELD(times)(Scalar a, Scalar b) {
    if (!COMPLEX)
        return a * b;
    return IN_FIELD(make)(creal(a) * creal(b) - cimag(a) * cimag(b),
                          creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* c - a b, in a form that becomes fused multiply-adds. */
TEMPLATE Scalar IN_FIELD(eliminate)(Scalar c, Scalar a, Scalar b) {
    if (!COMPLEX)
        return c - a * b;
    return IN_FIELD(make)(creal(c) - creal(a) * creal(b) + cimag(a) * cimag(b),
                          cimag(c) - creal(a) * cimag(b) - cimag(a) * creal(b));
}

/* Fills `count` scalars of storage with shift A - B. */
TEMPLATE void IN_FIELD(assemble)(const Factorization *self, Scalar *storage, size_t count,
                                 double shift, double imaginary_shift) {
    memset(storage, 0, count * sizeof *storage);
    const double *a = self->a->values, *b = self->b->values;
    for (int k = 0, end = matrix_entries(self->b); k < end; k++)
        storage[self->b_places[k]] = -b[k];
    for (int k = 0, end = matrix_entries(self->a); k < end; k++)
        storage[self->a_places[k]] += IN_FIELD(make)(shift * a[k], imaginary_shift * a[k]);
}

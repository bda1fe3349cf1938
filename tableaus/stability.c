#include "tableaus/stability.h"

#include <complex.h>
#include <math.h>
#include <string.h>

enum { SIZE = BUTCHER_MAX_STAGES };

/* What rounded coefficients may leave of a zero, or add to a modulus of 1. */
static const double slack = 1e-9;

/* sum_(j<count) p_j series_(k-j), or 0 where its terms cancel. */
static double convolve(const Polynomial *p, int count, const double *series, int k) {
    double sum = 0, size = 0;
    for (int j = 0; j < count; j++) {
        sum += p->coefficients[j] * series[k - j];
        size += fabs(p->coefficients[j] * series[k - j]);
    }
    return fabs(sum) <= slack * size ? 0 : sum;
}

static void set_coefficient(Polynomial *p, int k, double value) {
    p->coefficients[k] = value;
    if (value != 0)
        p->degree = k;
}

/* v = A v */
static void multiply(const ButcherTableau *tableau, double *v) {
    double product[SIZE] = {0};
    for (int i = 0; i < tableau->stages; i++)
        for (int j = 0; j < tableau->stages; j++)
            product[i] += butcher_row(tableau, i)[j] * v[j];
    memcpy(v, product, sizeof product);
}

/* The denominator det(I - z A) follows from the traces of the powers of A by Newton's identities,
 * and the numerator is its product with the Taylor series of R. */
StabilityFunction stability_function(const ButcherTableau *tableau) {
    const int stages = tableau->stages;
    double traces[SIZE + 1] = {0}, taylor[SIZE + 1] = {1};
    for (int j = 0; j < stages; j++) {
        double column[SIZE] = {0};
        column[j] = 1;
        for (int k = 1; k <= stages; k++) {
            for (int i = 0; i < stages; i++)
                taylor[k] += tableau->b[i] * column[i];
            multiply(tableau, column);
            traces[k] += column[j];
        }
    }
    StabilityFunction r = {{0, {1}}, {0, {1}}};
    for (int k = 1; k <= stages; k++) {
        set_coefficient(&r.denominator, k, -convolve(&r.denominator, k, traces, k) / k);
        set_coefficient(&r.numerator, k, convolve(&r.denominator, k + 1, taylor, k));
    }
    return r;
}

static double modulus(const Polynomial *p, double complex z) {
    double complex value = 0;
    for (int k = p->degree; k >= 0; k--)
        value = value * z + p->coefficients[k];
    return cabs(value);
}

double stability_modulus(const StabilityFunction *function, double real, double imaginary) {
    const double complex z = real + imaginary * (double complex)I;
    return modulus(&function->numerator, z) / modulus(&function->denominator, z);
}

double stability_at_infinity(const StabilityFunction *function) {
    const Polynomial *p = &function->numerator, *q = &function->denominator;
    return p->degree > q->degree ? INFINITY
                                 : fabs(p->coefficients[q->degree] / q->coefficients[q->degree]);
}

double stability_interval(const StabilityFunction *function) {
    const int degree = function->numerator.degree;
    int hundredths = 0;
    while (hundredths < 200 * degree * degree && /* Chebyshev's polynomials reach the farthest */
           stability_modulus(function, -(hundredths + 1) / 100.0, 0) <= 1 + slack)
        hundredths++;
    return hundredths / 100.0;
}

/* Routh's test on q(-z). */
static bool roots_lie_to_the_right(const Polynomial *q) {
    double rows[SIZE + 2] = {0};
    for (int k = 0; k <= q->degree; k++)
        rows[k] = k % 2 ? -q->coefficients[k] : q->coefficients[k];
    for (int k = 1; k <= q->degree; k++) {
        if (!(rows[k] > 0))
            return false;
        for (int j = k + 1; j < q->degree; j += 2)
            rows[j] -= rows[k - 1] / rows[k] * rows[j + 1];
    }
    return true;
}

/* Samples |R| along a ray from the origin, from 1e-2 to 1e5. */
static bool bounded_on_ray(const StabilityFunction *function, double real, double imaginary) {
    double radius = 1e-2;
    for (int sample = 0; sample < 330; sample++) {
        if (stability_modulus(function, radius * real, radius * imaginary) > 1 + slack)
            return false;
        radius *= 1.05;
    }
    return true;
}

/* Without poles on the left, |R| is largest there on the imaginary axis. */
tactus_stability butcher_stability(const ButcherTableau *tableau) {
    const StabilityFunction function = stability_function(tableau);
    const double limit = stability_at_infinity(&function);
    if (!(limit <= 1 + slack) || !bounded_on_ray(&function, -1, 0))
        return TACTUS_CONDITIONALLY_STABLE;
    if (!roots_lie_to_the_right(&function.denominator) || !bounded_on_ray(&function, 0, 1))
        return TACTUS_A_ALPHA_STABLE;
    return limit == 0 ? TACTUS_L_STABLE : TACTUS_A_STABLE;
}

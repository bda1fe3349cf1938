/* Stability functions: a step multiplies the solution of x' = lambda x by R(h lambda). */
#ifndef TABLEAUS_STABILITY_H
#define TABLEAUS_STABILITY_H

#include "tableaus/butcher.h"

typedef struct Polynomial {
    int degree;
    double coefficients[BUTCHER_MAX_STAGES + 1]; /* from the constant term on */
} Polynomial;

typedef struct StabilityFunction {
    Polynomial numerator, denominator;
} StabilityFunction;

/* R(z) = 1 + z b (I - z A)^-1 1 */
StabilityFunction stability_function(const ButcherTableau *tableau);

/* |R(real + i imaginary)| */
double stability_modulus(const StabilityFunction *function, double real, double imaginary);

/* The limit of |R| at infinity: what a step leaves of an infinitely stiff component. */
double stability_at_infinity(const StabilityFunction *function);

/* Of an explicit method: |R| <= 1 on [-interval, 0], rounded down to hundredths. */
double stability_interval(const StabilityFunction *function);

tactus_stability butcher_stability(const ButcherTableau *tableau);

#endif

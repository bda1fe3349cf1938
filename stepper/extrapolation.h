/* Richardson extrapolation of a first-order method, in which row j crosses a step in j substeps. */
#ifndef STEPPER_EXTRAPOLATION_H
#define STEPPER_EXTRAPOLATION_H

/* The weight of one row in the extrapolation of the rows first..last to substeps of size zero:
 * Lagrange's polynomial in 1/j. In Aitken and Neville's table that sum is T(last, last - first +
 * 1). The weights add up to 1. */
static inline double extrapolation_weight(int first, int last, int row) {
    if (row < first)
        return 0;
    double numerator = 1, denominator = 1;
    for (int j = first; j <= last; j++)
        if (j != row) {
            numerator *= row;
            denominator *= row - j;
        }
    return numerator / denominator;
}

#endif

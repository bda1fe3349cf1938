/* Richardson extrapolation of a first-order method, in which row j crosses a step in j substeps. */
#ifndef STEPPER_EXTRAPOLATION_H
#define STEPPER_EXTRAPOLATION_H

#include "lib/newton.h"
#include "stepper/stepper.h"

/* The weight of one row in the extrapolation of the rows first..last to substeps of size zero:
 * Lagrange's polynomial in 1/j. In Aitken and Neville's table that sum is T(last, last - first +
 * 1). The weights add up to 1. */
double extrapolation_weight(int first, int last, int row);

/* Sets changes_i = x(t + h (i + 1)/count) - x(t) for i < count, by backward Euler extrapolated to
 * order `count`. Spoils context->trial and the last two vectors. False if a solve failed. */
bool extrapolation_survey(const Context *context, Newton *newton, const Step *step, int count,
                          Vector *const *changes, Vector *known, Vector *from);

#endif

/* A dense output from the scaled derivatives Z_k = h^k x^(k) at the end of a step. */
#ifndef STEPPER_NORDSIECK_H
#define STEPPER_NORDSIECK_H

#include "stepper/stepper.h"

/* The polynomial of degree count + 1 through both ends of the step just accepted that has the
 * `derivatives` Z_1..Z_count, at t + theta h. */
void nordsieck_interpolate(const Context *context, int count, Vector *const *derivatives,
                           double theta, Vector *x);

#endif

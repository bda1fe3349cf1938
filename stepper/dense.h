/* Dense outputs that several steppers share. */
#ifndef STEPPER_DENSE_H
#define STEPPER_DENSE_H

#include "stepper/stepper.h"

/* weights_i = sum_k coefficients[i degree + k] theta^(k + 1) */
void dense_weights(int stages, int degree, const double *coefficients, double theta,
                   double *weights);

/* The cubic over the step just accepted, with the derivatives given at its two ends. */
void dense_hermite(const Context *context, const Step *step, Vector *first_slope,
                   Vector *last_slope, double theta, Vector *x);

/* A dense output of any order up to 9 for a non-stiff ODE, from the two ends of the step alone.
 * It evaluates the model when first asked within a step. */
typedef struct Bootstrap Bootstrap;

Bootstrap *bootstrap_create(Context *context, int order);
/* Call it in `accept`, and in `archive`. */
void bootstrap_forget(Bootstrap *self);
void bootstrap_interpolate(Bootstrap *self, const Step *step, double theta, Vector *x);

#endif

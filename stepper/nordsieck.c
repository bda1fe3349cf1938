#include "stepper/nordsieck.h"

#include <math.h>

/* With Taylor's polynomial P(s) about the end, s = theta - 1, and the first state x, it is
 * P(s) + (-s)^(count + 1) (x - P(-1)). */
void nordsieck_interpolate(const Context *context, int count, Vector *const *derivatives,
                           double theta, Vector *x) {
    const double closing = pow(1 - theta, count + 1);
    double weights[MAX_TERMS], here = 1, at_start = 1;
    for (int k = 1; k <= count; k++) {
        here *= (theta - 1) / k;
        at_start /= -k;
        weights[k - 1] = here - closing * at_start;
    }
    vector_mix(context->space, x, closing, context->trial, -closing, context->x);
    vector_combine(context->space, x, x, 1, count, weights, derivatives);
    vector_add(context->space, x, x, 1, context->x);
}

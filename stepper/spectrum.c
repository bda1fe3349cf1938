#include "stepper/spectrum.h"

#include <math.h>

void spectrum_initialize(Spectrum *self, const Context *context) {
    Space *space = context->space;
    *self = (Spectrum){context, vector_create(space), vector_create_scratch(space),
                       vector_create_scratch(space)};
}

void spectrum_seed(Spectrum *self, Vector *seed) {
    Space *space = self->context->space;
    Vector *direction = self->direction;
    vector_copy(space, direction, seed);
    uint32_t state = 1;
    for (int i = 0; direction->data && i < space->size; i++) {
        state = state * 1664525 + 1013904223; /* a linear congruential generator */
        direction->data[i] *= (state >> 31 ? 1 : -1) * (0.5 + (state >> 23 & 255) / 256.0);
    }
}

/* Replaces the direction by J times it, and returns by how much its weighted norm grew. */
static double multiply(Spectrum *self, double t, Vector *f, const Vector *weights, double *size) {
    const Context *context = self->context;
    const double relative = context->tolerance->relative;
    const double move = relative > 1e-7 ? 1e-7 / relative : 1; /* in units of the tolerance */
    vector_add(context->space, self->point, context->x, move / *size, self->direction);
    system_slope(context->system, ALL_TERMS, t, self->point, self->product);
    vector_add(context->space, self->direction, self->product, -1, f);
    *size = vector_norm(context->space, self->direction, weights);
    return *size / move;
}

double spectrum_radius(Spectrum *self, double t, Vector *f, int limit) {
    const Context *context = self->context;
    Space *space = context->space;
    Vector *weights = context->tolerance->scratch;
    tolerance_weigh(context->tolerance, weights, context->x, context->x);
    double size = vector_norm(space, self->direction, weights), growth = 0, radius = 0;
    if (!(size > 0 && isfinite(size))) {
        vector_fill(space, self->point, 1);
        space->kernels.divide(space, self->point, self->point, weights);
        spectrum_seed(self, context->tolerance->absolute > 0 ? self->point : context->x);
        size = vector_norm(space, self->direction, weights);
    }
    /* The mean of two growths is right for a pair of complex eigenvalues too. */
    for (int k = 0; k < limit && size > 0; k++) {
        const double last_growth = growth, last_radius = radius;
        growth = multiply(self, t, f, weights, &size);
        radius = k > 0 ? sqrt(growth * last_growth) : growth;
        if (fabs(radius - last_radius) <= 0.01 * radius)
            break;
    }
    if (isfinite(radius))
        return radius;
    if (space->fault == TACTUS_RETRY)
        space->fault = TACTUS_CONTINUE;
    return 0;
}

/* The spectral radius of df/dx for x' = f, by the power method on differences of f. */
#ifndef STEPPER_SPECTRUM_H
#define STEPPER_SPECTRUM_H

#include "stepper/stepper.h"

typedef struct Spectrum {
    const Context *context;
    Vector *direction; /* carried from one estimate to the next */
    Vector *point, *product;
} Spectrum;

/* A failure is left in the arena. */
void spectrum_initialize(Spectrum *self, const Context *context);

/* Starts the next estimate from `seed`, with its signs scrambled so that no mode is missing. */
void spectrum_seed(Spectrum *self, Vector *seed);

/* At the context's state, where the slope is `f`. Iterates until the estimate settles, or `limit`
 * times. It tends to fall short. 0 if f cannot be evaluated nearby. */
double spectrum_radius(Spectrum *self, double t, Vector *f, int limit);

#endif

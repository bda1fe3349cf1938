/* A dense output for any implicit Runge-Kutta method: the polynomial through the two ends of the
 * step and the states that shorter steps of the same method reach between them. It has the method's
 * full order and uses no slopes, so it stays bounded on stiff components. The shorter steps are
 * taken when it is first asked within a step. */
#ifndef STEPPER_STAGES_SUBSTEPS_H
#define STEPPER_STAGES_SUBSTEPS_H

#include "stepper/stages/stages.h"

enum { SUBSTEPS_MAX_DEGREE = 9 };

typedef struct Substeps {
    Context *context;
    Stages *stages; /* its own, so that the steps of the run do not notice it */
    int degree;
    Vector *states[SUBSTEPS_MAX_DEGREE + 1]; /* evenly spaced over the step */
    bool ready;                              /* clear it when a step is accepted */
} Substeps;

/* `stages` may be NULL if the degree is 1. */
void substeps_initialize(Substeps *substeps, Context *context, Stages *stages, int degree);

/* `xdot` is a guess at the derivative in the step just accepted. */
void substeps_interpolate(Substeps *substeps, const Step *step, const Vector *xdot, double theta,
                          Vector *x);

#endif

/* What the theta and generalized-alpha methods share: a single implicit stage, and an error
 * estimate and a dense output from the parabola through the last three states. Its bend
 *
 *     e = h^2 ((x+ - x)/h - (x - x-)/h-) / (h + h-),   about h^2 x''/2,
 *
 * is the local error of backward Euler, and so a cautious estimate for methods of order 2. In a
 * first step h- is 0, and x' takes the place of the quotient.
 *
 * These methods can leave stiff and algebraic components ringing from step to step, and no smaller
 * step cures that. When the ringing rules the estimate, one step of backward Euler, which the
 * estimate covers, puts an end to it. Prescribed steps are never replaced. */
#ifndef STEPPER_ONE_STAGE_H
#define STEPPER_ONE_STAGE_H

#include "lib/newton.h"
#include "stepper/stepper.h"

/* The first member of such a stepper. */
typedef struct OneStage {
    Stepper base;
    Newton *newton;
    Vector *derivative; /* the method's own x'; consistent at a start */
    Vector *known;      /* z of the stage equation */
    Vector *secant;     /* (x - x-)/h- */
    double last_step;   /* h- */
    Vector *bend;       /* of the step just accepted */
    int reversals;      /* steps in a row in which the bend has turned round */
    bool damped;        /* the attempt is backward Euler */
} OneStage;

/* Fills the shared members, and the traits apart from name, order and stability. */
void one_stage_setup(OneStage *method, const StepperKind *kind, Context *context);

/* Solves R(t + node h, y, shift (y - known)) = 0, takes x+ = x + (y - x)/node, and estimates. */
bool one_stage_solve(OneStage *method, const Step *step, double node, double shift,
                     Correction *correction);

/* Moves `derivative` to the v+ with x+ = x + h ((1 - weight) v + weight v+), after
 * one_stage_accept. */
void one_stage_advance_derivative(OneStage *method, double weight);

/* These serve as the operations of the same name. */
void one_stage_start(Stepper *stepper, double t);
void one_stage_accept(Stepper *stepper, const Step *step);
void one_stage_interpolate(Stepper *stepper, const Step *step, double theta, Vector *x);
void one_stage_archive(Stepper *stepper, Archive *archive);

#endif

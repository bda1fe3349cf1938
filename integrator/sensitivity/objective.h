/* The objective h(T, x, p) + the integral of g(t, x, p), summed along the run; under the forward
 * method, with its gradient. */
#ifndef INTEGRATOR_SENSITIVITY_OBJECTIVE_H
#define INTEGRATOR_SENSITIVITY_OBJECTIVE_H

#include "integrator/sensitivity/probe.h"
#include "integrator/sensitivity/quadrature.h"

typedef struct Objective {
    Quadrature quadrature; /* of g, and of each dg/dv times the scale of v */
    Probe *probe;
    double *terms; /* a value, and its derivatives by the states and the parameters */
    /* The tolerances are on states, and these two turn them into the objective's units. */
    double leverage;               /* the integral of max |dg/dx| */
    double peak;                   /* the largest |x| so far */
    double state_error;            /* whose effect on the integrals need not be resolved */
    double steepness_sum, samples; /* of max |dg/dx|, in the present step */
    double *jump_gradient;         /* gained where events move in time */
    bool has_parameters;           /* dg/dp has not been zero throughout */
    bool finished;
    double value, *gradient;
} Objective;

/* A failure is left in the arena. */
void objective_initialize(Objective *self, tactus_integrator *integrator, Probe *probe);

void objective_reset(Objective *self);
tactus_status objective_add_step(Objective *self, double from, tactus_error *error);

/* Sets the value, and the gradient if the run has sensitivities. Leaves the final term, or zeros,
 * in `terms`. */
tactus_status objective_finish(Objective *self, tactus_error *error);

/* The relative tolerance of an integral, in a step that is under error control or is not. */
double objective_precision(const Probe *probe, bool controlled);

double largest_magnitude(int count, const double *values);

void objective_archive(Objective *self, Archive *archive);

#endif

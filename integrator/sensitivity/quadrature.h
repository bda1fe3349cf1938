/* Integrals along a run, a step at a time and under error control of their own, since an integrand
 * may vary much faster than the state. A panel is tried with the nested Clenshaw-Curtis rules of
 * 5, 9 and 17 points, and then halved. The short steps of a multistep method first get Simpson's
 * rule, whose error is told from the points of the step before. */
#ifndef INTEGRATOR_SENSITIVITY_QUADRATURE_H
#define INTEGRATOR_SENSITIVITY_QUADRATURE_H

#include "integrator/integrator.h"

/* The solution in the last step of an integrator. */
typedef struct Curve {
    tactus_integrator *integrator;
    bool polished; /* the dense output alone is too poor in this step */
    Vector *spare[2];
} Curve;

void curve_initialize(Curve *self, tactus_integrator *integrator);

/* Call it after each step. It polishes one point, to see whether the others need it. */
void curve_inspect(Curve *self);

/* The size of a change to the curve; above 1 it matters. */
double curve_error(const Curve *self, Vector *change);

/* The state at the fraction theta of the step, valid until the next call. */
Vector *curve_state(Curve *self, double theta);

enum { QUADRATURE_LEVELS = 5, QUADRATURE_POINTS = 17 };

typedef struct Quadrature Quadrature;

/* The first member of what holds the integrand's data. */
struct Quadrature {
    tactus_reply (*integrand)(Quadrature *quadrature, double t, const double *x, double *out);
    Curve curve;
    double relative, absolute; /* of a panel; the integrand may raise the second */
    Space space;
    Vector *sum, *mass; /* of the panels so far, and of their magnitudes */
    int panels;         /* in the last step */
    double first_guess; /* of the size of its integrals, if it had to be halved */
    bool has_first;     /* values[0] is the integrand where the next step starts */
    Vector *earlier[2]; /* then also at the start and the middle of the last panel */
    double last_width;  /* of that panel; 0 if there is none */
    /* In the order in which the levels add them, so that each rule takes the first so many. */
    Vector *values[QUADRATURE_POINTS];
    double nodes[QUADRATURE_POINTS];
    double weights[QUADRATURE_LEVELS][QUADRATURE_POINTS];
    Vector *panel, *difference, *scales;
};

/* For `size` integrals along this integrator's run. A failure is left in `arena`. */
void quadrature_initialize(Quadrature *self, Arena *arena, tactus_integrator *integrator, int size);

void quadrature_reset(Quadrature *self);

/* Forgets the values at hand, where the integrand may jump. */
static inline void quadrature_restart(Quadrature *quadrature) {
    quadrature->has_first = false;
    quadrature->last_width = 0;
}

void quadrature_archive(Quadrature *self, Archive *archive);

/* Adds the last step from the fraction `from` on, once the curve has been inspected. */
tactus_status quadrature_add_step(Quadrature *self, double from, tactus_error *error);

#endif

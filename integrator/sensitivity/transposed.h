/* The adjoint equations, as a linear model on the recorded trajectory:
 *
 *     M^T lambda' = -J^T lambda - dg/dx.
 *
 * Where M varies, the state is (lambda, mu) with mu = M^T lambda, which keeps the mass matrix
 * constant and the index at 1 (compare Cao, Li, Petzold and Serban 2003). With D the diagonal
 * that marks the differential states,
 *
 *     D mu' = -J^T lambda - dg/dx,    0 = M^T lambda - mu. */
#ifndef INTEGRATOR_SENSITIVITY_TRANSPOSED_H
#define INTEGRATOR_SENSITIVITY_TRANSPOSED_H

#include "integrator/sensitivity/trajectory.h"

/* The coefficients at one time, with J and M laid out as the user's model has them. */
typedef struct Coefficients {
    double t;
    double *jacobian, *mass, *source;
} Coefficients;

/* Enough for the stages of any Radau method, whose Newton iterations then evaluate nothing anew. */
enum { MAX_KEPT_TIMES = 8 };

typedef struct Transposed {
    tactus_model model;
    Derivatives *derivatives;
    Trajectory *trajectory;
    const Stretch *stretch;
    bool implicit;
    Pattern by_rows; /* of J */
    int *jacobian_origins, *mass_origins;
    Coefficients kept[MAX_KEPT_TIMES];
    int kept_count, newest;
    bool revisits; /* the method comes back to earlier times; if not, one set stays in the cache */
} Transposed;

/* A failure is left in the arena. */
void transposed_initialize(Transposed *self, Derivatives *derivatives, Trajectory *trajectory);

/* Takes the equations of a stretch of the trajectory. */
void transposed_enter(Transposed *self, const Stretch *stretch);

/* The forward solution at t, or at the nearest time of the stretch. */
tactus_point transposed_point(Transposed *self, double t);

#endif

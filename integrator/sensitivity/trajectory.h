/* The forward solution over a window of the run, as the adjoint reads it. Each step enters an
 * interpolation buffer as one or more pieces: values at Chebyshev points, between two breaks. */
#ifndef INTEGRATOR_SENSITIVITY_TRAJECTORY_H
#define INTEGRATOR_SENSITIVITY_TRAJECTORY_H

#include "integrator/sensitivity/jumps.h"
#include "integrator/sensitivity/quadrature.h"

/* The part of the window between two restarts. */
typedef struct Stretch {
    double first, last;
    double earliest, latest; /* where the model may be evaluated: this side of a breakpoint */
    double *parameters;
    bool *switches;
    bool *algebraic; /* by state, in the implicit form */
    int method;      /* the index of the one that took the last step */
    Jump ending;     /* of all but the window's last */
} Stretch;

enum { MAX_STRETCHES = 64, MAX_DEGREE = 8 };

typedef struct Trajectory {
    tactus_integrator *integrator;
    Curve *curve;
    Space space; /* of a node: x, and in the implicit form x' */
    Buffer *buffer;
    int node_limit;
    Vector *samples[MAX_DEGREE + 1], *point;
    double cosines[MAX_DEGREE + 1][MAX_DEGREE + 1]; /* the Chebyshev points of each degree */
    Stretch stretches[MAX_STRETCHES];
    int stretch_count, stretch_limit;
    int64_t first_step; /* the steps of the run before the window */
    int cursor;         /* the last node of the piece that the adjoint has reached */
} Trajectory;

/* `bytes` is the memory that the window may fill. */
tactus_status trajectory_initialize(Trajectory *self, Curve *curve, double bytes,
                                    tactus_error *error);

/* Starts an empty window. */
void trajectory_clear(Trajectory *self);

/* Starts a stretch at the present state. */
tactus_status trajectory_open(Trajectory *self, tactus_error *error);

static inline Stretch *trajectory_last_stretch(Trajectory *trajectory) {
    return &trajectory->stretches[trajectory->stretch_count - 1];
}

/* Records the last step from the fraction `from` on, in at least so many pieces. */
tactus_status trajectory_add_step(Trajectory *self, double from, int pieces, tactus_error *error);

bool trajectory_is_full(const Trajectory *self);

/* x, followed by x' in the implicit form. It is valid until the next call. */
const double *trajectory_state(Trajectory *self, double t);

/* The longest step back from t that is at most `factor` times each piece that it enters. With a
 * factor of 0 it is the way to the start of the piece. t must not rise from call to call. */
double trajectory_step_limit(Trajectory *self, double t, double factor);

#endif

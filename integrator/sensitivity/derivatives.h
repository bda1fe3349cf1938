/* The derivatives of the equations R = 0 that sensitivities need: J = -dR/dx, M = dR/dx' and
 * P = dR/dv, by the variables v. They come from the model's callbacks, or else from central
 * differences, which are far smoother than the one-sided ones that Newton's method gets by with.
 * Failures are left in the probe. */
#ifndef INTEGRATOR_SENSITIVITY_DERIVATIVES_H
#define INTEGRATOR_SENSITIVITY_DERIVATIVES_H

#include "integrator/sensitivity/probe.h"
#include "lib/constraints.h"
#include "lib/differences.h"

typedef struct Column {
    int count;
    const int *rows;
    double *values;
} Column;

/* The product of a column with a vector. A long one whose rows follow each other is summed in four
 * lanes, which vectorize. */
static inline double sparse_dot(int count, const int *rows, const double *values,
                                const double *vector) {
    double sum = 0;
    int k = 0;
    if (count >= 8 && rows[count - 1] - rows[0] == count - 1) {
        double lanes[4] = {0};
        for (const double *part = vector + rows[0]; k + 4 <= count; k += 4)
            for (int lane = 0; lane < 4; lane++)
                lanes[lane] += values[k + lane] * part[k + lane];
        sum = (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
    }
    for (; k < count; k++)
        sum += values[k] * vector[rows[k]];
    return sum;
}

typedef struct Derivatives {
    Probe *probe;
    Matrix jacobian;            /* scratch on the pattern of J; empty if that is too large */
    const Colouring *colouring; /* where a callback for it is missing */
    Column *columns;            /* of P, by variable */
    Column *by_parameter;       /* all that the callback gives; NULL without one */
    double *parameter_values;
    bool one_entry_each; /* and the columns follow each other, as for a parameter in each cell */
    bool mass_varies;    /* M is constant in time, but depends on a variable */
    Constraints *constraints; /* the run's, which give x' = M^-1 f */
    double *direction, *change;
    Vector *slope;
} Derivatives;

/* A failure is left in the arena. */
void derivatives_initialize(Derivatives *self, Probe *probe);

/* As probe_prepare. */
void derivatives_prepare(Derivatives *self, const double *p, const bool *switches);

/* Whether the null space of a constant M turns with the variables. */
bool derivatives_move_null_space(Derivatives *self);

/* The point for the calls below. `xdot` is read in the implicit form only. */
tactus_point derivatives_point(Derivatives *self, double t, const double *x, const double *xdot);

/* Writes J, or in the implicit form M, on the pattern of J. */
void derivatives_fill(Derivatives *self, Argument argument, const tactus_point *at, double *values);

/* Adds J s - M s' to each block of `out`, for the implicit or the explicit terms. `sdot` is NULL
 * but in the implicit form. */
void derivatives_add_products(Derivatives *self, Terms terms, const tactus_point *at,
                              const double *s, const double *sdot, double *out);

/* Evaluates P, for the three calls after it. */
void derivatives_update_columns(Derivatives *self, const tactus_point *at);

/* Subtracts each variable's column from its block of `out`. */
void derivatives_subtract_columns(const Derivatives *self, double *out);

/* out = P^T lambda. This and the next are for variables without seeds. */
void derivatives_transposed_product(const Derivatives *self, const double *lambda, double *out);

/* out += factor |P| scales */
void derivatives_add_row_sizes(const Derivatives *self, double factor, double *out);

#endif

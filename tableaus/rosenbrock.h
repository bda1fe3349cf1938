/* Rosenbrock and W-methods, in the transformed variables u = Gamma k (Hairer and Wanner, Solving
 * ODEs II, IV.7). With s_i = sum_(j<i) coupling_ij u_j:
 *
 *     (M / (h gamma_i) - J) u_i = f(t + c_i h, x + sum_(j<i) a_ij u_j) + M s_i / h + d_i h df/dt
 *
 * Where gamma_i = 0, the transformation takes 1 for that diagonal entry of Gamma; the stage then
 * has M / h alone on the left, and J s_i added on the right. Matrices are stored row by row. */
#ifndef TABLEAUS_ROSENBROCK_H
#define TABLEAUS_ROSENBROCK_H

#include <tactus/methods.h>

typedef struct RosenbrockTableau {
    const char *name;
    const char *source;
    int stages, order;
    int embedded_order;            /* 0 without an error estimate */
    int dense_order, dense_degree; /* 0 without a dense output */
    tactus_stability stability;
    const double *a, *coupling, *gamma, *c, *d;
    const double *m;           /* the new state is x + sum m_i u_i */
    const double *error;       /* m minus the embedded weights, or NULL */
    const double *dense;       /* m_i(theta) = sum_k dense[i dense_degree + k] theta^(k + 1) */
    const char *weak_estimate; /* why the error estimate cannot be trusted, or NULL */
} RosenbrockTableau;

/* NULL past the last, or for an unknown name. */
const RosenbrockTableau *rosenbrock_at(int index);
const RosenbrockTableau *rosenbrock_find(const char *name);

#endif

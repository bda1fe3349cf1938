/* General linear methods with global error estimation, all in the form that carries the state x
 * and the estimate e of its error, exact minus computed:
 *
 *     k_i = f(t + c_i h, x + u_i e + h sum_j a_ij k_j)
 *     new x = x + h sum_i b_i k_i,     new e = e + h sum_i error_i k_i
 *
 * The order of x + e is one higher than that of x. */
#ifndef TABLEAUS_GLEE_H
#define TABLEAUS_GLEE_H

#include "tableaus/butcher.h"

typedef struct GleeTableau {
    const char *name;
    const char *source;
    double gamma;              /* the auxiliary solution is x + (1 - gamma) e */
    const char *weak_estimate; /* why the error estimate cannot be trusted, or NULL */
    const double *u;
    ButcherTableau method; /* its stability interval is that of x and e together */
} GleeTableau;

/* NULL past the last. */
const GleeTableau *glee_at(int index);

#endif

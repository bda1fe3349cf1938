/* Diagonally implicit general linear methods. That of order p has p + 1 stages, and carries the
 * Nordsieck vector X_k = h^k x^(k), k = 0..p. With K_i = h Y_i', a step is
 *
 *     Y = (A + diagonal I) K + U X,     X+ = B K + V X
 *
 * All are L-stable and have stage order p, and their last stage is the new solution. */
#ifndef TABLEAUS_GLLE_H
#define TABLEAUS_GLLE_H

enum { GLLE_MAX_ORDER = 5, GLLE_MAX_STAGES = GLLE_MAX_ORDER + 1 };

typedef double GlleRow[GLLE_MAX_STAGES];

typedef struct GlleTableau {
    int order;
    double diagonal;
    GlleRow c;
    GlleRow a[GLLE_MAX_STAGES]; /* below the diagonal */
    GlleRow u[GLLE_MAX_STAGES], b[GLLE_MAX_STAGES], v[GLLE_MAX_STAGES];
} GlleTableau;

/* That of order p is at p - 1. */
extern const GlleTableau glle_tableaus[GLLE_MAX_ORDER];

/* The leading errors consist of three terms: D_0 = h^(p+1) x^(p+1), D_1 = h^(p+2) x^(p+2) and
 * D_2 = h J D_0, where J is the Jacobian. */
enum { GLLE_TERMS = 3 };

/* What follows from a tableau (Butcher, Jackiewicz and Wright 2007). */
typedef struct GlleConstants {
    /* The local error, exact minus computed, is this times D_0. */
    double error_constant;
    /* In equal steps X_k settles at h^k x^(k) - sum_m pattern[m][k] D_m; the rows are known as
     * alpha, beta and gamma. */
    GlleRow pattern[GLLE_TERMS];
    /* phi[m] . K + psi[m] . X estimates D_m at the end of the step; D_2 is left out for p = 1. */
    GlleRow phi[GLLE_TERMS], psi[GLLE_TERMS];
    /* h^(k+1) x^(k+1)(t) = sum_i differences[k][i] (x(t + h (i + 1)/(p + 1)) - x(t)), k = 0..p */
    GlleRow differences[GLLE_MAX_STAGES];
} GlleConstants;

GlleConstants glle_constants(const GlleTableau *tableau);

#endif

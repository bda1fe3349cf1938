/* The error pattern and the estimators of a general linear method, from Taylor expansion of one
 * step. Below, c[m] is the vector of c_i^m / m!, and w[m] that of 1 / (m - k)!. */
#include <string.h>

#include "tableaus/glle.h"

/* x^m / m! */
static double taylor_term(double x, int m) {
    double term = 1;
    for (int i = 1; i <= m; i++)
        term *= x / i;
    return term;
}

static double dot(const GlleRow a, const GlleRow b) {
    double sum = 0;
    for (int i = 0; i < GLLE_MAX_STAGES; i++)
        sum += a[i] * b[i];
    return sum;
}

static void add(GlleRow out, double scale, const GlleRow term) {
    for (int i = 0; i < GLLE_MAX_STAGES; i++)
        out[i] += scale * term[i];
}

typedef struct Equations {
    int count;
    GlleRow rows[GLLE_MAX_STAGES];
} Equations;

/* The solution of least 2-norm of independent equations, by modified Gram-Schmidt on the rows. */
static void solve(Equations equations, const GlleRow right_side, GlleRow x) {
    GlleRow *rows = equations.rows, along = {0};
    for (int i = 0; i < equations.count; i++) {
        along[i] = right_side[i];
        for (int j = 0; j < i; j++) {
            const double share = dot(rows[i], rows[j]) / dot(rows[j], rows[j]);
            add(rows[i], -share, rows[j]);
            along[i] -= share * along[j];
        }
    }
    memset(x, 0, sizeof(GlleRow));
    for (int i = equations.count - 1; i >= 0; i--)
        add(x, (along[i] - dot(rows[i], x)) / dot(rows[i], rows[i]), rows[i]);
}

/* The error that settles in X_1..X_p when each step adds `source`: (I - V) error = source. */
static void settle(const GlleTableau *tableau, const GlleRow source, GlleRow error) {
    Equations equations = {.count = tableau->order};
    GlleRow right_side = {0};
    for (int k = 1; k <= tableau->order; k++) {
        for (int j = 1; j <= tableau->order; j++)
            equations.rows[k - 1][j] = (j == k) - tableau->v[k][j];
        right_side[k - 1] = source[k];
    }
    solve(equations, right_side, error);
}

static void node_powers(const GlleTableau *tableau, int m, GlleRow powers) {
    for (int i = 0; i < GLLE_MAX_STAGES; i++)
        powers[i] = i <= tableau->order ? taylor_term(tableau->c[i], m) : 0;
}

/* w[m] - B c[m-1]: what a step from exact data misses of h^m x^(m). */
static void truncation(const GlleTableau *tableau, int m, GlleRow missed) {
    GlleRow powers;
    node_powers(tableau, m - 1, powers);
    for (int k = 0; k <= tableau->order; k++)
        missed[k] = taylor_term(1, m - k) - dot(tableau->b[k], powers);
}

/* Also gives xi: stage i has the error -xi_i D_0. */
static void derive_pattern(const GlleTableau *tableau, GlleConstants *constants, GlleRow xi) {
    const int p = tableau->order;
    double *alpha = constants->pattern[0];
    GlleRow source = {0}, powers;
    truncation(tableau, p + 1, source);
    settle(tableau, source, alpha);
    constants->error_constant = source[0] + dot(tableau->v[0], alpha);

    truncation(tableau, p + 2, source);
    add(source, -1, alpha);
    settle(tableau, source, constants->pattern[1]);

    node_powers(tableau, p, powers);
    for (int i = 0; i <= p; i++)
        xi[i] = taylor_term(tableau->c[i], p + 1) - dot(tableau->a[i], powers) -
                tableau->diagonal * powers[i] + dot(tableau->u[i], alpha);
    for (int k = 1; k <= p; k++)
        source[k] = dot(tableau->b[k], xi) - (k == 1 ? constants->error_constant : 0);
    settle(tableau, source, constants->pattern[2]);
}

/* What X does not predict of K is K - sum_k c[k-1] X_k = sum_m g_m D_m. Each phi picks one term. */
static void derive_estimators(const GlleTableau *tableau, GlleConstants *constants,
                              const GlleRow xi) {
    /* The second 1 carries D_0 from the start of the step to its end. */
    static const GlleRow picks[GLLE_TERMS] = {{1, 1, 0}, {0, 1, 0}, {0, 0, 1}};
    const int p = tableau->order;
    GlleRow powers[GLLE_MAX_STAGES];
    Equations g = {.count = p == 1 ? 2 : GLLE_TERMS};
    node_powers(tableau, p, g.rows[0]);
    node_powers(tableau, p + 1, g.rows[1]);
    add(g.rows[2], -1, xi);
    for (int k = 1; k <= p; k++) {
        node_powers(tableau, k - 1, powers[k]);
        for (int m = 0; m < GLLE_TERMS; m++)
            add(g.rows[m], constants->pattern[m][k], powers[k]);
    }
    for (int m = 0; m < g.count; m++) {
        solve(g, picks[m], constants->phi[m]);
        for (int k = 1; k <= p; k++)
            constants->psi[m][k] = -dot(powers[k], constants->phi[m]);
    }
}

static void derive_differences(int count, GlleRow *differences) {
    Equations exactness = {.count = count};
    for (int k = 0; k < count; k++)
        for (int i = 0; i < count; i++)
            exactness.rows[k][i] = taylor_term((i + 1.0) / count, k + 1);
    for (int k = 0; k < count; k++) {
        GlleRow unit = {0};
        unit[k] = 1;
        solve(exactness, unit, differences[k]);
    }
}

GlleConstants glle_constants(const GlleTableau *tableau) {
    GlleConstants constants = {0};
    GlleRow xi = {0};
    derive_pattern(tableau, &constants, xi);
    derive_estimators(tableau, &constants, xi);
    derive_differences(tableau->order + 1, constants.differences);
    return constants;
}

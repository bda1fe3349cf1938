/* The Brusselator with diffusion on N inner points of [0, 1] (Hairer and Wanner, Solving Ordinary
 * Differential Equations II, IV.1), with u = 1 and v = 3 at both ends:
 *
 *     u' = 1 + u^2 v - 4 u + u_xx / 50,    v' = 3 u - u^2 v + v_xx / 50
 */
#include "models/problems/grid.h"

static const double boundary[2] = {1, 3};

static double diffusion(int n) {
    return (n + 1.0) * (n + 1.0) / 50;
}

static inline void point_rhs(const double *restrict left, const double *restrict here,
                             const double *restrict right, double d, double *restrict out) {
    const double u = here[0], v = here[1], reaction = u * u * v;
    out[0] = 1 + reaction - 4 * u + d * (left[0] - 2 * u + right[0]);
    out[1] = 3 * u - reaction + d * (left[1] - 2 * v + right[1]);
}

static tactus_reply rhs(double t, const double *restrict x, double *restrict out,
                        const tactus_context *context) {
    (void)t;
    const int n = grid_points(context), last = 2 * (n - 1);
    const double d = diffusion(n);
    point_rhs(boundary, x, n > 1 ? x + 2 : boundary, d, out);
    for (ptrdiff_t k = 2; k < last; k += 2)
        point_rhs(x + k - 2, x + k, x + k + 2, d, out + k);
    if (n > 1)
        point_rhs(x + last - 2, x + last, boundary, d, out + last);
    return TACTUS_CONTINUE;
}

/* A column has the left neighbour, u and v of its own point, and the right neighbour. */
static tactus_reply jacobian(double t, const double *x, double *out,
                             const tactus_context *context) {
    (void)t;
    const int n = grid_points(context);
    const double d = diffusion(n);
    for (int i = 0; i < n; i++) {
        const double u = x[2 * i], v = x[2 * i + 1];
        const double block[2][2] = {{2 * u * v - 4 - 2 * d, 3 - 2 * u * v},
                                    {u * u, -u * u - 2 * d}};
        for (int field = 0; field < 2; field++) {
            if (i > 0)
                *out++ = d;
            *out++ = block[field][0];
            *out++ = block[field][1];
            if (i < n - 1)
                *out++ = d;
        }
    }
    return TACTUS_CONTINUE;
}

static tactus_status create(int n, Arena *scratch, tactus_model **model, tactus_error *error) {
    double *x = NEW_ARRAY(scratch, double, 2 * n);
    int *starts = NEW_ARRAY(scratch, int, 2 * n + 1), *rows = NEW_ARRAY(scratch, int, 8 * n);
    if (!x || !starts || !rows)
        return OUT_OF_MEMORY(error);
    for (int column = 0, count = 0; column < 2 * n; starts[++column] = count) {
        const int i = column / 2;
        x[column] = column % 2 ? 3 : 1 + 0.5 * sin(2 * M_PI * (i + 1) / (n + 1));
        if (i > 0)
            rows[count++] = column - 2;
        rows[count++] = 2 * i;
        rows[count++] = 2 * i + 1;
        if (i < n - 1)
            rows[count++] = column + 2;
    }
    const tactus_model_functions functions = {sizeof functions, .rhs = rhs,
                                              .rhs_jacobian = jacobian};
    const double h = 1.0 / (n + 1);
    const tactus_grid grid = {{n, 1, 1}, {h, 0, 0}, {h, 1, 1}, 2, (const char *[]){"u", "v"}};
    TRY(grid_model_create(&functions, &grid, x, model, error));
    return tactus_model_set_pattern(*model, TACTUS_JACOBIAN, starts, rows, error);
}

const GridProblem brusselator_1d = {500, 1, 50000000, create};

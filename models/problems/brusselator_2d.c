/* The Brusselator on a periodic unit square of N by N points (after Hairer and Wanner, Solving
 * Ordinary Differential Equations II, IV.10), with a source s that is constant in time:
 *
 *     u' = 1 + u^2 v - 4.4 u + 0.1 (u_pp + u_qq) + s,    v' = 3.4 u - u^2 v + 0.1 (v_pp + v_qq)
 *     s = 5 exp(-100 ((p - 0.3)^2 + (q - 0.6)^2))
 *
 * The workspace holds the two factors of s, along p and along q. */
#include "models/problems/grid.h"

enum { COLUMN_LENGTH = 6 };

static double diffusion(int n) {
    return 0.1 * n * n;
}

static tactus_reply prepare(const tactus_context *context) {
    const int n = grid_points(context);
    for (int i = 0; i < n; i++) {
        const double place = (double)i / n;
        context->work[i] = exp(-100 * (place - 0.3) * (place - 0.3));
        context->work[n + i] = 5 * exp(-100 * (place - 0.6) * (place - 0.6));
    }
    return TACTUS_CONTINUE;
}

/* A line of the grid, and its neighbours. */
typedef struct Lines {
    const double *below, *here, *above;
} Lines;

static inline void point_rhs(Lines x, ptrdiff_t left, ptrdiff_t k, ptrdiff_t right, double d,
                             double source, double *restrict out) {
    const double u = x.here[k], v = x.here[k + 1], reaction = u * u * v;
    const double u_around = x.here[left] + x.here[right] + x.below[k] + x.above[k];
    const double v_around = x.here[left + 1] + x.here[right + 1] + x.below[k + 1] + x.above[k + 1];
    out[k] = 1 + reaction - 4.4 * u + d * (u_around - 4 * u) + source;
    out[k + 1] = 3.4 * u - reaction + d * (v_around - 4 * v);
}

static tactus_reply rhs(double t, const double *x, double *restrict out,
                        const tactus_context *context) {
    (void)t;
    const int n = grid_points(context), width = 2 * n;
    const double d = diffusion(n), *along_p = context->work;
    for (int j = 0; j < n; j++, out += width) {
        const Lines lines = {x + (j + n - 1) % n * width, x + j * width, x + (j + 1) % n * width};
        const double along_q = context->work[n + j];
        point_rhs(lines, width - 2, 0, 2, d, along_q * along_p[0], out);
        for (ptrdiff_t i = 1; i < n - 1; i++)
            point_rhs(lines, 2 * i - 2, 2 * i, 2 * i + 2, d, along_q * along_p[i], out);
        point_rhs(lines, width - 4, width - 2, 0, d, along_q * along_p[n - 1], out);
    }
    return TACTUS_CONTINUE;
}

/* How many of a point's four neighbours come before it in the state. */
static int neighbours_before(int n, int i, int j) {
    return (i > 0) + (i == n - 1) + (j > 0) + (j == n - 1);
}

static tactus_reply jacobian(double t, const double *x, double *out,
                             const tactus_context *context) {
    (void)t;
    const int n = grid_points(context);
    const double d = diffusion(n);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++, x += 2, out += 2 * COLUMN_LENGTH) {
            const double u = x[0], v = x[1];
            for (int k = 0; k < 2 * COLUMN_LENGTH; k++)
                out[k] = d;
            double *own = out + neighbours_before(n, i, j);
            own[0] = 2 * u * v - 4.4 - 4 * d;
            own[1] = 3.4 - 2 * u * v;
            own[COLUMN_LENGTH] = u * u;
            own[COLUMN_LENGTH + 1] = -u * u - 4 * d;
        }
    return TACTUS_CONTINUE;
}

static void write_column(int n, int i, int j, int field, int rows[COLUMN_LENGTH]) {
    const int unsorted[COLUMN_LENGTH] = {2 * (j * n + i),
                                         2 * (j * n + i) + 1,
                                         2 * (j * n + (i + 1) % n) + field,
                                         2 * (j * n + (i + n - 1) % n) + field,
                                         2 * ((j + 1) % n * n + i) + field,
                                         2 * ((j + n - 1) % n * n + i) + field};
    for (int k = 0; k < COLUMN_LENGTH; k++) {
        int rank = 0;
        for (int other = 0; other < COLUMN_LENGTH; other++)
            rank += unsorted[other] < unsorted[k];
        rows[rank] = unsorted[k];
    }
}

static tactus_status create(int n, Arena *scratch, tactus_model **model, tactus_error *error) {
    const int size = 2 * n * n;
    double *x = NEW_ARRAY(scratch, double, size);
    int *starts = NEW_ARRAY(scratch, int, size + 1);
    int *rows = NEW_ARRAY(scratch, int, COLUMN_LENGTH *size);
    if (!x || !starts || !rows)
        return OUT_OF_MEMORY(error);
    for (int column = 0; column < size; column++) {
        const int field = column % 2, i = column / 2 % n, j = column / 2 / n;
        const double place = (double)(field ? i : j) / n;
        x[column] = (field ? 27 : 22) * place * pow(1 - place, 1.5);
        write_column(n, i, j, field, rows + starts[column]);
        starts[column + 1] = starts[column] + COLUMN_LENGTH;
    }
    const tactus_model_functions functions = {sizeof functions, .rhs = rhs,
                                              .rhs_jacobian = jacobian, .prepare = prepare};
    const tactus_grid grid = {{n, n, 1}, {0}, {1.0 / n, 1.0 / n, 1}, 2, (const char *[]){"u", "v"}};
    TRY(grid_model_create(&functions, &grid, x, model, error));
    TRY(tactus_model_set_workspace(*model, 2 * (size_t)n, error));
    return tactus_model_set_pattern(*model, TACTUS_JACOBIAN, starts, rows, error);
}

const GridProblem brusselator_2d = {64, 3, 7000, create};

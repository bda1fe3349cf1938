/* Upwind advection on a periodic grid: u_i' = N (u_{i-1} - u_i), from u_i = sin(2 pi i / 1000). */
#include "models/problems/grid.h"

/* The pattern takes the memory of 1.5 states. Above this size the problem is for explicit methods,
 * so it goes without, and implicit ones work from products with the Jacobian. */
enum { LARGEST_WITH_PATTERN = 200000, WAVELENGTH = 1000 };

static tactus_reply rhs(double t, const double *restrict x, double *restrict out,
                        const tactus_context *context) {
    (void)t;
    const int n = grid_points(context);
    const double speed = n;
    out[0] = speed * (x[n - 1] - x[0]);
    for (int i = 1; i < n; i++)
        out[i] = speed * (x[i - 1] - x[i]);
    return TACTUS_CONTINUE;
}

static tactus_reply jacobian(double t, const double *x, double *out,
                             const tactus_context *context) {
    (void)t;
    (void)x;
    const int n = grid_points(context);
    for (int j = 0; j < n; j++) {
        out[2 * j] = j < n - 1 ? -n : n;
        out[2 * j + 1] = -out[2 * j];
    }
    return TACTUS_CONTINUE;
}

static tactus_reply jacobian_times(const tactus_point *at, const double *v, double *out,
                                   const tactus_context *context) {
    rhs(at->t, v, out, context);
    for (int i = 0; i < grid_points(context); i++)
        out[i] = at->alpha * v[i] - at->beta * out[i];
    return TACTUS_CONTINUE;
}

/* x += weight * (x0 moved by `shift` points) */
static void add_shifted(int n, double weight, double shift, const double *x0, double *x) {
    const int k = (int)fmod(shift, n);
    for (int i = 0; i < k; i++)
        x[i] += weight * x0[i - k + n];
    for (int i = k; i < n; i++)
        x[i] += weight * x0[i - k];
}

/* u_i(t) = sum_k w_k u_{i-k}(t0), with the Poisson weights w_k = exp(-m) m^k / k! for
 * m = N (t - t0). They follow by recurrence from the largest. Backward in time the problem is
 * ill-posed. */
static tactus_reply exact_solution(double t0, const double *x0, double t, double *x,
                                   const tactus_context *context) {
    const int n = grid_points(context);
    const double mean = n * (t - t0), negligible = 1e-18;
    if (!(mean >= 0 && mean < 1e12))
        return TACTUS_STOP;
    int64_t k = (int64_t)mean;
    double weight = 1, total = 0;
    for (; k > 0 && weight > negligible; k--)
        weight *= (double)k / mean;
    for (int i = 0; i < n; i++)
        x[i] = 0;
    for (; (double)k <= mean || weight > negligible; k++) {
        add_shifted(n, weight, (double)k, x0, x);
        total += weight;
        weight *= mean / (double)(k + 1);
    }
    for (int i = 0; i < n; i++)
        x[i] /= total;
    return TACTUS_CONTINUE;
}

static tactus_status set_pattern(int n, Arena *scratch, tactus_model *model, tactus_error *error) {
    int *starts = NEW_ARRAY(scratch, int, n + 1), *rows = NEW_ARRAY(scratch, int, 2 * n);
    if (!starts || !rows)
        return OUT_OF_MEMORY(error);
    for (int j = 0; j < n; j++) {
        rows[2 * j] = j < n - 1 ? j : 0;
        rows[2 * j + 1] = j < n - 1 ? j + 1 : j;
        starts[j + 1] = 2 * j + 2;
    }
    return tactus_model_set_pattern(model, TACTUS_JACOBIAN, starts, rows, error);
}

static tactus_status create(int n, Arena *scratch, tactus_model **model, tactus_error *error) {
    double *x = NEW_ARRAY(scratch, double, n);
    if (!x)
        return OUT_OF_MEMORY(error);
    for (int i = 0; i < n; i++)
        x[i] = i < WAVELENGTH ? sin(2 * M_PI * i / WAVELENGTH) : x[i - WAVELENGTH];
    const bool has_pattern = n <= LARGEST_WITH_PATTERN;
    const tactus_model_functions functions = {
        sizeof functions, .rhs = rhs, .rhs_jacobian = has_pattern ? jacobian : NULL,
        .jacobian_times = jacobian_times, .exact_solution = exact_solution};
    const tactus_grid grid = {{n, 1, 1}, {0}, {1.0 / n, 1, 1}, 1, (const char *[]){"u"}};
    TRY(grid_model_create(&functions, &grid, x, model, error));
    TRY(tactus_model_set_flags(*model, TACTUS_AUTONOMOUS | TACTUS_CONSTANT_JACOBIAN, error));
    return has_pattern ? set_pattern(n, scratch, *model, error) : TACTUS_OK;
}

const GridProblem advection_1d = {1000000, 2, 100000000, create};

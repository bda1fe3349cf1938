/* Fisher's equation u_t = u_xx + u_yy + u (1 - u) on MPI ranks, each of which holds some rows of
 * the grid. BDF solves it without a matrix; a preconditioner solves along each row.
 *
 *     mpicc reaction_mpi.c $(pkg-config --cflags --libs tactus) -lsundials_nvecparallel -lm
 *     mpirun -np 2 ./a.out
 */
#include <math.h>
#include <nvector/nvector_parallel.h>
#include <stdio.h>
#include <tactus/tactus.h>
#include <tactus/vector.h>

enum { N = 40 }; /* inner points in each direction */
static const double spacing = 10.0 / (N + 1), diffusion = (N + 1) * (N + 1) / 100.0;

typedef struct Strip {
    int first, rows;  /* of the grid */
    int below, above; /* the neighbouring ranks */
    double lower;     /* the preconditioner's off-diagonal, */
    double pivots[N]; /* and the pivots of its elimination */
} Strip;

/* The travelling wave of Ablowitz and Zeppetella, along the diagonal. It gives the edge too. */
static double wave(int i, int j, double t) {
    return pow(1 + exp((i + j + 2) * spacing / sqrt(12) - 5 * t / 6), -2);
}

static tactus_reply rhs(double t, N_Vector x, N_Vector out, const tactus_context *context) {
    const Strip *strip = context->data;
    const double *u = N_VGetArrayPointer(x);
    double *f = N_VGetArrayPointer(out), below[N], above[N];
    for (int i = 0; i < N; i++) { /* for a strip without a neighbour */
        below[i] = wave(i, -1, t);
        above[i] = wave(i, N, t);
    }
    MPI_Sendrecv(u, N, MPI_DOUBLE, strip->below, 0, above, N, MPI_DOUBLE, strip->above, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Sendrecv(u + N * (strip->rows - 1), N, MPI_DOUBLE, strip->above, 0, below, N, MPI_DOUBLE,
                 strip->below, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    for (int j = 0, k = 0; j < strip->rows; j++)
        for (int i = 0; i < N; i++, k++) {
            const double around = (i > 0 ? u[k - 1] : wave(-1, strip->first + j, t)) +
                                  (i < N - 1 ? u[k + 1] : wave(N, strip->first + j, t)) +
                                  (j > 0 ? u[k - N] : below[i]) +
                                  (j < strip->rows - 1 ? u[k + N] : above[i]);
            f[k] = diffusion * (around - 4 * u[k]) + u[k] * (1 - u[k]);
        }
    return TACTUS_CONTINUE;
}

/* W is alpha - beta df/du. Leave out the reaction, and the coupling between rows. */
static tactus_reply factor_rows(const tactus_vector_point *at, const tactus_context *context) {
    Strip *strip = context->data;
    strip->lower = -at->beta * diffusion;
    for (int i = 0; i < N; i++)
        strip->pivots[i] = at->alpha - 4 * strip->lower -
                           (i > 0 ? strip->lower * strip->lower / strip->pivots[i - 1] : 0);
    return TACTUS_CONTINUE;
}

static tactus_reply solve_rows(N_Vector right_side, N_Vector solution,
                               const tactus_context *context) {
    const Strip *strip = context->data;
    for (int j = 0; j < strip->rows; j++) {
        const double *r = N_VGetArrayPointer(right_side) + N * j;
        double *z = N_VGetArrayPointer(solution) + N * j;
        for (int i = 0; i < N; i++)
            z[i] = (r[i] - (i > 0 ? strip->lower * z[i - 1] : 0)) / strip->pivots[i];
        for (int i = N - 2; i >= 0; i--)
            z[i] -= strip->lower * z[i + 1] / strip->pivots[i];
    }
    return TACTUS_CONTINUE;
}

/* Takes x to t = 1. Every rank gets the same status. */
static void integrate(Strip *strip, N_Vector x) {
    const tactus_vector_functions functions = {.size = sizeof functions,
                                               .rhs = rhs,
                                               .preconditioner_setup = factor_rows,
                                               .preconditioner_solve = solve_rows};
    tactus_model *model = NULL;
    tactus_settings *settings = NULL;
    tactus_integrator *integrator = NULL;
    tactus_error error;
    if (tactus_model_create_on_vector(&functions, strip, x, &model, &error) ||
        tactus_settings_create(NULL, &settings, &error) ||
        tactus_settings_set_method(settings, "bdf", &error) ||
        tactus_settings_set(settings, "Gram-Schmidt", "Classical", &error) ||
        tactus_integrator_create(model, settings, &integrator, &error) ||
        tactus_integrator_advance_vector(integrator, 1, x, &error))
        fprintf(stderr, "%s\n", error.message);
    tactus_integrator_destroy(integrator);
    tactus_settings_destroy(settings);
    tactus_model_destroy(model);
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks); /* up to N */
    Strip strip = {.first = N * rank / ranks,
                   .rows = N * (rank + 1) / ranks - N * rank / ranks,
                   .below = rank > 0 ? rank - 1 : MPI_PROC_NULL,
                   .above = rank < ranks - 1 ? rank + 1 : MPI_PROC_NULL};
    SUNContext sundials;
#if SUNDIALS_VERSION_MAJOR >= 7
    SUNContext_Create(MPI_COMM_WORLD, &sundials);
#else
    SUNContext_Create(NULL, &sundials);
#endif
    N_Vector x = N_VNew_Parallel(MPI_COMM_WORLD, N * strip.rows, N * N, sundials);
    double *u = N_VGetArrayPointer(x);
    for (int k = 0; k < N * strip.rows; k++)
        u[k] = wave(k % N, strip.first + k / N, 0);

    integrate(&strip, x);

    for (int k = 0; k < N * strip.rows; k++)
        u[k] -= wave(k % N, strip.first + k / N, 1);
    const double worst = N_VMaxNorm(x);
    if (rank == 0)
        printf("%d ranks: the largest error, which comes from the grid, is %.2e\n", ranks, worst);
    N_VDestroy(x);
    SUNContext_Free(&sundials);
    MPI_Finalize();
    return !(worst < 2e-5);
}

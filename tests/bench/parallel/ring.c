/* usage: ring METHOD SIZE THREADS (light | heavy) [KEY VALUE]...
 *
 * Solves u' = 20 (u_(i-1) - 2 u_i + u_(i+1)) + G(u) on a ring that the MPI ranks share, and prints
 * what that took as JSON. G is -u^3, or for a heavy model sin(u) exp(-u^2). The initial state
 * repeats itself, so every size that is a multiple of its period has the same solution. */
#include <math.h>
#include <nvector/nvector_parallel.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <tactus/vector.h>

#include "tests/bench/common.h"

enum { PERIOD = 100, ROUNDS = 3, FIXED_STEPS = 50 };
static const double coupling = 20;

typedef struct Ring {
    int size, threads, left, right; /* the states held here; the neighbouring ranks */
    bool heavy;
} Ring;

static tactus_reply diffuse(double t, N_Vector x, N_Vector out, const tactus_context *context) {
    const Ring *ring = context->data;
    const int last = ring->size - 1;
    const double *u = N_VGetArrayPointer(x);
    double *f = N_VGetArrayPointer(out), before, after;
    MPI_Sendrecv(u, 1, MPI_DOUBLE, ring->left, 0, &after, 1, MPI_DOUBLE, ring->right, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Sendrecv(u + last, 1, MPI_DOUBLE, ring->right, 1, &before, 1, MPI_DOUBLE, ring->left, 1,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    f[0] = coupling * (before - 2 * u[0] + u[1]);
    f[last] = coupling * (u[last - 1] - 2 * u[last] + after);
#pragma omp parallel for num_threads(ring->threads) schedule(static)
    for (int i = 1; i < last; i++)
        f[i] = coupling * (u[i - 1] - 2 * u[i] + u[i + 1]);
    return TACTUS_CONTINUE;
}

static tactus_reply react(double t, N_Vector x, N_Vector out, const tactus_context *context) {
    const Ring *ring = context->data;
    const double *u = N_VGetArrayPointer(x);
    double *g = N_VGetArrayPointer(out);
#pragma omp parallel for num_threads(ring->threads) schedule(static)
    for (int i = 0; i < ring->size; i++)
        g[i] = ring->heavy ? sin(u[i]) * exp(-u[i] * u[i]) : -u[i] * u[i] * u[i];
    return TACTUS_CONTINUE;
}

static double peak_resident_bytes(void) {
    struct rusage usage;
    MUST(getrusage(RUSAGE_SELF, &usage));
    return 1024 * (double)usage.ru_maxrss;
}

static tactus_integrator *build(const tactus_model *model, int argc, char **argv) {
    tactus_settings *settings;
    tactus_integrator *integrator;
    tactus_error error;
    if (tactus_settings_create(NULL, &settings, &error) ||
        tactus_settings_set_method(settings, argv[1], &error) ||
        tactus_settings_set(settings, "Threads", argv[3], &error))
        die("%s", error.message);
    for (int k = 5; k + 1 < argc; k += 2)
        if (tactus_settings_set(settings, argv[k], argv[k + 1], &error))
            die("%s", error.message);
    /* A method without an error estimate is refused at first. */
    if (tactus_integrator_create(model, settings, &integrator, &error) &&
        (tactus_settings_set_fixed_steps(settings, 0, FIXED_STEPS, &error) ||
         tactus_integrator_create(model, settings, &integrator, &error)))
        die("%s", error.message);
    tactus_settings_destroy(settings);
    return integrator;
}

static double least_seconds(tactus_integrator *integrator) {
    tactus_error error;
    double least = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        MUST(tactus_integrator_reset(integrator, NULL, NULL, NULL));
        const double start = MPI_Wtime();
        if (tactus_integrator_run(integrator, &error))
            die("%s", error.message);
        least = fmin(least, MPI_Wtime() - start);
    }
    return least;
}

int main(int argc, char **argv) {
    int rank, ranks, support;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &support);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const int size = argc < 5 ? 0 : (int)strtol(argv[2], NULL, 10);
    if (size <= 0 || size % (PERIOD * ranks) != 0)
        die("usage: ring METHOD SIZE THREADS (light | heavy) [KEY VALUE]..., with %d states or a "
            "multiple for each rank",
            PERIOD);
    Ring ring = {size / ranks, (int)strtol(argv[3], NULL, 10), (rank + ranks - 1) % ranks,
                 (rank + 1) % ranks, strcmp(argv[4], "heavy") == 0};
    SUNContext sundials;
    MUST(SUNContext_Create(NULL, &sundials));
    const double bytes_before = peak_resident_bytes();
    N_Vector x = N_VNew_Parallel(MPI_COMM_WORLD, ring.size, size, sundials);
    for (int i = 0; i < ring.size; i++)
        NV_Ith_P(x, i) = exp(sin(2 * M_PI * (i % PERIOD) / PERIOD));
    const tactus_vector_functions functions = {
        .size = sizeof functions, .rhs = diffuse, .explicit_part = react};
    tactus_model *model;
    MUST(tactus_model_create_on_vector(&functions, &ring, x, &model, NULL));
    tactus_integrator *integrator = build(model, argc, argv);
    const double seconds = least_seconds(integrator);
    const tactus_statistics *counts = tactus_integrator_statistics(integrator);
    if (rank == 0)
        printf("{\"seconds\": %g, \"bytes\": %g, \"attempts\": %lld, \"reductions\": %lld, "
               "\"newton\": %lld, \"krylov\": %lld, \"first_state\": %.17g}\n",
               seconds, peak_resident_bytes() - bytes_before,
               (long long)counts->steps + counts->rejected_steps, (long long)counts->reductions,
               (long long)counts->newton_iterations, (long long)counts->linear_iterations,
               *tactus_integrator_state(integrator));
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    N_VDestroy(x);
    SUNContext_Free(&sundials);
    MPI_Finalize();
    return 0;
}

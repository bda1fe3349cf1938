/* Real MPI ranks match a serial run. test_ranks.c tries far more failures, on simulated ones. */
#include <nvector/nvector_parallel.h>
#include <nvector/nvector_serial.h>

#include "tests/lib/rod.h"

static SUNContext sundials;
static int rank, first_point, own_points;

static void gather(N_Vector from, double *whole) {
    for (int i = 0; i < POINTS; i++)
        whole[i] = 0;
    N_VBufPack(from, whole + first_point);
    MPI_Allreduce(MPI_IN_PLACE, whole, POINTS, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static void scatter(const double *whole, N_Vector to) {
    scatter_packed(whole + first_point, to);
}

typedef struct Result {
    tactus_status status;
    tactus_statistics statistics;
    double t, u[POINTS];
} Result;

/* Destroys x. */
static Result run(Rod rod, N_Vector x, const char *method) {
    tactus_model *model = rod_model(&rod, x, (tactus_vector_functions){0});
    tactus_integrator *integrator = rod_integrator(model, method, 0);
    Result result = {.status = tactus_integrator_run(integrator, NULL)};
    result.statistics = *tactus_integrator_statistics(integrator);
    result.t = tactus_integrator_time(integrator);
    rod.gather(tactus_integrator_state_vector(integrator), result.u);
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    N_VDestroy(x);
    return result;
}

/* The call fails in the serial run, and on rank 1. */
static Result compare(RodForm form, const char *method, int call, tactus_reply failure) {
    N_Vector whole = N_VNew_Serial(POINTS, sundials);
    whole->ops->nvgetvectorid = NULL; /* of no known kind, so that it gets a Krylov solver too */
    const Result serial = run((Rod){form, gather_packed, scatter_packed, 0, call, failure}, whole,
                              method),
                 parallel =
                     run((Rod){form, gather, scatter, 0, rank == 1 ? call : 0, failure},
                         N_VNew_Parallel(MPI_COMM_WORLD, own_points, POINTS, sundials), method);
    assert_int_equal(parallel.status, serial.status);
    assert_int_equal(parallel.statistics.steps, serial.statistics.steps);
    assert_int_equal(parallel.statistics.rejected_steps, serial.statistics.rejected_steps);
    assert_true(parallel.statistics.reductions > 0 && serial.statistics.reductions == 0);
    for (int i = 0; i < POINTS; i++) {
        assert_close(parallel.u[i], serial.u[i], 1e-7);
        assert_close(parallel.u[i], rod_exact(i, parallel.t), 1e-4);
    }
    return parallel;
}

static const char *const methods[] = {"rk:5dp", "arkimex:4", "bdf", "rosw:rodas5p"};

TEST(two_ranks_match_the_serial_run) {
    for (int k = 0; k < 4; k++)
        assert_int_equal(compare(ROD_ODE, methods[k], 0, TACTUS_CONTINUE).status, TACTUS_OK);
    assert_int_equal(compare(ROD_DAE, "bdf", 0, TACTUS_CONTINUE).status, TACTUS_OK);
}

TEST(they_match_it_when_one_rank_fails) {
    for (int k = 0; k < 3; k++) {
        const Result retried = compare(ROD_ODE, methods[k], 40, TACTUS_RETRY);
        assert_true(retried.status == TACTUS_OK && retried.statistics.rejected_steps > 0);
        assert_int_equal(compare(ROD_ODE, methods[k], 40, TACTUS_STOP).status, TACTUS_FAILED);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(two_ranks_match_the_serial_run),
                                       cmocka_unit_test(they_match_it_when_one_rank_fails)};
    int ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    first_point = POINTS * rank / ranks;
    own_points = POINTS * (rank + 1) / ranks - first_point;
    sundials = context_for_tests();
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    SUNContext_Free(&sundials);
    MPI_Finalize();
    return failures;
}

/* Vectors without an array, and a host's own linear solvers. */
#include <nvector/nvector_manyvector.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#if HAVE_SUNLINSOL_KLU
#include <sunlinsol/sunlinsol_klu.h>
#endif
#include <sunmatrix/sunmatrix_sparse.h>

#include "tests/lib/rod.h"

typedef enum Solver { BUILT_IN, DENSE, BAND, SPGMR, KLU } Solver;

typedef struct Host {
    Rod rod;
    Solver solver;
    double diagonal[POINTS]; /* of the preconditioner */
    int solvers, matrices, preconditionings;
    N_Vector parts[2], x;
    tactus_model *model;
} Host;

static SUNContext sundials;

static tactus_reply create_solver(N_Vector x, SUNLinearSolver *solver, SUNMatrix *matrix,
                                  const tactus_context *context) {
    Host *host = context->data;
    host->solvers++;
    if (host->solver == DENSE)
        *solver = SUNLinSol_Dense(x, *matrix = SUNDenseMatrix(POINTS, POINTS, sundials), sundials);
    if (host->solver == BAND)
        *solver = SUNLinSol_Band(x, *matrix = SUNBandMatrix(POINTS, 1, 1, sundials), sundials);
    if (host->solver == SPGMR)
        *solver = SUNLinSol_SPGMR(x, SUN_PREC_LEFT, POINTS, sundials);
#if HAVE_SUNLINSOL_KLU
    if (host->solver == KLU)
        *solver = SUNLinSol_KLU(
            x, *matrix = SUNSparseMatrix(POINTS, POINTS, 3 * POINTS, CSC_MAT, sundials), sundials);
#endif
    return TACTUS_CONTINUE;
}

/* Of alpha dF/dx' + beta dF/dx, within the three diagonals. */
static double entry(const Rod *rod, const tactus_vector_point *at, int i, int j) {
    double u[POINTS], udot[POINTS];
    rod->gather(at->x, u);
    rod->gather(at->xdot, udot);
    double mass = rod->form == ROD_ODE ? i == j : (i == j ? 4 : 1) / 6.0;
    double stiffness = conductivity * (i == j ? 2 : -1);
    if (rod->form == ROD_IMPLICIT) {
        mass = (i == j) * (1 + u[i] * u[i]);
        stiffness += (i == j) * 2 * u[i] * udot[i];
    }
    if (is_algebraic(rod, i))
        return at->beta * (stiffness + (i == j) * 2 * u[i]);
    return at->alpha * mass + at->beta * stiffness;
}

static tactus_reply jacobian(const tactus_vector_point *at, SUNMatrix matrix,
                             const tactus_context *context) {
    Host *host = context->data;
    host->matrices++;
    for (int j = 0, count = 0; j < POINTS; j++) {
        for (int i = j > 0 ? j - 1 : 0; i <= j + 1 && i < POINTS; i++) {
            const double value = entry(&host->rod, at, i, j);
            if (host->solver == DENSE) {
                SM_ELEMENT_D(matrix, i, j) = value;
            } else if (host->solver == BAND) {
                SM_ELEMENT_B(matrix, i, j) = value;
            } else {
                SM_INDEXVALS_S(matrix)[count] = i;
                SM_DATA_S(matrix)[count++] = value;
                SM_INDEXPTRS_S(matrix)[j + 1] = count;
            }
        }
    }
    return TACTUS_CONTINUE;
}

static tactus_reply set_up(const tactus_vector_point *at, const tactus_context *context) {
    Host *host = context->data;
    for (int i = 0; i < POINTS; i++)
        host->diagonal[i] = entry(&host->rod, at, i, i);
    return TACTUS_CONTINUE;
}

static tactus_reply precondition(N_Vector r, N_Vector z, const tactus_context *context) {
    Host *host = context->data;
    double whole[POINTS];
    host->preconditionings++;
    host->rod.gather(r, whole);
    for (int i = 0; i < POINTS; i++)
        whole[i] /= host->diagonal[i];
    host->rod.scatter(whole, z);
    return TACTUS_CONTINUE;
}

static void host_open(Host *host, RodForm form, Solver solver, bool many) {
    *host = (Host){.rod = {form, gather_packed, scatter_packed, .calls = 0}, .solver = solver};
    for (int k = 0; many && k < 2; k++)
        host->parts[k] = N_VNew_Serial(k == 0 ? 2 : POINTS - 2, sundials);
    host->x = many ? N_VNew_ManyVector(2, host->parts, sundials) : N_VNew_Serial(POINTS, sundials);
    host->model = rod_model(
        &host->rod, host->x,
        (tactus_vector_functions){.create_linear_solver = solver == BUILT_IN ? NULL : create_solver,
                                  .jacobian = solver == BUILT_IN ? NULL : jacobian,
                                  .preconditioner_setup = solver == SPGMR ? set_up : NULL,
                                  .preconditioner_solve = solver == SPGMR ? precondition : NULL});
}

static void host_close(Host *host) {
    tactus_model_destroy(host->model);
    N_VDestroy(host->x);
    for (int k = 0; k < 2 && host->parts[k]; k++)
        N_VDestroy(host->parts[k]);
}

static void check_every_method(Solver solver, bool many) {
    for (RodForm form = ROD_ODE; form <= ROD_IMPLICIT; form++) {
        Host host;
        host_open(&host, form, solver, many);
        for (const char *const *method = rod_methods; *method; method++)
            if (rod_suits(*method, form))
                rod_check_run(&host.rod, host.model, *method, host.x);
        assert_true(solver == BUILT_IN ||
                    (solver == SPGMR ? host.preconditionings : host.matrices) > 0);
        host_close(&host);
    }
}

TEST(every_stepper_runs_on_a_vector_without_an_array) {
    check_every_method(BUILT_IN, true);
}

TEST(every_stepper_runs_with_a_dense_solver_of_the_host) {
    check_every_method(DENSE, false);
}

TEST(every_stepper_runs_with_a_band_solver_of_the_host) {
    check_every_method(BAND, false);
}

TEST(every_stepper_runs_with_a_sparse_solver_of_the_host) {
    if (!HAVE_SUNLINSOL_KLU)
        skip();
    check_every_method(KLU, false);
}

TEST(every_stepper_runs_with_a_krylov_solver_of_the_host) {
    check_every_method(SPGMR, true);
}

static void check_resumed_run(Host *host, const char *method) {
    static const char path[] = "host_solvers.checkpoint";
    tactus_error error;
    double unbroken[POINTS], resumed[POINTS];
    tactus_integrator *first = rod_integrator(host->model, method, 0),
                      *second = rod_integrator(host->model, method, 0);
    assert_ok(tactus_integrator_advance_vector(first, 0.3, host->x, &error));
    assert_ok(tactus_integrator_save(first, path, NULL, 0, &error));
    assert_ok(tactus_integrator_run(first, &error));
    assert_ok(tactus_integrator_resume(second, path, NULL, NULL, &error));
    assert_ok(tactus_integrator_run(second, &error));
    host->rod.gather(tactus_integrator_state_vector(first), unbroken);
    host->rod.gather(tactus_integrator_state_vector(second), resumed);
    for (int i = 0; i < POINTS; i++)
        CHECK(unbroken[i] == resumed[i], "%s, form %d, solver %d: %.17g became %.17g", method,
              host->rod.form, host->solver, unbroken[i], resumed[i]);
    assert_int_equal(tactus_integrator_outcome(second), TACTUS_ENDED_BY_EVENT);
    assert_close(tactus_integrator_time(second), log(2), 2 * rod_allowed_error(method));
    tactus_integrator_destroy(first);
    tactus_integrator_destroy(second);
    remove(path);
}

TEST(a_resumed_run_meets_its_event_with_the_same_bits) {
    tactus_error error;
    const Solver solvers[] = {BUILT_IN, BAND, SPGMR};
    for (int k = 0; k < 6; k++) {
        Host host;
        host_open(&host, k < 3 ? ROD_ODE : ROD_DAE, solvers[k % 3], solvers[k % 3] != BAND);
        assert_ok(tactus_model_add_event(host.model, "half", TACTUS_FALLING, true, &error));
        for (const char *const *method = rod_methods; *method; method++)
            if (rod_suits(*method, host.rod.form))
                check_resumed_run(&host, *method);
        host_close(&host);
    }
}

TEST(what_a_vector_or_a_solver_cannot_do_is_refused) {
    tactus_error error;
    tactus_integrator *integrator;
    tactus_settings *settings;
    double x[POINTS];
    Host host;
    host_open(&host, ROD_ODE, BUILT_IN, true);
    assert_ok(tactus_settings_create("{\"Solver Settings\": {\"Linear Solver\": \"Dense\"}}",
                                     &settings, &error));
    assert_fails(tactus_integrator_create(host.model, settings, &integrator, &error),
                 TACTUS_BAD_INPUT, "needs the state in one array");
    tactus_settings_destroy(settings);
    integrator = rod_integrator(host.model, "bdf", 0);
    assert_null(tactus_integrator_state(integrator));
    assert_fails(tactus_integrator_advance(integrator, 1, x, &error), TACTUS_BAD_INPUT, "no array");
    assert_fails(tactus_integrator_advance_vector(integrator, 1, host.parts[0], &error),
                 TACTUS_BAD_INPUT, "kind and length");
    tactus_integrator_destroy(integrator);
    host_close(&host);

    host_open(&host, ROD_ODE, DENSE, true); /* for which SUNLinSol_Dense gives NULL */
    assert_fails(tactus_integrator_create(host.model, NULL, &integrator, &error), TACTUS_BAD_INPUT,
                 "made no solver");
    host_close(&host);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_stepper_runs_on_a_vector_without_an_array),
        cmocka_unit_test(every_stepper_runs_with_a_dense_solver_of_the_host),
        cmocka_unit_test(every_stepper_runs_with_a_band_solver_of_the_host),
        cmocka_unit_test(every_stepper_runs_with_a_sparse_solver_of_the_host),
        cmocka_unit_test(every_stepper_runs_with_a_krylov_solver_of_the_host),
        cmocka_unit_test(a_resumed_run_meets_its_event_with_the_same_bits),
        cmocka_unit_test(what_a_vector_or_a_solver_cannot_do_is_refused)};
    sundials = context_for_tests();
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    SUNContext_Free(&sundials);
    return failures;
}

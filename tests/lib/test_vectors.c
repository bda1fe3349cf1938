/* Models on a serial N_Vector, and long vectors on threads. tests/embedding has the other kinds. */
#include <nvector/nvector_serial.h>

#include "tests/lib/rod.h"

static SUNContext sundials;

/* Of no known kind, so it is worked on through its operations. */
static N_Vector vector_without_array(void) {
    N_Vector x = N_VNew_Serial(POINTS, sundials);
    x->ops->nvgetvectorid = NULL;
    return x;
}

TEST(every_stepper_runs_on_a_serial_vector) {
    N_Vector x = N_VNew_Serial(POINTS, sundials);
    for (RodForm form = ROD_ODE; form <= ROD_IMPLICIT; form++) {
        Rod rod = {.form = form, .gather = gather_packed, .scatter = scatter_packed};
        tactus_model *model = rod_model(&rod, x, (tactus_vector_functions){0});
        for (const char *const *method = rod_methods; *method; method++)
            if (rod_suits(*method, form))
                rod_check_run(&rod, model, *method, x);
        tactus_model_destroy(model);
    }
    N_VDestroy(x);
}

TEST(a_dae_is_known_without_a_matrix) {
    tactus_error error;
    N_Vector x = vector_without_array();
    Rod rod = {.form = ROD_DAE, .gather = gather_packed, .scatter = scatter_packed};
    tactus_model *model = rod_model(&rod, x, (tactus_vector_functions){0});
    rod_check_run(&rod, model, "arkimex:4", x);
    tactus_integrator *integrator = rod_integrator(model, "rk:5dp", 0);
    assert_fails(tactus_integrator_run(integrator, &error), TACTUS_FAILED, "is a DAE");
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    N_VDestroy(x);
}

TEST(each_krylov_solver_runs_and_is_released) {
    tactus_error error;
    N_Vector x = vector_without_array();
    Rod rod = {.form = ROD_MASS, .gather = gather_packed, .scatter = scatter_packed};
    tactus_model *model = rod_model(&rod, x, (tactus_vector_functions){0});
    const char *const solvers[] = {"GMRES", "FGMRES", "BiCGStab", "TFQMR"};
    for (int k = 0; k < 4; k++) {
        tactus_settings *settings;
        tactus_integrator *integrator;
        assert_ok(tactus_settings_create(NULL, &settings, &error));
        assert_ok(tactus_settings_set_method(settings, "bdf", &error));
        assert_ok(tactus_settings_set(settings, "Linear Solver", solvers[k], &error));
        assert_ok(tactus_integrator_create(model, settings, &integrator, &error));
        assert_ok(tactus_integrator_advance_vector(integrator, 1, x, &error));
        assert_close(rod_error(&rod, x, 1), 0, 1e-5);
        assert_true(tactus_integrator_statistics(integrator)->linear_iterations > 0);
        tactus_integrator_destroy(integrator);
        tactus_settings_destroy(settings);
    }
    tactus_model_destroy(model);
    N_VDestroy(x);
}

TEST(a_vector_can_be_the_new_or_the_initial_state) {
    tactus_error error;
    N_Vector x = N_VNew_Serial(POINTS, sundials);
    Rod rod = {.gather = gather_packed, .scatter = scatter_packed};
    tactus_model *model = rod_model(&rod, x, (tactus_vector_functions){0});
    tactus_integrator *integrator = rod_integrator(model, "bdf", 0);
    N_VConst(0, x);
    assert_ok(tactus_integrator_reset_vector(integrator, x, NULL, &error));
    assert_ok(tactus_integrator_step(integrator, &error));
    assert_close(N_VMaxNorm(tactus_integrator_state_vector(integrator)), 0, 0.01);
    for (int i = 0; i < POINTS; i++)
        NV_Ith_S(x, i) = rod_exact(i, tactus_integrator_time(integrator));
    assert_ok(tactus_integrator_set_state_vector(integrator, x, &error));
    assert_ok(tactus_integrator_advance_vector(integrator, 1, x, &error));
    assert_close(rod_error(&rod, x, 1), 0, 1e-4);
    NV_Ith_S(x, 3) = NAN;
    assert_fails(tactus_integrator_reset_vector(integrator, x, NULL, &error), TACTUS_BAD_INPUT,
                 "not finite");
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    N_VDestroy(x);
}

/* Long enough for three threads, and no multiple of a register. */
enum { LONG_SIZE = 3 * 8192 + 13 };

static double decay_rate(int i) {
    return 1 + i % 3;
}

static tactus_reply decay(double t, const double *x, double *f, const tactus_context *context) {
    (void)t, (void)context;
    for (int i = 0; i < LONG_SIZE; i++)
        f[i] = -decay_rate(i) * x[i];
    return TACTUS_CONTINUE;
}

static tactus_integrator *run_on_threads(const tactus_model *model, const char *method,
                                         int threads) {
    tactus_error error;
    tactus_settings *settings;
    tactus_integrator *integrator;
    assert_ok(tactus_settings_create("{\"Integrator Settings\": {\"Final Time\": 0.01}}", &settings,
                                     &error));
    assert_ok(tactus_settings_set_method(settings, method, &error));
    assert_ok(tactus_settings_set_number(settings, "Threads", threads, &error));
    assert_ok(tactus_integrator_create(model, settings, &integrator, &error));
    tactus_settings_destroy(settings);
    assert_ok(tactus_integrator_run(integrator, &error));
    return integrator;
}

TEST(threads_take_the_same_steps_as_one) {
    tactus_error error;
    static double ones[LONG_SIZE];
    for (int i = 0; i < LONG_SIZE; i++)
        ones[i] = 1;
    const tactus_model_functions functions = {.size = sizeof functions, .rhs = decay};
    tactus_model *model;
    assert_ok(tactus_model_create(&functions, NULL, LONG_SIZE, ones, &model, &error));
    const char *const methods[] = {"rk:5dp", "bdf", "glle"};
    for (int k = 0; k < 3; k++) {
        tactus_integrator *one = run_on_threads(model, methods[k], 1),
                          *several = run_on_threads(model, methods[k], k == 0 ? 3 : 2);
        assert_int_equal(tactus_integrator_statistics(one)->steps,
                         tactus_integrator_statistics(several)->steps);
        for (int i = 0; i < LONG_SIZE; i++) {
            const double x = tactus_integrator_state(several)[i];
            assert_close(x, exp(-0.01 * decay_rate(i)), 1e-5);
            assert_close(x, tactus_integrator_state(one)[i], 1e-10);
        }
        tactus_integrator_destroy(one);
        tactus_integrator_destroy(several);
    }
    tactus_model_destroy(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_stepper_runs_on_a_serial_vector),
        cmocka_unit_test(a_dae_is_known_without_a_matrix),
        cmocka_unit_test(each_krylov_solver_runs_and_is_released),
        cmocka_unit_test(a_vector_can_be_the_new_or_the_initial_state),
        cmocka_unit_test(threads_take_the_same_steps_as_one)};
    sundials = context_for_tests();
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    SUNContext_Free(&sundials);
    return failures;
}

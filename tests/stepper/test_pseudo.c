#include "tests/support/run.h"

#define SEEK(states, equations, end)                                                               \
    "{`Model`: {`States`: {" states "}, `Equations`: [" equations "]},"                            \
    " `Integrator Settings`: {`Final Time`: " end "}}"

/* Gives the number of steps. */
static int64_t assert_steady(const char *source, const char *setting, const double *expected,
                             double tolerance) {
    Run run = run_solve(source, (RunOptions){"pseudo", .set = {setting}});
    assert_int_equal(tactus_integrator_outcome(run.integrator), TACTUS_REACHED_STEADY_STATE);
    assert_close(run_error(&run, expected, 1), 0, tolerance);
    const int64_t steps = run_statistics(&run)->steps;
    run_release(&run);
    return steps;
}

static const char root_of_two[] = SEEK("`x`: 0.5", "`x' = 2 - x^2`", "1e12");

TEST(a_steady_state_is_found_in_every_form) {
    const double root[] = {sqrt(2), 2};
    assert_steady(root_of_two, NULL, root, 1e-12);
    assert_steady(SEEK("`x`: 0.5, `y`: 0", "`x' = 2 - y`, `0 = y - x^2`", "1e12"), NULL, root,
                  1e-12);
    assert_steady(SEEK("`x`: 0.5", "`(1 + x^2)*x' + x'^3 = 2 - x^2`", "1e12"), NULL, root, 1e-12);
    assert_steady(SEEK("`x`: 0.5", "`x' = 2 - x^2`", "-1e12"), NULL, (const double[]){-sqrt(2)},
                  1e-12);
}

/* Newton's method goes from 0.1 to the unstable zero. */
TEST(the_dynamics_lead_to_the_stable_state) {
    assert_steady(SEEK("`x`: 0.1", "`x' = x - x^3`", "1e12"), NULL, (const double[]){1}, 1e-12);
}

TEST(a_start_at_the_steady_state_ends_at_once) {
    assert_int_equal(
        assert_steady(SEEK("`x`: 1", "`x' = 1 - x`", "1"), NULL, (const double[]){1}, 0), 1);
    assert_int_equal(assert_steady(SEEK("`x`: 1.4142135623730951", "`x' = 1e9*(2 - x^2)`", "1"),
                                   NULL, (const double[]){sqrt(2)}, 1e-15),
                     1);
    assert_int_equal(
        assert_steady(SEEK("`a`: 0.1, `b`: 0.3", "`a' = b - 3*a`, `b' = 3*a - b`", "1"), NULL,
                      (const double[]){0.1, 0.3}, 1e-15),
        1);
}

TEST(the_scale_of_the_residual_does_not_mislead) {
    assert_steady(SEEK("`x`: 0", "`x' = 1e-20*(1 - x)`", "1e32"), NULL, (const double[]){1}, 1e-11);
    assert_steady(SEEK("`x`: 40", "`x' = 1 - exp(x)`", "1e12"), NULL, (const double[]){0}, 1e-9);
}

TEST(a_step_that_leaves_the_domain_is_retried) {
    assert_steady(SEEK("`x`: 9", "`x' = 0.1 - sqrt(x)`", "1e12"), "Initial Step Size=1e6",
                  (const double[]){0.01}, 1e-11);
}

TEST(the_parameters_trade_steps) {
    const double root[] = {sqrt(2)};
    const int64_t steps = assert_steady(root_of_two, NULL, root, 1e-12);
    assert_true(assert_steady(root_of_two, "Increment=2", root, 1e-12) < steps);
    assert_true(assert_steady(root_of_two, "Absolute Residual=1e-3", root, 1e-3) < steps);
    assert_true(assert_steady(root_of_two, "Increment From Initial Step=true", root, 1e-12) >
                steps);
}

/* On x' = -x a step divides the residual by 1 + h. */
TEST(the_step_grows_as_the_residual_falls) {
    tactus_error error;
    Run run = run_build(SEEK("`x`: 1", "`x' = -x`", "1e12"),
                        (RunOptions){"pseudo", .set = {"Initial Step Size=0.1"}});
    double t = 0, h = 0.11;
    for (int n = 0; n < 8; n++) {
        assert_ok(tactus_integrator_step(run.integrator, &error));
        t += h;
        h *= 1.1 * (1 + h);
        assert_close(tactus_integrator_time(run.integrator), t, 1e-13);
    }
    run_release(&run);
}

TEST(reaching_the_final_time_is_a_failure) {
    const char *sources[] = {SEEK("`x`: 0.5", "`x' = 2 - x^2`", "1"),
                             SEEK("`x`: 0", "`x' = 1`", "1e12")};
    for (int i = 0; i < 2; i++) {
        Run run = run_try_solve(sources[i], (RunOptions){.method = "pseudo"});
        const tactus_error error = run.error;
        assert_fails(run.status, TACTUS_FAILED, "Final Time");
        run_release(&run);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_steady_state_is_found_in_every_form),
                                       cmocka_unit_test(the_dynamics_lead_to_the_stable_state),
                                       cmocka_unit_test(a_start_at_the_steady_state_ends_at_once),
                                       cmocka_unit_test(the_scale_of_the_residual_does_not_mislead),
                                       cmocka_unit_test(a_step_that_leaves_the_domain_is_retried),
                                       cmocka_unit_test(the_parameters_trade_steps),
                                       cmocka_unit_test(the_step_grows_as_the_residual_falls),
                                       cmocka_unit_test(reaching_the_final_time_is_a_failure)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include <stdio.h>

#include "tests/support/tracking.h"

static double bell(double t, int state) {
    (void)state;
    return 1 + exp(-t * t);
}

/* It begins at rest, so that the first steps, which have a low order, do no harm. */
static const KnownRun pulse = {"{`Model`: {`States`: {`x`: 1}, `Definitions`: {`e`: `exp(-t^2)`},"
                               " `Equations`: [`x' = -2*t*e + (cos(x) - cos(1 + e))/10`]},"
                               " `Integrator Settings`: {`Initial Time`: -7, `Final Time`: 1}}",
                               bell};

static const char *const iterations[] = {"Iteration=Fixed Point", "Iteration=Newton"};

TEST(each_order_is_attained_at_and_between_steps) {
    for (int i = 0; i < 2; i++)
        for (int order = 1; order <= 12; order++) {
            char highest[32];
            snprintf(highest, sizeof highest, "Max Order=%d", order);
            const Tracked measured = track_orders(
                &pulse, (RunOptions){"adams", .steps = 100, .set = {iterations[i], highest}});
            CHECK(fabs(measured.at_steps - order) < 0.4 && fabs(measured.between - order) < 0.4,
                  "%s, order %d: %g, %g", iterations[i], order, measured.at_steps,
                  measured.between);
        }
}

/* The local errors of some dozens of steps add up. */
TEST(variable_steps_meet_the_tolerance_in_every_form) {
    const KnownRun *forms[] = {&swing_explicit, &swing_mass, &swing_implicit, &swing_backward};
    for (int form = 0; form < COUNT_OF(forms); form++)
        for (int i = 0; i < 2; i++)
            for (int digits = 4; digits <= 12; digits += 4) {
                const double tolerance = pow(10, -digits);
                const Tracked errors = track_errors(
                    forms[form], (RunOptions){"adams", .rtol = tolerance, .atol = tolerance,
                                              .set = {iterations[i]}});
                assert_close(errors.at_steps, 0, 50 * tolerance);
                assert_close(errors.between, 0, 50 * tolerance);
            }
}

TEST(a_smaller_tolerance_gives_a_smaller_error) {
    const char *problems[] = {"lotka-volterra", "arenstorf", "pleiades"};
    for (int k = 0; k < COUNT_OF(problems); k++)
        for (int i = 0; i < 2; i++)
            assert_tolerance_pays(problems[k],
                                  (RunOptions){"adams", .rtol = 1e-9, .set = {iterations[i]}},
                                  1e-11, 1e-4);
}

TEST(tight_tolerances_reach_high_orders_without_a_jacobian) {
    Run run =
        run_build("examples/arenstorf.json", (RunOptions){"adams", .rtol = 1e-13, .atol = 1e-13});
    assert_in_range(track_highest_order(&run), 10, 12);
    assert_int_equal(run_statistics(&run)->jacobians, 0);
    run_release(&run);
}

TEST(newton_takes_fewer_steps_on_a_mildly_stiff_problem) {
    int64_t steps[2];
    for (int i = 0; i < 2; i++) {
        Run run = run_solve("examples/hires.json", (RunOptions){"adams", .rtol = 1e-4, .atol = 1e-8,
                                                                .set = {iterations[i]}});
        steps[i] = run_statistics(&run)->steps;
        run_release(&run);
    }
    assert_true(5 * steps[1] < steps[0]);
}

TEST(the_bdf_step_control_drives_it_too) {
    const RunOptions options = {
        "adams", .set = {"Step Control Strategy Type=Implicit BDF Stepper Step Control Strategy",
                         "relErrTol=1e-8", "absErrTol=1e-8"}};
    assert_close(track_errors(&swing_explicit, options).between, 0, 1e-6);
    Run run = run_build(swing_explicit.source, options);
    assert_int_equal(track_highest_order(&run), 5);
    run_release(&run);
}

TEST(a_dae_is_refused) {
    Run run = run_try_build(swing_dae.source, (RunOptions){.method = "adams"});
    const tactus_error error = run.error;
    assert_fails(run.status, TACTUS_BAD_INPUT, "DAE");
    run_release(&run);
}

TEST(fixed_steps_start_from_a_state_of_zero) {
    Run run =
        run_solve("{`Model`: {`States`: {`s`: 0, `c`: 1}, `Equations`: [`s' = c`, `c' = -s`]}}",
                  (RunOptions){"adams", .steps = 100});
    assert_close(run_state(&run)[0], sin(1), 1e-4);
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_order_is_attained_at_and_between_steps),
        cmocka_unit_test(variable_steps_meet_the_tolerance_in_every_form),
        cmocka_unit_test(a_smaller_tolerance_gives_a_smaller_error),
        cmocka_unit_test(tight_tolerances_reach_high_orders_without_a_jacobian),
        cmocka_unit_test(newton_takes_fewer_steps_on_a_mildly_stiff_problem),
        cmocka_unit_test(the_bdf_step_control_drives_it_too),
        cmocka_unit_test(fixed_steps_start_from_a_state_of_zero),
        cmocka_unit_test(a_dae_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

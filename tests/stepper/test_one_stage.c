/* The theta and generalized-alpha methods. */
#include <stdio.h>

#include "tests/support/problems.h"
#include "tests/support/tracking.h"

static const struct {
    RunOptions options;
    int order;
} methods[] = {{{.method = "cn"}, 2},
               {{.method = "theta"}, 2},
               {{"theta", .set = {"Theta=0.7"}}, 1},
               {{"theta", .set = {"Theta=0.7", "Endpoint=true"}}, 1},
               {{.method = "alpha"}, 2},
               {{"alpha", .set = {"Spectral Radius=0.5"}}, 2},
               {{"alpha", .set = {"Spectral Radius=0"}}, 2}};

TEST(the_order_holds_in_every_form) {
    const KnownRun *forms[] = {&swing_explicit, &swing_mass, &swing_implicit, &swing_dae,
                               &swing_backward};
    for (int form = 0; form < COUNT_OF(forms); form++)
        for (int i = 0; i < COUNT_OF(methods); i++) {
            RunOptions options = methods[i].options;
            options.steps = 100;
            const Tracked measured = track_orders(forms[form], options);
            CHECK(fabs(measured.at_steps - methods[i].order) < 0.15 &&
                      fabs(measured.between - methods[i].order) < 0.15,
                  "form %d, method %d: %g, %g", form, i, measured.at_steps, measured.between);
        }
}

static double decay(const char *method, int steps, double lambda, const char *key, double value) {
    char rate[64], setting[64];
    snprintf(rate, sizeof rate, "lambda=%.17g", lambda);
    snprintf(setting, sizeof setting, "%s=%.17g", key, value);
    Run run = run_solve("{`Model`: {`Parameters`: {`lambda`: 0}, `States`: {`x`: 1},"
                        " `Equations`: [`x' = lambda*x`]}}",
                        (RunOptions){method, .steps = steps, .set = {rate, setting}});
    const double x = run_state(&run)[0];
    run_release(&run);
    return x;
}

TEST(theta_has_its_stability_function) {
    uint64_t seed = 3;
    for (int i = 0; i < 20; i++) {
        const double theta = random_between(&seed, 0.1, 1), z = random_between(&seed, -50, 0.5);
        assert_close(decay("theta", 1, z, "Theta", theta), (1 + (1 - theta) * z) / (1 - theta * z),
                     1e-13);
    }
}

/* The eigenvalue is double, so x_n is (a + b n) (-rho)^n. */
TEST(alpha_damps_stiff_components_by_the_spectral_radius) {
    for (int tenths = 3; tenths <= 10; tenths++) {
        const double rho = tenths / 10.0;
        const double ratio = decay("alpha", 41, -41e9, "Spectral Radius", rho) /
                             decay("alpha", 40, -40e9, "Spectral Radius", rho);
        assert_close(ratio, -rho, 0.03 * rho);
    }
}

TEST(a_first_step_that_is_too_long_is_rejected) {
    const RunOptions options = {"cn", .rtol = 1e-5, .atol = 1e-5, .set = {"Initial Step Size=1"}};
    assert_close(track_errors(&swing_explicit, options).between, 0, 5e-5);
}

/* The chord would hide a flight that fits into the first step. */
TEST(a_checked_first_step_is_interpolated_by_a_parabola) {
    tactus_error error;
    double x[2];
    Run run =
        run_build("{`Model`: {`States`: {`h`: 0, `v`: 1}, `Equations`: [`h' = v`, `v' = -2`]}}",
                  (RunOptions){"cn", .atol = 10, .set = {"Initial Step Size=1"}});
    assert_ok(tactus_integrator_advance(run.integrator, 0.5, x, &error));
    assert_int_equal(run_statistics(&run)->steps, 1);
    assert_close(x[0], 0.25, 1e-15);
    run_release(&run);
}

TEST(a_smaller_tolerance_gives_a_smaller_error) {
    const char *problems[] = {"lotka-volterra", "hires", "akzo", "vanderpol", "pollution"};
    const RunOptions options[] = {{"cn", .rtol = 1e-3},
                                  {"theta", .rtol = 1e-3},
                                  {"alpha", .rtol = 1e-3},
                                  {"alpha", .rtol = 1e-3, .set = {"Spectral Radius=0.5"}}};
    for (int i = 0; i < COUNT_OF(problems); i++)
        for (int k = 0; k < COUNT_OF(options); k++)
            assert_tolerance_pays(problems[i], options[k], 1e-5, 1e-3);
}

/* Left to ring, these take a million steps, fail, or drift to negative concentrations. */
TEST(ringing_is_damped_under_error_control) {
    const char *names[] = {"cn", "theta", "alpha"};
    const Problem *problems[] = {problem_named("robertson"), problem_named("robertson-dae")};
    for (int i = 0; i < COUNT_OF(names); i++)
        for (int k = 0; k < COUNT_OF(problems); k++) {
            Run run = run_solve(problems[k]->run_file,
                                (RunOptions){names[i], .rtol = 1e-3, .atol = 1e-9});
            assert_close(problem_error(problems[k], run_state(&run)), 0, 2e-3);
            assert_in_range(run_statistics(&run)->steps, 100, 1000);
            run_release(&run);
        }
}

TEST(a_resolved_oscillation_is_not_damped) {
    const char *names[] = {"cn", "theta", "alpha"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        Run run = run_solve("{`Model`: {`States`: {`x`: 1, `v`: 0}, `Equations`: [`x' = v`,"
                            " `v' = -x`]}, `Integrator Settings`: {`Final Time`: 100}}",
                            (RunOptions){names[i], .rtol = 1e-2, .atol = 1e-2});
        assert_close(hypot(run_state(&run)[0], run_state(&run)[1]), 1, 1e-12);
        run_release(&run);
    }
}

TEST(what_the_method_cannot_do_is_refused) {
    Run run = run_try_build(swing_explicit.source, (RunOptions){"theta", .set = {"Theta=0"}});
    tactus_error error = run.error;
    assert_fails(run.status, TACTUS_BAD_INPUT, "Theta: must be above 0");
    run_release(&run);
    run = run_try_build(swing_dae.source, (RunOptions){"theta", .set = {"Theta=0.4"}});
    error = run.error;
    assert_fails(run.status, TACTUS_BAD_INPUT, "DAE");
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_order_holds_in_every_form),
        cmocka_unit_test(theta_has_its_stability_function),
        cmocka_unit_test(alpha_damps_stiff_components_by_the_spectral_radius),
        cmocka_unit_test(a_first_step_that_is_too_long_is_rejected),
        cmocka_unit_test(a_checked_first_step_is_interpolated_by_a_parabola),
        cmocka_unit_test(a_smaller_tolerance_gives_a_smaller_error),
        cmocka_unit_test(ringing_is_damped_under_error_control),
        cmocka_unit_test(a_resolved_oscillation_is_not_damped),
        cmocka_unit_test(what_the_method_cannot_do_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

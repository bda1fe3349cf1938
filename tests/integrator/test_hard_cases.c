/* The right answer, or a message that says why not, with every adaptive stepper. */
#include "lib/status.h"
#include "tests/support/methods.h"

#define FILE_OF(states, equations, extra, settings)                                                \
    "{`Model`: {`States`: {" states "}, `Equations`: [" equations "]" extra                        \
    "}, `Integrator Settings`: {" settings "}}"

static RunOptions options_for(const char *method) {
    const double tolerance = method_named(method)->max_order <= 2 ? 1e-5 : 1e-8;
    return (RunOptions){.method = method, .rtol = tolerance, .atol = tolerance};
}

static double accuracy_of(const char *method) {
    const int order = method_named(method)->max_order;
    return order == 1 ? 5e-2 : order == 2 ? 5e-3 : 2e-5;
}

static void check_value(const char *source, RunOptions options, double expected, double scale) {
    Run run = run_solve(source, options);
    CHECK(fabs(run_state(&run)[0] - expected) <= accuracy_of(options.method) * scale,
          "%s: %.12g, not %.12g", options.method, run_state(&run)[0], expected);
    run_release(&run);
}

static void check_failure(const char *source, RunOptions options, const char *text, double t) {
    Run run = run_try_solve(source, options);
    const double reached = tactus_integrator_time(run.integrator);
    CHECK(run.status == TACTUS_FAILED && strstr(run.error.message, text) &&
              strstr(run.error.message, "t = ") &&
              fabs(reached - t) <= (options.atol > 1e-4 ? 0.1 : 0.02),
          "%s stopped at %g: %s", options.method, reached, run.error.message);
    assert_true(isfinite(run_state(&run)[0]) &&
                tactus_integrator_outcome(run.integrator) == TACTUS_ENDED_BY_FAILURE);
    run_release(&run);
}

static void odd_intervals(const char *method) {
    check_value(FILE_OF("`x`: 3", "`x' = -x`", "", "`Initial Time`: 2, `Final Time`: 2"),
                options_for(method), 3, 0);
    check_value(FILE_OF("`x`: 1, `v`: 0", "`x' = v`, `v' = -x`", "",
                        "`Initial Time`: 1e15, `Final Time`: 1000000000000002"),
                options_for(method), cos(2), 1);
    check_value(FILE_OF("`x`: 1", "`x' = x*cos(t)`", "", "`Final Time`: -2"), options_for(method),
                exp(sin(-2)), 1);
    check_value(FILE_OF("`x`: 0", "`x' = (1 - t)^2.5`", "", ""), options_for(method), 1 / 3.5, 1);
    check_value(FILE_OF("`x`: 4", "`x' = 0`", "", "`Final Time`: 1e300"), options_for(method), 4,
                1e-6);
}

static void no_absolute_tolerance(const char *method) {
    RunOptions options = options_for(method);
    options.set[0] = strcmp(method, "bdf") == 0 ? "absErrTol=0" : "Absolute Tolerance=0";
    check_value(FILE_OF("`x`: 1, `still`: 0", "`x' = -x`, `still' = 0`", "", "`Final Time`: 30"),
                options, exp(-30), 10 * exp(-30));
    check_value(FILE_OF("`x`: 0", "`x' = 1 - x`", "", ""), options, 1 - exp(-1), 1);
}

static void nonnegative(const char *method) {
    const RunOptions loose = {.method = method, .rtol = 1e-4, .atol = 1e-6};
    check_value(FILE_OF("`x`: 0", "`x' = -1`", ", `Nonnegative`: [`x`]", "`Final Time`: -1"), loose,
                1, 1);
    check_value(FILE_OF("`p`: 0, `s`: 1", "`s' = -s/(1e-7 + s)`, `p' = s/(1e-7 + s)`",
                        ", `Nonnegative`: [`s`]", "`Final Time`: 1.5"),
                loose, 1, 100);
    check_value(FILE_OF("`x`: 1", "`x' = -1`", ", `Nonnegative`: [`x`]", "`Final Time`: 3"), loose,
                0, 1e-6 / accuracy_of(method));
    check_value(FILE_OF("`x`: 1", "`x' = -2*sqrt(x)`", ", `Nonnegative`: [`x`]", "`Final Time`: 3"),
                loose, 0, 0.1);
}

/* It rests at zero from pi / 6 to pi / 2. */
static void lifts_off(const char *method) {
    check_value(FILE_OF("`x`: 1", "`x' = -2*cos(t)`", ", `Nonnegative`: [`x`]", "`Final Time`: 4"),
                options_for(method), 2 - 2 * sin(4), 4);
    check_value(FILE_OF("`x`: 1, `y`: 0", "`x' = y - 2`, `y' = 1`", ", `Nonnegative`: [`x`]",
                        "`Final Time`: 4"),
                options_for(method), 2, 4);
}

static void failures(const char *method) {
    check_value(FILE_OF("`y`: 1", "`y' = 0.5 - 50*sqrt(y)`", "", "`Final Time`: 0.2"),
                (RunOptions){.method = method, .rtol = 1e-3, .atol = 1e-9}, 1e-4, 0.2);
    check_failure(FILE_OF("`calm`: 1, `culprit`: 0",
                          "`calm' = -calm + 0*culprit`, `culprit' = sqrt(1 - t)`", "",
                          "`Final Time`: 2"),
                  options_for(method), "'culprit'", 1);
    check_failure(
        FILE_OF("`calm`: 1, `culprit`: -1", "`calm' = -calm`, `culprit' = log(culprit)`", "", ""),
        options_for(method), "'culprit'", 0);
    check_failure(FILE_OF("`calm`: 1, `runaway`: 0.5", "`calm' = -calm`, `runaway' = runaway^2`",
                          "", "`Final Time`: 3"),
                  options_for(method), "'runaway'", 2);
    check_failure(FILE_OF("`runaway`: 0.5", "`runaway' = runaway^2`", "", "`Final Time`: 3"),
                  (RunOptions){.method = method, .rtol = 1e-5, .atol = 1e-3}, "'runaway'", 2);
}

static void impasse(const char *method) {
    check_failure(
        FILE_OF("`x`: 1, `root`: 1", "`x' = -1`, `0 = root^2 - x`", "", "`Final Time`: 2"),
        options_for(method), "", 1);
    check_failure(FILE_OF("`x`: 1, `z`: 1", "`x' = -1`, `0 = z - x`", ", `Nonnegative`: [`z`]",
                          "`Final Time`: 2"),
                  options_for(method), "'z'", 1);
}

/* Neither state moves the step: one is a straight line, and the other is algebraic or slaved. */
static void between_steps(const char *method) {
    static const char *const sources[] = {
        FILE_OF("`x`: 0, `z`: 0", "`x' = 0.1`, `0 = z - sin(2*t)`", "", "`Final Time`: 10"),
        FILE_OF("`x`: 0, `z`: 0", "`x' = 0.1`, `z' = -1e6*(z - sin(2*t)) + 2*cos(2*t)`", "",
                "`Final Time`: 10")};
    for (int k = 0; k < 2; k++) {
        Run run = run_build(sources[k], options_for(method)),
            plain = run_solve(sources[k], options_for(method));
        tactus_error error;
        double x[2];
        for (int i = 1; i <= 50; i++) {
            assert_ok(tactus_integrator_advance(run.integrator, i / 5.0, x, &error));
            CHECK(fabs(x[1] - sin(0.4 * i)) < accuracy_of(method) / 10,
                  "%s, model %d, is off by %g at t = %g", method, k, x[1] - sin(0.4 * i), i / 5.0);
        }
        assert_memory_equal(x, run_state(&plain), sizeof x);
        assert_int_equal(run_statistics(&run)->steps, run_statistics(&plain)->steps);
        run_release(&run);
        run_release(&plain);
    }
}

TEST(empty_huge_and_backward_intervals) {
    for_adaptive_methods(0, odd_intervals);
}
TEST(a_purely_relative_tolerance) {
    for_adaptive_methods(0, no_absolute_tolerance);
}
TEST(nonnegative_states_stay_so) {
    for_adaptive_methods(0, nonnegative);
    for_adaptive_methods(0, lifts_off);
}
TEST(a_nan_is_retried_and_a_lasting_one_is_named) {
    for_adaptive_methods(0, failures);
}
TEST(a_dae_that_has_no_further_solution_fails_there) {
    for_adaptive_methods(1, impasse);
}
TEST(output_between_steps_is_accurate_and_changes_no_step) {
    for_adaptive_methods(1, between_steps);
}

TEST(a_run_that_would_never_end_says_so) {
    Run run = run_try_solve(FILE_OF("`x`: 0", "`x' = -1e12*(x - cos(t))`", "", ""),
                            (RunOptions){.method = "rk:3bs"});
    CHECK(run.status == TACTUS_FAILED && strstr(run.error.message, "stiff"), "%s",
          run.error.message);
    run_release(&run);
    check_failure(FILE_OF("`x`: 0", "`x' = 1`", "", ""),
                  (RunOptions){.method = "euler", .steps = 10, .set = {"Max Number Time Steps=4"}},
                  "Max Number Time Steps", 0.4);
}

/* z = x' is found by differencing, so it cannot survive a step of one rounding, or a coarse clock.
 */
TEST(index_two_is_not_left_to_rounding) {
    check_value(FILE_OF("`z`: 3, `x`: 0", "`x' = z`, `0 = x - sin(3*t)`", "",
                        "`Breakpoints`: [0.3], `Final Time`: 0.30000000000000004"),
                options_for("radau"), 3 * cos(0.9), 3);
    Run run = run_try_solve(FILE_OF("`z`: 3, `x`: 0", "`x' = z`, `0 = x - sin(3*(t - 1e9))`", "",
                                    "`Initial Time`: 1e9, `Final Time`: 1000000001"),
                            options_for("radau"));
    assert_true(run.status == TACTUS_FAILED || fabs(run_state(&run)[0] - 3 * cos(3)) < 1e-3);
    run_release(&run);
}

TEST(equal_steps_leave_no_sliver) {
    for (int steps = 1; steps < 20000; steps = 3 * steps + 4) {
        Run run =
            run_solve(FILE_OF("`x`: 0", "`x' = 1`", "", "`Initial Time`: -0.7, `Final Time`: 0"),
                      (RunOptions){.method = "euler", .steps = steps});
        assert_true(run_statistics(&run)->steps == steps &&
                    tactus_integrator_time(run.integrator) == 0);
        run_release(&run);
    }
}

TEST(tolerances_below_rounding_are_warned_of) {
    Run run = run_solve(FILE_OF("`x`: 1", "`x' = -2*x`", "", ""),
                        (RunOptions){.method = "bdf", .rtol = 1e-17, .atol = 1e-300});
    assert_close(run_state(&run)[0], exp(-2), 1e-12);
    assert_non_null(strstr(tactus_integrator_warnings(run.integrator), "raised to 1e-15"));
    run_release(&run);
    run = run_build(
        FILE_OF("`x`: 1", "`x' = cos(t)`", "", "`Initial Time`: 1e9, `Final Time`: 1000000010"),
        (RunOptions){.rtol = 1e-10});
    assert_non_null(
        strstr(tactus_integrator_warnings(run.integrator), "count time from the start"));
    run_release(&run);
}

/* b and c are spent as fast as they are made, and hover about zero within the tolerance. */
TEST(nonnegative_trace_species_cost_few_steps) {
#define CHAIN(extra)                                                                               \
    FILE_OF("`a`: 1, `b`: 0, `c`: 0, `d`: 0",                                                      \
            "`a' = -a`, `b' = a - 1e9*b`, `c' = 1e9*b - 1e7*c`, `d' = 1e7*c`", extra,              \
            "`Final Time`: 100")
    static const char *const methods[] = {"auto", "bdf", "radau", "rosw:rodas5p"};
    for (int m = 0; m < COUNT_OF(methods); m++) {
        Run plain = run_solve(CHAIN(""), (RunOptions){.method = methods[m]}),
            bound = run_solve(CHAIN(", `Nonnegative`: [`a`, `b`, `c`, `d`]"),
                              (RunOptions){.method = methods[m]});
        assert_close(run_state(&bound)[3], 1, 1e-6);
        assert_in_range(run_statistics(&bound)->steps, 1, 2 * run_statistics(&plain)->steps);
        run_release(&plain);
        run_release(&bound);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(empty_huge_and_backward_intervals),
        cmocka_unit_test(a_purely_relative_tolerance),
        cmocka_unit_test(nonnegative_states_stay_so),
        cmocka_unit_test(a_nan_is_retried_and_a_lasting_one_is_named),
        cmocka_unit_test(a_dae_that_has_no_further_solution_fails_there),
        cmocka_unit_test(output_between_steps_is_accurate_and_changes_no_step),
        cmocka_unit_test(a_run_that_would_never_end_says_so),
        cmocka_unit_test(index_two_is_not_left_to_rounding),
        cmocka_unit_test(equal_steps_leave_no_sliver),
        cmocka_unit_test(nonnegative_trace_species_cost_few_steps),
        cmocka_unit_test(tolerances_below_rounding_are_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Rythmos's step controls in whole runs. */
#include <unistd.h>

#include "tests/integrator/rythmos.h"

#define LINE ODE("`x`: 0", "`x' = 1`")
/* Backward Euler's correction on it is 2 h^2 in the first step, then 2 h (h + h_before). */
#define PARABOLA ODE("`x`: 0", "`x' = 2*t`")
#define VAN_DER_POL ODE("`x`: 2, `v`: 0", "`x' = v`, `v' = 5*(1 - x^2)*v - x`")
#define ROBERTSON                                                                                  \
    ODE("`a`: 1, `b`: 0, `c`: 0", "`a' = 1e4*b*c - 0.04*a`, `0 = a + b + c - 1`,"                  \
                                  "`b' = 0.04*a - 1e4*b*c - 3e7*b^2`")                             \
    UNTIL(40)
#define SIMPLE(absolute, keys)                                                                     \
    EULER("Simple", "`Solution Change Relative Tolerance`: 0,"                                     \
                    "`Solution Change Absolute Tolerance`: " #absolute keys)
#define FIRST_ORDER(absolute, keys)                                                                \
    EULER("First Order Error",                                                                     \
          "`Error Relative Tolerance`: 0, `Error Absolute Tolerance`: " #absolute keys)

TEST(simple_control_grows_and_pays_for_failures) {
    assert_sizes(
        trace_run(LINE SIMPLE(1e-9, ", `Initial Step Size`: 0.1, `Max Step Size`: 0.2") "}")->steps,
        0.1, 0.15, 0.2, 0.2);
    const Trace *trace = trace_run(PARABOLA SIMPLE(0.03, ", `Initial Step Size`: 0.3") "}");
    assert_sizes(trace->rejected, 0.3, 0.15, 0.1125);
    assert_sizes(trace->steps, 0.075, 0.075, 0.075);
    assert_close(trace->steps[0].error, 0.375, 1e-12);
}

TEST(first_order_control_follows_the_error) {
    const Trace *trace = trace_run(PARABOLA FIRST_ORDER(0.01, ", `Initial Step Size`: 0.1") "}");
    assert_sizes(trace->steps, 0.1, 0.1, 0.1 / sqrt(2));
    assert_close(trace->steps[1].error, 4, 1e-12);
    trace = trace_run(PARABOLA FIRST_ORDER(0.01, "") "}");
    assert_sizes(trace->rejected, 1, 0.5, 0.25);
    assert_sizes(trace->steps, 0.125, 0.125);
}

static void assert_result(const char *source, int steps, const double *expected) {
    Run run = run_solve(source, (RunOptions){0});
    assert_int_equal(run_statistics(&run)->steps, steps);
    assert_close(run_error(&run, expected, 1e-5), 0, 1e-8);
    run_release(&run);
}

/* The values are those of Rythmos 13.2. */
TEST(backward_euler_takes_the_steps_of_rythmos) {
    assert_result(VAN_DER_POL UNTIL(8) EULER(
                      "Simple",
                      "`Solution Change Relative Tolerance`: 1e-2, `Initial Step Size`: 0.01,"
                      "`Solution Change Absolute Tolerance`: 1e-3,"
                      "`Step Size Increase Factor`: 1.2, `Step Size Decrease Factor`: 0.7") "}",
                  155, (const double[]){-1.5880590835476722, 0.20216879707966962});
    assert_result(VAN_DER_POL UNTIL(8)
                      EULER("First Order Error",
                            "`Error Relative Tolerance`: 1e-2, `Error Absolute Tolerance`: 1e-3,"
                            "`Initial Step Size`: 0.1, `Max Step Size Increase Factor`: 3,"
                            "`Min Step Size Decrease Factor`: 0.8") "}",
                  125, (const double[]){-1.5256680294059055, 0.22019634386401923});
    assert_result(ROBERTSON EULER("First Order Error", "`Error Relative Tolerance`: 1e-3,"
                                                       "`Error Absolute Tolerance`: 1e-7,"
                                                       "`Initial Step Size`: 1e-6") "}",
                  126,
                  (const double[]){0.7182737486375929, 9.281234843913972e-06, 0.2817169701275633});
}

/* Also Rythmos's. */
TEST(the_bdf_ramp_lands_on_its_break_points) {
    assert_result(
        SINCOS BDF_RAMPING("`Number of Constant First Order Steps`: 2, `Max Order`: 2,"
                           "`Initial Step Size`: 0.02, `Break Points`: ` 0.5 , 7,0.25,0`") "}",
        27, (const double[]){0.8404813913938279, 0.5408055857932461});
}

/* From 1, x' = x^2 has no implicit Euler step beyond 1/4. */
TEST(a_failed_solve_is_never_accepted) {
#define BLOW_UP ODE("`x`: 1", "`x' = x^2`") UNTIL(0.3)
    const Trace *trace = trace_run(BLOW_UP FIRST_ORDER(1e6, "") "}");
    assert_sizes(trace->rejected, 0.3);
    assert_sizes(trace->steps, 0.15, 0.15);
    trace =
        trace_try(BLOW_UP FIXED("`Fixed dt`: 0.3") STEPPER("Backward Euler") "}", (RunOptions){0});
    assert_int_equal(trace->status, TACTUS_FAILED);
    assert_int_equal(trace->count, 0);
}

/* The predictor 1 - 4 is outside the domain, but x + 4 sqrt(x)^3 = 1 has a root. */
TEST(a_fixed_step_survives_a_bad_predictor) {
    const double x = trace_last(trace_run(
        ODE("`x`: 1", "`x' = -4*x*sqrt(x)`") FIXED("`Fixed dt`: 1") STEPPER("Backward Euler") "}"));
    assert_close(x + 4 * x * sqrt(x), 1, 1e-12);
}

TEST(the_limits_end_a_step) {
    const Trace *trace = trace_try(
        PARABOLA FIRST_ORDER(1e-9, ", `Maximum Number of Step Failures`: 3") "}", (RunOptions){0});
    assert_int_equal(trace->status, TACTUS_FAILED);
    assert_int_equal(trace->rejected_count, 4);
    trace = trace_try(PARABOLA FIRST_ORDER(1e-9, ", `Min Step Size`: 0.3") "}", (RunOptions){0});
    assert_int_equal(trace->status, TACTUS_FAILED);
    assert_int_equal(trace->rejected_count, 3);
    assert_sizes(trace->rejected, 1, 0.5, 0.3);

    trace = trace_try(LINE FIXED("`Fixed dt`: 0.5") SIMPLE(1, ", `Max Step Size`: 0.4") "}",
                      (RunOptions){0});
    assert_true(trace->status != TACTUS_OK && strstr(trace->error.message, "Max Step Size"));
    assert_sizes(
        trace_run(LINE FIXED("`Fixed dt`: 0.45") FIRST_ORDER(1, ", `Min Step Size`: 0.4") "}")
            ->steps,
        0.45, 0.45, 0.1);
}

/* Over 500 quiet steps the proposal grows to 1.5^500 times the request. */
TEST(a_proposal_far_ahead_of_the_request_does_not_use_up_the_failures) {
    const Trace *trace = trace_run(ODE("`x`: 0", "`x' = tanh(500*(t - 5))`") UNTIL(6)
                                       REQUESTS("Simple", "`Max dt`: 0.01") SIMPLE(1e-4, "") "}");
    assert_true(trace->rejected_count > 0);
    assert_close(trace_last(trace), -4, 2e-3);
}

static const char *const controls[] = {SIMPLE(1e-2, ""), FIRST_ORDER(1e-3, ""), BDF(""),
                                       BDF_RAMPING("`Max Step Size`: 0.05")};

TEST(backward_in_time_is_the_mirror_image) {
    for (int i = 0; i < COUNT_OF(controls); i++) {
        const Trace *trace =
            trace_run(FORMAT(ODE("`x`: 1", "`x' = sin(3*t) - x^3`") UNTIL(2) "%s}", controls[i]));
        const int count = trace->count;
        const double x = trace_last(trace);
        trace =
            trace_run(FORMAT(ODE("`x`: 1", "`x' = sin(3*t) + x^3`") UNTIL(-2) "%s}", controls[i]));
        assert_int_equal(trace->count, count);
        assert_close(trace_last(trace), x, 1e-10);
    }
}

TEST(controls_start_again_after_a_breakpoint_and_need_no_end) {
    for (int i = 0; i < COUNT_OF(controls); i++) {
        const char *source =
            FORMAT(SINCOS INTEGRATOR("`Breakpoints`: [0.5], `Land On Final Time`: false") "%s}",
                   controls[i]);
        const Trace *trace = trace_run(source);
        int after = 0;
        while (after < trace->count && trace->steps[after].t != 0.5)
            after++;
        assert_in_range(after, 1, trace->count - 1);
        assert_int_equal(trace->steps[after].order, 1);
        Run run = run_solve(source, (RunOptions){0});
        assert_close(run_error(&run, (const double[]){sin(1), cos(1)}, 1), 0, 0.03);
        run_release(&run);
    }
}

TEST(a_resumed_run_has_the_same_bits) {
    char path[] = "/tmp/tactus-rythmos-XXXXXX";
    close(mkstemp(path));
    for (int i = 0; i < COUNT_OF(controls); i++) {
        const char *source = FORMAT(
            VAN_DER_POL UNTIL(2) REQUESTS("Ramping", "`Initial dt`: 1e-4, `Ramping Factor`: 1.3,"
                                                     "`Number of Ramping Steps`: 20")
                BUFFER("Cubic Spline", "`StorageLimit`: 7") "%s}",
            controls[i]);
        Run whole = run_solve(source, (RunOptions){0});
        for (int steps = 3; steps < 40; steps += 12) {
            Run first = run_build(source, (RunOptions){0}),
                second = run_build(source, (RunOptions){0});
            tactus_error error;
            for (int n = 0; n < steps; n++)
                assert_ok(tactus_integrator_step(first.integrator, &error));
            assert_ok(tactus_integrator_save(first.integrator, path, NULL, 0, &error));
            assert_ok(tactus_integrator_resume(second.integrator, path, NULL, NULL, &error));
            assert_ok(tactus_integrator_run(second.integrator, &error));
            assert_close(run_error(&second, run_state(&whole), 1), 0, 0);
            run_release(&first);
            run_release(&second);
        }
        run_release(&whole);
    }
    unlink(path);
}

TEST(bdf_control_heeds_what_rythmos_ignores) {
    const Trace *trace = trace_run(LINE UNTIL(100) BDF("`magicNumbers`: {`maxTimeStep`: 3}") "}");
    assert_sizes(&trace->steps[trace->count - 3], 3, 3);
    trace = trace_run(LINE UNTIL(1000) BDF("") "}");
    assert_true(trace->steps[trace->count - 2].h > 100);

    trace =
        trace_run(SINCOS REQUESTS("Simple", "`Max dt`: 0.3") BDF("`constantStepSize`: true") "}");
    assert_sizes(trace->steps, 0.3, 0.3, 0.3, 0.1);
    assert_int_equal(trace_run(SINCOS BDF("`constantStepSize`: true") "}")->count, 1000);
}

TEST(bdf_control_lands_on_its_stop_time_and_goes_on) {
    const Trace *trace = trace_run(SINCOS UNTIL(5) BDF("`stopTime`: 1") "}");
    int landings = 0;
    for (int i = 0; i < trace->count; i++)
        landings += fabs(trace->steps[i].t - 1) < 1e-14;
    assert_int_equal(landings, 1);
    assert_in_range(trace->count, 1, 100);
    assert_close(trace_last(trace), sin(5), 2e-3);
}

/* The counts are those of an independent implementation with exact solves. */
TEST(bdf_control_does_not_depend_on_newton) {
    const Trace *trace = trace_run(ROBERTSON BDF("`relErrTol`: 1e-3, `absErrTol`: 1e-7") "}");
    assert_int_equal(trace->count, 70);
    assert_close(trace_last(trace), 0.7158270687, 3e-5);
    trace = trace_run(ODE("`x`: 1, `y`: 0.5", "`x' = 5/(1 + exp(300*(2 - t))) - x`, `y' = x - y^2`")
                          UNTIL(3) BDF("`relErrTol`: 1e-3, `absErrTol`: 1e-5") "}");
    assert_int_equal(trace->count, 54);
}

/* The BDF stepper has a list with the same keys as its control. */
TEST(a_bare_key_reaches_the_list_that_is_read) {
    const char *const sources[] = {
        SINCOS BDF("") "}", SINCOS STEPPER("Implicit BDF") "}",
        SINCOS ", `Stepper Settings`: {`Stepper Selection`: {" SELECT(
            "Stepper Type", "Implicit BDF", "`Step Control Settings`: {`minOrder`: 2}") "}}}"};
    for (int i = 0; i < COUNT_OF(sources); i++) {
        const Trace *trace = trace_try(sources[i], (RunOptions){.set = {"maxOrder=2"}});
        assert_int_equal(trace->steps[trace->count - 1].order, 2);
    }
}

TEST(bdf_control_without_an_absolute_tolerance) {
    const Trace *trace =
        trace_run(ODE("`x`: 0", "`x' = exp(t)`") BDF("`relErrTol`: 1e-10, `absErrTol`: 0") "}");
    assert_close(trace_last(trace), expm1(1), 1e-8);
}

TEST(a_control_serves_any_stepper_that_supplies_its_needs) {
    const char *const sources[] = {SINCOS CONTROLLED("Adams", "Implicit BDF Stepper", "") "}",
                                   SINCOS CONTROLLED("Radau", "First Order Error", "") "}",
                                   SINCOS CONTROLLED("Rosenbrock", "Simple", "") "}"};
    for (int i = 0; i < COUNT_OF(sources); i++)
        assert_close(trace_last(trace_run(sources[i])), sin(1), 1e-3);
}

TEST(parts_that_do_not_fit_are_refused_by_name) {
    assert_refused(SINCOS EULER("Fixed", "") "}", "Fixed Step Control Strategy",
                   "fixed steps only");
    assert_refused(SINCOS EULER("Implicit BDF Stepper", "") "}", "Backward Euler",
                   "Implicit BDF Stepper Step Control Strategy");
    assert_refused(SINCOS EULER("Implicit BDF Stepper Ramping", "") "}", "Backward Euler",
                   "Ramping");
    assert_refused(SINCOS CONTROLLED("Implicit BDF", "Simple", "") "}", "Implicit BDF",
                   "Simple Step Control Strategy");
    assert_refused(SINCOS CONTROLLED("Forward Euler", "First Order Error", "") "}", "euler",
                   "First Order Error");
    assert_refused(SINCOS RUNGE_KUTTA("Explicit RK", "Explicit 4 Stage") "}", "Explicit 4 Stage",
                   "");
    assert_refused(SINCOS FIXED("`Fixed dt`: 1") RUNGE_KUTTA("Explicit RK", "Backward Euler") "}",
                   "Explicit RK", "Backward Euler");
    assert_refused(SINCOS FIXED("`Fixed dt`: 1") STEPPER("Implicit RK") "}", "Tableau", "");
    assert_refused(SINCOS STEPPER("Explicit Taylor Polynomial") "}", "Taylor", "rk:8vr");
}

TEST(options_that_conflict_are_refused) {
    assert_refused(SINCOS FIRST_ORDER(1, ", `Max Step Size`: 0.5") "}", "Strategy/Initial Step",
                   "0.5");
    assert_refused(SINCOS FIRST_ORDER(1, ", `Min Step Size Decrease Factor`: 2") "}", "Decrease",
                   "1.5");
    assert_refused(SINCOS SIMPLE(0, "") "}", "Simple Step Control Strategy", "tolerances");
    assert_refused(SINCOS BDF("`minOrder`: 4, `maxOrder`: 3") "}", "Strategy/minOrder", "3");
    assert_refused(SINCOS BDF("`maxOrder`: 6") "}", "Strategy/maxOrder", "5");
    assert_refused(SINCOS BDF("`relErrTol`: 0, `absErrTol`: 0") "}", "relErrTol", "absErrTol");
    assert_refused(SINCOS BDF("`magicNumbers`: {`minTimeStep`: 1, `h_max_inv`: 2}") "}",
                   "magicNumbers/minTimeStep", "0.5");
    assert_refused(SINCOS BDF_RAMPING("`Min Order`: 3, `Max Order`: 2") "}", "Min Order", "2");
    assert_refused(SINCOS BDF_RAMPING("`Min Step Size`: 2") "}", "Min Step Size", "Max Step Size");
    assert_refused(SINCOS BDF_RAMPING("`Step Size Increase Factor`: 0.9") "}", "Increase", "0.9");
    assert_refused(SINCOS BDF_RAMPING("`Step Size Decrease Factor`: 1") "}", "Decrease", "below 1");
    assert_refused(SINCOS BDF_RAMPING("`Break Points`: `0.1, 0.2;0.3`") "}", "Break Points",
                   "0.2;0.3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(simple_control_grows_and_pays_for_failures),
        cmocka_unit_test(first_order_control_follows_the_error),
        cmocka_unit_test(backward_euler_takes_the_steps_of_rythmos),
        cmocka_unit_test(the_bdf_ramp_lands_on_its_break_points),
        cmocka_unit_test(a_failed_solve_is_never_accepted),
        cmocka_unit_test(a_fixed_step_survives_a_bad_predictor),
        cmocka_unit_test(the_limits_end_a_step),
        cmocka_unit_test(a_proposal_far_ahead_of_the_request_does_not_use_up_the_failures),
        cmocka_unit_test(backward_in_time_is_the_mirror_image),
        cmocka_unit_test(controls_start_again_after_a_breakpoint_and_need_no_end),
        cmocka_unit_test(a_resumed_run_has_the_same_bits),
        cmocka_unit_test(bdf_control_heeds_what_rythmos_ignores),
        cmocka_unit_test(bdf_control_lands_on_its_stop_time_and_goes_on),
        cmocka_unit_test(bdf_control_does_not_depend_on_newton),
        cmocka_unit_test(a_bare_key_reaches_the_list_that_is_read),
        cmocka_unit_test(bdf_control_without_an_absolute_tolerance),
        cmocka_unit_test(a_control_serves_any_stepper_that_supplies_its_needs),
        cmocka_unit_test(parts_that_do_not_fit_are_refused_by_name),
        cmocka_unit_test(options_that_conflict_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

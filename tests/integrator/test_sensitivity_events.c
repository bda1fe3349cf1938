/* The jump conditions at events, switches and breakpoints, against exact gradients. */
#include <stdio.h>

#include "tests/integrator/sensitivity.h"

static void assert_exact(const char *file, int methods, int count, const double *expected) {
    static const char *const steppers[] = {"auto", "bdf", "radau", "rosw:rodas5p"};
    for (int k = 0; k < COUNT_OF(steppers); k++)
        for (int m = 0; m < methods; m++)
            assert_gradient(file, (RunOptions){steppers[k], 1e-10, 1e-12, 0, {0}}, m, count,
                            expected, strcmp(steppers[k], "bdf") == 0 ? 1e-6 : 5e-8);
}

/* Dropped from h, the ball lands at u = sqrt(2 h / g), and is then at e g u r - g r^2 / 2, where r
 * is the time since. The event `apex` does nothing. */
TEST(a_bounce_moves_with_the_parameters) {
    const double g = 9.81, e = 0.8, u = sqrt(2 / g), r = 1 - u, by_u = e * g * (r - u) + g * r;
    assert_exact("{`Model`: {`Parameters`: {`g`: 9.81, `e`: 0.8}, `States`: {`h`: 1, `v`: 0},"
                 "  `Equations`: [`h' = v`, `v' = -g`], `Events`: {`apex`: {`Zero Of`: `v`},"
                 "  `bounce`: {`Zero Of`: `h`, `Direction`: -1, `Assign`: {`v`: `-e*v`}}}},"
                 " `Sensitivity`: {`Parameters`: [`g`, `e`, `h`], `Objective`: {`Final`: `h`}}}",
                 2, 3,
                 (double[]){e * u * r - r * r / 2 - by_u * u / (2 * g), g * u * r, by_u * u / 2});
}

/* x = exp(-k t) reaches c at T = -log(c) / k, and the objective is T + k c + (1 - c) / k. */
static const char decay_file[] =
    "{`Model`: {`Parameters`: {`k`: 2, `c`: 0.4}, `States`: {`x`: 1, `z`: 0},"
    "  `Equations`: [`x' = -z`, `0 = z - k*x`], `Events`: {`low`: {`Zero Of`: `z/k - c`, "
    "`Terminate`: true}}},"
    " `Sensitivity`: {`Parameters`: [`k`, `c`], `Objective`: {`Final`: `t + z`, `Integrand`: "
    "`x`}}}";

TEST(the_end_of_a_run_moves_with_its_event) {
    assert_exact(decay_file, 2, 2, (double[]){log(0.4) / 4 + 0.4 - 0.6 / 4, -1 / 0.8 + 2 - 0.5});
    Run run = run_solve(decay_file, (RunOptions){.rtol = 1e-10});
    const double *by_k = tactus_integrator_sensitivity(run.integrator, 0),
                 *by_c = tactus_integrator_sensitivity(run.integrator, 1);
    assert_close(by_k[0], 0, 1e-8);
    assert_close(by_k[1], 0.4, 1e-8);
    assert_close(by_c[0], 1, 1e-8);
    assert_close(by_c[1], 2, 1e-8);
    run_release(&run);
}

/* x rises at a until it is c, and then at 3: x(1) = c + 3 (1 - c / a), and it is above c for
 * 1 - c / a. */
TEST(switches_in_the_equations_and_in_the_integrand) {
    assert_exact(
        "{`Model`: {`Parameters`: {`a`: 2, `c`: 0.5}, `States`: {`x`: 0},"
        "  `Equations`: [`x' = if(x > c, 3, a)`]}, `Sensitivity`: {`Parameters`: [`a`, `c`],"
        "  `Objective`: {`Final`: `x`, `Integrand`: `if(x > c, 1, 0)`}}}",
        2, 2, (double[]){4 * 0.5 / 4, 1 - 4.0 / 2});
}

/* x = exp(-k (t - u)) after u, and z = x / 2 after the breakpoint at 0.75. */
TEST(switches_in_time_and_breakpoints) {
    const double x = exp(-1.5 * 0.7);
    assert_exact("{`Model`: {`Parameters`: {`k`: 1.5, `u`: 0.3}, `States`: {`x`: 1, `z`: 0},"
                 "  `Equations`: [`x' = if(t > u, -k*x, 0)`, `z = x/(1 + floor(t/0.75))`]},"
                 " `Integrator Settings`: {`Breakpoints`: [0, 0.1, 0.75, 1]},"
                 " `Sensitivity`: {`Parameters`: [`k`, `u`], `Objective`: {`Final`: `z`}}}",
                 2, 2, (double[]){-0.7 * x / 2, 1.5 * x / 2});
}

/* x(1) = 1 - u + 2 v + w */
TEST(a_switch_or_an_event_may_lie_on_a_breakpoint) {
    assert_exact("{`Model`: {`Parameters`: {`u`: 0.25, `v`: 0.5, `w`: 0.75}, `States`: {`x`: 0},"
                 "  `Equations`: [`x' = if(t > u, 1, 0) + if(t < v, 2, 0)`],"
                 "  `Events`: {`add`: {`Zero Of`: `t - w`, `Assign`: {`x`: `x + t`}}}},"
                 " `Integrator Settings`: {`Breakpoints`: [0.25, 0.5, 0.75]},"
                 " `Sensitivity`: {`Parameters`: [`u`, `v`, `w`], `Objective`: {`Final`: `x`}}}",
                 2, 3, (double[]){-1, 2, 1});
}

/* x(1) = exp(-k) + d exp(-k (1 - u)) */
TEST(a_dose_at_a_time_that_is_a_parameter) {
    const double left = exp(-0.8 * 0.6);
    assert_exact("{`Model`: {`Parameters`: {`k`: 0.8, `d`: 2, `u`: 0.4}, `States`: {`x`: 1},"
                 "  `Equations`: [`x' = -k*x`], `Events`: {`dose`: {`Zero Of`: `t - u`, `Assign`: "
                 "{`x`: `x + d`}}}},"
                 " `Sensitivity`: {`Parameters`: [`k`, `d`, `u`], `Objective`: {`Final`: `x`}}}",
                 2, 3, (double[]){-exp(-0.8) - 1.2 * left, left, 1.6 * left});
}

/* A step in proportion to u would pass over many periods of the event's function. */
TEST(an_event_may_turn_on_a_small_change_of_a_large_parameter) {
    assert_exact(
        "{`Model`: {`Parameters`: {`u`: 100000.3}, `States`: {`x`: 0}, `Equations`: [`x' = 1`],"
        "  `Events`: {`turn`: {`Zero Of`: `sin(x + 100000 - u)`, `Assign`: {`x`: `x + t`}}}},"
        " `Sensitivity`: {`Parameters`: [`u`], `Objective`: {`Final`: `x`}}}",
        2, 1, (double[]){1});
}

/* x rises at a until it is 1/2, and then at a q: x(1) = 1/2 + q (a - 1/2). */
TEST(an_event_may_assign_a_parameter) {
    static const char scaled[] =
        "{`Model`: {`Parameters`: {`a`: 2, `q`: 3}, `States`: {`x`: 0}, `Equations`: [`x' = a`],"
        "  `Events`: {`gear`: {`Zero Of`: `x - 0.5`, `Assign`: {`a`: `a*q`}}}},"
        " `Sensitivity`: {`Parameters`: [`a`, `q`], `Objective`: {`Final`: `x + a`}}}";
    assert_exact(scaled, 1, 2, (double[]){3 + 3, 1.5 + 2});
    assert_no_gradient(scaled, 1, "the event 'gear' assigns the parameter 'a'");
    assert_exact(
        "{`Model`: {`Parameters`: {`a`: 2, `q`: 1}, `States`: {`x`: 0}, `Equations`: [`x' = a*q`],"
        "  `Events`: {`gear`: {`Zero Of`: `x - 0.5`, `Assign`: {`q`: `3`}}}},"
        " `Sensitivity`: {`Parameters`: [`a`], `Objective`: {`Final`: `x`}}}",
        2, 1, (double[]){3});
}

TEST(events_without_a_derivative_fail_by_name) {
    static const char *const cases[][2] = {
        {"`one`: {`Zero Of`: `x - 0.5`, `Assign`: {`x`: `y + 1`}},"
         "`two`: {`Zero Of`: `y - 0.5`, `Assign`: {`y`: `2*x`}}",
         "'one' and 'two' coincide"},
        {"`step`: {`Zero Of`: `if(x > 0.5, 1, -1)`, `Assign`: {`y`: `0`}}",
         "event 'step' has no derivative"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char file[512];
        snprintf(file, sizeof file,
                 "{`Model`: {`Parameters`: {`a`: 1}, `States`: {`x`: 0, `y`: 0},"
                 "  `Equations`: [`x' = a`, `y' = 1`], `Events`: {%s}},"
                 " `Sensitivity`: {`Parameters`: [`a`], `Objective`: {`Final`: `x*y`}}}",
                 cases[k][0]);
        for (int m = 0; m < 2; m++)
            assert_no_gradient(file, m, cases[k][1]);
    }
}

/* x' = a n on the n-th hundredth of the interval, with more restarts than one window holds. */
TEST(hundreds_of_switches) {
    assert_exact("{`Model`: {`Parameters`: {`a`: 0.01, `w`: 100.5}, `States`: {`x`: 0},"
                 "  `Equations`: [`x' = a*floor(w*t)`]},"
                 " `Sensitivity`: {`Parameters`: [`a`, `w`], `Objective`: {`Final`: `x`}}}",
                 2, 2, (double[]){100 - 5050 / 100.5, 0.01 * 5050 / (100.5 * 100.5)});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bounce_moves_with_the_parameters),
        cmocka_unit_test(the_end_of_a_run_moves_with_its_event),
        cmocka_unit_test(switches_in_the_equations_and_in_the_integrand),
        cmocka_unit_test(switches_in_time_and_breakpoints),
        cmocka_unit_test(a_switch_or_an_event_may_lie_on_a_breakpoint),
        cmocka_unit_test(a_dose_at_a_time_that_is_a_parameter),
        cmocka_unit_test(an_event_may_turn_on_a_small_change_of_a_large_parameter),
        cmocka_unit_test(an_event_may_assign_a_parameter),
        cmocka_unit_test(events_without_a_derivative_fail_by_name),
        cmocka_unit_test(hundreds_of_switches)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Global error estimation, and its step control. */
#include <stdio.h>

#include "tableaus/glee.h"
#include "tests/stepper/circle.h"

/* Its solution is cos t, and early errors grow 20000-fold. */
static const char unstable[] =
    "{`Model`: {`States`: {`x`: 1}, `Equations`: [`x' = 10*(x - cos(t)) - sin(t)`]}}";

typedef struct Name {
    char text[32];
} Name;

static Name method_name(int index) {
    Name name;
    (void)snprintf(name.text, sizeof name.text, "glee:%s", glee_at(index)->name);
    return name;
}

/* The error of x + estimate, relative to that of x. */
static double remaining_share(const char *source, RunOptions options) {
    Run run = run_solve(source, options);
    tactus_error error;
    double corrected[3];
    assert_ok(tactus_integrator_global_error(run.integrator, corrected, NULL, &error));
    for (int i = 0; i < tactus_model_size(run.model); i++)
        corrected[i] += run_state(&run)[i];
    const double share =
        circle_distance(&run, 2, corrected) / circle_distance(&run, 2, run_state(&run));
    run_release(&run);
    return share;
}

TEST(the_estimate_tends_to_the_true_error) {
    for (int i = 0; glee_at(i); i++) {
        const Name name = method_name(i);
        const double coarse = remaining_share(circle, (RunOptions){name.text, .steps = 200});
        const double fine = remaining_share(circle, (RunOptions){name.text, .steps = 400});
        CHECK(fine < 0.05 && fine < 0.6 * coarse, "%s: %g, then %g", name.text, coarse, fine);
        const double adaptive =
            remaining_share(circle, (RunOptions){name.text, 1e-6, .atol = 1e-6});
        CHECK(adaptive < 0.25, "%s: %g with variable steps", name.text, adaptive);
    }
}

TEST(every_form_gives_the_same) {
    for (int i = 0; glee_at(i); i++) {
        const Name name = method_name(i);
        const RunOptions options = {name.text, .steps = 20};
        assert_same_end(circle, options, circle_with_mass, options, 1e-13);
        assert_same_end(circle, options, circle_implicit, options, 1e-11);
    }
    assert_true(remaining_share(circle_dae, (RunOptions){"glee:be1", .steps = 200}) < 0.05);
    assert_refused(circle_dae, (RunOptions){"glee:35", .steps = 20}, "glee:35");
}

TEST(a_breakpoint_keeps_the_estimate_and_a_reset_clears_it) {
    const RunOptions options = {"glee:35", .steps = 200, .set = {"Breakpoints=[1.9]"}};
    assert_true(remaining_share(circle, options) < 0.05);
    Run run = run_solve(circle, options);
    tactus_error error;
    double first[2], second[2];
    assert_ok(tactus_integrator_global_error(run.integrator, first, NULL, &error));
    assert_ok(tactus_integrator_reset(run.integrator, NULL, NULL, &error));
    assert_ok(tactus_integrator_global_error(run.integrator, second, NULL, &error));
    assert_true(second[0] == 0 && second[1] == 0);
    assert_ok(tactus_integrator_run(run.integrator, &error));
    assert_ok(tactus_integrator_global_error(run.integrator, second, NULL, &error));
    assert_memory_equal(first, second, sizeof first);
    run_release(&run);
}

/* An error that is known at the start decays as the solution does. */
TEST(a_given_error_is_carried_along) {
    static const char decay[] = "{`Model`: {`States`: {`x`: 1}, `Equations`: [`x' = -x`]}}";
    for (int i = 0; glee_at(i); i++) {
        const Name name = method_name(i);
        Run run = run_build(decay, (RunOptions){name.text, .steps = 1000});
        tactus_error error;
        double estimate = 0.01, auxiliary;
        assert_ok(tactus_integrator_set_global_error(run.integrator, &estimate, &error));
        assert_ok(tactus_integrator_run(run.integrator, &error));
        assert_ok(tactus_integrator_global_error(run.integrator, &estimate, &auxiliary, &error));
        const double x = run_state(&run)[0];
        assert_close((x + estimate - exp(-1)) / (0.01 * exp(-1)), 1, 2e-3); /* O(h) for be1 */
        assert_close(auxiliary, x + (1 - glee_at(i)->gamma) * estimate, 1e-15);
        run_release(&run);
    }
}

TEST(each_criterion_holds_by_itself) {
    const double loose = circle_error(circle, (RunOptions){"glee:35", 1e-3, .atol = 1e-3});
    assert_true(circle_error(circle, (RunOptions){"glee:35", 1e-3, .atol = 1e-8}) < loose / 300);
    assert_true(circle_error(circle, (RunOptions){"glee:35", 1e-8, .atol = 1e-3}) < loose / 300);
}

/* Near t = 0 no step gets x = t^6 / 6 right to a relative tolerance. */
TEST(a_state_can_rise_from_zero) {
    Run run = run_solve("{`Model`: {`States`: {`x`: 0}, `Equations`: [`x' = t^5`]}}",
                        (RunOptions){"glee:35", 1e-6, .atol = 1e-6});
    assert_close(run_state(&run)[0], 1.0 / 6, 1e-5);
    assert_in_range(run_statistics(&run)->steps, 1, 1000);
    run_release(&run);
}

/* The constraint gives c only to 1e-16, which is far above the relative tolerance at first. */
TEST(rounding_in_an_algebraic_state_does_not_stop_the_run) {
    Run run = run_solve(
        "{`Model`: {`States`: {`a`: 1, `c`: 0}, `Equations`: [`a' = -t*a`, `0 = a + c - 1`]}}",
        (RunOptions){"glee:be1", 1e-4, .atol = 1e-14, .set = {"Final Time=1e-4"}});
    assert_close(run_state(&run)[1], 5e-9, 5e-11);
    run_release(&run);
}

/* The global error ends some 1e4 times above the tolerance, and its growth must not set the steps.
 */
TEST(a_growing_error_does_not_hold_the_steps_down) {
    Run run = run_solve(unstable, (RunOptions){"glee:35", 1e-7, .atol = 1e-7});
    tactus_error error;
    double estimate;
    assert_ok(tactus_integrator_global_error(run.integrator, &estimate, NULL, &error));
    assert_close(estimate / (cos(1) - run_state(&run)[0]), 1, 0.2);
    assert_in_range(run_statistics(&run)->steps, 1, 300);
    run_release(&run);
}

static const char global_control[] = "Control Global Error=true";

TEST(global_control_keeps_the_true_error_within_the_tolerance) {
    for (int i = 0; glee_at(i); i++) {
        const Name name = method_name(i);
        const double tolerance = pow(10, -1 - 2 * glee_at(i)->method.order);
        const RunOptions options = {name.text, tolerance, tolerance,
                                    .set = {global_control, "Final Time=10"}};
        Run run = run_solve(circle, options);
        const double error = circle_distance(&run, 10, run_state(&run));
        CHECK(error < tolerance && error > 1e-3 * tolerance, "%s: %g", name.text, error);
        run_release(&run);
    }
}

TEST(global_control_fails_rather_than_end_above_the_tolerance) {

    Run run = run_try_solve(unstable, (RunOptions){"glee:35", 1e-4, 1e-4, .set = {global_control}});
    CHECK(run.status == TACTUS_FAILED && strstr(run.error.message, "Local Share"), "%s",
          run.error.message);
    assert_close(run_state(&run)[0], cos(tactus_integrator_time(run.integrator)), 1.5e-4);
    run_release(&run);
    run = run_solve(
        unstable, (RunOptions){"glee:35", 1e-4, 1e-4, .set = {global_control, "Local Share=1e-4"}});
    assert_close(run_state(&run)[0], cos(1), 1e-4);
    run_release(&run);
    assert_refused(unstable, (RunOptions){"glee:35", .steps = 10, .set = {global_control}},
                   "variable steps");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_estimate_tends_to_the_true_error),
        cmocka_unit_test(every_form_gives_the_same),
        cmocka_unit_test(a_breakpoint_keeps_the_estimate_and_a_reset_clears_it),
        cmocka_unit_test(a_given_error_is_carried_along),
        cmocka_unit_test(each_criterion_holds_by_itself),
        cmocka_unit_test(a_state_can_rise_from_zero),
        cmocka_unit_test(rounding_in_an_algebraic_state_does_not_stop_the_run),
        cmocka_unit_test(a_growing_error_does_not_hold_the_steps_down),
        cmocka_unit_test(global_control_keeps_the_true_error_within_the_tolerance),
        cmocka_unit_test(global_control_fails_rather_than_end_above_the_tolerance)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

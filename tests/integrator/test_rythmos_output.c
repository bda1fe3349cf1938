/* States between the steps, from Backward Euler's interpolator and from the trailing buffer. */
#include "tests/integrator/rythmos.h"

#define RK4(steps)                                                                                 \
    SINCOS UNTIL(2) FIXED("`Number of Time Steps`: " #steps)                                       \
        RUNGE_KUTTA("Explicit RK", "Explicit 4 Stage")

/* Steps of 1 on x' = 2 t give the nodes (x, x') = (2, 2) at t = 1 and (6, 4) at t = 2. */
TEST(backward_euler_uses_the_selected_interpolator) {
    const char *const lists[] = {"", INTERPOLATOR("Hermite"), INTERPOLATOR("Cubic Spline")};
    const double middle[] = {4, 3.75, 4};
    for (int i = 0; i < COUNT_OF(lists); i++) {
        Run run =
            run_solve(FORMAT(ODE("`x`: 0", "`x' = 2*t`")
                                 INTEGRATOR("`Final Time`: 1.5, `Land On Final Time`: false")
                                     FIXED("`Fixed dt`: 1") STEPPER_AND("Backward Euler", "%s") "}",
                             lists[i]),
                      (RunOptions){0});
        assert_close(run_state(&run)[0], middle[i], 1e-13);
        run_release(&run);
    }
}

TEST(states_are_given_for_times_in_any_order) {
    Run run = run_build(RK4(100) BUFFER("Hermite", "`StorageLimit`: 1000") "}", (RunOptions){0});
    tactus_error error;
    const double times[] = {0.77, 0.013, 1.01, 0, 0.5, 1.93, 0.31};
    double states[COUNT_OF(times)][2];
    assert_ok(tactus_integrator_states_at(run.integrator, 5, times, states[0], &error));
    assert_close(tactus_integrator_time(run.integrator), 1.02, 1e-14);
    assert_ok(tactus_integrator_states_at(run.integrator, 2, times + 5, states[5], &error));
    for (int i = 0; i < COUNT_OF(times); i++) {
        assert_close(states[i][0], sin(times[i]), 1e-8);
        assert_close(states[i][1], cos(times[i]), 1e-8);
    }
    run_release(&run);
}

/* The values are those of Rythmos 13.2. */
TEST(the_spline_runs_through_the_newest_nodes) {
    Run run = run_solve(RK4(8) BUFFER("Cubic Spline", "`StorageLimit`: 4") "}", (RunOptions){0});
    tactus_error error;
    double x[2];
    assert_ok(tactus_integrator_advance(run.integrator, 1.3, x, &error));
    assert_close(x[0], 0.9610596896723703, 1e-14);
    assert_ok(tactus_integrator_advance(run.integrator, 1.6, x, &error));
    assert_close(x[1], -0.029162260793653333, 1e-14);
    assert_fails(tactus_integrator_advance(run.integrator, 1.2, x, &error), TACTUS_BAD_INPUT,
                 "1.2");
    run_release(&run);
}

static tactus_reply check_row(tactus_integrator *integrator, double t, const double *x,
                              void *data) {
    (void)integrator;
    assert_close(x[0], sin(t), 1e-8);
    ++*(int *)data;
    return TACTUS_CONTINUE;
}

TEST(output_is_read_before_the_buffer_drops_it) {
    Run run =
        run_build(RK4(100) BUFFER("Hermite", "") ", `Output`: {`Times`: [0, 0.011, 0.77, 1.99]}}",
                  (RunOptions){0});
    tactus_error error;
    int rows = 0;
    const tactus_observer observer = {.size = sizeof observer, .output = check_row};
    assert_ok(tactus_integrator_observe(run.integrator, &observer, &rows, &error));
    assert_ok(tactus_integrator_run(run.integrator, &error));
    assert_int_equal(rows, 4);
    run_release(&run);
}

TEST(nodes_are_listed_added_and_removed) {
    Run run = run_solve(RK4(8) BUFFER("Linear", "`StorageLimit`: 20") "}", (RunOptions){0});
    tactus_integrator *integrator = run.integrator;
    tactus_error error;
    double t, x[2], xdot[2];
    assert_int_equal(tactus_integrator_node_count(integrator), 9);
    for (int i = 0; i < 9; i++) {
        assert_ok(tactus_integrator_node(integrator, i, &t, x, xdot, &error));
        assert_close(t, i / 4.0, 0);
        assert_close(x[0], sin(t), 1e-4);
        assert_close(xdot[1], -x[0], 1e-15);
    }
    assert_int_equal(tactus_integrator_node(integrator, 9, &t, x, xdot, &error), TACTUS_BAD_INPUT);

    assert_ok(tactus_integrator_add_node(integrator, 0.1, (const double[]){8, 3}, xdot, &error));
    assert_ok(tactus_integrator_advance(integrator, 0.05, x, &error));
    assert_close(x[0], 4, 1e-15);
    assert_ok(tactus_integrator_remove_node(integrator, 0.1, &error));
    assert_ok(tactus_integrator_remove_node(integrator, 0.25, &error));
    assert_int_equal(tactus_integrator_node_count(integrator), 8);
    assert_ok(tactus_integrator_advance(integrator, 0.25, x, &error));
    assert_close(x[0], sin(0.5) / 2, 1e-4);
    run_release(&run);
}

TEST(a_static_buffer_that_overflows_fails_the_run) {
#define STATIC(limit)                                                                              \
    RK4(8)                                                                                         \
    BUFFER("Linear", "`InterpolationBufferPolicy`: `Static Policy`, `StorageLimit`: " #limit) "}"
    assert_int_equal(trace_run(STATIC(9))->count, 8);
    const Trace *trace = trace_try(STATIC(8), (RunOptions){0});
    assert_int_equal(trace->status, TACTUS_FAILED);
    assert_non_null(strstr(trace->error.message, "StorageLimit"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(backward_euler_uses_the_selected_interpolator),
        cmocka_unit_test(states_are_given_for_times_in_any_order),
        cmocka_unit_test(the_spline_runs_through_the_newest_nodes),
        cmocka_unit_test(output_is_read_before_the_buffer_drops_it),
        cmocka_unit_test(nodes_are_listed_added_and_removed),
        cmocka_unit_test(a_static_buffer_that_overflows_fails_the_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

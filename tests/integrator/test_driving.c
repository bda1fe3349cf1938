/* Driving a run through the API: output rows, observers, the final time, and changes on the way. */
#include "tests/support/methods.h"

#define DECAY(rest)                                                                                \
    "{`Model`: {`Parameters`: {`k`: 1}, `States`: {`x`: 1}, `Equations`: [`x' = -k*x`]}" rest "}"
static const RunOptions tight = {.rtol = 1e-10, .atol = 1e-12};

typedef struct Seen {
    int starts, accepted, rejected, ends, rows, stop_after;
    double times[16];
} Seen;

static tactus_reply on_start(tactus_integrator *integrator, void *data) {
    ((Seen *)data)->starts += tactus_integrator_step(integrator, NULL) == TACTUS_BAD_INPUT;
    return TACTUS_CONTINUE;
}

static tactus_reply on_accepted(tactus_integrator *integrator, const tactus_step *step,
                                void *data) {
    Seen *seen = data;
    assert_close(step->t + step->h, tactus_integrator_time(integrator), 1e-13);
    assert_true(step->error <= 1);
    return ++seen->accepted == seen->stop_after ? TACTUS_STOP : TACTUS_CONTINUE;
}

static tactus_reply on_rejected(tactus_integrator *integrator, const tactus_step *step,
                                void *data) {
    (void)integrator;
    ((Seen *)data)->rejected += step->error > 1;
    return TACTUS_CONTINUE;
}

static tactus_reply on_output(tactus_integrator *integrator, double t, const double *x,
                              void *data) {
    (void)integrator;
    Seen *seen = data;
    assert_close(x[0], exp(-t), 1e-8 * exp(-t));
    seen->times[seen->rows++ % 16] = t;
    return TACTUS_CONTINUE;
}

static void on_end(tactus_integrator *integrator, void *data) {
    (void)integrator;
    ((Seen *)data)->ends++;
}

static Run observed(const char *source, RunOptions options, Seen *seen) {
    static const tactus_observer observer = {
        sizeof observer, on_start, on_accepted, on_rejected, NULL, on_output, on_end};
    tactus_error error;
    Run run = run_build(source, options);
    assert_ok(tactus_integrator_observe(run.integrator, &observer, seen, &error));
    assert_ok(tactus_integrator_run(run.integrator, &error));
    return run;
}

TEST(an_observer_sees_every_step_and_can_halt_the_run) {
    tactus_error error;
    Seen seen = {.stop_after = 2};
    Run run = observed(
        DECAY(""),
        (RunOptions){
            .method = "rk:5dp", .rtol = 1e-10, .atol = 1e-12, .set = {"Initial Step Size=1"}},
        &seen);
    assert_true(tactus_integrator_outcome(run.integrator) == TACTUS_STOPPED_BY_OBSERVER &&
                run_statistics(&run)->steps == 2 && seen.ends == 0);
    assert_ok(tactus_integrator_run(run.integrator, &error));
    assert_int_equal(tactus_integrator_outcome(run.integrator), TACTUS_REACHED_FINAL_TIME);
    assert_true(seen.starts == 1 && seen.ends == 1 &&
                seen.accepted == run_statistics(&run)->steps && seen.rows == seen.accepted + 1);
    assert_true(seen.rejected > 0 && seen.rejected == run_statistics(&run)->rejected_steps);
    run_release(&run);
}

static void check_rows(const char *source, int count, const double *times) {
    Seen seen = {0};
    Run run = observed(source, tight, &seen);
    assert_int_equal(seen.rows, count);
    assert_memory_equal(seen.times, times, count * sizeof *times);
    run_release(&run);
}

TEST(rows_come_at_the_times_asked_for) {
    check_rows(DECAY(", `Output`: {`Interval`: 0.3}"), 5, (double[]){0, 0.3, 0.6, 3 * 0.3, 1});
    check_rows(DECAY(", `Output`: {`Interval`: 0.1}, `Integrator Settings`: {`Final Time`: -0.4}"),
               5, (double[]){0, -0.1, -0.2, -0.3, -0.4});
    check_rows(DECAY(", `Output`: {`Count`: 3, `First Time`: 0.5}"), 3, (double[]){0.5, 0.75, 1});
    check_rows(DECAY(", `Output`: {`Count`: 4, `Spacing`: `Logarithmic`}"), 4,
               (double[]){1e-6, 1e-4, 1e-2, 1});
}

TEST(a_late_observer_gets_no_rows_of_the_past) {
    tactus_error error;
    Seen seen = {0};
    Run run = run_build(
        DECAY(", `Output`: {`Times`: [0.001, 5]}, `Integrator Settings`: {`Final Time`: 5}"),
        tight);
    assert_ok(tactus_integrator_advance(run.integrator, 2, NULL, &error));
    assert_ok(tactus_integrator_observe(
        run.integrator, &(tactus_observer){.size = sizeof(tactus_observer), .output = on_output},
        &seen, &error));
    assert_ok(tactus_integrator_run(run.integrator, &error));
    assert_true(seen.rows == 1 && seen.times[0] == 5);
    run_release(&run);
}

static tactus_reply read_estimate(tactus_integrator *integrator, void *data) {
    return tactus_integrator_global_error(integrator, data, NULL, NULL) == TACTUS_OK
               ? TACTUS_CONTINUE
               : TACTUS_STOP;
}

TEST(a_new_state_and_a_reset_are_not_mixed_up_with_the_global_error) {
    tactus_error error;
    double estimate = -1;
    Run run = run_build(DECAY(""), (RunOptions){.method = "glee:35", .steps = 50});
    assert_ok(tactus_integrator_set_global_error(run.integrator, (double[]){0.5}, &error));
    assert_ok(tactus_integrator_reset(run.integrator, NULL, NULL, &error));
    assert_ok(tactus_integrator_observe(
        run.integrator, &(tactus_observer){.size = sizeof(tactus_observer), .start = read_estimate},
        &estimate, &error));
    assert_ok(tactus_integrator_set_state(run.integrator, (double[]){3}, &error));
    assert_true(estimate == 0 && run_state(&run)[0] == 3);
    run_release(&run);
}

TEST(settings_that_do_not_go_together_are_refused) {
    static const struct {
        const char *source, *method, *text;
    } cases[] = {
        {DECAY(", `Output`: {`Times`: [0.5, 0.25]}"), "auto", "must ascend"},
        {DECAY(", `Output`: {`Times`: [0.5], `Count`: 3}"), "auto", "only one of"},
        {DECAY(", `Output`: {`States`: [`X`]}"), "auto", "the nearest is 'x'"},
        {DECAY(""), "rk:4", "--dt or --steps"},
        {DECAY(""), "rk:5pd", "the nearest is 'rk:5"},
        {"examples/robertson-dae.json", "rk:5dp", "'y3' is algebraic; use radau"},
        {"{`Model`: {`States`: {`x`: 1}, `Equations`: [`x*x' = -1`]}}", "rosw:rodas4",
         "use radau or bdf"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        Run run = run_try_build(cases[k].source, (RunOptions){.method = cases[k].method});
        CHECK(run.status == TACTUS_BAD_INPUT && strstr(run.error.message, cases[k].text),
              "expected '%s': %s", cases[k].text, run.error.message);
        run_release(&run);
    }
}

static void final_time_modes(const char *method) {
    tactus_error error;
    const double accuracy = method_named(method)->max_order > 2 ? 1e-5 : 2e-3;
    Run over = run_solve(DECAY(", `Integrator Settings`: {`Step Over Final Time`: true}"),
                         (RunOptions){.method = method});
    Run inside = run_solve(DECAY(", `Integrator Settings`: {`Land On Final Time`: false}"),
                           (RunOptions){.method = method});
    const double end = tactus_integrator_time(over.integrator);
    /* BDF control has a stop time of its own, which is the final time unless it is given. */
    assert_true((end > 1 || strcmp(method, "bdf") == 0) &&
                tactus_integrator_time(inside.integrator) == 1 &&
                run_statistics(&over)->steps == run_statistics(&inside)->steps);
    assert_close(run_state(&over)[0], exp(-end), accuracy);
    assert_close(run_state(&inside)[0], exp(-1), accuracy);
    assert_ok(tactus_integrator_set_final_time(inside.integrator, end, &error));
    assert_ok(tactus_integrator_run(inside.integrator, &error));
    CHECK(fabs(run_state(&inside)[0] - run_state(&over)[0]) < 1e-11, "%s is off by %g", method,
          run_state(&inside)[0] - run_state(&over)[0]);
    run_release(&over);
    run_release(&inside);
}

TEST(the_final_time_is_matched_interpolated_or_stepped_over) {
    for_adaptive_methods(0, final_time_modes);
}

static void goes_on(const char *method) {
    tactus_error error;
    Run run = run_solve(DECAY(""), (RunOptions){.method = method});
    double x = 2;
    assert_fails(tactus_integrator_advance(run.integrator, 3, &x, &error), TACTUS_BAD_INPUT,
                 "Final Time");
    assert_ok(tactus_integrator_set_final_time(run.integrator, 3, &error));
    assert_ok(tactus_integrator_advance(run.integrator, 2, NULL, &error));
    const double t = tactus_integrator_time(run.integrator);
    assert_ok(tactus_integrator_set_state(run.integrator, &x, &error));
    assert_ok(tactus_integrator_advance(run.integrator, 3, &x, &error));
    CHECK(fabs(x - 2 * exp(t - 3)) < (method_named(method)->max_order > 2 ? 2e-5 : 2e-3), "%s: %g",
          method, x - 2 * exp(t - 3));
    assert_fails(tactus_integrator_advance(run.integrator, 0.5, &x, &error), TACTUS_BAD_INPUT,
                 "trailing buffer");
    run_release(&run);
}

TEST(a_run_goes_on_past_its_end_and_from_a_new_state) {
    for_adaptive_methods(0, goes_on);
}

TEST(a_point_of_a_fixed_grid_is_not_overshot) {
    tactus_error error;
    Run run = run_build(DECAY(""), (RunOptions){.method = "rk:4", .steps = 100});
    for (int k = 1; k <= 100; k++) {
        assert_ok(tactus_integrator_advance(run.integrator, k * 0.01, NULL, &error));
        assert_int_equal(run_statistics(&run)->steps, k);
        assert_ok(tactus_integrator_set_final_time(run.integrator,
                                                   tactus_integrator_time(run.integrator), &error));
        assert_ok(tactus_integrator_set_final_time(run.integrator, 1, &error));
    }
    run_release(&run);
}

TEST(a_step_past_the_end_leaves_no_stale_node) {
    tactus_error error;
    Run run = run_solve(
        DECAY(", `Integrator Settings`: {`Land On Final Time`: false}"),
        (RunOptions){.method = "rk:4",
                     .steps = 1,
                     .set = {"Fixed dt=0.03", "Interpolation Buffer Type=Interpolation Buffer",
                             "StorageLimit=100"}});
    double x = 7;
    assert_ok(tactus_integrator_set_state(run.integrator, &x, &error));
    assert_ok(tactus_integrator_set_final_time(run.integrator, 2, &error));
    assert_ok(tactus_integrator_advance(run.integrator, 1.01, &x, &error));
    assert_close(x, 7 * exp(-0.01), 1e-6);
    assert_ok(tactus_integrator_advance(run.integrator, 0.995, &x, &error));
    assert_close(x, exp(-0.995), 1e-4);
    run_release(&run);
}

TEST(a_reset_keeps_the_branch_and_a_failed_restart_the_state) {
    tactus_error error;
    Run run = run_build("{`Model`: {`States`: {`x`: 1, `z`: 1}, `Derivatives`: {`x`: -1}, "
                        "`Equations`: [`x'^2 = x^2`, `0 = z^2 - x`]}}",
                        tight);
    assert_ok(tactus_integrator_reset(run.integrator, (double[]){1, 1}, NULL, &error));
    assert_ok(tactus_integrator_run(run.integrator, &error));
    assert_fails(tactus_integrator_set_state(run.integrator, (double[]){-1, 1}, &error),
                 TACTUS_FAILED, "no consistent values");
    assert_close(run_error(&run, (double[]){exp(-1), exp(-0.5)}, 0), 0, 1e-8);
    run_release(&run);
}

TEST(a_reset_takes_new_values) {
    tactus_error error;
    Run run = run_solve(DECAY(""), tight);
    assert_ok(tactus_integrator_reset(run.integrator, (double[]){3}, (double[]){2}, &error));
    double states[3];
    assert_ok(
        tactus_integrator_states_at(run.integrator, 3, (double[]){1, 0, 0.25}, states, &error));
    assert_close(states[0], 3 * exp(-2), 1e-9);
    assert_close(states[1], 3, 0);
    assert_close(states[2], 3 * exp(-0.5), 1e-9);
    run_release(&run);
}

/* x' = -x, undefined below the limit in `data` and past t = 5. */
static tactus_reply guarded(double t, const double *x, double *f, const tactus_context *context) {
    f[0] = -x[0];
    return t > 5 ? TACTUS_STOP : x[0] < *(double *)context->data ? TACTUS_RETRY : TACTUS_CONTINUE;
}

static void run_guarded(const char *method, double limit, const char *text, double earliest,
                        double latest) {
    tactus_error error;
    tactus_model *model;
    tactus_settings *settings;
    tactus_integrator *integrator;
    assert_ok(tactus_model_create(
        &(tactus_model_functions){.size = sizeof(tactus_model_functions), .rhs = guarded}, &limit,
        1, (double[]){1}, &model, &error));
    assert_ok(tactus_settings_create("{\"Integrator Settings\": {\"Final Time\": 9}}", &settings,
                                     &error));
    assert_ok(tactus_settings_set_method(settings, method, &error));
    assert_ok(tactus_integrator_create(model, settings, &integrator, &error));
    const tactus_status status = tactus_integrator_run(integrator, &error);
    const double t = tactus_integrator_time(integrator);
    CHECK(status == TACTUS_FAILED && strstr(error.message, text) && t > earliest && t < latest,
          "%s at %g: %s", method, t, error.message);
    tactus_integrator_destroy(integrator);
    tactus_settings_destroy(settings);
    tactus_model_destroy(model);
}

static void callback_answers(const char *method) {
    run_guarded(method, 0.5, "still fails", 0.99 * log(2), 1.05 * log(2));
    run_guarded(method, 0, "stopped the run", 3, 5.1);
}

/* Stiff enough for every method to need a Jacobian; one call in 101 fails. */
static tactus_reply flaky(double t, const double *x, double *f, const tactus_context *context) {
    f[0] = -200 * (x[0] - cos(t)) - sin(t);
    return ++*(int *)context->data % 101 == 0 ? TACTUS_RETRY : TACTUS_CONTINUE;
}

static void passing_failures(const char *method) {
    tactus_error error;
    tactus_model *model;
    tactus_settings *settings;
    tactus_integrator *integrator;
    int calls = 0;
    double x = 1;
    assert_ok(tactus_model_create(
        &(tactus_model_functions){.size = sizeof(tactus_model_functions), .rhs = flaky}, &calls, 1,
        &x, &model, &error));
    assert_ok(tactus_settings_create("{\"Integrator Settings\": {\"Final Time\": 200}}", &settings,
                                     &error));
    assert_ok(tactus_settings_set_method(settings, method, &error));
    assert_ok(tactus_settings_set_tolerances(settings, 1e-5, 1e-5, &error));
    assert_ok(tactus_integrator_create(model, settings, &integrator, &error));
    CHECK(tactus_integrator_advance(integrator, 200, &x, &error) == TACTUS_OK, "%s: %s", method,
          error.message);
    assert_close(x, cos(200), 1e-3);
    assert_true(calls > 202);
    tactus_integrator_destroy(integrator);
    tactus_settings_destroy(settings);
    tactus_model_destroy(model);
}

TEST(a_passing_failure_is_not_remembered) {
    for_adaptive_methods(0, passing_failures);
}

TEST(a_callback_can_ask_for_a_retry_or_a_stop) {
    for_adaptive_methods(0, callback_answers);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_observer_sees_every_step_and_can_halt_the_run),
        cmocka_unit_test(rows_come_at_the_times_asked_for),
        cmocka_unit_test(a_late_observer_gets_no_rows_of_the_past),
        cmocka_unit_test(a_new_state_and_a_reset_are_not_mixed_up_with_the_global_error),
        cmocka_unit_test(a_passing_failure_is_not_remembered),
        cmocka_unit_test(settings_that_do_not_go_together_are_refused),
        cmocka_unit_test(the_final_time_is_matched_interpolated_or_stepped_over),
        cmocka_unit_test(a_run_goes_on_past_its_end_and_from_a_new_state),
        cmocka_unit_test(a_point_of_a_fixed_grid_is_not_overshot),
        cmocka_unit_test(a_step_past_the_end_leaves_no_stale_node),
        cmocka_unit_test(a_reset_keeps_the_branch_and_a_failed_restart_the_state),
        cmocka_unit_test(a_reset_takes_new_values),
        cmocka_unit_test(a_callback_can_ask_for_a_retry_or_a_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Events, breakpoints and discontinuities, with every adaptive stepper. */
#include "tests/support/methods.h"

#define FILE_OF(states, equations, extra, settings)                                                \
    "{`Model`: {`States`: {" states "}, `Equations`: [" equations "]" extra                        \
    "}, `Integrator Settings`: {" settings "}}"
#define EVENTS(list) ", `Events`: {" list "}"
#define BALL(direction, factor, final)                                                             \
    FILE_OF("`h`: 1, `v`: 0", "`h' = v`, `v' = -2`",                                               \
            EVENTS("`bounce`: {`Zero Of`: `h`, `Direction`: " direction                            \
                   ", `Assign`: {`v`: `-" factor "*v`}}"),                                         \
            "`Final Time`: " final)

typedef struct Outcome {
    const char *method;
    tactus_status status;
    tactus_error error;
    double tolerance; /* that the method should meet */
    double t, x[4], times[64];
    int count;
} Outcome;

static tactus_reply note_event(tactus_integrator *integrator, const char *name, double t,
                               void *data) {
    (void)integrator, (void)name;
    Outcome *outcome = data;
    if (outcome->count < 64)
        outcome->times[outcome->count] = t;
    outcome->count++;
    return TACTUS_CONTINUE;
}

static Outcome try_run(const char *source, const char *method) {
    const int order = method_named(method)->max_order;
    Outcome outcome = {.method = method, .tolerance = order == 1 ? 2e-2 : order == 2 ? 1e-3 : 2e-5};
    const double rtol = order <= 2 ? 1e-6 : 1e-8;
    Run run = run_build(source, (RunOptions){.method = method, .rtol = rtol, .atol = rtol});
    tactus_error error;
    assert_ok(tactus_integrator_observe(
        run.integrator, &(tactus_observer){.size = sizeof(tactus_observer), .event = note_event},
        &outcome, &error));
    outcome.status = tactus_integrator_run(run.integrator, &outcome.error);
    outcome.t = tactus_integrator_time(run.integrator);
    memcpy(outcome.x, run_state(&run), tactus_model_size(run.model) * sizeof(double));
    run_release(&run);
    return outcome;
}

static void expect(const Outcome *outcome, double got, double expected, double scale) {
    CHECK(fabs(got - expected) <= outcome->tolerance * scale, "%s: %.12g, not %.12g",
          outcome->method, got, expected);
}

static Outcome run_with_events(const char *source, const char *method, int count,
                               const double *times) {
    const Outcome outcome = try_run(source, method);
    CHECK(outcome.status == TACTUS_OK, "%s: %s", method, outcome.error.message);
    CHECK(outcome.count == count, "%s: %d events, not %d", method, outcome.count, count);
    for (int k = 0; times && k < count; k++)
        expect(&outcome, outcome.times[k], times[k], fabs(times[k]));
    return outcome;
}

static void several_zeros(const char *method) {
    run_with_events(FILE_OF("`x`: 0", "`x' = 1`",
                            EVENTS("`zero`: {`Zero Of`: `(x - 2)*(x - 2.001)*(x - 7)`}"),
                            "`Final Time`: 9"),
                    method, 3, (double[]){2, 2.001, 7});
    run_with_events(FILE_OF("`x`: 0", "`x' = 0`",
                            EVENTS("`up`: {`Zero Of`: `sin(40*t)`, `Direction`: 1}"),
                            "`Final Time`: 100"),
                    method, 636, NULL);
    run_with_events(FILE_OF("`x`: 0", "`x' = 0`", EVENTS("`touch`: {`Zero Of`: `(t - 0.7123)^2`}"),
                            "`Final Time`: 2"),
                    method, 0, NULL);
}

static void bounces(const char *method) {
    const double times[] = {1, 2, 2.5, 2.75, 2.875};
    run_with_events(BALL("-1", "0.5", "2.9"), method, 5, times);
    const Outcome outcome = run_with_events(BALL("0", "0.5", "2.9"), method, 5, times);
    assert_true(outcome.x[0] > 0);
}

static void piles_up(const char *method) {
    const Outcome ball = try_run(BALL("-1", "0.5", "5"), method),
                  dull = try_run(BALL("0", "0.01", "5"), method);
    CHECK(ball.status == TACTUS_FAILED && strstr(ball.error.message, "'bounce'"), "%s: %s", method,
          ball.error.message);
    CHECK(dull.status == TACTUS_FAILED && strstr(dull.error.message, "'bounce'"), "%s: %s", method,
          dull.error.message);
    /* Bounces lower than the tolerance, which last about its square root, are not accurate. */
    expect(&ball, ball.t, 3, 25);
    /* Here the bounces vanish in the rounding of the height long before they do in that of time. */
    const Outcome raised =
        try_run(FILE_OF("`h`: 1001, `v`: 0", "`h' = v`, `v' = -2`",
                        EVENTS("`bounce`: {`Zero Of`: `h - 1000`, `Assign`: {`v`: `-0.5*v`}}"),
                        "`Final Time`: 5"),
                method);
    CHECK(raised.status == TACTUS_FAILED && strstr(raised.error.message, "'bounce'") &&
              raised.t < 3.1,
          "%s falls through the floor", method);
    const Outcome slide =
        try_run(FILE_OF("`x`: 1", "`x' = if(x > 0, -1, 1)`", "", "`Final Time`: 2"), method);
    CHECK(slide.status == TACTUS_FAILED && strstr(slide.error.message, "x > 0"), "%s: %s", method,
          slide.error.message);
    expect(&slide, slide.t, 1, 1);
}

static void on_the_surface_and_at_one_instant(const char *method) {
    const Outcome launch = run_with_events(
        FILE_OF("`h`: 0, `v`: 1", "`h' = v`, `v' = -2`",
                EVENTS("`landing`: {`Zero Of`: `h`, `Terminate`: true}"), "`Final Time`: 1e6"),
        method, 1, (double[]){1});
    expect(&launch, launch.x[1], -1, 1);
    const Outcome both = run_with_events(
        FILE_OF("`x`: 0, `n`: 0", "`x' = 0.1`, `n' = 0`",
                EVENTS("`a`: {`Zero Of`: `x - 0.07`, `Assign`: {`x`: `1`, `n`: `n + 1`}}, `b`: "
                       "{`Zero Of`: `3*x - 0.21`, `Assign`: {`n`: `n + 2`}}"),
                ""),
        method, 2, (double[]){0.7, 0.7});
    expect(&both, both.x[1], 3, 1e-6);
    run_with_events(FILE_OF("`x`: 0", "`x' = 1`",
                            EVENTS("`end`: {`Zero Of`: `t - 1`}, `break`: {`Zero Of`: `t - 0.5`}"),
                            "`Breakpoints`: [0.5]"),
                    method, 2, (double[]){0.5, 1});
}

static void backward_and_at_any_scale(const char *method) {
    run_with_events(
        FILE_OF(
            "`x`: 1", "`x' = 1e17*x`",
            EVENTS("`half`: {`Zero Of`: `1e-30*(x - 0.5)`, `Direction`: -1, `Terminate`: true}"),
            "`Final Time`: -5e-17"),
        method, 1, (double[]){-1e-17 * log(2)});
    const Outcome late =
        run_with_events(FILE_OF("`x`: 1", "`x' = -x`",
                                EVENTS("`half`: {`Zero Of`: `x - 0.5`, `Assign`: {`x`: `1`}}"),
                                "`Initial Time`: 1e12, `Final Time`: 1000000000002"),
                        method, 2, NULL);
    expect(&late, late.x[0], 4 * exp(-2), 1);
}

static void pulses(const char *method) {
    static const char *const sources[] = {
        FILE_OF("`q`: 0", "`q' = max(0, 1 - abs(t - 50))`", "", "`Final Time`: 100"),
        FILE_OF("`q`: 0", "`q' = if(t >= 40, if(t <= 40.001, 1000, 0), 0)`", "",
                "`Final Time`: 100"),
        FILE_OF("`q`: 0", "`q' = if(abs(t - 40) < 0.0005, 1000, 0)`", "", "`Final Time`: 100"),
        FILE_OF("`q`: 0", "`q' = -10*(fmod(t, 1) < 0.01)`", "",
                "`Initial Time`: 10.5, `Final Time`: 0.5"),
        FILE_OF("`q`: 0", "`q' = if(t < 1, 0, if(t > 2, 0, 1))`", "",
                "`Final Time`: 3, `Breakpoints`: [2, 1, 1.0000000000000002, 3, 7]"),
    };
    for (int k = 0; k < 5; k++) {
        const Outcome outcome = run_with_events(sources[k], method, 0, NULL);
        expect(&outcome, outcome.x[0], 1, 0.1);
    }
    const Outcome tank = run_with_events(
        FILE_OF("`x`: 1", "`x' = -1 - if(x > 0, sqrt(x), 0)`", "", "`Final Time`: 2"), method, 0,
        NULL);
    expect(&tank, tank.x[0], -2 * log(2), 1);
}

static void algebraic_states(const char *method) {
    const Outcome dose =
        run_with_events(FILE_OF("`x`: 1, `z`: 2", "`x' = -z`, `0 = z^3 - 8*x^3`",
                                EVENTS("`low`: {`Zero Of`: `z - 1`, `Assign`: {`x`: `z`}}"), ""),
                        method, 2, (double[]){log(2) / 2, log(2)});
    expect(&dose, dose.x[1], 8 * exp(-2), 1);
    run_with_events(FILE_OF("`x`: 0, `z`: 0", "`x' = 1`, `0 = z^3 + z - 2*sin(x)`",
                            EVENTS("`half`: {`Zero Of`: `z - 0.5`}"), "`Final Time`: 20"),
                    method, 7, NULL);
    run_with_events(
        FILE_OF("`x`: 1, `z`: 1", "`x' = 1`, `0 = z*x - 1`",
                EVENTS("`end`: {`Zero Of`: `x - 1.5`, `Terminate`: true, `Assign`: {`x`: `0`}}"),
                ""),
        method, 1, (double[]){0.5});
    run_with_events(FILE_OF("`x`: 0, `z`: 0", "`x' = 0.1`, `0 = z - sin(2*t)`",
                            EVENTS("`zero`: {`Zero Of`: `z - 0.5`}"), "`Final Time`: 4"),
                    method, 3, (double[]){M_PI / 12, 5 * M_PI / 12, 13 * M_PI / 12});
}

TEST(several_zeros_in_one_step_are_all_found) {
    for_adaptive_methods(0, several_zeros);
}
TEST(a_ball_bounces_once_each_time) {
    for_adaptive_methods(0, bounces);
}
TEST(events_that_pile_up_fail_by_name) {
    for_adaptive_methods(0, piles_up);
}
TEST(a_start_on_the_surface_and_simultaneous_events) {
    for_adaptive_methods(0, on_the_surface_and_at_one_instant);
}
TEST(events_work_backward_and_at_any_scale) {
    for_adaptive_methods(0, backward_and_at_any_scale);
}
TEST(no_pulse_is_stepped_over) {
    for_adaptive_methods(0, pulses);
}
TEST(algebraic_states_follow_and_trigger_events) {
    for_adaptive_methods(1, algebraic_states);
}

/* The model sees which side of the breakpoint it is on, with no switch to help it. */
static tactus_reply jump(double t, const double *x, double *f, const tactus_context *context) {
    (void)x, (void)context;
    f[0] = t < 0.3 ? 1 : t > 0.3 && t <= 1 ? -2 : NAN;
    return TACTUS_CONTINUE;
}

static void correct_side(const char *method) {
    tactus_error error;
    tactus_model *model;
    tactus_settings *settings;
    tactus_integrator *integrator;
    double x = 0;
    assert_ok(tactus_model_create(
        &(tactus_model_functions){.size = sizeof(tactus_model_functions), .rhs = jump}, NULL, 1, &x,
        &model, &error));
    assert_ok(tactus_settings_create("{\"Integrator Settings\": {\"Breakpoints\": [0.3]}}",
                                     &settings, &error));
    assert_ok(tactus_settings_set_method(settings, method, &error));
    assert_ok(tactus_integrator_create(model, settings, &integrator, &error));
    assert_ok(tactus_integrator_advance(integrator, 1, &x, &error));
    CHECK(fabs(x + 1.1) < 1e-9 && tactus_integrator_statistics(integrator)->rejected_steps == 0,
          "%s: %.15g, or a rejection", method, x);
    tactus_integrator_destroy(integrator);
    tactus_settings_destroy(settings);
    tactus_model_destroy(model);
}

TEST(breakpoints_and_the_end_are_evaluated_from_the_correct_side) {
    for_adaptive_methods(0, correct_side);
}

static void undefined_beyond(const char *method) {
    const Outcome outcome = try_run(
        FILE_OF("`x`: 1", "`x' = -1`",
                EVENTS("`low`: {`Zero Of`: `log(x) + 2`, `Terminate`: true}"), "`Final Time`: 100"),
        method);
    CHECK(outcome.status == TACTUS_OK && fabs(outcome.t - (1 - exp(-2))) < 1e-7, "%s: t = %g",
          method, outcome.t);
}

TEST(a_function_may_be_undefined_well_past_its_zero) {
    for_adaptive_methods(0, undefined_beyond);
}

TEST(rounding_in_an_algebraic_state_does_not_repeat_an_event) {
    Run run = run_solve(
        FILE_OF("`x`: 0, `z`: 0, `n`: 0", "`x' = 1`, `exp(z) + z = 1 + 2*sin(x)`, `n' = 0`",
                EVENTS("`up`: {`Zero Of`: `z - 0.2`, `Direction`: 1, `Assign`: {`n`: `n + 1`}}"),
                "`Final Time`: 628.4185307179587"),
        (RunOptions){.method = "rosw:rodas5p", .rtol = 1e-4, .atol = 1e-6});
    assert_int_equal(run_statistics(&run)->events, 100);
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(several_zeros_in_one_step_are_all_found),
        cmocka_unit_test(a_ball_bounces_once_each_time),
        cmocka_unit_test(events_that_pile_up_fail_by_name),
        cmocka_unit_test(a_start_on_the_surface_and_simultaneous_events),
        cmocka_unit_test(events_work_backward_and_at_any_scale),
        cmocka_unit_test(no_pulse_is_stepped_over),
        cmocka_unit_test(rounding_in_an_algebraic_state_does_not_repeat_an_event),
        cmocka_unit_test(a_function_may_be_undefined_well_past_its_zero),
        cmocka_unit_test(algebraic_states_follow_and_trigger_events),
        cmocka_unit_test(breakpoints_and_the_end_are_evaluated_from_the_correct_side),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

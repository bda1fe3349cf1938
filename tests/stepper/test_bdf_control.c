/* The BDF controls' decisions, and the state machine, on a stepper whose errors are scripted. */
#include "stepper/registry.h"
#include "tests/support/check.h"

typedef struct Script {
    Stepper stepper;
    Arena arena;
    System system;
    Context context;
    StepControl *control;
    double t;
    double terms[7]; /* (j + 1) E_j by order j */
    int iterations;
} Script;

static double order_error(Stepper *stepper, int order) {
    return ((const Script *)stepper)->terms[order] / (order + 1);
}

static const StepperKind scripted = {.order_error = order_error};

/* The interval is [0, 1000]. The state is 0, so that weights are 1e6 with the BDF control. */
static void script_open(Script *script, const StepControlKind *kind, const char *keys,
                        double xdot) {
    *script = (Script){.stepper = {.kind = &scripted,
                                   .context = &script->context,
                                   .traits = {.order = 5, .judged_when_fixed = true}},
                       .system.span = 1000,
                       .terms = {0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6}};
    Space *space = &script->system.space;
    space_initialize(space, &script->arena, 1, NULL, 1, &script->system.statistics);
    tolerance_initialize(&script->system.tolerance, space);
    script->context = (Context){.arena = &script->arena,
                                .system = &script->system,
                                .space = space,
                                .tolerance = &script->system.tolerance,
                                .x = vector_create(space),
                                .xdot = vector_create(space),
                                .error = vector_create(space),
                                .final_time = 1000,
                                .direction = 1};
    script->context.xdot->data[0] = xdot;
    char json[256] = {0};
    for (int i = 0; keys[i]; i++)
        json[i] = (char)(keys[i] == '`' ? '"' : keys[i]);
    cJSON *values = cJSON_Parse(json);
    assert_non_null(values);
    const Section section = {schema_create(&script->arena, &kind->part), values};
    tactus_error error;
    assert_ok(kind->create(kind, &script->stepper, section, &script->control, &error));
    cJSON_Delete(values);
    assert_int_equal(script->control->state, UNINITIALIZED);
    control_initialize(script->control);
}

static void request(Script *script) {
    tactus_error error;
    const Request unlimited = {.size = INFINITY, .remaining = INFINITY, .t = script->t};
    assert_ok(control_set_requested_size(script->control, &unlimited, &error));
}

/* An attempt with this error in units of the absolute tolerance; NAN for a failed solve. */
static bool attempt(Script *script, double error) {
    StepControl *control = script->control;
    control->step =
        (Step){.t = script->t, .h = control_next_size(control), .order = control->order};
    control->correction = (Correction){
        .converged = !isnan(error), .error_scale = 1, .iterations = script->iterations};
    script->context.error->data[0] = error * script->system.tolerance.absolute;
    control_set_correction(control);
    return control_accept(control);
}

static void assert_next(const Script *script, int order, double ratio) {
    assert_int_equal(script->control->order, order);
    assert_close(script->control->size / script->control->step.h, ratio, 1e-14);
}

/* Passes a step that is under way, and checks what is proposed next. */
static void finish(Script *script, int order, double ratio) {
    assert_true(attempt(script, 0.99));
    control_complete(script->control);
    script->t += script->control->step.h;
    assert_next(script, order, ratio);
}

static void pass(Script *script, int order, double ratio) {
    request(script);
    finish(script, order, ratio);
}

static void fail_once(Script *script, double error, int order, double ratio) {
    assert_false(attempt(script, error));
    assert_true(control_reject(script->control));
    assert_next(script, order, ratio);
}

TEST(the_states_follow_each_other) {
    Script script;
    script_open(&script, &bdf_control, "{}", 0);
    StepControl *control = script.control;
    assert_int_equal(control->state, BEFORE_FIRST_STEP);
    request(&script);
    control_next_size(control);
    assert_int_equal(control->state, MID_STEP);
    assert_false(control_accept(control));
    tactus_error error;
    assert_fails(control_set_requested_size(control, &(Request){0}, &error), TACTUS_FAILED, "turn");
    assert_false(attempt(&script, 1.01));
    assert_int_equal(control->state, AFTER_CORRECTION);
    assert_close(control->error, 1.01, 1e-15);
    assert_true(control_reject(control));
    assert_int_equal(control->state, READY_FOR_NEXT_STEP);
    finish(&script, 1, 2);
    assert_int_equal(control->state, READY_FOR_NEXT_STEP);
    control_initialize(control);
    pass(&script, 2, 2);
    arena_release(&script.arena);
}

static double first_size(const char *keys, double xdot) {
    Script script;
    script_open(&script, &bdf_control, keys, xdot);
    request(&script);
    const double size = control_next_size(script.control);
    arena_release(&script.arena);
    return size;
}

TEST(the_first_step) {
    assert_close(first_size("{}", 0), 1, 0);
    assert_close(first_size("{}", 1), 1e-6 / sqrt(2), 1e-20);
    assert_close(first_size("{`magicNumbers`: {`h0_safety`: 5}}", 1), 2e-7 * sqrt(2), 1e-20);
    assert_close(first_size("{`stopTime`: 2, `magicNumbers`: {`h0_max_factor`: 0.25}}", 0), 0.5, 0);
    assert_close(first_size("{`stopTime`: -2}", 0), 1, 0);
    assert_close(first_size("{`magicNumbers`: {`maxTimeStep`: 0.5}}", 0), 0.5, 0);
    assert_close(first_size("{`magicNumbers`: {`h_max_inv`: 4}}", 0), 0.25, 0);
    assert_close(first_size("{`absErrTol`: 0}", 1), 0.1, 1e-15);
    assert_true(first_size("{}", 1e300) > 0);
}

TEST(start_up_lasts_until_the_highest_order) {
    Script script;
    script_open(&script, &bdf_control,
                "{`maxOrder`: 3, `magicNumbers`: {`h_phase0_incr`: 3, `r_hincr`: 1.5}}", 1);
    pass(&script, 2, 3);
    pass(&script, 3, 3);
    pass(&script, 3, 1.5);
    arena_release(&script.arena);
}

/* At order 1 the ratio is (r_safety T_1 / 2 + r_fudge)^(-1/2). */
TEST(the_step_grows_stays_or_shrinks) {
    Script script;
    script_open(&script, &bdf_control,
                "{`maxOrder`: 1, `magicNumbers`: {`r_safety`: 4, `r_fudge`: 0.01, `r_max`: 0.8,"
                "`r_min`: 0.2, `r_hincr_test`: 4}}",
                1);
    const double cases[][2] = {{4.01, 2},   {3.99, 1},  {1.01, 1},
                               {0.99, 0.8}, {0.5, 0.5}, {0.1, 0.2}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        script.terms[1] = (pow(cases[i][0], -2) - 0.01) / 2;
        pass(&script, 1, cases[i][1]);
    }
    arena_release(&script.arena);
}

/* Ends start-up at this order, by a failure. The terms are then those given. */
static void reach_order(Script *script, const char *keys, int order, const double terms[4]) {
    script_open(script, &bdf_control, keys, 1);
    for (int k = 2; k <= order; k++)
        pass(script, k, 2);
    request(script);
    fail_once(script, NAN, order, 0.125);
    memcpy(script->terms + 1, terms, 4 * sizeof(double));
}

/* Terms between 0.26 and 0.99 keep the step at every order. */
static void assert_order_after(const char *keys, int order, int steps, int next, double first,
                               double second, double third, double fourth) {
    Script script;
    reach_order(&script, keys, order, (const double[]){first, second, third, fourth});
    for (int i = 1; i <= steps; i++)
        pass(&script, i < steps ? order : next, 1);
    arena_release(&script.arena);
}

TEST(the_order_follows_the_terms) {
    assert_order_after("{}", 3, 5, 4, 0.9, 0.8, 0.7, 0.6);
    assert_order_after("{}", 3, 9, 3, 0.9, 0.8, 0.7, 0.75);
    assert_order_after("{}", 3, 5, 2, 0.9, 0.6, 0.7, 0.65);
    assert_order_after("{}", 3, 1, 2, 0.5, 0.6, 0.7, 0.3);
    assert_order_after("{}", 3, 9, 3, 0.9, 0.6, 0.7, NAN);
    assert_order_after("{`minOrder`: 3}", 3, 9, 3, 0.5, 0.6, 0.7, 0.8);
    assert_order_after("{}", 2, 1, 1, 0.9, 0.5, 0.3, 0.3);
    assert_order_after("{`magicNumbers`: {`Tkm1_Tk_safety`: 0.5}}", 2, 4, 3, 0.9, 0.5, 0.3, 0.3);
    assert_order_after("{}", 1, 3, 2, 0.9, 0.4, 0.3, 0.3);
    assert_order_after("{`magicNumbers`: {`Tkp1_Tk_safety`: 0.4}}", 1, 9, 1, 0.9, 0.4, 0.3, 0.3);
}

TEST(repeated_failures_lower_the_order_and_end_the_step) {
    Script script;
    reach_order(&script, "{`magicNumbers`: {`r_factor`: 0.6, `r_fudge`: 0, `max_LET_fail`: 4}}", 3,
                (const double[]){90, 80, 32, 0});
    script.terms[3] = 1;
    finish(&script, 3, 1);
    script.terms[3] = 32;
    request(&script);
    fail_once(&script, 2, 3, 0.3);
    fail_once(&script, 2, 3, 0.125);
    fail_once(&script, 2, 1, 0.125);
    assert_false(attempt(&script, 2));
    assert_false(control_reject(script.control));
    arena_release(&script.arena);
}

TEST(the_step_stays_above_its_least_size) {
    Script script;
    script_open(&script, &bdf_control, "{`magicNumbers`: {`minTimeStep`: 0.5}}", 0);
    request(&script);
    fail_once(&script, NAN, 1, 0.5);
    arena_release(&script.arena);
}

TEST(the_ramp_holds_after_a_failure) {
    Script script;
    script_open(&script, &bdf_ramping_control,
                "{`Number of Constant First Order Steps`: 2, `Max Order`: 3,"
                "`Use LET To Determine Step Acceptance`: `TRUE`, `Min Step Size`: 4e-4}",
                0);
    pass(&script, 1, 1);
    pass(&script, 2, 1);
    request(&script);
    fail_once(&script, 1.01, 2, 0.5);
    finish(&script, 2, 1);
    pass(&script, 3, 1.2);
    pass(&script, 3, 1.2);
    request(&script);
    fail_once(&script, NAN, 3, 4e-4 / 7.2e-4);
    assert_false(attempt(&script, NAN));
    assert_false(control_reject(script.control));
    arena_release(&script.arena);
}

TEST(the_ramp_heeds_least_order_and_iterations) {
    Script script;
    script_open(&script, &bdf_ramping_control,
                "{`Min Order`: 3, `Max Order`: 3, `Number of Constant First Order Steps`: 4,"
                "`Restrict Step Size Increase by Number of Nonlinear Iterations`: `TRUE`}",
                0);
    pass(&script, 2, 1);
    pass(&script, 3, 1);
    pass(&script, 3, 1);
    script.iterations = 2;
    pass(&script, 3, 1);
    script.iterations = 1;
    pass(&script, 3, 1.2);
    assert_true(attempt(&script, 1e9));
    arena_release(&script.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_states_follow_each_other),
        cmocka_unit_test(the_first_step),
        cmocka_unit_test(start_up_lasts_until_the_highest_order),
        cmocka_unit_test(the_step_grows_stays_or_shrinks),
        cmocka_unit_test(the_order_follows_the_terms),
        cmocka_unit_test(repeated_failures_lower_the_order_and_end_the_step),
        cmocka_unit_test(the_step_stays_above_its_least_size),
        cmocka_unit_test(the_ramp_holds_after_a_failure),
        cmocka_unit_test(the_ramp_heeds_least_order_and_iterations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

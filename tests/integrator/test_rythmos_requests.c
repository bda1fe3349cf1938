/* The integration controls. */
#include "tests/integrator/rythmos.h"

#define FORWARD STEPPER("Forward Euler") "}"
#define RAMP(keys) REQUESTS("Ramping", "`Take Variable Steps`: false, " keys)

TEST(simple_requests) {
    const Trace *trace =
        trace_run(SINCOS UNTIL(-1) FIXED("`Fixed dt`: 0.4, `Number of Time Steps`: 7") FORWARD);
    assert_int_equal(trace->count, 3);
    assert_sizes(trace->steps, -0.4, -0.4, -0.2);

    assert_int_equal(trace_run(SINCOS FIXED("`Number of Time Steps`: 4900") FORWARD)->count, 4900);

#define LOOSE EULER("Simple", "`Solution Change Absolute Tolerance`: 10") "}"
    assert_sizes(trace_run(SINCOS REQUESTS("Simple", "`Max dt`: 0.3") LOOSE)->steps, 0.3, 0.3, 0.3);
    assert_sizes(trace_run(SINCOS INTEGRATOR("`Final Time`: 2, `Land On Final Time`: false")
                               REQUESTS("Simple", "`Max dt`: -1") LOOSE)
                     ->steps,
                 2);
}

TEST(equal_steps_need_no_extra_one_without_landing) {
    for (int count = 90; count <= 110; count++)
        assert_int_equal(
            trace_run(FORMAT(SINCOS INTEGRATOR("`Final Time`: 3, `Land On Final Time`: false")
                                 FIXED("`Number of Time Steps`: %d") FORWARD,
                             count))
                ->count,
            count);
}

TEST(the_ramp_and_its_limits) {
    assert_sizes(trace_run(SINCOS RAMP("`Initial dt`: 0.01, `Number of Initial Constant Steps`: 2,"
                                       "`Number of Ramping Steps`: 2, `Ramping Factor`: 3") FORWARD)
                     ->steps,
                 0.01, 0.01, 0.03, 0.09, 0.09, 0.09);
    assert_sizes(trace_run(SINCOS UNTIL(-1) RAMP("`Initial dt`: 0.01, `Ramping Factor`: 2,"
                                                 "`Min dt`: 0.03, `Max dt`: 0.1") FORWARD)
                     ->steps,
                 -0.03, -0.06, -0.1, -0.1);
}

TEST(variable_steps_stay_below_the_end_of_the_ramp) {
    const Trace *trace =
        trace_run(SINCOS REQUESTS("Ramping", "`Initial dt`: 1e-3, `Number of Ramping Steps`: 3,"
                                             "`Ramping Factor`: 2") BDF("") "}");
    double largest = 0;
    for (int i = 3; i < trace->count; i++)
        largest = fmax(largest, trace->steps[i].h);
    assert_close(largest, 8e-3, 1e-15);
}

/* On x' = 2 t from 0 the first correction is 2 h^2, so steps up to 0.1 pass. */
#define RETRIED(keys)                                                                              \
    ODE("`x`: 0", "`x' = 2*t`")                                                                    \
    UNTIL(10)                                                                                      \
    RAMP("`Initial dt`: 0.3, `Number of Ramping Steps`: 1, " keys)                                 \
    EULER("Simple", "`Solution Change Relative Tolerance`: 0,"                                     \
                    "`Solution Change Absolute Tolerance`: 0.02")                                  \
    "}"

TEST(a_failed_step_of_the_ramp_shrinks) {
    const Trace *trace = trace_run(RETRIED("`Ramping Factor`: 2"));
    assert_sizes(trace->rejected, 0.6, 0.3, 0.15);
    assert_sizes(trace->steps, 0.075);
}

static void assert_gives_up(const char *source, int failures) {
    const Trace *trace = trace_try(source, (RunOptions){0});
    assert_int_equal(trace->status, TACTUS_FAILED);
    assert_int_equal(trace->count, 0);
    assert_int_equal(trace->rejected_count, failures);
}

TEST(retries_end) {
    assert_gives_up(RETRIED("`Ramping Factor`: 2, `Maximum Number of Step Failures`: 2"), 3);
    assert_gives_up(RETRIED("`Ramping Factor`: 2, `Min dt`: 0.4"), 2);
    assert_gives_up(RETRIED("`Ramping Factor`: 1"), 1);
}

TEST(requests_without_a_size_are_refused) {
    assert_refused(SINCOS FIXED("`Fixed dt`: 0") FORWARD, "Fixed dt", "Number of Time Steps");
    assert_refused(SINCOS REQUESTS("Simple", "`Max dt`: 0") BDF("") "}", "Strategy/Max dt", "0");
    assert_refused(SINCOS RAMP("`Ramping Factor`: 2") FORWARD, "Strategy/Initial dt", "positive");
    assert_refused(SINCOS RAMP("`Min dt`: 0.2, `Max dt`: 0.1") FORWARD, "Max dt", "Min dt");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(simple_requests),
        cmocka_unit_test(equal_steps_need_no_extra_one_without_landing),
        cmocka_unit_test(the_ramp_and_its_limits),
        cmocka_unit_test(variable_steps_stay_below_the_end_of_the_ramp),
        cmocka_unit_test(a_failed_step_of_the_ramp_shrinks),
        cmocka_unit_test(retries_end),
        cmocka_unit_test(requests_without_a_size_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* converge, compare and stability, against known orders and published stability limits. */
#include <stdio.h>

#include "tests/cli/run_files.h"

TEST(converge_shows_the_order_against_an_exact_solution) {
    const char *table = assert_done(TACTUS("converge", "wave.json", "--method=rk:4", "--steps=40",
                                           "--plot=order.svg"))
                            .out;
    assert_contains(table, "the exact solution");
    assert_close(number_after(table, "observed order:"), 4, 0.05);
    assert_contains(scratch_read("order.svg", NULL), ">slope 4<");
}

TEST(converge_measures_against_a_fine_run) {
    const char *table = assert_done(TACTUS("converge", "decay.json", "--method=theta", "--dt=0.25",
                                           "--set=Theta=1", "--levels=7"))
                            .out;
    double steps, size, evaluations, error;
    char *at = strstr(table, "order\n") + 6;
    steps = strtod(at, &at), size = strtod(at, &at), evaluations = strtod(at, &at);
    error = strtod(at, &at);
    assert_true(steps == 4 && size == 0.25 && evaluations >= 4);
    assert_close(error, pow(1.5, -4) - exp(-2), 1e-5);
    assert_close(number_after(table, "observed order:"), 1, 0.02);
}

TEST(converge_takes_no_order_from_round_off) {
    const char *table =
        assert_done(TACTUS("converge", "wave.json", "--method=rk:5dp", "--steps=100", "--levels=9"))
            .out;
    assert_contains(table, "too small to measure");
    assert_close(number_after(table, "observed order:"), 5, 0.15);
    assert_exits(TACTUS("converge", "wave.json", "--levels=1"), 2, "--levels");
    assert_exits(TACTUS("converge", "blow-up.json", "--method=rk:4"), 1, "the fine run");
}

TEST(converge_passes_over_unstable_steps_unless_they_are_asked_for) {
    scratch_write("fast.json", "{`Model`: {`States`: {`x`: 1},"
                               " `Equations`: [`x' = -1000*(x - cos(t))`]}}");
    const char *table = assert_done(TACTUS("converge", "fast.json", "--method=euler")).out;
    assert_close(number_after(table, "order\n"), 640, 0); /* it is stable from 500 steps on */
    assert_exits(TACTUS("converge", "fast.json", "--method=rk:4", "--steps=80", "--levels=2",
                        "--set=Final Time=4"),
                 1, "even the finest");
}

TEST(compare_gives_up_an_explicit_method_on_a_stiff_model) {
    scratch_write("stiff.json", "{`Model`: {`States`: {`x`: 1},"
                                " `Equations`: [`x' = -1e12*(x - cos(t)) - sin(t)`]}}");
    const char *table =
        assert_done(TACTUS("compare", "stiff.json", "--method=rk:5dp, radau", "--plot=work.svg"))
            .out;
    assert_contains(table, "rk:5dp               failed, or too slow");
    assert_contains(table, "Use: --method radau --rtol");
    assert_contains(scratch_read("work.svg", NULL), ">radau<");
    assert_exits(TACTUS("compare", "stiff.json", "--method=radau,rk:4"), 2, "'rk:4'");
}

TEST(the_advice_of_compare_reaches_the_target) {
    const char *table = assert_done(TACTUS("compare", "decay.json", "--target=1e-4")).out;
    char method[96], rtol[32], atol[32];
    assert_contains(table, "\nauto ");
    assert_int_equal(sscanf(strstr(table, "Use:"), "Use: --method %95s --rtol %31s --atol %31s",
                            method, rtol, atol),
                     3);
    const Reply reply = TACTUS("run", "decay.json", "--method", method, "--rtol", rtol, "--atol",
                               atol, "--format=json");
    assert_close(number_at(reply_json(assert_done(reply).out), "final/x/0"), exp(-2),
                 1e-4 * (1e-3 + exp(-2)));
}

TEST(stability_finds_the_limits_of_explicit_methods) {
    const char *table = assert_done(TACTUS("stability", "--method=rk:4", "--plot=rk4.svg")).out;
    assert_close(number_after(table, "real limit"), 2.7853, 1e-3);
    assert_close(number_after(table, "imaginary limit"), sqrt(8), 1e-3);
    assert_contains(scratch_read("rk4.svg", NULL), ">Re z<");
    table = assert_done(TACTUS("stability", "--method=euler")).out;
    assert_close(number_after(table, "real limit"), 2, 0);
    assert_close(number_after(table, "imaginary limit"), 0, 0);
    assert_exits(TACTUS("stability", "--method=auto"), 2, "no one stability region");
    assert_exits(TACTUS("stability"), 2, "--method");
}

/* The angles are those of Hairer and Wanner, Solving Ordinary Differential Equations II, V.2. */
TEST(stability_finds_the_angles_of_bdf) {
    static const double angles[] = {90, 90, 86.03, 73.35, 51.84};
    for (int order = 1; order <= 5; order++) {
        char limit[32];
        snprintf(limit, sizeof limit, "--set=Max Order=%d", order);
        const char *table = assert_done(TACTUS("stability", "--method=bdf", limit)).out;
        assert_close(number_after(table, "\norder"), order, 0);
        assert_close(number_after(table, "alpha ="), angles[order - 1], 0.015);
    }
}

TEST(stability_takes_the_method_of_a_run_file) {
    /* R(z) = (1 + (1 - theta) z) / (1 - theta z) */
    scratch_write("theta.json", assert_done(TACTUS("check", "ball.json", "--method=theta",
                                                   "--steps=9", "--set=Theta=0.8"))
                                    .out);
    const char *table = assert_done(TACTUS("stability", "theta.json")).out;
    assert_close(number_after(table, "growth at infinity"), 0.25, 1e-4);
    table = assert_done(TACTUS("stability", "theta.json", "--set=Theta=0.25")).out;
    assert_close(number_after(table, "real limit"), 4, 0);
}

TEST(the_measured_stability_is_that_of_the_catalogue) {
    int disagreements = 0;
    for (int i = 0; i < tactus_method_count(); i++) {
        tactus_error error;
        tactus_method method = {.size = sizeof method};
        assert_ok(tactus_method_describe(i, &method, &error));
        if (strcmp(method.name, "auto") == 0)
            continue;
        const Reply reply = TACTUS("stability", "--method", method.name);
        /* Each class includes the last, and has a line that says yes. */
        if (reply.exit == 0 && occurrences(reply.out, " yes") == (int)method.stability)
            continue;
        print_message("%s is listed in class %d:\n%s%s", method.name, method.stability, reply.out,
                      reply.err);
        disagreements++;
    }
    assert_int_equal(disagreements, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(converge_shows_the_order_against_an_exact_solution),
        cmocka_unit_test(converge_measures_against_a_fine_run),
        cmocka_unit_test(converge_takes_no_order_from_round_off),
        cmocka_unit_test(converge_passes_over_unstable_steps_unless_they_are_asked_for),
        cmocka_unit_test(compare_gives_up_an_explicit_method_on_a_stiff_model),
        cmocka_unit_test(the_advice_of_compare_reaches_the_target),
        cmocka_unit_test(stability_finds_the_limits_of_explicit_methods),
        cmocka_unit_test(stability_finds_the_angles_of_bdf),
        cmocka_unit_test(stability_takes_the_method_of_a_run_file),
        cmocka_unit_test(the_measured_stability_is_that_of_the_catalogue),
    };
    return cmocka_run_group_tests(tests, lay_run_files, scratch_leave);
}

/* Sensitivities and gradients of smooth run files, against exact values and against each other. */
#include <stdio.h>

#include "tests/integrator/sensitivity.h"

static const char *const steppers[] = {"auto",         "rk:5dp",    "bdf",  "radau",
                                       "rosw:rodas5p", "arkimex:4", "adams"};

static const char sincos_file[] =
    "{`Model`: {`Problem`: `SinCos`, `Parameters`: {`a`: 0.3, `f`: 2, `L`: 1.6},"
    "           `States`: {`x0`: 0.5, `x1`: 1}},"
    " `Integrator Settings`: {`Final Time`: 2}, `Output`: {`Times`: [0.3, 1.1, 2]},"
    " `Sensitivity`: {`Parameters`: [`a`, `f`, `L`, `x1`], `Objective`: {`Final`: `x0`}}}";

/* dx0/d(a, f, L, x1) for x0 = a + (x0(0) - a) cos wt + (x1(0) / w) sin wt, w = f / L. The initial
 * state is held, unlike in the formulas of the Rythmos manual, so they all start from zero. */
static void sincos_derivatives(double t, double *by) {
    const double w = 2 / 1.6, by_w = (t / w) * cos(w * t) - (0.2 * t + 1 / (w * w)) * sin(w * t);
    memcpy(by, (double[]){1 - cos(w * t), by_w / 1.6, -by_w * w / 1.6, sin(w * t) / w},
           4 * sizeof *by);
}

static tactus_reply check_row(tactus_integrator *integrator, double t, const double *x,
                              void *data) {
    (void)integrator;
    double expected[4];
    sincos_derivatives(t, expected);
    for (int v = 0; v < 4; v++)
        assert_close(x[2 * (v + 1)], expected[v], 1e-7);
    ++*(int *)data;
    return TACTUS_CONTINUE;
}

TEST(forward_rows_are_the_exact_sincos_sensitivities) {
    for (int k = 0; k < COUNT_OF(steppers); k++) {
        Run run = run_build(sincos_file, (RunOptions){steppers[k], 1e-9, 1e-12, 0, {0}});
        tactus_error error;
        int rows = 0;
        const tactus_observer observer = {.size = sizeof observer, .output = check_row};
        assert_ok(tactus_integrator_observe(run.integrator, &observer, &rows, &error));
        assert_ok(tactus_integrator_run(run.integrator, &error));
        assert_int_equal(rows, 3);
        double expected[4];
        sincos_derivatives(2, expected);
        for (int v = 0; v < 4; v++)
            assert_close(tactus_integrator_sensitivity(run.integrator, v)[0], expected[v], 1e-7);
        assert_string_equal(tactus_integrator_sensitivity_name(run.integrator, 3), "x1");
        assert_null(tactus_integrator_sensitivity_name(run.integrator, 4));
        assert_null(tactus_integrator_sensitivity(run.integrator, 4));
        run_release(&run);
    }
}

TEST(gradients_are_exact_in_both_directions_of_time) {
    for (int k = 0; k < COUNT_OF(steppers); k++)
        for (int backward = 0; backward < 2; backward++) {
            double expected[4];
            sincos_derivatives(backward ? -2 : 2, expected);
            assert_gradients(
                sincos_file,
                (RunOptions){steppers[k],
                             1e-9,
                             1e-12,
                             0,
                             {backward ? "Final Time=-2" : "Final Time=2", "Output/Times=[0]"}},
                4, expected, 1e-6);
        }
}

/* From the variational equations, by SciPy's Radau at a tolerance of 1e-11. */
TEST(robertson_as_an_ode_and_as_a_dae) {
    static const double expected[] = {129.7764828616009, 6.044293421009488e-08,
                                      -0.00036263833732286157};
    static const char *const files[] = {"examples/robertson.json", "examples/robertson-dae.json"};
    static const char *const stiff[] = {"auto", "bdf", "rosw:rodas5p"};
    for (int k = 0; k < 2 * COUNT_OF(stiff); k++)
        for (int m = 0; m < 2; m++) {
            Run run = run_solve(files[k % 2],
                                (RunOptions){stiff[k / 2],
                                             1e-8,
                                             1e-13,
                                             0,
                                             {"Final Time=40", "Output={}", sensitivity_methods[m],
                                              "Sensitivity/Parameters=[\"k1\", \"k2\", \"k3\"]",
                                              "Sensitivity/Objective/Integrand=y3"}});
            const Result result = result_of(run.integrator);
            assert_close(result.value, 7.9885858622948795, 1e-6);
            for (int v = 0; v < 3; v++)
                assert_close(result.gradient[v] / expected[v], 1, 2e-6);
            run_release(&run);
        }
}

/* x = 1 / (1 + p sin t) is nonlinear and driven, so every term of the coupling counts. */
TEST(fixed_steps_keep_the_order_of_the_method) {
    static const char file[] =
        "{`Model`: {`Parameters`: {`p`: 0.8}, `States`: {`x`: 1}, `Equations`: [`x' = "
        "-p*cos(t)*x^2`]},"
        " `Sensitivity`: {`Parameters`: [`p`], `Objective`: {`Final`: `x`}}}";
    static const struct {
        const char *name;
        double order;
    } methods[] = {{"euler", 1}, {"cn", 2}, {"rosw:rodas3", 3}, {"rosw:rodas4", 4}, {"rk:4", 4}};
    const double exact = -sin(1) / pow(1 + 0.8 * sin(1), 2);
    for (int k = 0; k < COUNT_OF(methods); k++)
        for (int m = 0; m < 2; m++) {
            double errors[2];
            for (int fine = 0; fine < 2; fine++) {
                const RunOptions options = {.method = methods[k].name, .steps = 32 << fine};
                errors[fine] = solve_gradient(file, options, m).gradient[0] - exact;
            }
            const double order = log2(fabs(errors[0] / errors[1]));
            CHECK(order > methods[k].order - 0.25, "%s, %s: order %g", methods[k].name,
                  sensitivity_methods[m], order);
        }
}

/* Newton's method solves the state of a linear model at once, and its sensitivities only later. */
TEST(the_units_of_the_objective_do_not_matter) {
    static const char file[] = "{`Model`: {`Parameters`: {`a`: 1.5}, `States`: {`x`: 1, `y`: 0},"
                               "           `Equations`: [`x' = y`, `y' = -a*x`]}, `Integrator "
                               "Settings`: {`Final Time`: 10},"
                               " `Sensitivity`: {`Parameters`: [`a`], `Objective`: {`Final`: "
                               "`1e-14*x`, `Integrand`: `1e-14*y`}}}";
    const double w = sqrt(1.5), expected = -1e-14 * 10 * sin(10 * w) / w;
    for (int k = 0; k < COUNT_OF(steppers); k++)
        for (int m = 0; m < 2; m++) {
            const RunOptions options = {.method = steppers[k], .rtol = 1e-8, .atol = 1e-11};
            const bool precise = strcmp(steppers[k], "radau") == 0;
            assert_close(solve_gradient(file, options, m).gradient[0] / expected, 1,
                         precise ? 1e-7 : 1e-5);
        }
}

/* x = sin(a t) up to 1/k, and Radau's steps are far too long for its dense output. */
TEST(a_stiff_state_is_followed_within_long_steps) {
    static const char file[] =
        "{`Model`: {`Parameters`: {`a`: 1.5}, `States`: {`x`: 0},"
        "           `Equations`: [`x' = -1e9*(x - sin(a*t))`]}, `Integrator Settings`: {`Final "
        "Time`: 10},"
        " `Sensitivity`: {`Parameters`: [`a`], `Objective`: {`Integrand`: `x^2`}}}";
    const double expected = sin(30) / (4 * 1.5 * 1.5) - 10 * cos(30) / (2 * 1.5);
    static const char *const stiff[] = {"radau", "bdf", "rosw:rodas5p"};
    for (int k = 0; k < COUNT_OF(stiff); k++)
        assert_gradients(file, (RunOptions){stiff[k], 1e-8, 1e-11, 0, {0}}, 1, &expected, 1e-5);
}

/* x = 1 + p t takes a few steps, and the integrand has 300 periods and a pulse within them. */
TEST(an_integrand_may_be_much_faster_than_the_state) {
    static const char file[] =
        "{`Model`: {`Parameters`: {`p`: 2}, `States`: {`x`: 1}, `Equations`: [`x' = p`]},"
        " `Sensitivity`: {`Parameters`: [`p`], `Objective`:"
        "     {`Integrand`: `x*(sin(300*pi*t)^2 + exp(-((t - 0.6)/0.01)^2))`}}}";
    const double expected = 0.25 + 0.6 * 0.01 * sqrt(M_PI);
    assert_gradients(file, (RunOptions){"auto", 1e-8, 1e-11, 0, {0}}, 1, &expected, 1e-6);
    assert_gradients(file, (RunOptions){"bdf", 1e-8, 1e-11, 0, {0}}, 1, &expected, 1e-5);
}

static void print_terms(FILE *file, uint64_t *seed) {
    static const char *const terms[] = {"a*x",        "x*y", "b*z", "sin(c*y)",
                                        "cos(a*t)*z", "b*c", "y",   "tanh(x*z)"};
    for (int k = 0; k < 3; k++)
        fprintf(file, " + %d/10*%s", (int)random_between(seed, -9, 9),
                terms[(int)random_between(seed, 0, COUNT_OF(terms))]);
}

/* Explicit, split, with a mass matrix, two kinds of DAE, implicit, and an implicit DAE. */
static const char *const left_sides[][3] = {{"x'", "y'", "z'"},
                                            {"x' - explicit(a*y*z)", "y' - explicit(c*x)", "z'"},
                                            {"a*x' + b*y'/4", "(1 + c^2)*y'", "z' - b*x'/4"},
                                            {"a*x' + b*y'/4", "c*y'", "4*z + z^3"},
                                            {"a*(x' + z')", "y'", "x' + z' + 9*z"},
                                            {"(1 + b*y^2)*x'", "y' + a*y'^3", "z' + c*z*x'/4"},
                                            {"(1 + b*z^2)*x' + y'/4", "y' + a*y'^3", "4*z + z^3"}};

static char *random_file(int form, uint64_t *seed) {
    char *text;
    size_t length;
    FILE *file = open_memstream(&text, &length);
    CHECK(file, "out of memory");
    fputs("{`Model`: {`Parameters`: {`a`: 1, `b`: 1, `c`: 1}, `States`: {`x`: 0, `y`: 0, `z`: 0},"
          " `Equations`: [",
          file);
    for (int i = 0; i < 3; i++) {
        fprintf(file, "`%s = -%c", left_sides[form][i], "xyz"[i]);
        print_terms(file, seed);
        fputs(i < 2 ? "`, " : "`]}, ", file);
    }
    fputs(
        "`Sensitivity`: {`Parameters`: [`a`, `b`, `c`, `x`, `y`, `z`], `Objective`: {`Final`: `z^2",
        file);
    print_terms(file, seed);
    fputs("`, `Integrand`: `x*z", file);
    print_terms(file, seed);
    fputs("`}}}", file);
    CHECK(fclose(file) == 0, "out of memory");
    return text;
}

static Result solve_at(tactus_integrator *integrator, const double *values) {
    tactus_error error;
    assert_ok(tactus_integrator_reset(integrator, values + 3, values, &error));
    assert_ok(tactus_integrator_run(integrator, &error));
    return result_of(integrator);
}

static void difference(const char *file, double *values, double *gradient) {
    Run run =
        run_build(file, (RunOptions){"radau", 1e-12, 1e-13, 0, {"Sensitivity/Parameters=[]"}});
    for (int v = 0; v < 6; v++) {
        const double kept = values[v], step = 1e-4;
        values[v] = kept + step;
        gradient[v] = solve_at(run.integrator, values).value / (2 * step);
        values[v] = kept - step;
        gradient[v] -= solve_at(run.integrator, values).value / (2 * step);
        values[v] = kept;
    }
    run_release(&run);
}

TEST(forward_adjoint_and_differences_agree_on_random_models) {
    static const char *const implicit[] = {"auto", "bdf", "radau"};
    uint64_t seed = 8;
    for (int trial = 0; trial < 6 * COUNT_OF(left_sides); trial++) {
        const int form = trial % COUNT_OF(left_sides);
        char *file = random_file(form, &seed);
        double values[6], expected[6];
        for (int v = 0; v < 6; v++)
            values[v] = v < 3 ? random_between(&seed, 0.6, 1.4) : random_between(&seed, -0.7, 0.7);
        difference(file, values, expected);
        const char *method = trial % 2 && form < 5 ? (form == 1 ? "arkimex:4" : "rosw:rodas5p")
                                                   : implicit[trial % 3];
        for (int m = 0; m < 2; m++) {
            Run run =
                run_build(file, (RunOptions){method, 1e-9, 1e-11, 0, {sensitivity_methods[m]}});
            const Result result = solve_at(run.integrator, values);
            for (int v = 0; v < 6; v++)
                CHECK(fabs(result.gradient[v] - expected[v]) < 1e-6,
                      "%s, %s, %d: %.9g, not %.9g, in %s", method, sensitivity_methods[m], v,
                      result.gradient[v], expected[v], file);
            run_release(&run);
        }
        free(file);
    }
}

TEST(many_parameters_do_not_loosen_the_state) {
    char file[4096], *end = file;
    end += sprintf(
        end, "{`Integrator Settings`: {`Final Time`: 20}, `Model`: {`States`: {`x`: 1, `y`: 0},"
             " `Equations`: [`x' = y`, `y' = -x`], `Parameters`: {");
    for (int k = 0; k < 100; k++)
        end += sprintf(end, "`p%d`: 1%s", k, k < 99 ? ", " : "}}, `Sensitivity`: {`Parameters`: [");
    for (int k = 0; k < 100; k++)
        end += sprintf(end, "`p%d`%s", k, k < 99 ? ", " : "]}}");
    const double exact[] = {cos(20), -sin(20)};
    Run with = run_solve(file, (RunOptions){.method = "rk:5dp"}),
        without = run_solve(file, (RunOptions){.method = "rk:5dp", .set = {"Sensitivity={}"}});
    assert_true(run_error(&with, exact, 1) < 1.2 * run_error(&without, exact, 1));
    run_release(&with);
    run_release(&without);
}

static void assert_refused(const char *file, RunOptions options, const char *text) {
    Run run = run_try_build(file, options);
    const tactus_error error = run.error;
    assert_fails(run.status, TACTUS_BAD_INPUT, text);
    run_release(&run);
}

TEST(bad_lists_and_unfit_methods_are_refused_by_name) {
    assert_refused(
        sincos_file, (RunOptions){.set = {"Sensitivity/Parameters=[\"a\", \"x11\"]"}},
        "Sensitivity/Parameters: the model has no parameter or state 'x11'; the nearest is 'x1'");
    assert_refused(sincos_file,
                   (RunOptions){.set = {"Sensitivity/Parameters=[\"f\", \"a\", \"f\"]"}},
                   "'f' stands twice");
    assert_refused(sincos_file,
                   (RunOptions){.set = {"Sensitivity/Objective={}", sensitivity_methods[1]}},
                   "Sensitivity/Method: Adjoint gives the gradient of an objective");
    assert_refused(sincos_file, (RunOptions){.set = {"Output/States=[\"dx0/da\"]"}},
                   "no state 'dx0/da'");
    static const char *const unfit[] = {"pseudo", "eimex", "rosw:assp3p3s1c"};
    for (int k = 0; k < COUNT_OF(unfit); k++)
        assert_refused(sincos_file, (RunOptions){.method = unfit[k]}, unfit[k]);
}

TEST(what_has_no_derivative_here_fails_by_name) {
    static const char *const cases[][3] = {
        {"`x' = y`, `0 = x - 0.8 - p*t/2`]", "x", "index"},
        {"`x' + p*y' = -x`, `0 = x - y`]", "x", "which combinations of the states are algebraic"},
        {"`x' = -3*p`, `y' = x`], `Nonnegative`: [`x`]", "x", "holds the state 'x' at zero"},
        {"`x' = -3*p`, `y' = x`]", "log(x)", "Integrand"},
        {"`x' = -3*p`, `y' = x`]", "1/x^2", "Integrand"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char file[512];
        snprintf(
            file, sizeof file,
            "{`Model`: {`Parameters`: {`p`: 1}, `States`: {`x`: 0.8, `y`: 0.5}, `Equations`: [%s},"
            " `Sensitivity`: {`Parameters`: [`p`], `Objective`: {`Integrand`: `%s`}}}",
            cases[k][0], cases[k][1]);
        for (int m = 0; m < 2; m++)
            assert_no_gradient(file, m, cases[k][2]);
    }
}

TEST(a_bound_that_only_clips_noise_is_harmless) {
    static const char file[] =
        "{`Model`: {`Parameters`: {`k`: 50}, `States`: {`a`: 1, `b`: 0}, `Nonnegative`: [`a`, `b`],"
        "           `Equations`: [`a' = -k*a`, `b' = k*a`]}, `Integrator Settings`: {`Final Time`: "
        "10},"
        " `Sensitivity`: {`Parameters`: [`k`], `Objective`: {`Integrand`: `2500*a`}}}";
    for (int k = 0; k < COUNT_OF(steppers); k++)
        assert_gradients(file, (RunOptions){steppers[k], 1e-8, 1e-12, 0, {0}}, 1, (double[]){-1},
                         1e-5);
}

/* The objective is log(x0) - 40 k; the adjoint falls by e^-40 as the state rises. */
TEST(a_purely_relative_tolerance_holds_for_the_adjoint_too) {
    static const char file[] =
        "{`Model`: {`Parameters`: {`k`: 1}, `States`: {`x`: 1}, `Equations`: [`x' = -k*x`]},"
        " `Integrator Settings`: {`Final Time`: 40},"
        " `Sensitivity`: {`Parameters`: [`k`, `x`], `Objective`: {`Final`: `log(x)`}}}";
    assert_gradients(file, (RunOptions){"auto", 1e-7, 1e-300, 0, {0}}, 2, (double[]){-40, 1}, 1e-4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forward_rows_are_the_exact_sincos_sensitivities),
        cmocka_unit_test(gradients_are_exact_in_both_directions_of_time),
        cmocka_unit_test(robertson_as_an_ode_and_as_a_dae),
        cmocka_unit_test(fixed_steps_keep_the_order_of_the_method),
        cmocka_unit_test(the_units_of_the_objective_do_not_matter),
        cmocka_unit_test(a_stiff_state_is_followed_within_long_steps),
        cmocka_unit_test(an_integrand_may_be_much_faster_than_the_state),
        cmocka_unit_test(forward_adjoint_and_differences_agree_on_random_models),
        cmocka_unit_test(many_parameters_do_not_loosen_the_state),
        cmocka_unit_test(a_purely_relative_tolerance_holds_for_the_adjoint_too),
        cmocka_unit_test(bad_lists_and_unfit_methods_are_refused_by_name),
        cmocka_unit_test(what_has_no_derivative_here_fails_by_name),
        cmocka_unit_test(a_bound_that_only_clips_noise_is_harmless)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

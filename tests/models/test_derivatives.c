/* Exact derivatives against differences and closed forms, and their cost. */
#include <stdio.h>

#include "models/machine/machine.h"
#include "tests/models/random_model.h"

static Probe open_pair(const char *expression) {
    char source[512];
    snprintf(source, sizeof source,
             "{`Model`: {`Parameters`: {`p`: 2, `one`: 1}, `States`: {`x`: 0, `y`: 0},"
             "`Equations`: [`x' = %s`, `y' = 0`]}}",
             expression);
    return probe_open(source);
}

TEST(every_function_has_its_derivative) {
    static const char *const expressions[] = {"sin(x)*cos(y)",
                                              "tan(x)",
                                              "asin(x)",
                                              "acos(x)",
                                              "atan(y)",
                                              "sinh(x)",
                                              "cosh(x)",
                                              "tanh(x)",
                                              "asinh(x)",
                                              "acosh(y)",
                                              "atanh(x)",
                                              "exp(x)",
                                              "exp2(x)",
                                              "expm1(x)",
                                              "log(x)",
                                              "log2(x)",
                                              "log10(x)",
                                              "log1p(x)",
                                              "sqrt(x)",
                                              "cbrt(-x)",
                                              "erf(x)",
                                              "erfc(x)",
                                              "tgamma(x)",
                                              "tgamma(-y)",
                                              "lgamma(20*y)",
                                              "abs(x - y)",
                                              "x^y",
                                              "x^p",
                                              "p^x",
                                              "x^-1.5",
                                              "x/y",
                                              "atan2(x, y)",
                                              "hypot(x, y)",
                                              "fmod(y, x)",
                                              "remainder(y, x)",
                                              "copysign(x, -y)",
                                              "min(x, y)",
                                              "max(x, y)",
                                              "fdim(y, x)",
                                              "x*floor(y)",
                                              "x*rint(y)",
                                              "y*sign(x)",
                                              "x - x + y"};
    for (int k = 0; k < COUNT_OF(expressions); k++) {
        Probe probe = open_pair(expressions[k]);
        double x[] = {0.4, 1.7};
        probe_settle(&probe, 0, x);
        probe_check_jacobian(&probe, 0, x, 1e-9);
        probe_close(&probe);
    }
}

TEST(derivatives_are_finite_where_the_function_is_smooth) {
    static const struct {
        const char *text;
        double slope; /* by x, at x = y = 0 */
    } cases[] = {{"x^2", 0},
                 {"x^1.5", 0},
                 {"x^p", 0},
                 {"x^one", 1},
                 {"x^1.3", 0},
                 {"x*sqrt(x^2 + y^2) + x", 1},
                 {"x*hypot(x, y)", 0},
                 {"if(x > 1, sqrt(x - 1), 3*x)", 3},
                 {"min(x, 1/x^2)", 1},
                 {"max(x - 1, 0)^0.3", 0},
                 {"x + 1/(1 + exp(1000*(1 - x)))", 1},
                 {"1/cosh(x - 900)^2", 0},
                 {"1/(1 + (p/x)^2)", 0},
                 {"exp(-1/x^2)", 0}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        Probe probe = open_pair(cases[k].text);
        const double *values = probe_jacobian(&probe, 0, probe.model->x);
        const double slope = probe_entry(&probe, TACTUS_JACOBIAN, values, 0, 0);
        CHECK(slope == cases[k].slope, "%s has the slope %g", cases[k].text, slope);
        probe_close(&probe);
    }
}

static void check_other_derivatives(Probe *probe, double t, const double *x) {
    const double *by_time = probe_call(probe, probe->call->rhs_time_derivative, t, x, probe->size);
    const double *slope = probe_difference(probe, &t, x, &t, 1e-4);
    for (int i = 0; i < probe->size; i++)
        assert_close(by_time[i], slope[i], 1e-9);
    double *values = probe_array(probe, probe_entries(probe, TACTUS_PARAMETER_JACOBIAN));
    probe->call->parameter_jacobian(t, x, x, values, &probe->context);
    for (int j = 0; j < probe->model->parameter_count; j++) {
        slope = probe_difference(probe, &t, x, &probe->p[j], 1e-4);
        for (int i = 0; i < probe->size; i++)
            assert_close(probe_entry(probe, TACTUS_PARAMETER_JACOBIAN, values, i, j), -slope[i],
                         1e-9);
    }
}

TEST(random_models_agree_with_differences) {
    for (uint64_t seed = 1; seed <= 30; seed++) {
        Probe probe = random_model(seed, "");
        const double t = seed % 2 ? 0.1 : 0.6;
        probe_settle(&probe, t, probe.model->x);
        probe_check_jacobian(&probe, t, probe.model->x, 1e-9);
        check_other_derivatives(&probe, t, probe.model->x);
        probe_close(&probe);
    }
}

TEST(objectives_give_their_gradients) {
    Probe probe = probe_open(
        "{`Model`: {`Parameters`: {`a`: 2, `b`: 3}, `States`: {`x`: 5, `y`: 7},"
        "`Definitions`: {`r`: `b*y^2`}, `Equations`: [`x' = 1`, `y' = a*x`]},"
        "`sensitivity`: {`objective`: {`Final`: `r + t`, `Integrand`: `if(x > 1, y', 0)`}}}");
    probe_settle(&probe, 1, probe.model->x);
    const double *final = probe_call(&probe, probe.call->objective_final, 1, probe.model->x, 5);
    const double *integrand =
        probe_call(&probe, probe.call->objective_integrand, 1, probe.model->x, 5);
    assert_memory_equal(final, ((double[]){148, 0, 42, 0, 49}), 5 * sizeof(double));
    assert_memory_equal(integrand, ((double[]){10, 2, 0, 5, 0}), 5 * sizeof(double));
    assert_int_equal(probe.model->switch_count, 1);
    probe_close(&probe);
}

enum { LONG = 20000 };

/* A chain of definitions d_i, given from its far end, each of which adds x_i if the chain `sums`
 * and otherwise x_0. x_0' is `first`; any other x_i' is `rest`, or d_i x_i for NULL. */
static Probe open_long(const char *first, bool sums, const char *rest) {
    Text text = {0};
    text_append(&text, "{`Model`: {`States`: {");
    for (int i = 0; i < LONG; i++)
        text_append(&text, "`x%d`: 1,", i);
    text_append(&text, "}, `Definitions`: {");
    for (int i = LONG - 1; i > 0; i--)
        text_append(&text, "`d%d`: `(d%d + abs(d%d))/2 + x%d`,", i, i - 1, i - 1, sums ? i : 0);
    text_append(&text, "`d0`: `x0`, `last`: `d%d`}, `Equations`: [`x0' = %s`", LONG - 1, first);
    for (int i = 1; i < LONG; i++)
        if (rest)
            text_append(&text, ",`x%d' = %s`", i, rest);
        else
            text_append(&text, ",`x%d' = d%d*x%d`", i, i, i);
    text_append(&text, "]}}");
    return probe_open_text(&text);
}

static int jacobian_instructions(const Probe *probe) {
    return ((const Machine *)probe->model->data)->routines[ROUTINE_RHS_JACOBIAN].count;
}

TEST(long_sums_and_chains_cost_their_length) {
    Probe sum = open_long("last", true, "0");
    const double *values = probe_jacobian(&sum, 0, sum.model->x);
    assert_int_equal(probe_entries(&sum, TACTUS_JACOBIAN), LONG);
    for (int k = 0; k < LONG; k++)
        assert_close(values[k], 1, 0);
    assert_true(jacobian_instructions(&sum) < 12 * LONG);
    probe_close(&sum);

    Probe chain = open_long("0", false, NULL);
    values = probe_jacobian(&chain, 0, chain.model->x);
    assert_close(probe_entry(&chain, TACTUS_JACOBIAN, values, LONG - 1, 0), LONG, 0);
    assert_true(jacobian_instructions(&chain) < 12 * LONG);
    probe_close(&chain);
}

TEST(a_huge_dense_jacobian_is_left_out) {
    Probe probe = open_long("0", true, "last");
    assert_null(probe.call->rhs_jacobian);
    assert_non_null(strstr(tactus_model_warnings(probe.model), "too dense"));
    assert_close(probe_rhs(&probe, 0, probe.model->x)[1], LONG, 0);
    probe_close(&probe);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_function_has_its_derivative),
        cmocka_unit_test(derivatives_are_finite_where_the_function_is_smooth),
        cmocka_unit_test(random_models_agree_with_differences),
        cmocka_unit_test(objectives_give_their_gradients),
        cmocka_unit_test(long_sums_and_chains_cost_their_length),
        cmocka_unit_test(a_huge_dense_jacobian_is_left_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

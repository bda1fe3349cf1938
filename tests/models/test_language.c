/* What expressions mean, and how faults in them are reported. */
#include <stdio.h>

#include "tests/models/probe.h"
#include "tests/support/run.h"

static const char *with_equation(char source[512], const char *equation) {
    snprintf(source, 512,
             "{`Model`: {`Parameters`: {`k`: 3, `gamma`: 5, `λ`: 7, `a b`: 11, `u[1,2]`: 13},"
             "`States`: {`x`: 0}, `Equations`: [`%s`]}}",
             equation);
    return source;
}

/* At t = 2 and x = 0.5. */
static double value_of(const char *expression) {
    char equation[256];
    snprintf(equation, sizeof equation, "x' = %s", expression);
    Probe probe = probe_open(with_equation((char[512]){0}, equation));
    const double x = 0.5;
    probe_settle(&probe, 2, &x);
    const double value = probe_rhs(&probe, 2, &x)[0];
    probe_close(&probe);
    return value;
}

typedef struct Case {
    const char *text;
    double value;
} Case;

static void check_values(const Case *cases) {
    for (; cases->text; cases++) {
        const double value = value_of(cases->text);
        CHECK(fabs(value - cases->value) <= 4e-16 * fabs(cases->value), "%s is %.17g, not %.17g",
              cases->text, value, cases->value);
    }
}

TEST(operators_bind_as_in_mathematics) {
    check_values((const Case[]){{"-2^2 + 2^3^2 + 2**-1", 508.5},
                                {"k - x - t", 0.5},
                                {"k/t/x", 3},
                                {"-x*-k + +t", 3.5},
                                {"-x - t", -2.5},
                                {"(-x)^3", -0.125},
                                {"x^-2", 4},
                                {"t^2.5", 4 * M_SQRT2},
                                {"t^-0.5", M_SQRT1_2},
                                {"x^0", 1},
                                {"t^k", 8},
                                {"t^70", 0x1p70},
                                {"e^t", exp(2)},
                                {"1 + 1 > x", 1},
                                {"x >= 0.5", 1},
                                {"x > 0.5", 0},
                                {"x <= 0.5", 1},
                                {"x < 0.5", 0},
                                {"x == 0.5", 1},
                                {"x != 0.5", 0},
                                {"x > 1 && t > 1 || k > 1", 1},
                                {"x && !t", 0},
                                {"if(x - 0.5, 1, 2)", 2},
                                {"if(x, 1, 2)", 1},
                                {".5e1 + 2. + 1E-1", 7.1},
                                {0}});
}

TEST(functions_are_those_of_the_math_library) {
    check_values((const Case[]){{"sin(x) + 2*cos(x)", sin(0.5) + 2 * cos(0.5)},
                                {"atan2(x, -t)", atan2(0.5, -2)},
                                {"ln(t) + log10(100*t)", M_LN2 + log10(200)},
                                {"tgamma(x)^2", M_PI},
                                {"lgamma(k + t)", log(24)},
                                {"max(x, k, t)", 3},
                                {"min(k, t, x, 1)", 0.5},
                                {"sign(-x) + sign(x - 0.5)", -1},
                                {"abs(x - t)", 1.5},
                                {"floor(-x) + 10*ceil(x)", 9},
                                {"round(-x) + 10*trunc(-x - 1)", -11},
                                {"floor(t) + ceil(t)", 4},
                                {"fmod(-7*x, t)", -1.5},
                                {"floor(1000.5*t + x)", 2001},
                                {"floor(98*x/49)", 1},
                                {"fdim(t, x) + fma(k, t, x)", 8},
                                {"hypot(k, 2*t)", 5},
                                {0}});
}

TEST(simplification_hides_no_nan) {
    const char *const texts[] = {"0*sqrt(-x)", "log(-x) - log(-x)", "max(sqrt(-x), 1)",
                                 "min(1, sqrt(-x))"};
    for (int k = 0; k < COUNT_OF(texts); k++)
        CHECK(isnan(value_of(texts[k])), "%s", texts[k]);
}

TEST(names_and_pasted_signs) {
    check_values((const Case[]){{"gamma*λ + {a b} + u[1,2]", 59},
                                {"−k×x·2\u00a0–\u2009π", -3 - M_PI},
                                {"1e−1÷x²", 0.4},
                                {"x ≥ 0.5", 1},
                                {0}});
    Probe probe = probe_open("{`Model`: {`Parameters`: {`pi`: 3, `exp`: 2}, `States`: {`θ`: 0},"
                             "`Definitions`: {`e`: `sin + pi`, `sin`: `exp*exp(sin(0))`},"
                             "`Equations`: [`θ′ = e`]}}");
    assert_close(probe_rhs(&probe, 0, probe.model->x)[0], 5, 0);
    probe_close(&probe);
}

TEST(syntax_errors_give_their_place) {
    static const char *const cases[][2] = {
        {"x' = 2x",
         "equation 1: line 1, column 7: expected an operator, but found \"x\"; a product"},
        {"x' = λ +\\n  * 2", "line 2, column 3: expected a number"},
        {"x' = (1 + x", "or ')', but the text ends"},
        {"x' + 1", "or '='"},
        {"x' = 1 = 2", "column 8"},
        {"x' = 1,500", "found \",\""},
        {"x' = -gama*x", "unknown name 'gama'; the nearest is 'gamma'"},
        {"x' = sine(x)", "unknown function 'sine'; the nearest is 'sin"},
        {"x' = k(x)", "a product needs"},
        {"x' = sin", "'(' after"},
        {"x' = sin(x, 1)", "at most 1 argument"},
        {"x' = if(x, 1)", "needs 3 arguments"},
        {"x'' = -x", "second derivative"},
        {"k' = x", "'k' is not a state"},
        {"(2*x)' = x", "only the name of a state"},
        {"x' = 0 < x < 1", "do not chain"},
        {"x' = 1e999", "too large"},
        {"x' = $", "found \"$\""},
        {"", "the text ends"}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        probe_refused(with_equation((char[512]){0}, cases[k][0]), cases[k][1]);
}

TEST(lists_that_do_not_fit_are_refused) {
    static const char *const cases[][2] = {
        {"`Problem`: `SinCos`", "'Problem' and 'Equations' exclude"},
        {"`Parameters`: {`x`: 1}", "Model/Parameters: 'x' is already the name of a state"},
        {"`Definitions`: {`a`: `b`, `b`: `1 + c`, `c`: `b`}", "b -> c -> b"},
        {"`Definitions`: {`a`: `a`}", "a -> a"},
        {"`Definitions`: {`unused`: `y`}", "Model/Definitions/unused: line 1, column 1"},
        {"`Nonnegative`: [`X`]", "no state 'X'; the nearest is 'x'"},
        {"`Nonnegative`: [`x`]", "starts at -1"},
        {"`Derivatives`: {`y`: 1}", "Model/Derivatives: the model has no state 'y'"},
        {"`Events`: {`hit`: {}}", "Model/Events/hit/Zero Of"},
        {"`Events`: {`hit`: {`Zero Of`: `x > 1`}}", "does not change its sign"},
        {"`Events`: {`hit`: {`Zero Of`: `x`, `Assign`: {`y`: `1`}}}", "hit/Assign/y: only a state"},
        {"`Temperature`: 300", "goes with 'Mechanism'"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char source[512];
        snprintf(source, sizeof source,
                 "{`Model`: {`States`: {`x`: -1}, `Equations`: [`x' = 1`], %s}}", cases[k][0]);
        probe_refused(source, cases[k][1]);
    }
    probe_refused("{}", "Model: this list is missing");
    probe_refused("{`Model`: {`Equations`: [`x' = 1`]}}", "Model/States");
}

TEST(nesting_has_a_limit) {
    const char *const openers[] = {"(", "-", "2^", "sin("};
    for (int k = 0; k < COUNT_OF(openers); k++) {
        Text text = {0};
        text_append(&text, "{`Model`: {`States`: {`x`: 1}, `Equations`: [`x' = ");
        for (int depth = 0; depth < 20000; depth++)
            text_append(&text, "%s", openers[k]);
        text_append(&text, "`]}}");
        probe_refused(text.bytes, "limit of 500 levels");
        text_release(&text);
    }
}

TEST(a_parameter_that_nothing_uses_is_warned_of) {
    const char *source =
        "{`Model`: {`Parameters`: {`k`: 1}, `States`: {`x`: 1}, `Equations`: [`x' = -k*x`]}}";
    Run plain = run_build(source, (RunOptions){0}),
        slip = run_build(source, (RunOptions){.set = {"Model/Parameters/kk=3"}});
    assert_null(tactus_model_warnings(plain.model));
    assert_non_null(strstr(tactus_model_warnings(slip.model), "nothing uses 'kk'"));
    run_release(&plain);
    run_release(&slip);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(operators_bind_as_in_mathematics),
                                       cmocka_unit_test(functions_are_those_of_the_math_library),
                                       cmocka_unit_test(simplification_hides_no_nan),
                                       cmocka_unit_test(names_and_pasted_signs),
                                       cmocka_unit_test(a_parameter_that_nothing_uses_is_warned_of),
                                       cmocka_unit_test(syntax_errors_give_their_place),
                                       cmocka_unit_test(lists_that_do_not_fit_are_refused),
                                       cmocka_unit_test(nesting_has_a_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

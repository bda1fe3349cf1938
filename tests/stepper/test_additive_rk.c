/* Additive Runge-Kutta methods on split problems, mass matrices and DAEs. */
#include <stdio.h>

#include "tableaus/additive.h"
#include "tests/stepper/circle.h"

typedef struct Name {
    char text[32];
} Name;

static Name method_name(int index) {
    Name name;
    (void)snprintf(name.text, sizeof name.text, "arkimex:%s", additive_at(index)->name);
    return name;
}

static bool takes_dae(int index) {
    return strcmp(additive_at(index)->name, "l2") != 0 &&
           strcmp(additive_at(index)->name, "ars122") != 0;
}

static void check_order(const char *source, int index) {
    const Name name = method_name(index);
    const double order = log2(circle_dense_error(source, (RunOptions){name.text, .steps = 20}) /
                              circle_dense_error(source, (RunOptions){name.text, .steps = 40}));
    CHECK(order > additive_at(index)->implicit_part.order - 0.3, "%s shows order %g", name.text,
          order);
}

TEST(a_split_keeps_the_order_at_and_between_steps) {
    for (int i = 0; additive_at(i); i++)
        check_order(circle, i);
}

TEST(a_mass_matrix_changes_nothing) {
    for (int i = 0; additive_at(i); i++) {
        const Name name = method_name(i);
        const RunOptions options = {name.text, .steps = 8};
        assert_same_end(circle, options, circle_with_mass, options, 1e-13);
    }
}

/* The constraint is solved for w in each stage and at the end, so u and v are those of the ODE. */
TEST(a_split_dae_ends_on_its_constraint) {
    for (int i = 0; additive_at(i); i++) {
        const Name name = method_name(i);
        const RunOptions options = {name.text, .steps = 8};
        if (!takes_dae(i)) {
            assert_refused(circle_dae, options, name.text);
            continue;
        }
        assert_same_end(circle, options, circle_dae, options, 1e-8);
        Run run = run_solve(circle_dae, options);
        assert_close(run_state(&run)[2], run_state(&run)[0] + 2 * run_state(&run)[1], 1e-13);
        run_release(&run);
        check_order(circle_dae, i);
    }
}

TEST(where_a_split_has_no_meaning_all_terms_are_implicit) {
    static const char *const sources[] = {
        CIRCLE_DAE("`0 = u - w + explicit(2*v)`"),
        CIRCLE("", "`(1 + v^2)*(u' - p + v) = 0`, `v' = q + explicit(u)`")};
    for (int i = 0; i < COUNT_OF(sources); i++)
        assert_same_end(circle,
                        (RunOptions){"arkimex:4", .steps = 8, .set = {"Fully Implicit=true"}},
                        sources[i], (RunOptions){"arkimex:4", .steps = 8}, 1e-12);
    Run run = run_build(sources[1], (RunOptions){.method = "arkimex:4"});
    assert_non_null(strstr(tactus_integrator_warnings(run.integrator), "all terms implicitly"));
    run_release(&run);
}

/* A step multiplies x by R(-50) of Heun's method, or by that of the trapezoidal rule. */
TEST(only_fully_implicit_tames_a_stiff_explicit_term) {
    static const char source[] =
        "{`Model`: {`States`: {`x`: 1}, `Equations`: [`x' = explicit(-50*x)`]}}";
    Run run = run_solve(source, (RunOptions){"arkimex:a2", .steps = 1});
    assert_close(run_state(&run)[0], 1 - 50 + 1250, 1e-10);
    run_release(&run);
    run = run_solve(source, (RunOptions){"arkimex:a2", .steps = 1, .set = {"Fully Implicit=true"}});
    assert_close(run_state(&run)[0], (1.0 - 25) / (1 + 25), 1e-14);
    run_release(&run);
}

TEST(stages_share_one_factorization) {
    Run run = run_solve("{`Model`: {`Problem`: `SinCos`}}", (RunOptions){"arkimex:5", .steps = 8});
    assert_int_equal(run_statistics(&run)->factorizations, 1);
    run_release(&run);
}

/* The errors of all steps and all states add up, to some multiple of the tolerance. */
static void check_tolerances(const char *source, const char *method) {
    double last = INFINITY;
    for (int digits = 5; digits <= 9; digits += 2) {
        const double tolerance = pow(10, -digits);
        const double error =
            circle_dense_error(source, (RunOptions){method, tolerance, .atol = tolerance});
        CHECK(error < 100 * tolerance && error < last / 10, "%s: %g at %g", method, error,
              tolerance);
        last = error;
    }
}

TEST(the_error_follows_the_tolerance) {
    const char *const methods[] = {"arkimex:2e", "arkimex:3", "arkimex:4", "arkimex:5"};
    const char *const sources[] = {circle, circle_with_mass, circle_implicit, circle_dae};
    for (int m = 0; m < COUNT_OF(methods); m++)
        for (int s = 0; s < COUNT_OF(sources); s++)
            check_tolerances(sources[s], methods[m]);
}

TEST(a_weak_estimate_is_warned_of) {
    Run run = run_build(circle, (RunOptions){.method = "arkimex:a2"});
    assert_non_null(strstr(tactus_integrator_warnings(run.integrator), "stiff components"));
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_split_keeps_the_order_at_and_between_steps),
        cmocka_unit_test(a_mass_matrix_changes_nothing),
        cmocka_unit_test(a_split_dae_ends_on_its_constraint),
        cmocka_unit_test(where_a_split_has_no_meaning_all_terms_are_implicit),
        cmocka_unit_test(only_fully_implicit_tames_a_stiff_explicit_term),
        cmocka_unit_test(stages_share_one_factorization),
        cmocka_unit_test(the_error_follows_the_tolerance),
        cmocka_unit_test(a_weak_estimate_is_warned_of)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

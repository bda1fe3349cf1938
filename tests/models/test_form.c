/* The form that equations are found to have, their switches and their events. */
#include <stdio.h>

#include "tests/models/probe.h"

/* `more` is further text for the list `Model`, and ends with a comma. */
static const char *with_equations(char source[1024], const char *equations, const char *more) {
    snprintf(source, 1024,
             "{`Model`: {%s `Parameters`: {`k`: 4, `zero`: 0}, `States`: {`x`: 2, `y`: 3, `z`: 5},"
             "`Equations`: [%s]}}",
             more, equations);
    return source;
}

static Probe open_with(const char *equations, const char *more) {
    return probe_open(with_equations((char[1024]){0}, equations, more));
}

static void check_three(const double *got, double x, double y, double z) {
    assert_close(got[0], x, 1e-14);
    assert_close(got[1], y, 1e-14);
    assert_close(got[2], z, 1e-14);
}

TEST(forms_and_flags) {
    enum {
        A = TACTUS_AUTONOMOUS,
        M = TACTUS_CONSTANT_MASS,
        L = TACTUS_LINEAR,
        J = TACTUS_CONSTANT_JACOBIAN
    };
    static const struct {
        const char *first;
        tactus_form form;
        unsigned flags;
    } cases[] = {{"x' = -k*x/2 + 1", TACTUS_EXPLICIT_FORM, A | M | L | J},
                 {"x' = sin(t) - x", TACTUS_EXPLICIT_FORM, M | L | J},
                 {"x' = t*x", TACTUS_EXPLICIT_FORM, M | L},
                 {"x' = if(t > 1, x, y)", TACTUS_EXPLICIT_FORM, M | L},
                 {"x' = abs(x)", TACTUS_EXPLICIT_FORM, A | M},
                 {"k*(x' + y) = x*y", TACTUS_EXPLICIT_FORM, A | M},
                 {"zero*x' = x", TACTUS_MASS_FORM, A | M | L | J},
                 {"0*x' = x", TACTUS_MASS_FORM, A | M | L | J},
                 {"x' + y' = 1", TACTUS_MASS_FORM, A | M | L | J},
                 {"t*x' = 1", TACTUS_IMPLICIT_FORM, L},
                 {"y*x' = 1", TACTUS_IMPLICIT_FORM, A},
                 {"x' + sign(x') = 1", TACTUS_IMPLICIT_FORM, A}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char equations[128];
        snprintf(equations, sizeof equations, "`%s`, `y' = z`, `z' = 0`", cases[k].first);
        Probe probe = open_with(equations, "");
        CHECK(model_form(probe.model) == cases[k].form && probe.model->flags == cases[k].flags,
              "%s has form %d and flags %u", cases[k].first, model_form(probe.model),
              probe.model->flags);
        probe_close(&probe);
    }
}

TEST(explicit_equations_find_their_states) {
    Probe probe = open_with("`x*y = z'`, `k*x' = z`, `1 - y'/2 = y`", "");
    check_three(probe_rhs(&probe, 0, probe.model->x), 1.25, -4, 6);
    probe_close(&probe);
}

TEST(rows_make_the_diagonals_nonzero) {
    Probe probe =
        open_with("`0 = x*y - 1`, `k*z' + x' = y`, `2*z' = x`", "`Derivatives`: {`z`: 1},");
    check_three(probe_rhs(&probe, 0, probe.model->x), 3, 5, 2);
    check_three(probe.model->xdot, 0, 0, 1);
    double mass[3];
    assert_int_equal(probe_entries(&probe, TACTUS_MASS), 3);
    probe.call->mass(mass, &probe.context);
    assert_close(probe_entry(&probe, TACTUS_MASS, mass, 0, 0), 1, 0);
    assert_close(probe_entry(&probe, TACTUS_MASS, mass, 0, 2), 4, 0);
    assert_close(probe_entry(&probe, TACTUS_MASS, mass, 2, 2), 2, 0);
    probe_check_jacobian(&probe, 0, probe.model->x, 1e-9);
    double by_k;
    assert_int_equal(probe_entries(&probe, TACTUS_PARAMETER_JACOBIAN), 1);
    probe.call->parameter_jacobian(0, probe.model->x, (double[]){0, 0, 7}, &by_k, &probe.context);
    assert_close(by_k, 7, 0);
    probe_close(&probe);
}

TEST(an_implicit_model_gives_its_residual_and_matrix) {
    Probe probe = open_with("`z = x*y`, `x*x'^2 = explicit(z^2)`, `y' = t`", "");
    const double xdot[] = {7, 11, 13};
    double residual[3], w[9];
    probe.call->residual(1, probe.model->x, xdot, residual, &probe.context);
    check_three(residual, 98, 10, -1);
    probe.call->jacobian(&(tactus_point){1, probe.model->x, xdot, 100, 0.5}, w, &probe.context);
    assert_close(probe_entry(&probe, TACTUS_JACOBIAN, w, 0, 0), 100 * 28 + 0.5 * 49, 0);
    assert_close(probe_entry(&probe, TACTUS_JACOBIAN, w, 2, 0), -1.5, 0);
    assert_close(probe_entry(&probe, TACTUS_JACOBIAN, w, 0, 2), 0, 0);
    const double *g = probe_call(&probe, probe.call->explicit_jacobian, 1, probe.model->x, 9);
    assert_close(probe_entry(&probe, TACTUS_JACOBIAN, g, 0, 2), 10, 0);
    probe_close(&probe);
}

TEST(explicit_terms_become_the_explicit_part) {
    Probe probe =
        open_with("`2*x' = y - k*r`, `y' + explicit(t^2)/k = 1`, `z' = explicit(explicit(z))`",
                  "`Definitions`: {`r`: `1 + explicit(z)`},");
    const double *x = probe.model->x;
    check_three(probe_rhs(&probe, 2, x), -0.5, 1, 0);
    check_three(probe_call(&probe, probe.call->explicit_part, 2, x, 3), -10, -1, 5);
    check_three(probe_call(&probe, probe.call->explicit_time_derivative, 2, x, 3), 0, -1, 0);
    probe_close(&probe);
}

TEST(equations_that_cannot_be_solved_are_refused) {
    static const char *const cases[][2] = {
        {"`x' = z`, `y' = 1`",
         "3 states need as many equations, not 2; no equation is left to determine the state 'z'"},
        {"`x' = 1`, `y' = 1`, `z' = 1`, `x = 1`", "not 4; equation 4 has no state left"},
        {"`x' = 1`, `z' = 1`, `x = z`", "the state 'y' appears in no equation"},
        {"`x' = 1`, `x' = 2`, `z' = y`", "determine the state 'y', and equation 2"},
        {"", "not 0"},
        {"`x' = 1`, `y' = sin(explicit(x))`, `z' = 1`", "equation 2: explicit(...) must be a term"},
        {"`explicit(x') = 1`, `y' = 1`, `z' = 1`", "equation 1: explicit"}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        probe_refused(with_equations((char[1024]){0}, cases[k][0], ""), cases[k][1]);
}

TEST(switches_hold_until_they_are_set) {
    Probe probe = open_with("`x' = if(x >= 1, 10, 20) + (k > 1)`, `y' = if(1 > x, 1, 2)`,"
                            "`z' = if(z > 0, sqrt(z), -1)`",
                            "");
    assert_int_equal(probe.model->switch_count, 2);
    assert_string_equal(probe.model->switch_names[0], "x >= 1");
    assert_string_equal(probe.model->switch_names[1], "z > 0");
    probe_settle(&probe, 0, probe.model->x);
    check_three(probe_rhs(&probe, 0, (double[]){0, 0, 4}), 11, 2, 2);
    const double beyond[] = {0, 0, -4};
    check_three(probe_rhs(&probe, 0, beyond), 11, 2, -1);
    assert_close(probe_jacobian(&probe, 0, beyond)[0], 0, 0);
    probe_settle(&probe, 0, (double[]){0, 0, -4});
    check_three(probe_rhs(&probe, 0, (double[]){2, 0, 4}), 21, 1, -1);
    probe_close(&probe);
}

TEST(roundings_hold_across_many_jumps) {
    Probe probe = open_with("`x' = floor(t)`, `y' = fmod(t, 2)`, `z' = round(t)`", "");
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        const double drawn = random_between(&seed, -300, 300),
                     t = trial % 2 ? drawn : round(drawn) / 2;
        const double later = t + copysign(random_between(&seed, 0, 25), t);
        probe_settle(&probe, t, probe.model->x);
        const double *f = probe_rhs(&probe, later, probe.model->x);
        assert_close(f[0], floor(t), 0);
        assert_close(f[1], fmod(t, 2) + later - t, 1e-12);
        assert_close(f[2], round(t), 0);
    }
    probe_close(&probe);
}

TEST(an_event_assigns_from_the_values_before_it) {
    Probe probe = open_with(
        "`x' = 1/k`, `y' = x*z`, `z' = 0`",
        "`Events`: {`swap`: {`Zero Of`: `y' - t`, `Direction`: -1, `Assign`:"
        "{`x`: `y`, `y`: `x`, `k`: `k + t`}}, `stop`: {`Zero Of`: `z`, `Terminate`: true}},");
    assert_int_equal(probe.model->events[0].direction, TACTUS_FALLING);
    assert_true(!probe.model->events[0].terminates && probe.model->events[1].terminates);
    double x[] = {2, 3, 5};
    const double *values = probe_call(&probe, probe.call->events, 4, x, 2);
    assert_close(values[0], 6, 0);
    assert_close(values[1], 5, 0);
    probe.call->event_action(0, 4, x, probe.p, &probe.context);
    probe.call->event_action(1, 4, x, probe.p, &probe.context);
    check_three(x, 3, 2, 5);
    check_three(probe_rhs(&probe, 4, x), 0.125, 15, 0);
    probe_close(&probe);
}

TEST(the_identity_follows_the_equations) {
    Probe probes[] = {open_with("`x' = k`, `y' = 1`, `z' = 2`", ""),
                      open_with("`x'=k`, `y'=1`, `z'=2`", ""),
                      open_with("`x' = k`, `y' = 1`, `z' = 3`", "")};
    assert_true(probes[0].model->identity == probes[1].model->identity);
    assert_true(probes[0].model->identity != probes[2].model->identity);
    for (int k = 0; k < COUNT_OF(probes); k++)
        probe_close(&probes[k]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(forms_and_flags),
        cmocka_unit_test(explicit_equations_find_their_states),
        cmocka_unit_test(rows_make_the_diagonals_nonzero),
        cmocka_unit_test(an_implicit_model_gives_its_residual_and_matrix),
        cmocka_unit_test(explicit_terms_become_the_explicit_part),
        cmocka_unit_test(equations_that_cannot_be_solved_are_refused),
        cmocka_unit_test(switches_hold_until_they_are_set),
        cmocka_unit_test(roundings_hold_across_many_jumps),
        cmocka_unit_test(an_event_assigns_from_the_values_before_it),
        cmocka_unit_test(the_identity_follows_the_equations)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

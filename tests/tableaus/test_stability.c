/* Stability functions and classes, against Hairer and Wanner, Solving ODEs II, IV.3 to IV.6. */
#include "tableaus/additive.h"
#include "tableaus/glee.h"
#include "tableaus/stability.h"
#include "tests/support/check.h"

/* The numerator of the Pade approximation to exp(z) with degrees k over j. */
static void check_pade(const Polynomial *p, int k, int j, double sign) {
    assert_int_equal(p->degree, k);
    double expected = 1;
    for (int i = 0; i <= k; i++) {
        assert_close(p->coefficients[i], expected, 1e-14);
        expected *= i < k ? sign * (k - i) / ((i + 1.0) * (k + j - i)) : 0;
    }
}

TEST(classical_families_give_pade_approximations) {
    static const struct {
        const char *word;
        int numerator_loss, denominator_loss;
        tactus_stability stability;
    } families[] = {{"Gauss", 0, 0, TACTUS_A_STABLE},
                    {"Radau", 1, 0, TACTUS_L_STABLE},
                    {"Lobatto A", 1, 1, TACTUS_A_STABLE},
                    {"Lobatto B", 1, 1, TACTUS_A_STABLE},
                    {"Lobatto C", 2, 0, TACTUS_L_STABLE}};
    int found = 0;
    for (int i = 0; butcher_at(i); i++)
        for (int f = 0; f < COUNT_OF(families); f++) {
            const ButcherTableau *tableau = butcher_at(i);
            if (!strstr(tableau->name, families[f].word))
                continue;
            const StabilityFunction function = stability_function(tableau);
            const int k = tableau->stages - families[f].numerator_loss;
            const int j = tableau->stages - families[f].denominator_loss;
            check_pade(&function.numerator, k, j, 1);
            check_pade(&function.denominator, j, k, -1);
            assert_int_equal(butcher_stability(tableau), families[f].stability);
            found++;
        }
    assert_int_equal(found, 18);
}

TEST(diagonally_implicit_tableaus_have_their_classes) {
    static const struct {
        const char *name;
        tactus_stability stability;
        double limit;
    } cases[] = {{"Backward Euler", TACTUS_L_STABLE, 0},
                 {"IRK 1 Stage Theta Method", TACTUS_A_STABLE, 1},
                 {"IRK 2 Stage Theta Method", TACTUS_A_STABLE, 1},
                 {"Singly Diagonal IRK 2 Stage 2nd order", TACTUS_L_STABLE, 0},
                 {"Singly Diagonal IRK 2 Stage 3rd order", TACTUS_A_STABLE, 0.732051},
                 {"Singly Diagonal IRK 3 Stage 4th order", TACTUS_A_STABLE, 0.630415},
                 {"Singly Diagonal IRK 5 Stage 4th order", TACTUS_L_STABLE, 0},
                 {"Singly Diagonal IRK 5 Stage 5th order", TACTUS_A_STABLE, 0.976473}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const StabilityFunction function = stability_function(butcher_find(cases[i].name));
        assert_close(stability_at_infinity(&function), cases[i].limit, 1e-6);
        assert_int_equal(butcher_stability(butcher_find(cases[i].name)), cases[i].stability);
    }
    assert_int_equal(butcher_stability(butcher_find("Diagonal IRK 2 Stage 3rd order")),
                     TACTUS_CONDITIONALLY_STABLE);
}

/* R(z) = (1 + (1 - 2 g) z) / (1 - g z)^2 is A-stable for |g - 1| <= sqrt(1/2). */
TEST(the_bounds_of_a_stability_are_found) {
    uint64_t seed = 7;
    for (int trial = 0; trial < 200; trial++) {
        const double g = random_between(&seed, 0.15, 2.5), margin = sqrt(0.5) - fabs(g - 1);
        const ButcherTableau tableau = {
            .stages = 2, .a = (const double[]){g, 0, 1 - g, g}, .b = (const double[]){1 - g, g}};
        if (fabs(margin) > 1e-2)
            assert_int_equal(butcher_stability(&tableau),
                             margin > 0 ? TACTUS_L_STABLE : TACTUS_A_ALPHA_STABLE);
    }
}

/* With b = 0, |R| is 1 everywhere, so only the roots of 1 - z/2 + z^2/20 - z^3/10 decide. Two of
 * them lie on the left. */
TEST(poles_on_the_left_are_noticed) {
    const ButcherTableau tableau = {.stages = 3,
                                    .a = (const double[]){0, 0, 0.1, 1, 0, -0.05, 0, 1, 0.5},
                                    .b = (const double[]){0, 0, 0}};
    const StabilityFunction function = stability_function(&tableau);
    assert_close(function.denominator.coefficients[3], -0.1, 1e-15);
    assert_int_equal(butcher_stability(&tableau), TACTUS_A_ALPHA_STABLE);
}

TEST(explicit_tableaus_have_their_intervals) {
    for (int i = 0; butcher_at(i); i++) {
        const ButcherTableau *tableau = butcher_at(i);
        if (butcher_shape(tableau) != TABLEAU_EXPLICIT)
            continue;
        const StabilityFunction function = stability_function(tableau);
        CHECK(fabs(stability_interval(&function) - tableau->stability_interval) < 1e-9,
              "%s is stable up to %g", tableau->name, stability_interval(&function));
        assert_int_equal(butcher_stability(tableau), TACTUS_CONDITIONALLY_STABLE);
    }
}

TEST(additive_pairs_have_their_classes_and_weak_estimates) {
    for (int i = 0; additive_at(i); i++) {
        const AdditiveTableau *pair = additive_at(i);
        const bool undamped = strcmp(pair->name, "a2") == 0 || strcmp(pair->name, "ars122") == 0 ||
                              strcmp(pair->name, "bpr3") == 0;
        ButcherTableau tableau = pair->implicit_part;
        assert_int_equal(butcher_stability(&tableau), undamped ? TACTUS_A_STABLE : TACTUS_L_STABLE);
        double embedded[BUTCHER_MAX_STAGES];
        for (int j = 0; j < tableau.stages; j++)
            embedded[j] = tableau.b[j] - (tableau.error ? tableau.error[j] : 0);
        tableau.b = embedded;
        const StabilityFunction function = stability_function(&tableau);
        assert_int_equal(isinf(stability_at_infinity(&function)) != 0, pair->weak_estimate != NULL);
    }
}

/* The spectral radius of the matrix that takes (x, e) over a step of x' = z x / h. */
static double glee_radius(const GleeTableau *glee, double z) {
    const ButcherTableau *method = &glee->method;
    double m[2][2] = {{1, 0}, {0, 1}};
    for (int input = 0; input < 2; input++) {
        double k[BUTCHER_MAX_STAGES];
        for (int i = 0; i < method->stages; i++) {
            double y = input == 0 ? 1 : glee->u[i];
            for (int j = 0; j < i; j++)
                y += butcher_row(method, i)[j] * k[j];
            k[i] = z * y / (1 - z * butcher_row(method, i)[i]);
            m[0][input] += method->b[i] * k[i];
            m[1][input] += method->error[i] * k[i];
        }
    }
    const double mean = (m[0][0] + m[1][1]) / 2, product = m[0][0] * m[1][1] - m[0][1] * m[1][0];
    return mean * mean < product ? sqrt(product) : fabs(mean) + sqrt(mean * mean - product);
}

TEST(glee_tableaus_have_their_intervals) {
    for (int i = 0; glee_at(i); i++) {
        const GleeTableau *glee = glee_at(i);
        if (butcher_shape(&glee->method) != TABLEAU_EXPLICIT) {
            assert_close(glee_radius(glee, -1e6), 0, 1e-5);
            continue;
        }
        int hundredths = 0;
        while (glee_radius(glee, -(hundredths + 1) / 100.0) <= 1 + 1e-7)
            hundredths++;
        assert_close(hundredths / 100.0, glee->method.stability_interval, 1e-9);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(classical_families_give_pade_approximations),
        cmocka_unit_test(diagonally_implicit_tableaus_have_their_classes),
        cmocka_unit_test(the_bounds_of_a_stability_are_found),
        cmocka_unit_test(poles_on_the_left_are_noticed),
        cmocka_unit_test(explicit_tableaus_have_their_intervals),
        cmocka_unit_test(additive_pairs_have_their_classes_and_weak_estimates),
        cmocka_unit_test(glee_tableaus_have_their_intervals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

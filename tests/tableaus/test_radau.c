/* The Radau IIA tables: their orders, their transformation and their error estimate. */
#include "tableaus/radau.h"

#include <lapacke.h>

#include "tableaus/order.h"
#include "tableaus/stability.h"
#include "tests/support/check.h"

enum { SIZE = RADAU_MAX_STAGES, SQUARE = SIZE * SIZE };

/* Recovers A in `a`. */
static ButcherTableau butcher_form(const RadauTableau *radau, double a[SQUARE]) {
    const int n = radau->stages;
    double factors[SQUARE];
    lapack_int pivots[SIZE];
    for (int k = 0; k < n * n; k++) {
        factors[k] = radau->a_inverse[k];
        a[k] = k % (n + 1) == 0;
    }
    assert_int_equal(LAPACKE_dgesv(LAPACK_ROW_MAJOR, n, n, factors, n, pivots, a, n), 0);
    return (ButcherTableau){.stages = n, .a = a, .b = a + (ptrdiff_t)(n - 1) * n, .c = radau->c};
}

TEST(the_methods_have_order_2s_minus_1_and_are_l_stable) {
    for (int k = 0; k < RADAU_TABLEAU_COUNT; k++) {
        double a[SQUARE];
        const ButcherTableau tableau = butcher_form(&radau_tableaus[k], a);
        assert_int_equal(tableau.stages, 3 + 2 * k);
        assert_int_equal(formula_order(&(Formula){1, {&tableau}, {tableau.b}, 1}, 1e-14),
                         2 * tableau.stages - 1);
        assert_int_equal(butcher_stability(&tableau), TACTUS_L_STABLE);
        /* The collocation polynomial has order s, seen here at the second node. */
        assert_int_equal(
            formula_order(&(Formula){1, {&tableau}, {a + tableau.stages}, tableau.c[1]}, 1e-14),
            tableau.stages);
    }
}

static double block_diagonal(const RadauTableau *radau, int i, int j) {
    if (i == 0 || j == 0)
        return i == j ? radau->eigenvalues[0] : 0;
    if ((i + 1) / 2 != (j + 1) / 2)
        return 0;
    const double *pair = &radau->eigenvalues[i % 2 ? i : i - 1];
    return i == j ? pair[0] : (i - j) * pair[1];
}

TEST(the_transformation_makes_the_inverse_block_diagonal) {
    for (int k = 0; k < RADAU_TABLEAU_COUNT; k++) {
        const RadauTableau *radau = &radau_tableaus[k];
        const int n = radau->stages;
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                double identity = 0, difference = 0;
                for (int m = 0; m < n; m++) {
                    identity += radau->t[i * n + m] * radau->t_inverse[m * n + j];
                    difference += radau->a_inverse[i * n + m] * radau->t[m * n + j] -
                                  radau->t[i * n + m] * block_diagonal(radau, m, j);
                }
                assert_close(identity, i == j, 2e-13);
                assert_close(difference, 0, 2e-13);
            }
    }
}

/* The embedded solution also uses f at the start, which is put in front as one more stage. */
TEST(the_embedded_solutions_have_order_s) {
    for (int k = 0; k < RADAU_TABLEAU_COUNT; k++) {
        const RadauTableau *radau = &radau_tableaus[k];
        const int n = radau->stages;
        double a[SQUARE], wide[(SIZE + 1) * (SIZE + 1)] = {0}, c[SIZE + 1] = {0};
        double weights[SIZE + 1] = {1 / radau->eigenvalues[0]};
        butcher_form(radau, a);
        for (int i = 0; i < n; i++) {
            c[i + 1] = radau->c[i];
            for (int j = 0; j < n; j++) {
                wide[(i + 1) * (n + 1) + j + 1] = a[i * n + j];
                weights[j + 1] += (radau->error[i] + (i == n - 1)) * a[i * n + j];
            }
        }
        const ButcherTableau tableau = {.stages = n + 1, .a = wide, .c = c};
        assert_int_equal(formula_order(&(Formula){1, {&tableau}, {weights}, 1}, 1e-14), n);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_methods_have_order_2s_minus_1_and_are_l_stable),
        cmocka_unit_test(the_transformation_makes_the_inverse_block_diagonal),
        cmocka_unit_test(the_embedded_solutions_have_order_s)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Every table's orders, derived from its numbers. */
#include "lib/vector.h"
#include "tableaus/additive.h"
#include "tableaus/glee.h"
#include "tableaus/order.h"
#include "tableaus/trees.h"
#include "tests/support/check.h"

enum { SIZE = BUTCHER_MAX_STAGES };

static const double tight = 2e-13;

typedef enum Solution { MAIN, EMBEDDED, COARSE, DENSE } Solution;

static void fill_weights(const ButcherTableau *tableau, Solution solution, double theta,
                         double *weights) {
    const double *difference = solution == EMBEDDED ? tableau->error
                               : solution == COARSE ? tableau->coarse_error
                                                    : NULL;
    for (int i = 0; i < tableau->stages + tableau->extra_stages; i++) {
        weights[i] = 0;
        if (solution == DENSE)
            for (int k = tableau->dense_degree - 1; k >= 0; k--)
                weights[i] = (weights[i] + tableau->dense[i * tableau->dense_degree + k]) * theta;
        else if (i < tableau->stages)
            weights[i] = tableau->b[i] - (difference ? difference[i] : 0);
    }
}

/* `second` may be NULL. The large terms of a dense output cost it some digits. */
static int order_of(const ButcherTableau *first, const ButcherTableau *second, Solution solution,
                    double theta) {
    double weights[2][SIZE];
    fill_weights(first, solution, theta, weights[0]);
    if (second)
        fill_weights(second, solution, theta, weights[1]);
    const Formula formula = {second ? 2 : 1, {first, second}, {weights[0], weights[1]}, theta};
    return formula_order(&formula, solution == DENSE ? 2e-11 : tight);
}

static void check_dense_end(const char *name, const ButcherTableau *tableau) {
    double weights[SIZE], end[SIZE];
    fill_weights(tableau, MAIN, 1, weights);
    fill_weights(tableau, DENSE, 1, end);
    for (int i = 0; i < tableau->stages + tableau->extra_stages; i++)
        CHECK(fabs(end[i] - weights[i]) < 2e-11, "%s: the dense output misses the step", name);
}

static void check_orders(const char *name, const ButcherTableau *first,
                         const ButcherTableau *second) {
    const int order = order_of(first, second, MAIN, 1);
    CHECK(order == first->order, "%s has order %d", name, order);
    const int embedded = first->error ? order_of(first, second, EMBEDDED, 1) : 0;
    CHECK(embedded == first->embedded_order, "%s has embedded order %d", name, embedded);
    if (first->coarse_error)
        assert_int_equal(order_of(first, second, COARSE, 1), 3);
    int dense = first->dense ? order : 0;
    for (int k = 1; k <= first->dense_degree; k++) {
        const int here = order_of(first, second, DENSE, k / (first->dense_degree + 1.0));
        dense = here < dense ? here : dense;
    }
    CHECK(dense == first->dense_order, "%s has dense order %d", name, dense);
    if (first->dense)
        check_dense_end(name, first);
    if (second && second->dense)
        check_dense_end(name, second);
}

static void check_counts(Forest forest, int orders, const int *counts) {
    Arena arena = {0};
    for (int order = 1; order <= orders; order++) {
        assert_true(forest_grow(&forest, &arena));
        assert_int_equal(forest.counts[order], counts[order - 1]);
    }
    arena_release(&arena);
}

/* Sequences A000081 and A038055 of the OEIS. */
TEST(trees_are_counted_as_published) {
    check_counts((Forest){.colours = 1, .stages = 1}, 10,
                 (const int[]){1, 1, 2, 4, 9, 20, 48, 115, 286, 719});
    check_counts((Forest){.colours = 2, .stages = 1}, 6, (const int[]){2, 4, 14, 52, 214, 916});
}

TEST(butcher_tableaus_have_their_orders) {
    int count = 0;
    for (const ButcherTableau *tableau; (tableau = butcher_at(count)); count++) {
        check_orders(tableau->name, tableau, NULL);
        assert_ptr_equal(butcher_find(tableau->name), tableau);
    }
    assert_int_equal(count, 16 + 40);
    assert_null(butcher_at(-1));
    assert_null(butcher_find("5DP"));
}

TEST(additive_pairs_have_their_orders_with_coupling) {
    int count = 0;
    for (const AdditiveTableau *pair; (pair = additive_at(count)); count++) {
        check_orders(pair->name, &pair->implicit_part, &pair->explicit_part);
        assert_int_equal(butcher_shape(&pair->implicit_part), TABLEAU_DIAGONALLY_IMPLICIT);
        assert_int_equal(butcher_shape(&pair->explicit_part), TABLEAU_EXPLICIT);
        assert_true(2 * pair->implicit_part.stages <= MAX_TERMS);
    }
    assert_int_equal(count, 13);
}

TEST(two_methods_of_order_3_need_not_make_a_pair_of_order_3) {
    assert_int_equal(order_of(butcher_find("Explicit 3 Stage 3rd order"),
                              butcher_find("Explicit 3 Stage 3rd order by Heun"), MAIN, 1),
                     1);
}

/* The trapezoidal rule with its first node misplaced is of order 2 on autonomous problems alone. */
TEST(wrong_nodes_lower_the_order) {
    ButcherTableau tableau = *butcher_find("IRK 2 Stage Theta Method");
    tableau.c = (const double[]){0.5, 1};
    assert_int_equal(order_of(&tableau, NULL, MAIN, 1), 1);
}

/* x + e gains an order if the old e enters the slopes of x not at all, and those of e in full. */
TEST(glee_estimates_gain_an_order) {
    int count = 0;
    for (const GleeTableau *glee; (glee = glee_at(count)); count++) {
        const ButcherTableau *method = &glee->method;
        double corrected[SIZE], into_state = 0, into_estimate = 0;
        for (int i = 0; i < method->stages; i++) {
            corrected[i] = method->b[i] + method->error[i];
            into_state += method->b[i] * glee->u[i];
            into_estimate += method->error[i] * glee->u[i];
        }
        assert_int_equal(order_of(method, NULL, MAIN, 1), method->order);
        assert_int_equal(formula_order(&(Formula){1, {method}, {corrected}, 1}, tight),
                         method->order + 1);
        assert_close(into_state, 0, tight);
        assert_close(into_estimate, 1, tight);
    }
    assert_int_equal(count, 8);
}

TEST(first_same_as_last_is_derived) {
    const char *const with[] = {"3bs", "5dp", "5bs", "6vr", "tsit5"};
    const char *const without[] = {"1fe", "2a", "4", "5f", "dop853", "vern9", "Backward Euler"};
    for (int i = 0; i < COUNT_OF(with); i++)
        assert_true(butcher_first_same_as_last(butcher_find(with[i])));
    for (int i = 0; i < COUNT_OF(without); i++)
        assert_false(butcher_first_same_as_last(butcher_find(without[i])));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trees_are_counted_as_published),
        cmocka_unit_test(butcher_tableaus_have_their_orders),
        cmocka_unit_test(additive_pairs_have_their_orders_with_coupling),
        cmocka_unit_test(two_methods_of_order_3_need_not_make_a_pair_of_order_3),
        cmocka_unit_test(wrong_nodes_lower_the_order),
        cmocka_unit_test(glee_estimates_gain_an_order),
        cmocka_unit_test(first_same_as_last_is_derived)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

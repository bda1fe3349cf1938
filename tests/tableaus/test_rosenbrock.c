/* The Rosenbrock tables, taken back to the standard form and its order conditions (Hairer and
 * Wanner, Solving ODEs II, IV.7). */
#include "tableaus/rosenbrock.h"
#include "tableaus/stability.h"
#include "tableaus/trees.h"
#include "tests/support/check.h"

enum { SIZE = 8 };

typedef struct Standard {
    int stages;
    double transform[SIZE][SIZE]; /* u = transform k */
    double alpha[SIZE][SIZE];
    double beta[SIZE * SIZE]; /* alpha + Gamma, row by row */
} Standard;

static Standard standard_form(const RosenbrockTableau *tableau) {
    const int n = tableau->stages;
    assert_in_range(n, 1, SIZE);
    Standard form = {.stages = n};
    for (int i = 0; i < n; i++) {
        const double diagonal = tableau->gamma[i] != 0 ? tableau->gamma[i] : 1;
        form.transform[i][i] = diagonal;
        form.beta[i * n + i] = tableau->gamma[i];
        for (int j = 0; j < i; j++) {
            for (int m = j; m < i; m++) {
                form.transform[i][j] +=
                    diagonal * tableau->coupling[i * n + m] * form.transform[m][j];
                form.alpha[i][j] += tableau->a[i * n + m] * form.transform[m][j];
            }
            form.beta[i * n + j] = form.alpha[i][j] + form.transform[i][j];
        }
    }
    return form;
}

static void standard_weights(const Standard *form, const double *m, double *b) {
    for (int j = 0; j < form->stages; j++) {
        b[j] = 0;
        for (int i = j; i < form->stages; i++)
            b[j] += m[i] * form->transform[i][j];
    }
}

/* The product of alpha times the weights of each branch. */
static double through_alpha(const Standard *form, const Tree *tree, int i) {
    double product = 1;
    for (; tree->branch; tree = tree->trunk) {
        double sum = 0;
        for (int j = 0; j < i; j++)
            sum += form->alpha[i][j] * tree->branch->weights[j];
        product *= sum;
    }
    return product;
}

/* A root with a single branch also takes it through the Jacobian. */
static double elementary_weight(const Standard *form, const Tree *tree, int i) {
    if (!tree->branch || tree->trunk->branch)
        return through_alpha(form, tree, i);
    double sum = 0;
    for (int j = 0; j <= i; j++)
        sum += form->beta[i * form->stages + j] * tree->branch->weights[j];
    return sum;
}

static int order_of(const Standard *form, const double *m, double theta) {
    double b[SIZE];
    standard_weights(form, m, b);
    Arena arena = {0};
    Forest forest = {.colours = 1, .stages = form->stages};
    bool holds = true;
    while (holds && forest.order < 8) {
        assert_true(forest_grow(&forest, &arena));
        for (int k = 0; k < forest.counts[forest.order]; k++) {
            const Tree *tree = &forest.trees[forest.order][k];
            double miss = pow(theta, forest.order) / tree->density;
            for (int i = 0; i < form->stages; i++) {
                tree->weights[i] = elementary_weight(form, tree, i);
                miss -= b[i] * tree->weights[i];
            }
            holds = holds && fabs(miss) < 1e-12;
        }
    }
    arena_release(&arena);
    return forest.order - 1;
}

static void embedded_weights(const RosenbrockTableau *tableau, double *m) {
    for (int i = 0; i < tableau->stages; i++)
        m[i] = tableau->m[i] - tableau->error[i];
}

static int dense_order(const RosenbrockTableau *tableau, const Standard *form) {
    if (!tableau->dense)
        return 0;
    const int degree = tableau->dense_degree;
    int lowest = tableau->order;
    for (int point = 1; point <= degree; point++) {
        const double theta = point / (degree + 1.0);
        double m[SIZE] = {0};
        for (int i = 0; i < form->stages; i++) {
            double end = 0;
            for (int k = degree - 1; k >= 0; k--) {
                m[i] = (m[i] + tableau->dense[i * degree + k]) * theta;
                end += tableau->dense[i * degree + k];
            }
            assert_close(end, tableau->m[i], 1e-12);
        }
        const int order = order_of(form, m, theta);
        lowest = order < lowest ? order : lowest;
    }
    return lowest;
}

TEST(tables_have_their_orders) {
    int count = 0;
    for (const RosenbrockTableau *tableau; (tableau = rosenbrock_at(count)); count++) {
        const Standard form = standard_form(tableau);
        assert_ptr_equal(rosenbrock_find(tableau->name), tableau);
        CHECK(order_of(&form, tableau->m, 1) == tableau->order, "%s", tableau->name);
        CHECK(dense_order(tableau, &form) == tableau->dense_order, "%s", tableau->name);
        double m[SIZE] = {0};
        if (tableau->error)
            embedded_weights(tableau, m);
        CHECK(order_of(&form, m, 1) == tableau->embedded_order, "%s", tableau->name);
    }
    assert_int_equal(count, 19);
    assert_null(rosenbrock_find("rodas"));
}

/* With that the orders also hold on time-dependent problems. */
TEST(c_and_d_are_the_row_sums_of_alpha_and_gamma) {
    for (int k = 0; rosenbrock_at(k); k++) {
        const RosenbrockTableau *tableau = rosenbrock_at(k);
        const Standard form = standard_form(tableau);
        for (int i = 0; i < form.stages; i++) {
            double c = 0, d = tableau->gamma[i];
            for (int j = 0; j < i; j++) {
                c += form.alpha[i][j];
                d += form.transform[i][j];
            }
            assert_close(tableau->c[i], c, 1e-13);
            assert_close(tableau->d[i], d, 1e-13);
        }
    }
}

/* On a linear problem the method is the Runge-Kutta method with the matrix alpha + Gamma. */
TEST(tables_have_their_stability_and_weak_estimates) {
    for (int k = 0; rosenbrock_at(k); k++) {
        const RosenbrockTableau *tableau = rosenbrock_at(k);
        const Standard form = standard_form(tableau);
        double b[SIZE], m[SIZE] = {0};
        const ButcherTableau linear = {.stages = form.stages, .a = form.beta, .b = b};
        standard_weights(&form, tableau->m, b);
        CHECK(butcher_stability(&linear) == tableau->stability, "%s has the class %d",
              tableau->name, butcher_stability(&linear));
        if (!tableau->error)
            continue;
        const StabilityFunction whole = stability_function(&linear);
        embedded_weights(tableau, m);
        standard_weights(&form, m, b);
        const StabilityFunction embedded = stability_function(&linear);
        const bool blind =
            fabs(stability_modulus(&whole, -1, 1) - stability_modulus(&embedded, -1, 1)) < 1e-12;
        const bool weak = blind || isinf(stability_at_infinity(&embedded));
        CHECK(weak == (tableau->weak_estimate != NULL), "%s", tableau->name);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_have_their_orders),
        cmocka_unit_test(c_and_d_are_the_row_sums_of_alpha_and_gamma),
        cmocka_unit_test(tables_have_their_stability_and_weak_estimates)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

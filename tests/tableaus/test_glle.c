#include "tableaus/glle.h"
#include "tests/support/check.h"

static double taylor_term(double x, int m) {
    return m < 0 ? 0 : pow(x, m) / tgamma(m + 1);
}

/* The largest miss of any stage, and of any new X_k, in a step of size 1 along x = t^m / m!. */
static double miss(const GlleTableau *tableau, int m) {
    const int p = tableau->order;
    double worst = 0;
    for (int i = 0; i <= p; i++) {
        double stage = tableau->diagonal * taylor_term(tableau->c[i], m - 1), carried = 0;
        for (int j = 0; j <= p; j++) {
            stage += tableau->a[i][j] * taylor_term(tableau->c[j], m - 1);
            carried += tableau->b[i][j] * taylor_term(tableau->c[j], m - 1);
        }
        if (m <= p) {
            stage += tableau->u[i][m];
            carried += tableau->v[i][m];
        }
        worst = fmax(worst, fabs(stage - taylor_term(tableau->c[i], m)));
        worst = fmax(worst, fabs(carried - taylor_term(1, m - i)));
    }
    return worst;
}

TEST(order_and_stage_order_follow_from_the_numbers) {
    for (int p = 1; p <= GLLE_MAX_ORDER; p++) {
        const GlleTableau *tableau = &glle_tableaus[p - 1];
        int exact_to = -1;
        while (miss(tableau, exact_to + 1) < 1e-11)
            exact_to++;
        assert_int_equal(exact_to, p);
        assert_int_equal(tableau->order, p);
    }
}

TEST(the_last_stage_is_the_solution) {
    for (int p = 1; p <= GLLE_MAX_ORDER; p++) {
        const GlleTableau *tableau = &glle_tableaus[p - 1];
        assert_close(tableau->c[p], 1, 0);
        for (int j = 0; j <= p; j++) {
            assert_close(tableau->b[0][j], j < p ? tableau->a[p][j] : tableau->diagonal, 1e-11);
            assert_close(tableau->v[0][j], tableau->u[p][j], 1e-11);
        }
    }
}

/* One step of size 1 on x' = z x. */
static void step_linear(const GlleTableau *tableau, double z, GlleRow x, GlleRow slopes) {
    GlleRow next = {0};
    for (int i = 0; i <= tableau->order; i++) {
        double known = 0;
        for (int j = 0; j <= tableau->order; j++)
            known += tableau->u[i][j] * x[j] + (j < i ? tableau->a[i][j] * slopes[j] : 0);
        slopes[i] = z * known / (1 - z * tableau->diagonal);
    }
    for (int k = 0; k <= tableau->order; k++)
        for (int j = 0; j <= tableau->order; j++)
            next[k] += tableau->b[k][j] * slopes[j] + tableau->v[k][j] * x[j];
    memcpy(x, next, sizeof next);
}

TEST(very_stiff_disturbances_die) {
    uint64_t seed = 1;
    for (int p = 1; p <= GLLE_MAX_ORDER; p++) {
        GlleRow x = {0}, slopes = {0};
        for (int k = 0; k <= p; k++)
            x[k] = random_between(&seed, -1, 1);
        for (int n = 0; n < 3 * (p + 1); n++)
            step_linear(&glle_tableaus[p - 1], -1e12, x, slopes);
        for (int k = 0; k <= p; k++)
            assert_close(x[k], 0, 1e-9);
    }
}

/* From an independent evaluation of the same formulas in NumPy, rounded. */
static const struct {
    double error_constant;
    GlleRow pattern[GLLE_TERMS], phi[GLLE_TERMS];
} expected[] = {
    {-0.01, {{0}}, {{-4.761905, 2.428571}, {-9.523810, 2.857143}, {0, 0}}},
    {0.0048010974,
     {{0, 0, 0.33852}, {0, 0, -0.0692799}, {0, 0, -0.0453159}},
     {{-32.486614, 6.168962, 4.421492},
      {-36.268146, 6.615506, 3.749815},
      {-7.206090, 5.383944, -1.428716}}},
    {0.0005420573,
     {{0, 0, 0.3312, 1.005}, {0, 0, -0.2535059, -0.5958869}, {0, 0, -0.0793501, -0.0829382}},
     {{-12.127954, -20.408826, -11.307054, 15.579412},
      {-8.350796, -14.551152, -6.231369, 9.260223},
      {4.487060, 12.573272, -15.705862, 4.995454}}}};

TEST(constants_match_their_reference_values) {
    for (int p = 1; p <= 3; p++) {
        const GlleConstants constants = glle_constants(&glle_tableaus[p - 1]);
        assert_close(constants.error_constant, expected[p - 1].error_constant, 1e-10);
        for (int m = 0; m < GLLE_TERMS; m++)
            for (int k = 0; k < GLLE_MAX_STAGES; k++) {
                assert_close(constants.pattern[m][k], expected[p - 1].pattern[m][k], 1e-7);
                assert_close(constants.phi[m][k], expected[p - 1].phi[m][k], 1e-6);
            }
    }
    assert_close(glle_constants(&glle_tableaus[3]).error_constant, 2.08e-4, 1e-6);
    assert_close(glle_constants(&glle_tableaus[4]).error_constant, -1.71e-5, 1e-7);
}

/* The error of an estimate on x' = z x, where the terms are z^(p+1) x, z^(p+2) x and z^(p+2) x. */
static double estimator_error(int p, int m, double z) {
    const GlleTableau *tableau = &glle_tableaus[p - 1];
    const GlleConstants constants = glle_constants(tableau);
    GlleRow x = {1}, before, slopes = {0};
    for (int n = 0; n < 20; n++) {
        memcpy(before, x, sizeof x);
        step_linear(tableau, z, x, slopes);
    }
    double estimate = 0;
    for (int k = 0; k <= p; k++)
        estimate += constants.phi[m][k] * slopes[k] + constants.psi[m][k] * before[k];
    return fabs(estimate / x[0] - pow(z, m == 0 ? p + 1 : p + 2));
}

TEST(estimators_are_right_to_order_p_plus_3) {
    for (int p = 2; p <= 4; p++)
        for (int m = 0; m < GLLE_TERMS; m++)
            assert_close(log2(estimator_error(p, m, -0.08) / estimator_error(p, m, -0.04)), p + 3,
                         0.3);
}

TEST(differences_recover_the_derivatives_of_a_polynomial) {
    uint64_t seed = 2;
    for (int p = 1; p <= GLLE_MAX_ORDER; p++) {
        const GlleConstants constants = glle_constants(&glle_tableaus[p - 1]);
        GlleRow derivatives, changes = {0};
        for (int k = 0; k <= p; k++) {
            derivatives[k] = random_between(&seed, -1, 1);
            for (int i = 0; i <= p; i++)
                changes[i] += derivatives[k] * taylor_term((i + 1.0) / (p + 1), k + 1);
        }
        for (int k = 0; k <= p; k++) {
            double sum = 0;
            for (int i = 0; i <= p; i++)
                sum += constants.differences[k][i] * changes[i];
            assert_close(sum, derivatives[k], 1e-9);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(order_and_stage_order_follow_from_the_numbers),
        cmocka_unit_test(the_last_stage_is_the_solution),
        cmocka_unit_test(very_stiff_disturbances_die),
        cmocka_unit_test(constants_match_their_reference_values),
        cmocka_unit_test(estimators_are_right_to_order_p_plus_3),
        cmocka_unit_test(differences_recover_the_derivatives_of_a_polynomial)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

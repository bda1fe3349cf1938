/* The low-storage SSP methods. */
#include <stdio.h>

#include "lib/status.h"
#include "tests/support/run.h"

enum { CELLS = 60 };

/* Burgers' equation for u >= 0, upwind on a ring. Forward Euler adds no variation if k u <= 1. */
static tactus_reply burgers(double t, const double *u, double *f, const tactus_context *context) {
    (void)t, (void)context;
    for (int i = 0; i < CELLS; i++) {
        const double left = u[(i + CELLS - 1) % CELLS];
        f[i] = (left * left - u[i] * u[i]) / 2;
    }
    return TACTUS_CONTINUE;
}

static double variation(const double *u) {
    double sum = 0;
    for (int i = 0; i < CELLS; i++)
        sum += fabs(u[i] - u[(i + 1) % CELLS]);
    return sum;
}

/* The most that one of three steps of size h adds to the variation of rough data in [0, 1]. */
static double worst_growth(const char *method, const char *stages, double h, uint64_t *seed) {
    double u[CELLS], worst = -INFINITY;
    for (int i = 0; i < CELLS; i++)
        u[i] = i < CELLS / 2 ? 1 : random_between(seed, 0, 0.01);
    const tactus_model_functions functions = {sizeof functions, .rhs = burgers};
    tactus_error error;
    Run run = {0};
    assert_ok(tactus_model_create(&functions, NULL, CELLS, u, &run.model, &error));
    assert_ok(tactus_settings_create("{}", &run.settings, &error));
    assert_ok(tactus_settings_set_method(run.settings, method, &error));
    assert_ok(tactus_settings_set(run.settings, "Final Time", "1000", &error));
    assert_ok(tactus_settings_set_fixed_steps(run.settings, h, 0, &error));
    if (stages)
        assert_ok(tactus_settings_set(run.settings, "Stages", stages, &error));
    assert_ok(tactus_integrator_create(run.model, run.settings, &run.integrator, &error));
    for (int step = 0; step < 3 && worst < 1e-3; step++) {
        const double before = variation(run_state(&run));
        assert_ok(tactus_integrator_step(run.integrator, &error));
        worst = fmax(worst, variation(run_state(&run)) - before);
    }
    run_release(&run);
    return worst;
}

TEST(variation_does_not_grow_up_to_the_stated_step) {
    static const struct {
        const char *method, *stages;
        double h;
    } cases[] = {{"ssp:rks2", "2", 1},  {"ssp:rks2", NULL, 4}, {"ssp:rks2", "10", 9},
                 {"ssp:rks3", "4", 2},  {"ssp:rks3", NULL, 6}, {"ssp:rks3", "16", 12},
                 {"ssp:rk104", NULL, 6}};
    uint64_t seed = 3;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const double growth = worst_growth(cases[i].method, cases[i].stages, cases[i].h, &seed);
        CHECK(growth < 1e-13, "%s adds %g", cases[i].method, growth);
    }
    assert_true(worst_growth("ssp:rks2", "2", 1.8, &seed) > 1e-3);
}

/* x = exp(sin t) in three forms. */
static const char *const forms[] = {"x' = x*cos(t)", "3*x' = 3*x*cos(t)", "x'/x = cos(t)"};

static double final_error(const char *equation, const char *method, const char *stages, int steps) {
    char source[256];
    (void)snprintf(source, sizeof source, "{`Model`: {`States`: {`x`: 1}, `Equations`: [`%s`]}}",
                   equation);
    Run run = run_solve(source, (RunOptions){method, .steps = steps, .set = {stages}});
    const double error = run_error(&run, (const double[]){exp(sin(1))}, 0);
    run_release(&run);
    return error;
}

TEST(any_number_of_stages_has_the_order_in_every_form) {
    static const struct {
        const char *method, *stages;
        int order;
    } cases[] = {{"ssp:rks2", "Stages=2", 2},
                 {"ssp:rks2", "Stages=7", 2},
                 {"ssp:rks3", "Stages=4", 3},
                 {"ssp:rks3", "Stages=25", 3},
                 {"ssp:rk104", "Stages=10", 4}};
    for (int i = 0; i < COUNT_OF(cases); i++)
        for (int form = 0; form < COUNT_OF(forms); form++)
            assert_close(log2(final_error(forms[form], cases[i].method, cases[i].stages, 20) /
                              final_error(forms[form], cases[i].method, cases[i].stages, 40)),
                         cases[i].order, 0.2);
}

TEST(impossible_numbers_of_stages_are_refused) {
    static const char *const cases[][3] = {{"ssp:rks3", "Stages=5", "a square, such as 9"},
                                           {"ssp:rk104", "Stages=9", "has 10 stages"},
                                           {"ssp:rks2", "Stages=1", "Stages"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Run run = run_try_build("{`Model`: {`Problem`: `SinCos`}}",
                                (RunOptions){cases[i][0], .steps = 4, .set = {cases[i][1]}});
        CHECK(run.status == TACTUS_BAD_INPUT && strstr(run.error.message, cases[i][2]), "%s",
              run.error.message);
        run_release(&run);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(variation_does_not_grow_up_to_the_stated_step),
        cmocka_unit_test(any_number_of_stages_has_the_order_in_every_form),
        cmocka_unit_test(impossible_numbers_of_stages_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

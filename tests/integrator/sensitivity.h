/* What the tests of sensitivities share. A method is 0 for Forward and 1 for Adjoint. */
#ifndef TESTS_INTEGRATOR_SENSITIVITY_H
#define TESTS_INTEGRATOR_SENSITIVITY_H

#include "lib/status.h"
#include "tests/support/run.h"

static const char *const sensitivity_methods[] = {"Sensitivity/Method=Forward",
                                                  "Sensitivity/Method=Adjoint"};

typedef struct Result {
    double value, gradient[8];
} Result;

static inline Result result_of(const tactus_integrator *integrator) {
    Result result = {0};
    tactus_error error;
    assert_ok(tactus_integrator_objective(integrator, &result.value, result.gradient, &error));
    return result;
}

static inline Result solve_gradient(const char *file, RunOptions options, int method) {
    int free_place = 0;
    while (options.set[free_place])
        free_place++;
    options.set[free_place] = sensitivity_methods[method];
    Run run = run_solve(file, options);
    const Result result = result_of(run.integrator);
    run_release(&run);
    return result;
}

static inline void assert_gradient(const char *file, RunOptions options, int method, int count,
                                   const double *expected, double tolerance) {
    const Result result = solve_gradient(file, options, method);
    for (int v = 0; v < count; v++)
        CHECK(fabs(result.gradient[v] - expected[v]) <= tolerance,
              "%s, %s: entry %d is %.12g, not %.12g", options.method, sensitivity_methods[method],
              v, result.gradient[v], expected[v]);
}

static inline void assert_gradients(const char *file, RunOptions options, int count,
                                    const double *expected, double tolerance) {
    for (int method = 0; method < 2; method++)
        assert_gradient(file, options, method, count, expected, tolerance);
}

/* The run must fail with this text, and hand out no gradient. */
static inline void assert_no_gradient(const char *file, int method, const char *text) {
    Run run = run_try_solve(file, (RunOptions){.set = {sensitivity_methods[method]}});
    tactus_error error = run.error;
    assert_fails(run.status, TACTUS_FAILED, text);
    assert_fails(tactus_integrator_objective(run.integrator, NULL, NULL, &error), TACTUS_FAILED,
                 "ended well");
    run_release(&run);
}

#endif

/* Models in C: every way to give the equations and their matrices leads to the exact solution.
 * The model is the heat equation on a ring, x_i' = D (x_(i-1) - 2 x_i + x_(i+1)) - x_i. */
#include "lib/status.h"
#include "tests/support/check.h"

enum { SIZE = 24 };
static const double diffusion = 300, wave = 2 * M_PI / SIZE;

static double spread(const double *x, int i) {
    return diffusion * (x[(i + SIZE - 1) % SIZE] - 2 * x[i] + x[(i + 1) % SIZE]);
}

static tactus_reply rhs(double t, const double *x, double *f, const tactus_context *context) {
    (void)t, (void)context;
    for (int i = 0; i < SIZE; i++)
        f[i] = spread(x, i) - x[i];
    return TACTUS_CONTINUE;
}

/* Twice the same equations, with the decay as the explicit part. */
static tactus_reply residual(double t, const double *x, const double *xdot, double *out,
                             const tactus_context *context) {
    (void)t, (void)context;
    for (int i = 0; i < SIZE; i++)
        out[i] = 2 * (xdot[i] - spread(x, i));
    return TACTUS_CONTINUE;
}

static tactus_reply decay(double t, const double *x, double *g, const tactus_context *context) {
    (void)t, (void)context;
    for (int i = 0; i < SIZE; i++)
        g[i] = -2 * x[i];
    return TACTUS_CONTINUE;
}

static tactus_reply full_jacobian(double t, const double *x, double *values,
                                  const tactus_context *context) {
    (void)x;
    for (int j = 0; j < SIZE; j++) {
        double unit[SIZE] = {0};
        unit[j] = 1;
        rhs(t, unit, values + j * SIZE, context);
    }
    return TACTUS_CONTINUE;
}

static tactus_reply times(const tactus_point *at, const double *v, double *out,
                          const tactus_context *context) {
    (void)context;
    for (int i = 0; i < SIZE; i++)
        out[i] = at->alpha * v[i] - at->beta * (spread(v, i) - v[i]);
    return TACTUS_CONTINUE;
}

static tactus_reply set_up_diagonal(const tactus_point *at, const tactus_context *context) {
    context->work[0] = at->alpha + at->beta * (2 * diffusion + 1);
    return TACTUS_CONTINUE;
}

static tactus_reply divide_by_diagonal(const double *r, double *z, const tactus_context *context) {
    for (int i = 0; i < SIZE; i++)
        z[i] = r[i] / context->work[0];
    return TACTUS_CONTINUE;
}

typedef struct Variant {
    tactus_model_functions functions;
    unsigned flags;
    bool pattern;
    const char *solver;
} Variant;

static tactus_model *make_model(Variant variant) {
    tactus_error error;
    tactus_model *model;
    double x[SIZE];
    int starts[SIZE + 1] = {0}, rows[3 * SIZE];
    for (int j = 0, count = 0; j < SIZE; starts[++j] = count) {
        x[j] = 1 + sin(wave * j) + cos(7 * wave * j);
        for (int i = 0; i < SIZE; i++)
            if (abs(i - j) <= 1 || abs(i - j) == SIZE - 1)
                rows[count++] = i;
    }
    variant.functions.size = sizeof variant.functions;
    assert_ok(tactus_model_create(&variant.functions, NULL, SIZE, x, &model, &error));
    assert_ok(tactus_model_set_flags(model, variant.flags, &error));
    assert_ok(tactus_model_set_workspace(model, 1, &error));
    if (variant.pattern)
        assert_ok(tactus_model_set_pattern(model, TACTUS_JACOBIAN, starts, rows, &error));
    return model;
}

static tactus_statistics solve(Variant variant, const char *method, int steps) {
    tactus_error error;
    tactus_model *model = make_model(variant);
    tactus_settings *settings;
    tactus_integrator *integrator;
    double x[SIZE];
    assert_ok(tactus_settings_create("{\"Integrator Settings\": {\"Final Time\": 0.1}}", &settings,
                                     &error));
    assert_ok(tactus_settings_set_method(settings, method, &error));
    assert_ok(steps ? tactus_settings_set_fixed_steps(settings, 0, steps, &error)
                    : tactus_settings_set_tolerances(settings, 1e-7, 1e-7, &error));
    if (variant.solver)
        assert_ok(tactus_settings_set(settings, "Linear Solver", variant.solver, &error));
    assert_ok(tactus_integrator_create(model, settings, &integrator, &error));
    assert_ok(tactus_integrator_advance(integrator, 0.1, x, &error));
    for (int i = 0; i < SIZE; i++) {
        const double exact =
            exp(-0.1) * (1 + exp(0.2 * diffusion * (cos(wave) - 1)) * sin(wave * i));
        CHECK(fabs(x[i] - exact) < 5e-6, "%s with %s is off by %g", method,
              variant.solver ? variant.solver : "its own solver", x[i] - exact);
    }
    const tactus_statistics statistics = *tactus_integrator_statistics(integrator);
    tactus_integrator_destroy(integrator);
    tactus_settings_destroy(settings);
    tactus_model_destroy(model);
    return statistics;
}

static const char *const methods[] = {"auto", "bdf", "radau", "rosw:rodas4", "arkimex:4"};

TEST(every_linear_solver_serves_every_form) {
    static const char *const solvers[] = {
        "Dense", "Band",   "Sparse",   HAVE_KLU ? "KLU" : "Automatic",
        "GMRES", "FGMRES", "BiCGStab", "TFQMR"};
    for (int k = 0; k < COUNT_OF(solvers); k++) {
        for (int m = 0; m < COUNT_OF(methods); m++) {
            const tactus_statistics work =
                solve((Variant){{.rhs = rhs}, 0, true, solvers[k]}, methods[m], 0);
            assert_true(m == 0 || (work.linear_iterations > 0) == (k >= 4));
            solve((Variant){{.residual = residual, .explicit_part = decay},
                            TACTUS_CONSTANT_MASS,
                            k % 2,
                            solvers[k]},
                  methods[m], 0);
        }
        solve((Variant){{.residual = residual, .explicit_part = decay}, 0, true, solvers[k]}, "bdf",
              0);
        solve((Variant){{.residual = residual, .explicit_part = decay}, 0, true, solvers[k]},
              "radau", 30);
    }
}

TEST(products_and_a_preconditioner_choose_a_krylov_solver) {
    for (int m = 1; m < COUNT_OF(methods); m++) {
        const tactus_statistics work =
            solve((Variant){.functions = {.rhs = rhs,
                                          .jacobian_times = times,
                                          .preconditioner_setup = set_up_diagonal,
                                          .preconditioner_solve = divide_by_diagonal}},
                  methods[m], 0);
        assert_true(work.linear_iterations > 0 && work.jacobians == 0);
    }
}

/* Three colours cover a ring of 24; a Rosenbrock step then evaluates its 6 stages besides. */
TEST(colouring_saves_evaluations) {
    assert_int_equal(
        solve((Variant){{.rhs = rhs}, TACTUS_AUTONOMOUS, true, NULL}, "rosw:rodas4", 50)
            .evaluations,
        50 * (6 + 1 + 3));
    assert_int_equal(
        solve((Variant){{.rhs = rhs}, TACTUS_AUTONOMOUS, false, NULL}, "rosw:rodas4", 50)
            .evaluations,
        50 * (6 + 1 + SIZE));
}

TEST(a_constant_jacobian_is_evaluated_and_factored_once) {
    const tactus_statistics work =
        solve((Variant){.functions = {.rhs = rhs, .rhs_jacobian = full_jacobian},
                        .flags = TACTUS_CONSTANT_JACOBIAN},
              "cn", 1024);
    assert_int_equal(work.jacobians, 1);
    assert_int_equal(work.factorizations, 1);
    assert_int_equal(work.newton_iterations, 1024);
}

TEST(a_wrong_table_or_pattern_is_refused) {
    tactus_error error;
    tactus_model *model;
    const double x[] = {1, NAN};
    assert_fails(
        tactus_model_create(&(tactus_model_functions){.rhs = rhs}, NULL, 1, x, &model, &error),
        TACTUS_BAD_INPUT, "sizeof");
    const tactus_model_functions both = {.size = sizeof both, .rhs = rhs, .residual = residual},
                                 plain = {.size = sizeof plain, .rhs = rhs};
    assert_fails(tactus_model_create(&both, NULL, 1, x, &model, &error), TACTUS_BAD_INPUT,
                 "exactly one");
    assert_fails(tactus_model_create(&plain, NULL, 2, x, &model, &error), TACTUS_BAD_INPUT,
                 "entry 1");
    assert_ok(tactus_model_create(&plain, NULL, 1, x, &model, &error));
    assert_fails(
        tactus_model_set_pattern(model, TACTUS_JACOBIAN, (int[]){0, 1}, (int[]){1}, &error),
        TACTUS_BAD_INPUT, "row 1");
    tactus_model_destroy(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_linear_solver_serves_every_form),
        cmocka_unit_test(products_and_a_preconditioner_choose_a_krylov_solver),
        cmocka_unit_test(colouring_saves_evaluations),
        cmocka_unit_test(a_constant_jacobian_is_evaluated_and_factored_once),
        cmocka_unit_test(a_wrong_table_or_pattern_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Sensitivities of models in C, and of runs that are reset, saved, extended and replayed. */
#include <malloc.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <tactus/vector.h>
#include <unistd.h>

#include "tests/integrator/sensitivity.h"

/* m x' = -k x^2 and m y' = k x^2, or x + y = 1 in its place. So x = 1 / (1 + k t / m). */
static tactus_reply rhs(double t, const double *x, double *out, const tactus_context *context) {
    (void)t;
    out[1] = context->p[0] / context->p[1] * x[0] * x[0];
    out[0] = -out[1];
    return TACTUS_CONTINUE;
}

static tactus_reply half_rhs(double t, const double *x, double *out,
                             const tactus_context *context) {
    rhs(t, x, out, context);
    out[0] /= 2;
    out[1] /= 2;
    return TACTUS_CONTINUE;
}

static tactus_reply jacobian_times(const tactus_point *at, const double *v, double *out,
                                   const tactus_context *context) {
    const double change = 2 * context->p[0] / context->p[1] * at->x[0] * v[0];
    out[0] = at->alpha * v[0] + at->beta * change;
    out[1] = at->alpha * v[1] - at->beta * change;
    return TACTUS_CONTINUE;
}

static tactus_reply precondition(const double *r, double *z, const tactus_context *context) {
    (void)context;
    z[0] = r[0];
    z[1] = r[1] / 2;
    return TACTUS_CONTINUE;
}

static tactus_reply constrained_rhs(double t, const double *x, double *out,
                                    const tactus_context *context) {
    (void)t;
    out[0] = -context->p[0] * x[0] * x[0];
    out[1] = x[0] + x[1] - 1;
    return TACTUS_CONTINUE;
}

static tactus_reply mass(double *values, const tactus_context *context) {
    memcpy(values, (double[]){context->p[1], 0, 0, 0}, 4 * sizeof *values);
    return TACTUS_CONTINUE;
}

static tactus_reply residual(double t, const double *x, const double *xdot, double *out,
                             const tactus_context *context) {
    constrained_rhs(t, x, out, context);
    out[0] = context->p[1] * xdot[0] - out[0];
    return TACTUS_CONTINUE;
}

static tactus_reply second_state(double t, const double *x, double *out,
                                 const tactus_context *context) {
    (void)t, (void)context;
    memcpy(out, (double[]){x[1], 0, 1, 0, 0}, 5 * sizeof *out);
    return TACTUS_CONTINUE;
}

typedef struct Form {
    tactus_model_functions functions;
    unsigned flags;
} Form;

static Result solve_form(Form form, const char *stepper, double rtol, int method) {
    tactus_error error;
    Run run = {0};
    form.functions.size = sizeof form.functions;
    form.functions.objective_final = form.functions.objective_integrand = second_state;
    assert_ok(tactus_model_create(&form.functions, NULL, 2, (double[]){1, 0}, &run.model, &error));
    assert_ok(tactus_model_set_parameters(run.model, 2, (const char *[]){"k", "m"},
                                          (double[]){3, 2}, &error));
    assert_ok(tactus_model_set_flags(run.model, form.flags, &error));
    assert_ok(tactus_settings_create("{\"Sensitivity\": {\"Parameters\": [\"k\", \"m\"]}}",
                                     &run.settings, &error));
    assert_ok(tactus_settings_set(run.settings, "Sensitivity/Method",
                                  method ? "Adjoint" : "Forward", &error));
    assert_ok(tactus_settings_set_method(run.settings, stepper, &error));
    assert_ok(tactus_settings_set_tolerances(run.settings, rtol, rtol / 100, &error));
    assert_ok(tactus_integrator_create(run.model, run.settings, &run.integrator, &error));
    assert_ok(tactus_integrator_run(run.integrator, &error));
    const Result result = result_of(run.integrator);
    run_release(&run);
    return result;
}

/* With r = k / m, the objective is 2 - 1 / (1 + r) - log(1 + r) / r. */
TEST(models_without_derivatives_get_differences) {
    const Form forms[] = {
        {{.rhs = rhs}, 0},
        {{.rhs = half_rhs, .explicit_part = half_rhs}, 0},
        {{.rhs = rhs, .jacobian_times = jacobian_times, .preconditioner_solve = precondition}, 0},
        {{.rhs = constrained_rhs, .mass = mass}, 0},
        {{.residual = residual}, TACTUS_CONSTANT_MASS},
        {{.residual = residual}, 0}};
    static const char *const steppers[] = {"auto", "bdf", "radau", "rosw:rodas5p", "arkimex:4"};
    const double r = 1.5, by_r = 1 / pow(1 + r, 2) - 1 / (r * (1 + r)) + log(1 + r) / (r * r);
    for (int form = 0; form < COUNT_OF(forms); form++)
        for (int k = 0; k < (form == COUNT_OF(forms) - 1 ? 3 : COUNT_OF(steppers)); k++)
            for (int trial = 0; trial < 4; trial++) {
                const double rtol = trial < 2 ? 1e-6 : 1e-10;
                const Result result = solve_form(forms[form], steppers[k], rtol, trial % 2);
                const double error = fmax(fabs(result.gradient[0] - by_r / 2),
                                          fabs(result.gradient[1] + by_r * r / 2));
                CHECK(error < 50 * rtol, "form %d, %s, trial %d: %g", form, steppers[k], trial,
                      error);
                assert_close(result.value, 2 - 1 / (1 + r) - log(1 + r) / r, 50 * rtol);
            }
}

/* A driven pendulum that is kicked whenever it swings through the middle. */
static const char pendulum_file[] =
    "{`Model`: {`Parameters`: {`a`: 2, `b`: 0.1}, `States`: {`x`: 1, `y`: 0},"
    "  `Equations`: [`x' = y`, `y' = -a*sin(x) - b*y + 0.1*cos(t)`],"
    "  `Events`: {`kick`: {`Zero Of`: `x`, `Direction`: 1, `Assign`: {`y`: `y + b`}}}},"
    " `Integrator Settings`: {`Final Time`: 20, `Breakpoints`: [7]},"
    " `Sensitivity`: {`Parameters`: [`a`, `b`, `x`], `Objective`: {`Final`: `x*y`, `Integrand`: "
    "`a*x^2`}}}";

static void assert_same(Result got, Result expected, double tolerance) {
    assert_close(got.value, expected.value, tolerance);
    for (int v = 0; v < COUNT_OF(got.gradient); v++)
        assert_close(got.gradient[v], expected.gradient[v],
                     tolerance * (1 + fabs(expected.gradient[v])));
}

static RunOptions options_for(const char *stepper, int method) {
    return (RunOptions){stepper, 1e-10, 1e-12, 0, {sensitivity_methods[method]}};
}

static Result finish(const Run *run) {
    tactus_error error;
    assert_ok(tactus_integrator_run(run->integrator, &error));
    return result_of(run->integrator);
}

TEST(a_reset_forgets_the_last_run) {
    for (int m = 0; m < 2; m++) {
        tactus_error error;
        Run run = run_build(pendulum_file, options_for("auto", m));
        const Result first = finish(&run);
        assert_ok(tactus_integrator_reset(run.integrator, (double[]){0.5, 0}, (double[]){3, 0.2},
                                          &error));
        assert_fails(tactus_integrator_objective(run.integrator, NULL, NULL, &error), TACTUS_FAILED,
                     "ended");
        const RunOptions other = {"auto", 1e-10, 1e-12, 0, {"a=3", "b=0.2", "x=0.5"}};
        assert_same(finish(&run), solve_gradient(pendulum_file, other, 1 - m), 1e-6);
        assert_ok(tactus_integrator_reset(run.integrator, NULL, NULL, &error));
        assert_same(finish(&run), first, 0);
        run_release(&run);
    }
}

TEST(a_resumed_run_gives_the_same_bits) {
    char path[] = "/tmp/tactus-sensitivity-XXXXXX";
    close(mkstemp(path));
    static const char *const steppers[] = {"auto", "bdf"};
    for (int trial = 0; trial < 4; trial++) {
        tactus_error error;
        const RunOptions options = options_for(steppers[trial / 2], trial % 2);
        Run saved = run_build(pendulum_file, options), resumed = run_build(pendulum_file, options);
        assert_ok(tactus_integrator_reset(saved.integrator, (double[]){0.5, 0}, (double[]){3, 0.2},
                                          &error));
        assert_ok(tactus_integrator_advance(saved.integrator, 9, NULL, &error));
        assert_ok(tactus_integrator_save(saved.integrator, path, NULL, 0, &error));
        assert_ok(tactus_integrator_resume(resumed.integrator, path, NULL, NULL, &error));
        assert_same(finish(&resumed), finish(&saved), 0);
        run_release(&saved);
        run_release(&resumed);
    }
    unlink(path);
}

TEST(a_finished_run_can_be_extended) {
    const Result expected =
        solve_gradient(pendulum_file, (RunOptions){"auto", 1e-10, 1e-12, 0, {0}}, 0);
    for (int trial = 0; trial < 3; trial++) {
        tactus_error error;
        RunOptions options = options_for("auto", trial > 0);
        options.set[1] = "Final Time=12";
        options.set[2] = trial == 2 ? "Trajectory Memory=0.05" : NULL;
        Run run = run_solve(pendulum_file, options);
        assert_ok(tactus_integrator_set_final_time(run.integrator, 20, &error));
        assert_same(finish(&run), expected, 1e-6);
        run_release(&run);
    }
}

static tactus_reply count_step(tactus_integrator *integrator, const tactus_step *step, void *data) {
    (void)integrator, (void)step;
    ++*(int64_t *)data;
    return TACTUS_CONTINUE;
}

TEST(replays_are_unseen_and_change_no_gradient) {
    static const char *const steppers[] = {"auto", "bdf", "radau"};
    static const char *const limits[][2] = {{"Trajectory Memory=0.1", "Checkpoints=64"},
                                            {"Trajectory Memory=0.1", "Checkpoints=2"},
                                            {"Trajectory Memory=1e-9", "Checkpoints=40"}};
    for (int trial = 0; trial < COUNT_OF(steppers) * COUNT_OF(limits); trial++) {
        tactus_error error;
        RunOptions options = options_for(steppers[trial / 3], 1);
        options.rtol = 1e-8;
        Run whole = run_solve(pendulum_file, options);
        memcpy(options.set + 1, limits[trial % 3], sizeof limits[0]);
        Run parts = run_build(pendulum_file, options);
        int64_t steps = 0;
        const tactus_observer observer = {.size = sizeof observer, .accepted_step = count_step};
        assert_ok(tactus_integrator_observe(parts.integrator, &observer, &steps, &error));
        assert_same(finish(&parts), result_of(whole.integrator), 1e-5);
        assert_int_equal(steps, run_statistics(&whole)->steps);
        assert_memory_equal(run_statistics(&parts), run_statistics(&whole),
                            sizeof(tactus_statistics));
        assert_memory_equal(run_state(&parts), run_state(&whole), 2 * sizeof(double));
        assert_int_equal(tactus_integrator_outcome(parts.integrator), TACTUS_REACHED_FINAL_TIME);
        run_release(&whole);
        run_release(&parts);
    }
}

/* Unbounded, the 20000 steps of x = exp(-k t) would take 20 MiB. */
TEST(a_long_run_stays_within_its_memory) {
    Run run = run_build(
        "{`Model`: {`Parameters`: {`k`: 1}, `States`: {`x`: 1}, `Equations`: [`x' = -k*x`]},"
        " `Sensitivity`: {`Parameters`: [`k`], `Method`: `Adjoint`, `Objective`: {`Final`: `x`},"
        "                 `Trajectory Memory`: 0.25, `Checkpoints`: 16}}",
        (RunOptions){.method = "rk:4", .steps = 20000});
    const size_t before = mallinfo2().uordblks;
    assert_close(finish(&run).gradient[0], -exp(-1), 1e-12);
    assert_true(mallinfo2().uordblks < before + (1 << 18));
    run_release(&run);
}

TEST(an_empty_interval_has_the_gradient_of_its_final_term) {
    assert_gradients(pendulum_file, (RunOptions){.method = "auto", .set = {"Final Time=0", "y=3"}},
                     3, (double[]){0, 0, 3}, 0);
}

static tactus_reply vector_rhs(double t, N_Vector x, N_Vector out, const tactus_context *context) {
    (void)t, (void)context;
    N_VScale(-1, x, out);
    return TACTUS_CONTINUE;
}

TEST(new_states_and_vector_models_are_refused) {
    tactus_error error;
    Run run = run_build(pendulum_file, (RunOptions){0});
    assert_ok(tactus_integrator_advance(run.integrator, 1, NULL, &error));
    assert_fails(tactus_integrator_set_state(run.integrator, (double[]){0, 1}, &error),
                 TACTUS_BAD_INPUT, "cannot take a new state");
    assert_ok(tactus_integrator_run(run.integrator, &error));

    SUNContext context;
    assert_int_equal(SUNContext_Create(0, &context), 0);
    N_Vector x = N_VNew_Serial(1, context);
    N_VConst(1, x);
    tactus_model *model;
    tactus_integrator *integrator;
    const tactus_vector_functions functions = {.size = sizeof functions, .rhs = vector_rhs};
    assert_ok(tactus_model_create_on_vector(&functions, NULL, x, &model, &error));
    assert_fails(tactus_integrator_create(model, run.settings, &integrator, &error),
                 TACTUS_BAD_INPUT, "objective_final");
    assert_ok(tactus_settings_set(run.settings, "Sensitivity/Objective", NULL, &error));
    assert_fails(tactus_integrator_create(model, run.settings, &integrator, &error),
                 TACTUS_BAD_INPUT, "N_Vector");
    tactus_model_destroy(model);
    N_VDestroy(x);
    SUNContext_Free(&context);
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_without_derivatives_get_differences),
        cmocka_unit_test(a_reset_forgets_the_last_run),
        cmocka_unit_test(a_resumed_run_gives_the_same_bits),
        cmocka_unit_test(a_finished_run_can_be_extended),
        cmocka_unit_test(replays_are_unseen_and_change_no_gradient),
        cmocka_unit_test(a_long_run_stays_within_its_memory),
        cmocka_unit_test(an_empty_interval_has_the_gradient_of_its_final_term),
        cmocka_unit_test(new_states_and_vector_models_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

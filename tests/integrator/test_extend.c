/* Parts that a host supplies. */
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <tactus/extend.h>

#include "tests/lib/rod.h"

#define TERMS(...) ((const tactus_vector *const[]){__VA_ARGS__})
#define WEIGHTS(...) ((const double[]){__VA_ARGS__})

/* The two-stage method with the node p[0], against Euler's. */
static tactus_reply two_stages(const tactus_part *part, const tactus_attempt *step) {
    tactus_vector *first = part->vectors[0], *second = part->vectors[1];
    const double node = part->p[0], b = 0.5 / node;
    tactus_attempt_slope(step, TACTUS_ALL_TERMS, 0, step->x, first);
    tactus_part_combine(part, step->result, step->x, step->h, 1, &node, TERMS(first));
    tactus_attempt_slope(step, TACTUS_ALL_TERMS, node, step->result, second);
    tactus_part_combine(part, step->result, step->x, step->h, 2, WEIGHTS(1 - b, b),
                        TERMS(first, second));
    if (step->error)
        tactus_part_combine(part, step->error, NULL, step->h, 2, WEIGHTS(-b, b),
                            TERMS(first, second));
    return TACTUS_CONTINUE;
}

/* BDF2 with steps of any ratio. It remembers the last step's size and the state before it. */
static tactus_reply bdf2(const tactus_part *part, const tactus_attempt *step) {
    tactus_vector *older = part->vectors[0], *z = part->vectors[1];
    const double ratio = part->memory[0] != 0 ? step->h / part->memory[0] : 0,
                 lag = ratio * ratio / (1 + 2 * ratio);
    tactus_part_combine(part, z, step->x, lag, 2, WEIGHTS(1, -1), TERMS(step->x, older));
    tactus_part_combine(part, step->result, step->x, 0, 0, NULL, NULL);
    tactus_attempt_solve(step, 1, (1 + ratio) / (1 + 2 * ratio), z, step->result);
    return TACTUS_CONTINUE;
}

static void bdf2_accept(const tactus_part *part, const tactus_attempt *step) {
    part->memory[0] = step->h;
    tactus_part_combine(part, part->vectors[0], step->x, 0, 0, NULL, NULL);
}

/* Forward Euler on G, backward Euler on the rest. */
static tactus_reply imex_euler(const tactus_part *part, const tactus_attempt *step) {
    tactus_vector *z = part->vectors[0];
    tactus_attempt_slope(step, TACTUS_EXPLICIT_TERMS, 0, step->x, z);
    tactus_part_combine(part, z, step->x, step->h, 1, WEIGHTS(1), TERMS(z));
    tactus_part_combine(part, step->result, z, 0, 0, NULL, NULL);
    tactus_attempt_solve(step, 1, 1, z, step->result);
    return TACTUS_CONTINUE;
}

static void chord(const tactus_part *part, const tactus_attempt *step, double theta,
                  tactus_vector *x) {
    tactus_part_combine(part, x, NULL, 1, 2, WEIGHTS(1 - theta, theta),
                        TERMS(step->x, step->result));
}

/* Euler's step, put back on the unit circle through the array or, if there is one, the N_Vector. */
static tactus_reply project(const tactus_part *part, const tactus_attempt *step) {
    int size;
    tactus_attempt_slope(step, TACTUS_ALL_TERMS, 0, step->x, step->result);
    tactus_part_combine(part, step->result, step->x, step->h, 1, WEIGHTS(1), TERMS(step->result));
    const double scale = 1 / sqrt(tactus_part_dot(part, step->result, step->result));
    double *entries = tactus_part_array(part, step->result, &size);
    N_Vector handle = tactus_part_n_vector(part, step->result);
    if (handle)
        N_VScale(scale, handle, handle);
    for (int i = 0; !handle && i < size; i++)
        entries[i] *= scale;
    return TACTUS_CONTINUE;
}

/* Aims at the error p[0], with a memory of the last one. */
static bool judge(const tactus_part *part, const tactus_estimate *estimate, double *ratio) {
    const double error = fmax(estimate->error, 1e-6), last = part->memory[0];
    *ratio = pow(part->p[0] / (last > 0 ? sqrt(error * last) : error), 0.5 / estimate->error_order);
    part->memory[0] = error;
    return error <= 1;
}

/* Each step is twice the last, from p[0] on; after a failure it is a quarter. */
static double doubling(const tactus_part *part, double t, int64_t steps, bool *fixed) {
    (void)t, (void)steps;
    *fixed = true;
    return ldexp(part->p[0], (int)part->memory[0]++);
}

static bool retry_smaller(const tactus_part *part) {
    part->memory[0] -= 3;
    return true;
}

static void lagrange(const tactus_part *part, const tactus_node *nodes, int count, int interval,
                     double t, tactus_vector *x) {
    (void)interval;
    for (int i = 0; i < count; i++) {
        double weight = 1;
        for (int j = 0; j < count; j++)
            weight *= i == j ? 1 : (t - nodes[j].t) / (nodes[i].t - nodes[j].t);
        tactus_part_combine(part, x, i ? x : NULL, 1, 1, &weight, &nodes[i].x);
    }
}

#define KIND(...) (&(tactus_kind){.size = sizeof(tactus_kind), __VA_ARGS__})
#define TABLE(Type, ...) (&(Type){.size = sizeof(Type), __VA_ARGS__})
#define PARAMETER(...) ((const tactus_parameter[]){{__VA_ARGS__}, {0}})

static tactus_status add_parts(tactus_settings *settings, tactus_error *error) {
    tactus_status status = tactus_settings_add_stepper(
        settings,
        KIND(.name = "Two Stages", .parameters = PARAMETER("Node", 1, 0.1, 1, "Of the second."),
             .vectors = 2),
        TABLE(tactus_stepper, .order = 2, .error_order = 2, .attempt = two_stages), error);
    status = status ? status
                    : tactus_settings_add_stepper(
                          settings, KIND(.name = "BDF2", .memory = 1, .vectors = 2),
                          TABLE(tactus_stepper, .order = 2, .implicit = true, .dae = true,
                                .attempt = bdf2, .accept = bdf2_accept),
                          error);
    status = status ? status
                    : tactus_settings_add_stepper(
                          settings, KIND(.name = "Split", .vectors = 1),
                          TABLE(tactus_stepper, .order = 1, .implicit = true, .imex = true,
                                .attempt = imex_euler, .interpolate = chord),
                          error);
    status = status ? status
                    : tactus_settings_add_step_control(
                          settings,
                          KIND(.name = "Aiming", .parameters = PARAMETER("Aim", 0.5, 0, 0, NULL),
                               .memory = 1),
                          TABLE(tactus_step_control, .judge = judge), error);
    status = status ? status
                    : tactus_settings_add_integration_control(
                          settings,
                          KIND(.name = "Doubling",
                               .parameters = PARAMETER("First", 0.0625, 0, 0, NULL), .memory = 1),
                          TABLE(tactus_integration_control, .always_fixed = true,
                                .request = doubling, .retry = retry_smaller),
                          error);
    return status ? status
                  : tactus_settings_add_interpolator(
                        settings, KIND(.name = "Lagrange"),
                        TABLE(tactus_interpolator, .reach = 1, .evaluate = lagrange), error);
}

typedef struct Host {
    tactus_model *model;
    tactus_integrator *integrator;
    tactus_status status;
    tactus_error error;
} Host;

/* Edits are pairs of a key and a value. The settings are gone before the integrator is used; they
 * are a copy of the copy that got the parts. */
static Host build(const char *model, const char *method, int steps, const char *const *edits) {
    tactus_error error;
    tactus_settings *first, *second, *settings;
    Host host;
    assert_ok(tactus_settings_create(NULL, &first, &error));
    assert_ok(tactus_settings_copy(first, &second, &error));
    assert_ok(add_parts(second, &error));
    assert_ok(tactus_settings_copy(second, &settings, &error));
    tactus_settings_destroy(first);
    tactus_settings_destroy(second);
    assert_ok(tactus_settings_set(settings, "Model", model, &error));
    assert_ok(tactus_settings_set_method(settings, method, &error));
    if (steps > 0)
        assert_ok(tactus_settings_set_fixed_steps(settings, 0, steps, &error));
    for (; edits && *edits; edits += 2)
        assert_ok(tactus_settings_set(settings, edits[0], edits[1], &error));
    assert_ok(tactus_model_load(settings, &host.model, &error));
    host.status = tactus_integrator_create(host.model, settings, &host.integrator, &host.error);
    tactus_settings_destroy(settings);
    return host;
}

#define EDITS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define MODEL(states, equations) "{\"States\": {" states "}, \"Equations\": [" equations "]}"
#define DECAY MODEL("\"x\": 1", "\"x' = -x\"")
#define CONTROL_TYPE "Step Control Strategy Type"
#define STRATEGY_TYPE "Integration Control Strategy Type"

static void release(const Host *host) {
    tactus_integrator_destroy(host->integrator);
    tactus_model_destroy(host->model);
}

static double state_at(const Host *host, double t, int state) {
    tactus_error error;
    double x[2];
    CHECK(host->status == TACTUS_OK, "%s", host->error.message);
    assert_ok(tactus_integrator_advance(host->integrator, t, x, &error));
    return x[state];
}

static double solve(const char *model, const char *method, int steps, const char *const *edits,
                    double t, int state) {
    const Host host = build(model, method, steps, edits);
    const double x = state_at(&host, t, state);
    release(&host);
    return x;
}

static void check_failure(Host host, const char *text) {
    if (host.status == TACTUS_OK)
        host.status = tactus_integrator_run(host.integrator, &host.error);
    CHECK(host.status != TACTUS_OK && strstr(host.error.message, text), "expected '%s': %s", text,
          host.status ? host.error.message : "no failure");
    release(&host);
}

/* One step on x' = t^2 is the quadrature rule, which gives node / 2. */
TEST(a_stepper_gets_its_parameter_from_the_tree) {
    const char *model = MODEL("\"x\": 0", "\"x' = t^2\"");
    assert_close(solve(model, "two stages", 1, NULL, 1, 0), 0.5, 1e-15);
    assert_close(solve(model, "Two Stages", 1, EDITS("Node", "0.5"), 1, 0), 0.25, 1e-15);
}

TEST(an_explicit_stepper_gets_error_control_a_mass_matrix_and_dense_output) {
    assert_close(solve(MODEL("\"x\": 1", "\"2*x' = -x\""), "Two Stages", 0, NULL, 0.777, 0),
                 exp(-0.777 / 2), 1e-6);
    assert_close(solve(DECAY, "Two Stages", 0, EDITS("Final Time", "-1"), -0.777, 0), exp(0.777),
                 1e-6);
    check_failure(
        build(MODEL("\"x\": 1, \"y\": 1", "\"x' = -y\", \"0 = x - y\""), "Two Stages", 0, NULL),
        "cannot take a DAE");
}

/* x = 1 / (1 + t), and y = x^2. */
TEST(an_implicit_stepper_has_its_order_on_a_dae_also_between_steps) {
    const char *const models[] = {MODEL("\"x\": 1, \"y\": 3", "\"x' = -y\", \"0 = y - x^2\""),
                                  MODEL("\"x\": 1, \"y\": 3", "\"x*x' = -x*y\", \"0 = y - x^2\"")};
    for (int k = 0; k < 2; k++) {
        const double t = 2.0 / 3, exact = pow(1 + t, -2);
        const double coarse = solve(models[k], "BDF2", 50, NULL, t, 1) - exact,
                     fine = solve(models[k], "BDF2", 200, NULL, t, 1) - exact;
        assert_close(log(coarse / fine) / log(4), 2, 0.1);
    }
    check_failure(build(DECAY, "BDF2", 0, NULL), "fixed steps only");
}

TEST(an_imex_stepper_solves_without_the_explicit_part) {
    const char *model = MODEL("\"x\": 1", "\"x' = -8*x + explicit(2*x)\"");
    const double growth = (1 + 2.0 / 4) / (1 + 8.0 / 4);
    assert_close(solve(model, "Split", 4, NULL, 1, 0), pow(growth, 4), 1e-14);
    assert_close(solve(model, "Split", 4, NULL, 0.125, 0), (1 + growth) / 2, 1e-14);
}

static tactus_reply turn(double t, N_Vector x, N_Vector f, const tactus_context *context) {
    (void)t, (void)context;
    NV_Ith_S(f, 0) = -NV_Ith_S(x, 1);
    NV_Ith_S(f, 1) = NV_Ith_S(x, 0);
    return TACTUS_CONTINUE;
}

/* Each step turns by atan h. */
TEST(a_stepper_serves_arrays_and_vectors) {
    tactus_error error;
    tactus_settings *settings;
    SUNContext sundials = context_for_tests();
    N_Vector x = N_VMake_Serial(2, (double[]){1, 0}, sundials);
    x->ops->nvgetvectorid = NULL; /* so that its array is not used */
    Host hosts[2];
    assert_ok(tactus_settings_create(
        "{\"Model\": " MODEL("\"x\": 1, \"y\": 0", "\"x' = -y\", \"y' = x\"") "}", &settings,
        &error));
    assert_ok(tactus_settings_add_stepper(settings, KIND(.name = "Projected"),
                                          TABLE(tactus_stepper, .order = 1, .attempt = project),
                                          &error));
    assert_ok(tactus_settings_set_method(settings, "Projected", &error));
    assert_ok(tactus_settings_set_fixed_steps(settings, 0, 4, &error));
    assert_ok(tactus_model_load(settings, &hosts[0].model, &error));
    assert_ok(tactus_model_create_on_vector(TABLE(tactus_vector_functions, .rhs = turn), NULL, x,
                                            &hosts[1].model, &error));
    for (int k = 0; k < 2; k++)
        assert_ok(hosts[k].status = tactus_integrator_create(hosts[k].model, settings,
                                                             &hosts[k].integrator, &error));
    assert_close(state_at(&hosts[0], 1, 1), sin(4 * atan(0.25)), 1e-15);
    assert_ok(tactus_integrator_advance_vector(hosts[1].integrator, 1, x, &error));
    assert_close(NV_Ith_S(x, 1), sin(4 * atan(0.25)), 1e-15);
    release(&hosts[0]);
    release(&hosts[1]);
    tactus_settings_destroy(settings);
    N_VDestroy(x);
    SUNContext_Free(&sundials);
}

/* x(1) = exp(-k), whose derivative by k is its negative. */
TEST(a_stepper_gives_sensitivities) {
    tactus_error error;
    const char *const lists[] = {
        "{\"Parameters\": [\"k\"], \"Method\": \"Forward\", \"Objective\": {\"Final\": \"x\"}}",
        "{\"Parameters\": [\"k\"], \"Method\": \"Adjoint\", \"Objective\": {\"Final\": \"x\"}}"};
    for (int k = 0; k < 4; k++) {
        const Host host =
            build(MODEL("\"x\": 1", "\"x' = -k*x\""), k < 2 ? "Two Stages" : "BDF2",
                  k < 2 ? 0 : 400, EDITS("Model/Parameters/k", "1", "Sensitivity", lists[k % 2]));
        double gradient;
        state_at(&host, 1, 0);
        assert_ok(tactus_integrator_objective(host.integrator, NULL, &gradient, &error));
        assert_close(gradient, -exp(-1), 1e-5);
        release(&host);
    }
}

TEST(a_step_that_cannot_be_solved_is_reported) {
    check_failure(build(MODEL("\"x\": 1", "\"x' = x^2\""), "BDF2", 1, NULL), "at t = 0 ");
}

/* The estimate of Two Stages is h^2 x / 2, so an aim of a tenth takes sqrt(5) times the steps. */
TEST(a_step_control_governs_any_stepper) {
    double steps[2];
    for (int k = 0; k < 2; k++) {
        const Host host =
            build(DECAY, "Two Stages", 0, EDITS(CONTROL_TYPE, "Aiming", "Aim", k ? "0.1" : "0.5"));
        assert_close(state_at(&host, 1, 0), exp(-1), 1e-6);
        steps[k] = (double)tactus_integrator_statistics(host.integrator)->steps;
        release(&host);
    }
    assert_close(steps[0], 1000, 20);
    assert_close(steps[1] / steps[0], sqrt(5), 0.05);
    const char *const methods[] = {"auto", "rk:5dp", "radau", "beuler"};
    for (int k = 0; k < 4; k++)
        assert_close(solve(DECAY, methods[k], 0,
                           EDITS(CONTROL_TYPE, "Aiming", "Relative Tolerance", "1e-8"), 1, 0),
                     exp(-1), k < 3 ? 1e-7 : 1e-4);
    check_failure(build(DECAY, "bdf", 0, EDITS(CONTROL_TYPE, "Aiming")), "Aiming does not");
    check_failure(build(DECAY, "rk:5dp", 0, EDITS(CONTROL_TYPE, "Aiming", "Aim", "0")),
                  "Aiming gives the step ratio 0");
}

TEST(an_integration_control_prescribes_and_retries_steps) {
    const double steps[] = {1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 1.0 / 16};
    double expected = 1;
    for (int k = 0; k < 5; k++)
        expected *= 1 - steps[k];
    assert_close(solve(DECAY, "euler", 0, EDITS(STRATEGY_TYPE, "Doubling"), 1, 0), expected, 1e-15);
    /* Backward Euler on x' = x^2 has a solution only for h x <= 1/4. */
    const Host host = build(MODEL("\"x\": 1", "\"x' = x^2\""), "BDF2", 0,
                            EDITS(STRATEGY_TYPE, "Doubling", "First", "0.5"));
    assert_close(state_at(&host, 0.125, 0), 4 - sqrt(8), 1e-12);
    release(&host);
    check_failure(build(DECAY, "euler", 0, EDITS(STRATEGY_TYPE, "Doubling", "First", "-1")),
                  "Doubling asks for a step of -1");
}

TEST(an_interpolator_gets_the_nodes_within_its_reach) {
    const Host host =
        build(MODEL("\"x\": 0", "\"x' = 3*t^2\""), "rk:5dp", 8,
              EDITS("Interpolation Buffer Type", "Interpolation Buffer", "StorageLimit", "20",
                    "Interpolation Buffer Settings/Interpolator Selection/Interpolator Type",
                    "Lagrange"));
    state_at(&host, 1, 0);
    assert_close(state_at(&host, 0.3, 0), 0.027, 1e-15);
    /* In the first interval there are three nodes: the cubic less t (t - 1/8) (t - 1/4). */
    assert_close(state_at(&host, 0.1, 0), 0.001 - 0.1 * 0.025 * 0.15, 1e-15);
    release(&host);
}

static void check_memory(const char *method, const char *const *edits) {
    static const char path[] = "extend.checkpoint";
    tactus_error error;
    const Host first = build(DECAY, method, 0, edits), second = build(DECAY, method, 0, edits);
    state_at(&first, 0.1, 0);
    assert_ok(tactus_integrator_save(first.integrator, path, NULL, 0, &error));
    const double unbroken = state_at(&first, 1, 0);
    assert_ok(tactus_integrator_resume(second.integrator, path, NULL, NULL, &error));
    assert_close(state_at(&second, 1, 0), unbroken, 0);
    assert_ok(tactus_integrator_reset(first.integrator, NULL, NULL, &error));
    assert_close(state_at(&first, 1, 0), unbroken, 0);
    release(&first);
    release(&second);
    remove(path);
}

TEST(checkpoints_hold_and_resets_clear_what_parts_remember) {
    check_memory("BDF2", EDITS(STRATEGY_TYPE, "Doubling", "First", "0.01"));
    check_memory("Two Stages", EDITS(CONTROL_TYPE, "Aiming"));
}

TEST(a_part_can_log_after_its_settings_are_gone) {
    static const char path[] = "extend.log";
    char text[4096] = "";
    solve(DECAY, "BDF2", 1,
          EDITS("Stepper Settings/Stepper Selection/BDF2/VerboseObject",
                "{\"Verbosity Level\": \"high\", \"Output File\": \"extend.log\"}"),
          1, 0);
    FILE *file = fopen(path, "r");
    CHECK(file && fread(text, 1, sizeof text - 1, file) > 0, "there is no log");
    fclose(file);
    remove(path);
    assert_non_null(strstr(text, "BDF2: BDF2 from t = 0"));
}

TEST(the_tree_and_its_schema_show_a_kind) {
    tactus_error error;
    tactus_settings *settings;
    char *text;
    assert_ok(tactus_settings_create(NULL, &settings, &error));
    assert_ok(add_parts(settings, &error));
    assert_ok(tactus_settings_set_method(settings, "Two Stages", &error));
    assert_fails(tactus_settings_set(settings, "Node", "2", &error), TACTUS_BAD_INPUT,
                 "Two Stages/Node: must be from 0.1 to 1");
    assert_ok(tactus_settings_print(settings, &text, &error));
    assert_non_null(strstr(text, "\"Node\": 1"));
    tactus_text_free(text);
    for (int format = TACTUS_JSON_SCHEMA; format <= TACTUS_MARKDOWN; format++) {
        assert_ok(tactus_settings_schema(settings, format, &text, &error));
        assert_true(strstr(text, "Of the second.") && strstr(text, "Lagrange"));
        tactus_text_free(text);
    }
    tactus_settings_destroy(settings);
}

TEST(faulty_kinds_are_refused) {
    tactus_error error;
    tactus_settings *settings;
    assert_ok(tactus_settings_create(NULL, &settings, &error));
    const tactus_stepper *good = TABLE(tactus_stepper, .order = 1, .attempt = imex_euler);
    const struct {
        const tactus_kind *kind;
        const tactus_stepper *table;
        const char *message;
    } cases[] = {{NULL, good, "is NULL"},
                 {KIND(.name = "a/b"), good, "needs a name"},
                 {KIND(.name = "backward euler"), good, "is taken"},
                 {KIND(.name = "A", .memory = -1), good, "negative"},
                 {KIND(.name = "A", .parameters = PARAMETER("p", 2, 0, 1, NULL)), good, "range"},
                 {KIND(.name = "A"), TABLE(tactus_stepper, .order = 1), "'attempt'"},
                 {KIND(.name = "A"), TABLE(tactus_stepper, .attempt = bdf2), "an order"},
                 {KIND(.name = "A"), &(tactus_stepper){.order = 1}, "sizeof(tactus_stepper)"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        assert_fails(tactus_settings_add_stepper(settings, cases[k].kind, cases[k].table, &error),
                     TACTUS_BAD_INPUT, cases[k].message);
    assert_fails(tactus_settings_add_step_control(
                     settings, KIND(.name = "A", .parameters = PARAMETER("Norm", 1, 0, 0, NULL)),
                     TABLE(tactus_step_control, .judge = judge), &error),
                 TACTUS_BAD_INPUT, "'Norm' already");

    Host host = {0};
    assert_ok(tactus_settings_add_stepper(settings, KIND(.name = "A", .vectors = 1), good, &error));
    assert_ok(tactus_settings_set(settings, "Model", DECAY, &error));
    assert_ok(tactus_settings_set_method(settings, "A", &error));
    assert_ok(tactus_settings_set_fixed_steps(settings, 0, 1, &error));
    assert_ok(tactus_model_load(settings, &host.model, &error));
    assert_ok(tactus_integrator_create(host.model, settings, &host.integrator, &error));
    tactus_settings_destroy(settings);
    check_failure(host, "one that sets 'implicit'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stepper_gets_its_parameter_from_the_tree),
        cmocka_unit_test(an_explicit_stepper_gets_error_control_a_mass_matrix_and_dense_output),
        cmocka_unit_test(an_implicit_stepper_has_its_order_on_a_dae_also_between_steps),
        cmocka_unit_test(an_imex_stepper_solves_without_the_explicit_part),
        cmocka_unit_test(a_stepper_serves_arrays_and_vectors),
        cmocka_unit_test(a_stepper_gives_sensitivities),
        cmocka_unit_test(a_step_that_cannot_be_solved_is_reported),
        cmocka_unit_test(a_step_control_governs_any_stepper),
        cmocka_unit_test(an_integration_control_prescribes_and_retries_steps),
        cmocka_unit_test(an_interpolator_gets_the_nodes_within_its_reach),
        cmocka_unit_test(checkpoints_hold_and_resets_clear_what_parts_remember),
        cmocka_unit_test(a_part_can_log_after_its_settings_are_gone),
        cmocka_unit_test(the_tree_and_its_schema_show_a_kind),
        cmocka_unit_test(faulty_kinds_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

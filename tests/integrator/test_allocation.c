/* The linker sends the library's allocations here, to be counted or made to fail. */
#include <cjson/cJSON.h>
#include <unistd.h>

#include "lib/status.h"
#include "tests/support/methods.h"

static long allocations, failing = -1;

// NOLINTBEGIN(bugprone-reserved-identifier): the linker sets these names
void *__real_malloc(size_t size), *__real_calloc(size_t count, size_t size),
    *__real_realloc(void *old, size_t size);
void *__wrap_malloc(size_t size), *__wrap_calloc(size_t count, size_t size),
    *__wrap_realloc(void *old, size_t size);

void *__wrap_malloc(size_t size) {
    return allocations++ == failing ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size) {
    return allocations++ == failing ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *old, size_t size) {
    return allocations++ == failing ? NULL : __real_realloc(old, size);
}
// NOLINTEND(bugprone-reserved-identifier)

#define RUN_FILE(second)                                                                           \
    "{\"Model\": {\"Parameters\": {\"k\": 30}, \"States\": {\"x\": 2, \"v\": 0}, \"Equations\": "  \
    "[\"x' = v - x + explicit(t > 0.7)\", \"" second "\"],"                                        \
    "\"Events\": {\"kick\": {\"Zero Of\": \"x - 1\", \"Assign\": {\"x\": \"2\"}}}}, \"Output\": "  \
    "{\"Count\": 7, \"States\": [\"v\"]}, \"Integrator Settings\": {\"Breakpoints\": [0.4]},"      \
    "\"Interpolation Buffer Settings\": {\"Trailing Interpolation Buffer Selection\": "            \
    "{\"Interpolation Buffer Type\": \"Interpolation Buffer\"}}}"

static const char ode[] = RUN_FILE("v' = -k*v - x^2"), dae[] = RUN_FILE("0 = v^3 + k*v + x");

static tactus_reply ignore_row(tactus_integrator *integrator, double t, const double *x,
                               void *data) {
    (void)integrator, (void)t, (void)x, (void)data;
    return TACTUS_CONTINUE;
}

static const tactus_observer observer = {.size = sizeof observer, .output = ignore_row};

static void check_no_allocation(const char *source, RunOptions options) {
    tactus_error error;
    Run run = run_build(source, options);
    assert_ok(tactus_integrator_observe(run.integrator, &observer, NULL, &error));
    const long before = allocations;
    assert_true(before > 0);
    assert_ok(tactus_integrator_run(run.integrator, &error));
    assert_ok(tactus_integrator_reset(run.integrator, (double[]){1.5, 0}, (double[]){20}, &error));
    assert_ok(tactus_integrator_run(run.integrator, &error));
    CHECK(allocations == before, "%s allocates %ld times while it runs", options.method,
          allocations - before);
    run_release(&run);
}

TEST(no_method_allocates_once_it_is_built) {
    EACH_METHOD (method) {
        if (strcmp(method->name, "pseudo") == 0)
            continue;
        const RunOptions options = {.method = method->name, .steps = method->adaptive ? 0 : 40};
        check_no_allocation(ode, options);
        if (method->dae_index > 0 && method->stability == TACTUS_L_STABLE)
            check_no_allocation(dae, options);
    }
    check_no_allocation(dae, (RunOptions){.method = "bdf", .set = {"Linear Solver=GMRES"}});
}

typedef struct Scenario {
    const char *source, *method, *key, *value;
} Scenario;

static tactus_status play(Scenario scenario, const char *path, Run *run) {
    tactus_error *error = &run->error;
    char *text = NULL;
    TRY(tactus_settings_create(scenario.source, &run->settings, error));
    TRY(tactus_model_declare(run->settings, error));
    TRY(tactus_settings_set_method(run->settings, scenario.method, error));
    TRY(tactus_settings_set(run->settings, scenario.key, scenario.value, error));
    TRY(tactus_settings_print(run->settings, &text, error));
    tactus_text_free(text);
    TRY(tactus_model_load(run->settings, &run->model, error));
    TRY(tactus_integrator_create(run->model, run->settings, &run->integrator, error));
    TRY(tactus_integrator_observe(run->integrator, &observer, NULL, error));
    TRY(tactus_integrator_step(run->integrator, error));
    if (!path)
        return TACTUS_OK;
    TRY(tactus_integrator_save(run->integrator, path, "note", 4, error));
    TRY(tactus_integrator_resume(run->integrator, path, &text, NULL, error));
    tactus_text_free(text);
    return TACTUS_OK;
}

/* LeakSanitizer judges what is left afterwards. */
static void fail_each_in_turn(Scenario scenario, const char *path) {
    for (long index = 0;; index++) {
        Run run = {0};
        allocations = 0;
        failing = index;
        const tactus_status status = play(scenario, path, &run);
        const bool failed = allocations > index;
        failing = -1;
        CHECK(status == (failed ? TACTUS_NO_MEMORY : TACTUS_OK),
              "%s, allocation %ld: status %d, %s", scenario.method, index, (int)status,
              run.error.message);
        run_release(&run);
        if (!failed)
            return;
    }
}

TEST(each_allocation_may_fail) {
    static const char plain[] = "{\"Model\": {\"Problem\": \"brusselator-1d\"}}";
    static const char *const methods[] = {"auto",      "beuler",    "adams",    "alpha",
                                          "glle",      "eimex",     "rkc",      "rk:7vr",
                                          "arkimex:4", "rosw:ark3", "glee:be1", "pseudo"};
    static const char *const sensitivities[] = {
        "{\"Parameters\": [\"k\", \"x\"], \"Objective\": {\"Integrand\": \"x\"}}",
        "{\"Parameters\": [\"k\"], \"Objective\": {\"Final\": \"v\"}, \"Method\": \"Adjoint\", "
        "\"Trajectory Memory\": 1e-9}"};
    char path[] = "allocation-XXXXXX";
    close(mkstemp(path));
    cJSON_InitHooks(&(cJSON_Hooks){__wrap_malloc, free});
    fail_each_in_turn((Scenario){dae, "radau", "Linear Solver", "GMRES"}, path);
    fail_each_in_turn((Scenario){dae, "bdf", "Linear Solver", HAVE_KLU ? "KLU" : "Band"}, NULL);
    for (int m = 0; m < COUNT_OF(methods); m++)
        fail_each_in_turn((Scenario){plain, methods[m], "N", "6"}, NULL);
    for (int m = 0; m < 2; m++)
        fail_each_in_turn((Scenario){dae, "bdf", "Sensitivity", sensitivities[m]}, path);
    unlink(path);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_method_allocates_once_it_is_built),
        cmocka_unit_test(each_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

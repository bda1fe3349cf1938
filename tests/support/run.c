#include "tests/support/run.h"

#include <stdio.h>

static tactus_status read_source(const char *source, Run *run) {
    if (source[0] != '{') {
        char path[4096];
        snprintf(path, sizeof path, "%s/%s", getenv("TACTUS_SOURCE"), source);
        return tactus_settings_read(path, &run->settings, &run->error);
    }
    char *json = strdup(source);
    CHECK(json, "out of memory");
    for (char *at = json; (at = strchr(at, '`'));)
        *at = '"';
    const tactus_status status = tactus_settings_create(json, &run->settings, &run->error);
    free(json);
    return status;
}

static tactus_status assign(const char *assignment, Run *run) {
    char key[256];
    const size_t length = strcspn(assignment, "=");
    snprintf(key, sizeof key, "%.*s", (int)length, assignment);
    return tactus_settings_set(run->settings, key, assignment + length + 1, &run->error);
}

Run run_try_build(const char *source, RunOptions options) {
    Run run = {0};
    tactus_error *error = &run.error;
    tactus_status status = read_source(source, &run);
    if (!status)
        status = tactus_model_declare(run.settings, error);
    if (!status && options.method)
        status = tactus_settings_set_method(run.settings, options.method, error);
    if (!status && options.steps)
        status = tactus_settings_set_fixed_steps(run.settings, 0, options.steps, error);
    if (!status && (options.rtol > 0 || options.atol > 0))
        status = tactus_settings_set_tolerances(run.settings, options.rtol > 0 ? options.rtol : NAN,
                                                options.atol > 0 ? options.atol : NAN, error);
    for (int i = 0; !status && i < 8 && options.set[i]; i++)
        status = assign(options.set[i], &run);
    if (!status)
        status = tactus_model_load(run.settings, &run.model, error);
    if (!status)
        status = tactus_integrator_create(run.model, run.settings, &run.integrator, error);
    run.status = status;
    return run;
}

static Run succeeded(Run run, RunOptions options) {
    CHECK(run.status == TACTUS_OK, "%s: %s", options.method ? options.method : "run",
          run.error.message);
    return run;
}

Run run_build(const char *source, RunOptions options) {
    return succeeded(run_try_build(source, options), options);
}

Run run_try_solve(const char *source, RunOptions options) {
    Run run = run_build(source, options);
    run.status = tactus_integrator_run(run.integrator, &run.error);
    return run;
}

Run run_solve(const char *source, RunOptions options) {
    return succeeded(run_try_solve(source, options), options);
}

void run_release(Run *run) {
    tactus_integrator_destroy(run->integrator);
    tactus_model_destroy(run->model);
    tactus_settings_destroy(run->settings);
    *run = (Run){0};
}

double run_error(const Run *run, const double *expected, double floor) {
    double worst = 0;
    for (int i = 0; i < tactus_model_size(run->model); i++) {
        const double error = fabs(run_state(run)[i] - expected[i]) / (floor + fabs(expected[i]));
        if (!(error <= worst) && !isnan(worst))
            worst = error;
    }
    return worst;
}

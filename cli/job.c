#include "cli/job.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/report.h"

tactus_status job_read(Job *job, const char *file, tactus_error *error) {
    TRY(file ? tactus_settings_read(file, &job->settings, error)
             : tactus_settings_create(NULL, &job->settings, error));
    return tactus_model_declare(job->settings, error);
}

static tactus_status assign(tactus_settings *settings, const char *assignment,
                            tactus_error *error) {
    const size_t length = strcspn(assignment, "=");
    char *key = strndup(assignment, length);
    if (!key)
        return NO_MEMORY(error);
    const tactus_status status = tactus_settings_set(settings, key, assignment + length + 1, error);
    free(key);
    return status;
}

tactus_status job_assign(tactus_settings *settings, const char *const *assignments,
                         tactus_error *error) {
    for (; assignments && *assignments; assignments++)
        TRY(assign(settings, *assignments, error));
    return TACTUS_OK;
}

tactus_status job_edit(tactus_settings *settings, const Options *options, tactus_error *error) {
    if (options->method)
        TRY(tactus_settings_set_method(settings, options->method, error));
    if (options->steps || options->dt > 0)
        TRY(tactus_settings_set_fixed_steps(settings, options->steps ? 0 : options->dt,
                                            options->steps, error));
    if (!isnan(options->rtol) || !isnan(options->atol))
        TRY(tactus_settings_set_tolerances(settings, options->rtol, options->atol, error));
    return job_assign(settings, options->assignments, error);
}

tactus_status job_build(Job *job, const Options *options, tactus_error *error) {
    TRY(job_read(job, options->file, error));
    TRY(job_edit(job->settings, options, error));
    TRY(tactus_model_load(job->settings, &job->model, error));
    report_lines("warning", tactus_model_warnings(job->model));
    return tactus_integrator_create(job->model, job->settings, &job->integrator, error);
}

void job_release(Job *job) {
    tactus_integrator_destroy(job->integrator);
    tactus_model_destroy(job->model);
    tactus_settings_destroy(job->settings);
    *job = (Job){0};
}

int sensitivity_name_count(const tactus_integrator *integrator) {
    int count = 0;
    while (tactus_integrator_sensitivity_name(integrator, count))
        count++;
    return count;
}

tactus_status objective_read(const tactus_integrator *integrator, Objective *objective,
                             tactus_error *error) {
    *objective = (Objective){.count = sensitivity_name_count(integrator)};
    if (tactus_integrator_objective(integrator, &objective->value, NULL, NULL) != TACTUS_OK)
        return TACTUS_OK;
    objective->gradient = calloc(objective->count + 1, sizeof(double));
    if (!objective->gradient)
        return NO_MEMORY(error);
    tactus_integrator_objective(integrator, NULL, objective->gradient, NULL);
    return TACTUS_OK;
}

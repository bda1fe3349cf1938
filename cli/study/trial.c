#include "cli/study/trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/report.h"

/* Reading the clock costs as much as a small step, so it is read ever more rarely. */
static tactus_reply on_step(tactus_integrator *integrator, const tactus_step *step, void *data) {
    (void)integrator, (void)step;
    Trial *trial = data;
    if (++trial->steps < trial->next_look)
        return TACTUS_CONTINUE;
    trial->next_look = trial->steps + 4 + trial->steps / 2;
    return processor_seconds() > trial->deadline ? TACTUS_STOP : TACTUS_CONTINUE;
}

tactus_status trial_build(Trial *trial, const tactus_model *model, const tactus_settings *settings,
                          const Options *edits, tactus_error *error) {
    tactus_settings *copy;
    TRY(tactus_settings_copy(settings, &copy, error));
    tactus_status status = job_edit(copy, edits, error);
    if (status == TACTUS_OK)
        status = tactus_integrator_create(model, copy, &trial->integrator, error);
    tactus_settings_destroy(copy);
    TRY(status);
    const tactus_observer observer = {.size = sizeof observer, .accepted_step = on_step};
    return tactus_integrator_observe(trial->integrator, &observer, trial, error);
}

tactus_status trial_solve(Trial *trial, double limit, tactus_error *error) {
    const double start = processor_seconds();
    trial->deadline = start + limit;
    trial->steps = 0;
    trial->next_look = 4;
    TRY(tactus_integrator_reset(trial->integrator, NULL, NULL, error));
    TRY(tactus_integrator_run(trial->integrator, error));
    trial->seconds = processor_seconds() - start;
    return trial_gave_up(trial) ? FAIL(error, TACTUS_FAILED, "it took too long") : TACTUS_OK;
}

void trial_release(Trial *trial) {
    tactus_integrator_destroy(trial->integrator);
    *trial = (Trial){0};
}

Options method_edits(const char *method, double rtol, double atol) {
    return (Options){.method = method, .rtol = rtol, .atol = atol};
}

double reference_error(const Reference *reference, const double *x) {
    double worst = 0;
    for (int i = 0; i < reference->size; i++) {
        const double scale = isnan(reference->floor) ? 1 : reference->floor + fabs(reference->x[i]);
        const double error = fabs(x[i] - reference->x[i]) / scale;
        worst = isnan(error) ? INFINITY : fmax(worst, error);
    }
    return worst;
}

/* Each finer run replaces the last, and their difference bounds its error. */
static tactus_status refine(Reference *reference, const Job *job, double rtol, Trial *trial,
                            tactus_error *error) {
    const bool is_first = !reference->source[0];
    const Options edits =
        method_edits("auto", rtol, rtol * (isnan(reference->floor) ? 1e-3 : reference->floor));
    TRY(trial_build(trial, job->model, job->settings, &edits, error));
    TRY(trial_solve(trial, is_first ? INFINITY : fmax(1, 50 * reference->seconds), error));
    const double *x = tactus_integrator_state(trial->integrator);
    reference->uncertainty = is_first ? INFINITY : reference_error(reference, x);
    reference->seconds = trial->seconds;
    memcpy(reference->x, x, reference->size * sizeof *x);
    snprintf(reference->source, sizeof reference->source,
             "a run of auto at rtol %g, good to %.0e or better", rtol, reference->uncertainty);
    return TACTUS_OK;
}

static bool take_exact(Reference *reference, tactus_integrator *integrator) {
    double initial_time, final_time;
    tactus_integrator_interval(integrator, &initial_time, &final_time);
    if (tactus_integrator_exact_solution(integrator, final_time, reference->x, NULL) != TACTUS_OK)
        return false;
    snprintf(reference->source, sizeof reference->source, "the exact solution");
    return true;
}

tactus_status reference_find(Reference *reference, const Job *job, double floor,
                             tactus_error *error) {
    static const double tolerances[] = {1e-8, 1e-10, 1e-12, 1e-13};
    *reference = (Reference){.size = tactus_model_size(job->model), .floor = floor};
    reference->x = calloc(reference->size, sizeof(double));
    if (!reference->x)
        return NO_MEMORY(error);
    if (take_exact(reference, job->integrator))
        return TACTUS_OK;
    for (int i = 0; i < COUNT(tolerances); i++) {
        Trial trial = {0};
        const tactus_status status = refine(reference, job, tolerances[i], &trial, error);
        trial_release(&trial);
        if (status != TACTUS_OK && i < 2)
            return FAIL(error, status, "the fine run (auto at rtol %g) to compare with failed: %s",
                        tolerances[i], error->message);
        if (status != TACTUS_OK)
            break;
    }
    return TACTUS_OK;
}

void reference_release(Reference *reference) {
    free(reference->x);
}

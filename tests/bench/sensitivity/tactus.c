/* Tactus, through its public API, from a run file with the equations compiled. */
#include <stdlib.h>
#include <tactus/tactus.h>

#include "tests/bench/common.h"
#include "tests/bench/sensitivity/study.h"

typedef struct Tactus {
    Runner runner;
    const Study *study;
    Task task;
    tactus_settings *settings;
    tactus_model *model;
    tactus_integrator *integrator;
    tactus_error error;
    double *p, *result;
} Tactus;

static void require(const Tactus *self, tactus_status status) {
    if (status != TACTUS_OK)
        die("%s: %s", self->study->name, self->error.message);
}

static void print_values(FILE *file, char letter, int count, const double *values) {
    for (int i = 0; i < count; i++)
        fprintf(file, "%s\"%c%d\": %.17g", i ? ", " : "", letter, i, values[i]);
}

static void print_sensitivity(FILE *file, const Study *study, Task task) {
    fputs(", \"Sensitivity\": {\"Parameters\": [", file);
    for (int j = 0; j < study->count; j++)
        fprintf(file, "%s\"p%d\"", j ? ", " : "", j);
    fputs(task == ADJOINT ? "], \"Method\": \"Adjoint\", \"Objective\": {\"Integrand\": \"" : "]}",
          file);
    for (int i = 0; task == ADJOINT && i < study->size; i++)
        fprintf(file, "x%d^2%s", i, i + 1 < study->size ? " + " : "\"}}");
}

static char *run_file(Tactus *self) {
    const Study *study = self->study;
    char *text;
    size_t length;
    FILE *file = open_memstream(&text, &length);
    if (!file)
        die("out of memory");
    study->start(self->result, self->p);
    fputs("{\"Model\": {\"Compile\": true, \"Parameters\": {", file);
    print_values(file, 'p', study->count, self->p);
    fputs("}, \"States\": {", file);
    print_values(file, 'x', study->size, self->result);
    fputs("}, \"Equations\": [", file);
    for (int i = 0; i < study->size; i++) {
        if (study->constrained && i == study->size - 1)
            fputs("\"0 = ", file);
        else
            fprintf(file, "\"x%d' = ", i);
        study->print(file, i);
        fputs(i + 1 < study->size ? "\", " : "\"]}", file);
    }
    fprintf(file, ", \"Integrator Settings\": {\"Final Time\": %.17g}", study->final_time);
    if (self->task != PLAIN)
        print_sensitivity(file, study, self->task);
    fputc('}', file);
    MUST(fclose(file));
    return text;
}

static void prepare(Runner *runner, Accuracy accuracy) {
    Tactus *self = (Tactus *)runner;
    tactus_integrator_destroy(self->integrator);
    require(self, tactus_settings_set_tolerances(self->settings, accuracy.rtol, accuracy.atol,
                                                 &self->error));
    require(self,
            tactus_integrator_create(self->model, self->settings, &self->integrator, &self->error));
}

static tactus_status run(tactus_integrator *integrator) {
    tactus_status status = tactus_integrator_reset(integrator, NULL, NULL, NULL);
    if (deadline == DEADLINE_NONE)
        return status ? status : tactus_integrator_run(integrator, NULL);
    while (!status && tactus_integrator_outcome(integrator) == TACTUS_RUNNING)
        status =
            deadline == DEADLINE_PASSED ? TACTUS_FAILED : tactus_integrator_step(integrator, NULL);
    return status;
}

static const double *solve(Runner *runner) {
    Tactus *self = (Tactus *)runner;
    const int length = self->task == FORWARD ? self->study->size : 1;
    if (run(self->integrator) != TACTUS_OK)
        return NULL;
    if (self->task == PLAIN)
        return tactus_integrator_state(self->integrator);
    if (self->task == ADJOINT)
        require(self,
                tactus_integrator_objective(self->integrator, NULL, self->result, &self->error));
    for (int j = 0; j < self->study->count; j++) {
        const double *derivative = self->task == FORWARD
                                       ? tactus_integrator_sensitivity(self->integrator, j)
                                       : self->result + j;
        for (int i = 0; i < length; i++)
            self->result[j * length + i] = self->p[j] * derivative[i];
    }
    return self->result;
}

static void destroy(Runner *runner) {
    Tactus *self = (Tactus *)runner;
    tactus_integrator_destroy(self->integrator);
    tactus_model_destroy(self->model);
    tactus_settings_destroy(self->settings);
    free(self->p);
    free(self->result);
    free(self);
}

Runner *tactus_create(const Variant *variant, const Study *study, Task task) {
    Tactus *self = NEW(Tactus, 1);
    *self = (Tactus){{prepare, solve, destroy},
                     study,
                     task,
                     .p = NEW(double, study->count),
                     .result = NEW(double, study->count * study->size)};
    char *text = run_file(self);
    require(self, tactus_settings_create(text, &self->settings, &self->error));
    free(text);
    require(self, tactus_settings_set_method(self->settings, variant->name, &self->error));
    require(self, tactus_model_load(self->settings, &self->model, &self->error));
    if (tactus_model_warnings(self->model))
        fprintf(stderr, "%s: %s", study->name, tactus_model_warnings(self->model));
    return &self->runner;
}

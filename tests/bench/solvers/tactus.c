/* Tactus, through its public API, from the problem's run file with the equations compiled. */
#include <stdio.h>
#include <stdlib.h>
#include <tactus/tactus.h>

#include "tests/bench/common.h"
#include "tests/bench/solver.h"

typedef struct Tactus {
    Runner runner;
    const Case *test;
    tactus_settings *settings;
    tactus_model *model;
    tactus_integrator *integrator; /* NULL if the method refuses the problem */
    tactus_error error;
    const char *method;
    double rtol;
    bool has_complained;
} Tactus;

static void require(const Tactus *self, tactus_status status) {
    if (status != TACTUS_OK)
        die("%s: %s", self->test->name, self->error.message);
}

/* A sweep passes over failures, so tell of the first one at a tolerance that people use. */
static void complain(Tactus *self) {
    if (self->has_complained || self->rtol > 1.1e-3)
        return;
    self->has_complained = true;
    fprintf(stderr, "%s, %s, rtol %.1e: %s\n", self->test->name, self->method, self->rtol,
            self->error.message);
}

static void prepare(Runner *runner, Accuracy accuracy) {
    Tactus *self = (Tactus *)runner;
    tactus_settings *settings = self->settings;
    tactus_error *error = &self->error;
    require(self,
            accuracy.steps
                ? tactus_settings_set_fixed_steps(settings, 0, accuracy.steps, error)
                : tactus_settings_set_tolerances(settings, accuracy.rtol, accuracy.atol, error));
    tactus_integrator_destroy(self->integrator);
    self->integrator = NULL;
    self->rtol = accuracy.rtol;
    if (tactus_integrator_create(self->model, settings, &self->integrator, error))
        complain(self);
}

/* The steps of tactus_integrator_run, with a look at the deadline between them. */
static tactus_status run_watched(tactus_integrator *integrator, tactus_error *error) {
    tactus_status status = TACTUS_OK;
    while (!status && tactus_integrator_outcome(integrator) == TACTUS_RUNNING)
        status =
            deadline == DEADLINE_PASSED ? TACTUS_FAILED : tactus_integrator_step(integrator, error);
    return status;
}

static const double *solve(Runner *runner) {
    Tactus *self = (Tactus *)runner;
    tactus_integrator *integrator = self->integrator;
    if (!integrator)
        return NULL;
    tactus_status status = tactus_integrator_reset(integrator, NULL, NULL, &self->error);
    if (!status)
        status = (deadline == DEADLINE_NONE ? tactus_integrator_run : run_watched)(integrator,
                                                                                   &self->error);
    if (status && deadline != DEADLINE_PASSED)
        complain(self);
    return status ? NULL : tactus_integrator_state(integrator);
}

static void destroy(Runner *runner) {
    Tactus *self = (Tactus *)runner;
    tactus_integrator_destroy(self->integrator);
    tactus_model_destroy(self->model);
    tactus_settings_destroy(self->settings);
    free(self);
}

static Runner *create(const Solver *solver, const Case *test) {
    const Problem *problem = case_problem(test);
    Tactus *self = NEW(Tactus, 1);
    *self = (Tactus){.runner = {prepare, solve, destroy}, .test = test, .method = solver->method};
    tactus_error *error = &self->error;
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", SOURCE_FOLDER, problem->run_file);
    require(self, tactus_settings_read(path, &self->settings, error));
    require(self, tactus_model_declare(self->settings, error));
    require(self, tactus_settings_set(self->settings, "Output", NULL, error));
    if (!problem->states) /* the large problems are built in */
        require(self, tactus_settings_set(self->settings, "Model/Compile", "true", error));
    require(self, tactus_settings_set_method(self->settings, solver->method, error));
    require(self, tactus_model_load(self->settings, &self->model, error));
    if (tactus_model_warnings(self->model))
        fprintf(stderr, "%s: %s\n", test->name, tactus_model_warnings(self->model));
    return &self->runner;
}

const Package tactus_package = {"Tactus", true, create};

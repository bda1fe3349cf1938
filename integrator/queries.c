/* The calls that read an integrator's state, results and parts. */
#include <string.h>

#include "integrator/output.h"
#include "integrator/run.h"

const char *tactus_integrator_warnings(const tactus_integrator *self) {
    return self->warnings;
}

tactus_outcome tactus_integrator_outcome(const tactus_integrator *self) {
    return self->progress.outcome;
}

double tactus_integrator_time(const tactus_integrator *self) {
    return self->progress.now.t;
}

const double *tactus_integrator_state(const tactus_integrator *self) {
    return present_state(self)->data;
}

N_Vector tactus_integrator_state_vector(const tactus_integrator *self) {
    return present_state(self)->handle;
}

const tactus_statistics *tactus_integrator_statistics(const tactus_integrator *self) {
    return &self->system.statistics;
}

void tactus_integrator_interval(const tactus_integrator *self, double *initial_time,
                                double *final_time) {
    if (initial_time)
        *initial_time = self->context.initial_time;
    if (final_time)
        *final_time = self->context.final_time;
}

int tactus_integrator_columns(const tactus_integrator *self, const int **states) {
    if (states)
        *states = self->output->columns;
    return self->output->column_count;
}

const char *tactus_integrator_method(const tactus_integrator *self, int index, int64_t *steps) {
    if (index < 0 || index >= self->method_count)
        return NULL;
    if (steps)
        *steps = self->methods[index].steps;
    return self->methods[index].stepper->traits.name;
}

tactus_status tactus_integrator_exact_solution(tactus_integrator *self, double t, double *x,
                                               tactus_error *error) {
    const tactus_model *model = self->model;
    if (!model->functions.exact_solution)
        return REFUSE(error, "the model has no exact solution");
    if (!self->progress.started)
        system_prepare(&self->system);
    if (model->functions.exact_solution(self->context.initial_time, model->x, t, x,
                                        &self->system.context) != TACTUS_CONTINUE)
        return FAIL(error, TACTUS_FAILED, "the exact solution cannot be evaluated at t = %s",
                    NUMBER(t));
    return TACTUS_OK;
}

static tactus_status find_estimator(tactus_integrator *self, Stepper **stepper,
                                    tactus_error *error) {
    *stepper = active_method(self)->stepper;
    if (!((*stepper)->traits.supplies & SUPPLY_GLOBAL_ERROR) || !self->context.x->data)
        return REFUSE(error,
                      "%s has no estimate of the global error as an array; use a glee method",
                      (*stepper)->traits.name);
    return self->progress.started ? TACTUS_OK
                                  : run_until(self, self->context.initial_time, 0, error);
}

tactus_status tactus_integrator_global_error(tactus_integrator *self, double *estimate,
                                             double *auxiliary, tactus_error *error) {
    Stepper *stepper;
    TRY(find_estimator(self, &stepper, error));
    const size_t size = state_bytes(self);
    stepper->kind->get_global_error(stepper, self->answer, self->probe);
    if (estimate)
        memcpy(estimate, self->answer->data, size);
    if (auxiliary)
        memcpy(auxiliary, self->probe->data, size);
    return TACTUS_OK;
}

tactus_status tactus_integrator_set_global_error(tactus_integrator *self, const double *estimate,
                                                 tactus_error *error) {
    Stepper *stepper;
    TRY(find_estimator(self, &stepper, error));
    if (!estimate)
        return REFUSE(error, "the estimate is NULL");
    vector_fill(self->context.space, self->answer, 0);
    memcpy(self->answer->data, estimate, state_bytes(self));
    if (!vector_is_finite(self->context.space, self->answer))
        return REFUSE(error, "the estimate is not finite");
    stepper->kind->set_global_error(stepper, self->answer);
    return TACTUS_OK;
}

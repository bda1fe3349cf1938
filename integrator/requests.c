/* The calls that move an integrator, or ask it for a state. */
#include <stdlib.h>
#include <string.h>

#include "integrator/output.h"
#include "integrator/run.h"
#include "integrator/sampling.h"

static tactus_status check_array(const tactus_integrator *self, tactus_error *error) {
    return self->context.x->data
               ? TACTUS_OK
               : REFUSE(error, "the state has no array; use the functions of <tactus/vector.h>");
}

static tactus_status check_handle(const tactus_integrator *self, N_Vector x, tactus_error *error) {
    if (!self->model->vector)
        return REFUSE(error, "the model is on plain arrays, not on an N_Vector");
    if (!x || N_VGetLength(x) != N_VGetLength(self->model->vector) ||
        !handle_array(x) != !self->model->x)
        return REFUSE(error, "the vector is not of the model's kind and length");
    return TACTUS_OK;
}

/* Puts a caller's state into `answer`, over the model's initial values of any further blocks. */
static tactus_status take_array(tactus_integrator *self, const double *x, const Vector *rest,
                                tactus_error *error) {
    TRY(check_array(self, error));
    if (!x)
        return REFUSE(error, "the state is NULL");
    if (self->model->blocks > 1)
        vector_copy(self->context.space, self->answer, rest);
    memcpy(self->answer->data, x, state_bytes(self));
    return TACTUS_OK;
}

static tactus_status reset(tactus_integrator *self, const Vector *x, const double *p,
                           tactus_error *error) {
    if (self->busy)
        return REFUSE(error, "an observer or a callback cannot reset its own integrator");
    self->system.space.fault = self->system.space.own_fault = TACTUS_CONTINUE;
    if (x && !vector_is_finite(self->context.space, x))
        return REFUSE(error, "the initial state is not finite");
    for (int k = 0; p && k < self->model->parameter_count; k++)
        if (!isfinite(p[k]))
            return REFUSE(error, "the parameter '%s' is %s", self->model->parameter_names[k],
                          NUMBER(p[k]));
    run_reset(self, x, p);
    return TACTUS_OK;
}

tactus_status tactus_integrator_reset(tactus_integrator *self, const double *x, const double *p,
                                      tactus_error *error) {
    if (x)
        TRY(take_array(self, x, &(Vector){self->model->x, NULL}, error));
    return reset(self, x ? self->answer : NULL, p, error);
}

tactus_status tactus_integrator_reset_vector(tactus_integrator *self, N_Vector x, const double *p,
                                             tactus_error *error) {
    if (x)
        TRY(check_handle(self, x, error));
    return reset(self, x ? &(Vector){handle_array(x), x} : NULL, p, error);
}

tactus_status tactus_integrator_run(tactus_integrator *self, tactus_error *error) {
    return run_until(self, far_end(self), INT64_MAX, error);
}

tactus_status tactus_integrator_step(tactus_integrator *self, tactus_error *error) {
    return run_until(self, far_end(self), 1, error);
}

/* `*x` is the state at t; or the last one, if the run ends or is stopped before t. */
static tactus_status reach(tactus_integrator *self, double t, Vector **x, tactus_error *error) {
    const Context *context = &self->context;
    *x = present_state(self);
    if (times_equal(t, context->final_time) &&
        fabs(t - context->final_time) < 1e-6 * self->system.span)
        t = context->final_time;
    if (!(context->direction * (context->final_time - t) >= 0) && !sample_covers(self, t) &&
        !(self->buffer && buffer_covers(self->buffer, t)))
        return REFUSE(error, "t = %s lies beyond Integrator Settings/Final Time, which is %s",
                      NUMBER(t), NUMBER(context->final_time));
    const bool stored = self->buffer && buffer_covers(self->buffer, t) && self->progress.started &&
                        self->progress.seen >= 1;
    if (!self->progress.started || (!has_reached(self, t) && !stored)) {
        const tactus_status status =
            run_until(self, t == context->final_time ? far_end(self) : t, INT64_MAX, error);
        *x = present_state(self);
        if (status != TACTUS_OK || !has_reached(self, t))
            return status;
    }
    if (sample_covers(self, t))
        return sample_at(self, t, self->answer, x, error);
    if (!self->buffer || !buffer_covers(self->buffer, t))
        return REFUSE(error,
                      "t = %s lies before what the integrator still holds; keep more with a "
                      "trailing buffer (Interpolation Buffer Settings)",
                      NUMBER(t));
    buffer_interpolate(self->buffer, t, *x = self->answer);
    return TACTUS_OK;
}

tactus_status tactus_integrator_advance(tactus_integrator *self, double t, double *x,
                                        tactus_error *error) {
    if (x)
        TRY(check_array(self, error));
    Vector *state;
    const tactus_status status = reach(self, t, &state, error);
    if (x && status != TACTUS_BAD_INPUT)
        memcpy(x, state->data, state_bytes(self));
    return status;
}

tactus_status tactus_integrator_advance_vector(tactus_integrator *self, double t, N_Vector x,
                                               tactus_error *error) {
    TRY(check_handle(self, x, error));
    Vector *state;
    const tactus_status status = reach(self, t, &state, error);
    if (status != TACTUS_BAD_INPUT)
        vector_copy(self->context.space, &(Vector){handle_array(x), x}, state);
    return status;
}

typedef struct Wish {
    double progress; /* the time, times the direction of the run */
    int row;
} Wish;

static int compare_wishes(const void *a, const void *b) {
    const double first = ((const Wish *)a)->progress, second = ((const Wish *)b)->progress;
    return (first > second) - (first < second);
}

/* Only the first time of a list takes up a run that an observer has stopped. */
static tactus_status grant(tactus_integrator *self, double t, bool first, double *row,
                           tactus_error *error) {
    if (first || self->progress.outcome != TACTUS_STOPPED_BY_OBSERVER || has_reached(self, t))
        TRY(tactus_integrator_advance(self, t, row, error));
    if (has_reached(self, t) ||
        (times_equal(t, self->progress.now.t) &&
         self->progress.outcome == TACTUS_REACHED_FINAL_TIME) ||
        (self->buffer && buffer_covers(self->buffer, t)))
        return TACTUS_OK;
    return FAIL(error, TACTUS_FAILED, "the run ended or was stopped at t = %s, before t = %s",
                NUMBER(self->progress.now.t), NUMBER(t));
}

tactus_status tactus_integrator_states_at(tactus_integrator *self, int count, const double *times,
                                          double *states, tactus_error *error) {
    if (count < 0 || (count > 0 && (!times || !states)))
        return REFUSE(error, "the times or the states are NULL, or their count %d is negative",
                      count);
    const int direction = self->context.direction;
    bool ordered = true;
    for (int k = 0; k < count; k++) {
        if (!isfinite(times[k]))
            return REFUSE(error, "time %d is %s", k, NUMBER(times[k]));
        ordered &= k == 0 || direction * (times[k] - times[k - 1]) >= 0;
    }
    Wish *wishes = ordered ? NULL : malloc(count * sizeof *wishes);
    if (!ordered && !wishes)
        return OUT_OF_MEMORY(error);
    for (int k = 0; wishes && k < count; k++)
        wishes[k] = (Wish){direction * times[k], k};
    if (wishes)
        qsort(wishes, count, sizeof *wishes, compare_wishes);
    tactus_status status = TACTUS_OK;
    for (int k = 0; k < count && status == TACTUS_OK; k++) {
        const int row = wishes ? wishes[k].row : k;
        status = grant(self, times[row], k == 0,
                       states + (size_t)row * system_block_size(&self->system), error);
    }
    free(wishes);
    return status;
}

tactus_status tactus_integrator_set_state(tactus_integrator *self, const double *x,
                                          tactus_error *error) {
    TRY(take_array(self, x, present_state(self), error));
    return run_replace_state(self, self->answer, error);
}

tactus_status tactus_integrator_set_state_vector(tactus_integrator *self, N_Vector x,
                                                 tactus_error *error) {
    TRY(check_handle(self, x, error));
    return run_replace_state(self, &(Vector){handle_array(x), x}, error);
}

tactus_status tactus_integrator_set_final_time(tactus_integrator *self, double t,
                                               tactus_error *error) {
    if (self->busy)
        return REFUSE(error,
                      "an observer or a callback cannot move its own integrator's final time");
    Progress *progress = &self->progress;
    if (t == progress->now.t && progress->seen >= 1)
        progress->now.carry = progress->end.carry = 0;
    if (!isfinite(t) || time_ahead(self, t) < 0)
        return REFUSE(error, "the final time %s is not ahead of the present time %s", NUMBER(t),
                      NUMBER(self->progress.now.t));
    TRY(output_retract(self, error));
    self->context.final_time = t;
    if (self->progress.outcome == TACTUS_REACHED_FINAL_TIME)
        self->progress.outcome = TACTUS_RUNNING;
    return TACTUS_OK;
}

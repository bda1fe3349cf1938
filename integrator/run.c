#include "integrator/run.h"

#include <limits.h>

#include "integrator/attempts.h"
#include "integrator/observers.h"
#include "integrator/output.h"
#include "integrator/restart.h"
#include "integrator/roots.h"
#include "integrator/sampling.h"
#include "integrator/sensitivity/sensitivity.h"

/* The pace of a run is judged after each such number of steps. */
enum { PACE_STEPS = 1 << 20 };

void run_reset(tactus_integrator *self, const Vector *x, const double *p) {
    const tactus_model *model = self->model;
    System *system = &self->system;
    Context *context = &self->context;
    const Clock start = {context->initial_time, 0};
    self->progress = (Progress){.start = start,
                                .end = start,
                                .now = start,
                                .seen = 1,
                                .milestone = start.t,
                                .last_gain = INFINITY};
    context->final_time = self->given_final_time;
    context->first_start = true;
    self->output->next = 0;
    self->stop_asked = false;
    system->statistics = (tactus_statistics){0};
    system->runs++;
    system->space.fault = system->space.own_fault = TACTUS_CONTINUE;
    system->tolerance.in_play = false;
    vector_copy(context->space, context->x, x ? x : &(Vector){model->x, model->vector});
    if (model->xdot && system->form != TACTUS_EXPLICIT_FORM)
        vector_copy(context->space, context->xdot, &(Vector){model->xdot, NULL});
    else if (system->form != TACTUS_EXPLICIT_FORM)
        vector_fill(context->space, context->xdot, 0);
    for (int k = 0; k < model->parameter_count; k++)
        system->parameters[k] = (p ? p : model->parameters)[k];
    for (int k = 0; k < model->switch_count; k++)
        system->switches[k] = false;
    for (int i = 0; i < self->method_count; i++)
        self->methods[i].steps = 0;
    if (self->events)
        events_reset(self->events);
    if (self->buffer)
        buffer_clear(self->buffer);
    if (self->sensitivity)
        sensitivity_reset(self);
    IntegrationControl *strategy = self->integration_control;
    if (strategy && strategy->kind->reset)
        strategy->kind->reset(strategy);
}

static tactus_status begin(tactus_integrator *self, tactus_error *error) {
    bool acted;
    self->progress.started = true;
    LOG(&self->log, VERBOSITY_LOW, "from t = %s to %s", NUMBER(self->context.initial_time),
        NUMBER(self->context.final_time));
    TRY(observers_check_ranks(self, error));
    system_prepare(&self->system);
    const bool may_move = self->system.form != TACTUS_EXPLICIT_FORM;
    if (may_move)
        vector_copy(self->context.space, self->row, self->context.x);
    const tactus_status status = restart(self, &acted, error);
    if (may_move && status != TACTUS_OK)
        vector_copy(self->context.space, self->context.x, self->row);
    observers_start(self);
    return status == TACTUS_OK ? output_advance(self, false, error) : status;
}

/* A state that has changed gets a second row and a second node at the same time. */
static tactus_status handle_restart(tactus_integrator *self, tactus_error *error) {
    bool acted;
    vector_copy(self->context.space, self->row, present_state(self));
    const tactus_status status = restart(self, &acted, error);
    if (status != TACTUS_OK)
        vector_copy(self->context.space, present_state(self), self->row);
    TRY(status);
    if (!self->observers && !self->buffer)
        return TACTUS_OK;
    vector_add(self->context.space, self->row, self->row, -1, self->context.x);
    const bool moved = acted && vector_dot(self->context.space, self->row, self->row) != 0;
    if (moved)
        return output_advance(self, true, error);
    return self->progress.outcome == TACTUS_RUNNING ? output_break(self, error) : TACTUS_OK;
}

static tactus_status check_pace(tactus_integrator *self, tactus_error *error) {
    Progress *progress = &self->progress;
    const int64_t steps = self->system.statistics.steps;
    const Traits *traits = &active_method(self)->stepper->traits;
    const char *advice =
        traits->implicit ? "loosen the tolerances" : "the model may be stiff, so try auto or radau";
    if (steps >= self->max_steps)
        return FAIL(
            error, TACTUS_FAILED,
            "at t = %s the run has taken its Max Number Time Steps of %lld; raise that, or %s",
            NUMBER(progress->now.t), (long long)steps, advice);
    if (steps % PACE_STEPS != 0 || steps == 0 || self->max_steps != INT_MAX ||
        self->context.fixed_steps)
        return TACTUS_OK;
    const double gain = fabs(progress->now.t - progress->milestone),
                 needed = time_ahead(self, self->context.final_time) / gain * PACE_STEPS;
    const bool quickening = gain > 2 * progress->last_gain;
    progress->milestone = progress->now.t;
    progress->last_gain = gain;
    /* A run that an event may end can have any final time. */
    if (steps == PACE_STEPS || quickening || needed < INT_MAX ||
        (self->model->event_count > 0 && steps < 16 * PACE_STEPS))
        return TACTUS_OK;
    return FAIL(error, TACTUS_FAILED,
                "at t = %s, after %lld steps, %s takes steps of about %s and would need %s more; "
                "%s, or set Max Number Time Steps to go on regardless",
                NUMBER(progress->now.t), (long long)steps, traits->name,
                NUMBER(fabs(progress->step.h)), NUMBER(round(needed)), advice);
}

static void switch_method(tactus_integrator *self) {
    Progress *progress = &self->progress;
    const double size = active_method(self)->control->size;
    system_slope(&self->system, ALL_TERMS, progress->now.t, self->context.x, self->context.xdot);
    restart_method(self, progress->next_active);
    active_method(self)->control->size = size;
    self->system.statistics.method_switches++;
    LOG(&self->log, VERBOSITY_LOW, "%s takes over at t = %s",
        active_method(self)->stepper->traits.name, NUMBER(progress->now.t));
}

/* Moves `now` through the last step: to its end, the final time or the first event. */
static tactus_status move_on(tactus_integrator *self, tactus_error *error) {
    Progress *progress = &self->progress;
    const Context *context = &self->context;
    if (progress->end.t == context->final_time &&
        fabs(progress->end.carry) < 1e-12 * fabs(progress->step.h))
        progress->end.carry = 0;
    const bool overshot = !self->steps_over &&
                          context->direction * clock_until(progress->end, context->final_time) < 0;
    const double final_theta =
        overshot ? clock_until(progress->start, context->final_time) / progress->step.h : 1;
    double theta = final_theta;
    bool found = false;
    const tactus_status status =
        self->events ? roots_find(self, progress->seen, &theta, &found, error) : TACTUS_OK;
    progress->seen = status == TACTUS_OK ? theta : progress->seen;
    progress->now = overshot && progress->seen == final_theta ? (Clock){context->final_time, 0}
                                                              : sample_time(self, progress->seen);
    if (progress->seen < 1)
        vector_copy(context->space, self->inside, sample_state(self, progress->seen, self->inside));
    TRY(status);
    if (progress->seen < 1 && !vector_is_finite(context->space, self->inside))
        return FAIL(error, TACTUS_FAILED,
                    "the state at t = %s, between two steps, cannot be computed: the model fails "
                    "or is not finite there",
                    NUMBER(progress->now.t));
    progress->restart_due =
        found || (progress->breakpoint < self->breakpoint_count &&
                  time_ahead(self, self->breakpoints[progress->breakpoint]) <= 0);
    return TACTUS_OK;
}

static void report_step(tactus_integrator *self) {
    const Progress *progress = &self->progress;
    const tactus_step step = {progress->start.t, progress->seen * progress->step.h, progress->error,
                              progress->order, active_method(self)->stepper->traits.name};
    LOG(&self->log, VERBOSITY_MEDIUM, "step %lld to t = %s, size %s, order %d",
        (long long)self->system.statistics.steps, NUMBER(progress->now.t), NUMBER(step.h),
        step.order);
    const Vector *x = present_state(self);
    for (int i = 0; self->log.level == VERBOSITY_EXTREME && x->data && i < self->model->size; i++)
        log_line(&self->log, "  %s = %s", STATE_NAME(self, i), NUMBER(x->data[i]));
    observers_step(self, &step, true);
}

static tactus_status take_step(tactus_integrator *self, tactus_error *error) {
    Progress *progress = &self->progress;
    /* Otherwise the final time has moved, and the rest of the last step comes first. */
    const bool whole = progress->seen >= 1;
    if (whole && attempts_skip_sliver(self))
        return self->observers ? output_finish(self, error) : TACTUS_OK;
    if (whole) {
        TRY(check_pace(self, error));
        if (progress->next_active != progress->active)
            switch_method(self);
        TRY(attempts_take_step(self, error));
    }
    const double from = progress->seen;
    TRY(move_on(self, error));
    if (whole && (self->observers || self->log.level))
        report_step(self);
    if (self->observers || self->buffer)
        TRY(output_advance(self, false, error));
    if (self->chooser && !progress->restart_due && progress->seen >= 1)
        progress->next_active = self->chooser->kind->choose(self->chooser, progress->active,
                                                            progress->now.t, &progress->step);
    if (self->sensitivity)
        TRY(sensitivity_step(self, from, error));
    if (self->system.space.fault == TACTUS_STOP)
        return FAIL(error, TACTUS_FAILED, "at t = %s a callback of the model stopped the run",
                    NUMBER(progress->now.t));
    return TACTUS_OK;
}

static tactus_status check_end(tactus_integrator *self, tactus_error *error) {
    Progress *progress = &self->progress;
    if (progress->steady)
        progress->outcome = TACTUS_REACHED_STEADY_STATE;
    if (progress->outcome != TACTUS_RUNNING || time_ahead(self, self->context.final_time) > 0)
        return TACTUS_OK;
    progress->outcome = TACTUS_REACHED_FINAL_TIME;
    Stepper *stepper = active_method(self)->stepper;
    if (!(stepper->traits.supplies & SUPPLY_RESIDUAL))
        return TACTUS_OK;
    return FAIL(error, TACTUS_FAILED,
                "no steady state was reached by t = %s, where the residual is %s; raise Integrator "
                "Settings/Final Time (to 1e12, say), or check that the model has a stable one",
                NUMBER(progress->now.t), NUMBER(stepper->kind->residual_norm(stepper)));
}

static tactus_status proceed(tactus_integrator *self, double t, int64_t steps,
                             tactus_error *error) {
    Progress *progress = &self->progress;
    if (!progress->started)
        TRY(begin(self, error));
    for (;; steps--) {
        const bool arrived = has_reached(self, t);
        if (progress->restart_due && arrived)
            return TACTUS_OK;
        if (progress->restart_due)
            TRY(handle_restart(self, error));
        TRY(check_end(self, error));
        if (progress->outcome != TACTUS_RUNNING || arrived || steps == 0 ||
            observers_ask_stop(self))
            return TACTUS_OK;
        TRY(take_step(self, error));
    }
}

static tactus_status conclude(tactus_integrator *self, tactus_status status) {
    Progress *progress = &self->progress;
    if (status == TACTUS_OK && progress->outcome == TACTUS_RUNNING) {
        if (observers_ask_stop(self))
            progress->outcome = TACTUS_STOPPED_BY_OBSERVER;
        return status;
    }
    self->system.space.fault = self->system.space.own_fault = TACTUS_CONTINUE;
    if (status == TACTUS_OK && self->sensitivity)
        status = sensitivity_finish(self, &self->failure);
    const tactus_status finished =
        self->observers ? output_finish(self, status == TACTUS_OK ? &self->failure : NULL)
                        : TACTUS_OK;
    status = status == TACTUS_OK ? finished : status;
    if (status != TACTUS_OK)
        progress->outcome = TACTUS_ENDED_BY_FAILURE;
    const tactus_statistics *statistics = &self->system.statistics;
    LOG(&self->log, VERBOSITY_LOW, "%s at t = %s after %lld steps and %lld rejections",
        status == TACTUS_OK ? "ended" : "failed", NUMBER(progress->now.t),
        (long long)statistics->steps, (long long)statistics->rejected_steps);
    observers_end(self);
    return status;
}

tactus_status run_until(tactus_integrator *self, double t, int64_t steps, tactus_error *error) {
    Progress *progress = &self->progress;
    if (self->busy)
        return REFUSE(error, "an observer or a callback cannot move its own integrator on");
    if (progress->outcome == TACTUS_STOPPED_BY_OBSERVER)
        progress->outcome = TACTUS_RUNNING;
    tactus_status status = progress->outcome == TACTUS_ENDED_BY_FAILURE ? TACTUS_FAILED : TACTUS_OK;
    if (progress->outcome == TACTUS_RUNNING) {
        self->busy = true;
        self->stop_asked = false;
        status = conclude(self, proceed(self, t, steps, &self->failure));
        self->busy = false;
    }
    if (status != TACTUS_OK && error)
        *error = self->failure;
    return status;
}

tactus_status run_replace_state(tactus_integrator *self, const Vector *x, tactus_error *error) {
    Progress *progress = &self->progress;
    if (self->busy)
        return REFUSE(error, "an observer or a callback cannot set its own integrator's state");
    if (tactus_integrator_sensitivity_name(self, 0))
        return REFUSE(error, "a run with sensitivities cannot take a new state, whose derivatives "
                             "are unknown; let an event assign it, or reset the run");
    if (!vector_is_finite(self->context.space, x))
        return REFUSE(error, "the new state is not finite");
    vector_copy(self->context.space, self->replacement, x);
    TRY(run_until(self, far_end(self), 0, error));
    TRY(output_retract(self, error));
    restart_take_present_state(self);
    vector_swap(self->context.x, self->replacement);
    progress->steady = false;
    if (progress->outcome != TACTUS_REACHED_FINAL_TIME)
        progress->outcome = TACTUS_RUNNING;
    bool acted;
    self->busy = true;
    tactus_status status = restart(self, &acted, &self->failure);
    if (status == TACTUS_OK)
        status = output_advance(self, true, &self->failure);
    if (status != TACTUS_OK) {
        vector_swap(self->context.x, self->replacement);
        conclude(self, status);
    }
    self->busy = false;
    if (status != TACTUS_OK && error)
        *error = self->failure;
    return status;
}

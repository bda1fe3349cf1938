#include "integrator/restart.h"

#include "integrator/departure.h"
#include "integrator/events.h"
#include "integrator/methods.h"
#include "integrator/nonnegative.h"
#include "integrator/observers.h"
#include "integrator/sampling.h"
#include "integrator/sensitivity/sensitivity.h"
#include "lib/consistency.h"

enum { MAX_SWITCH_ROUNDS = 30, MAX_CROWDED = 4 };

/* Crossings closer than this, against the time run so far, have piled up. */
#define CROWDED_GAP 1e-10

double restart_evaluation_time(const tactus_integrator *self) {
    const Progress *progress = &self->progress;
    const bool at_breakpoint =
        progress->breakpoint > 0 && self->breakpoints[progress->breakpoint - 1] == progress->now.t;
    return at_breakpoint && progress->now.t != self->context.final_time
               ? nextafter(progress->now.t, far_end(self))
               : progress->now.t;
}

void restart_method(tactus_integrator *self, int index) {
    self->progress.active = self->progress.next_active = index;
    const Method *method = active_method(self);
    self->system.keeps_slope = method->stepper->traits.implicit;
    if (method->stepper->kind->start)
        method->stepper->kind->start(method->stepper, restart_evaluation_time(self));
    control_initialize(method->control);
}

void restart_take_present_state(tactus_integrator *self) {
    Progress *progress = &self->progress;
    const Context *context = &self->context;
    if (progress->has_step && self->system.form == TACTUS_IMPLICIT_FORM)
        sample_slope(self, progress->seen, present_state(self), context->xdot);
    if (progress->seen < 1)
        vector_swap(context->x, self->inside);
    progress->start = progress->end = progress->now;
    progress->has_step = progress->nudged = false;
    progress->seen = 1;
}

static tactus_status check_callbacks(tactus_integrator *self, tactus_error *error) {
    if (!isnan(space_total(self->context.space, 0)))
        return TACTUS_OK;
    return FAIL(error, TACTUS_FAILED,
                "at t = %s a callback of the model failed, where no smaller step can help",
                NUMBER(self->progress.now.t));
}

static tactus_status make_consistent(tactus_integrator *self, double t, tactus_error *error) {
    const Context *context = &self->context;
    const bool unneeded = self->system.form == TACTUS_EXPLICIT_FORM && context->fixed_steps &&
                          !self->buffer && !self->events &&
                          !self->methods[0].stepper->traits.needs_derivative;
    const tactus_status status = unneeded ? TACTUS_OK
                                          : consistency_solve(&self->system, t, context->direction,
                                                              context->x, context->xdot, error);
    TRY(check_callbacks(self, error));
    return status;
}

static tactus_status check_crowding(tactus_integrator *self, int i, tactus_error *error) {
    Watch *watch = &self->events->watches[i];
    const double t = self->progress.now.t, gap = fabs(t - watch->last_time);
    const double scale = fmax(fabs(t - self->context.initial_time), fabs(self->progress.step.h));
    watch->crowded =
        gap <= CROWDED_GAP * scale + 4 * DBL_EPSILON * fabs(t) ? watch->crowded + 1 : 0;
    watch->last_time = t;
    return watch->crowded < MAX_CROWDED ? TACTUS_OK : events_report_pile_up(self, i, error);
}

static tactus_status fire(tactus_integrator *self, int i, tactus_error *error) {
    const tactus_model *model = self->model;
    System *system = &self->system;
    const Vector *x = self->context.x;
    const double t = self->progress.now.t;
    system->statistics.events++;
    LOG(&self->log, VERBOSITY_LOW, "event '%s' at t = %s", model->events[i].name, NUMBER(t));
    observers_event(self, model->events[i].name, t);
    if (model->events[i].terminates)
        self->progress.outcome = TACTUS_ENDED_BY_EVENT;
    if (model->functions.event_action)
        system_note(
            system,
            model->functions.event_action(i, t, x->data, system->parameters, &system->context),
            NULL);
    else if (model->vector_functions.event_action)
        system_note(system,
                    model->vector_functions.event_action(i, t, x->handle, system->parameters,
                                                         &system->context),
                    NULL);
    else
        return TACTUS_OK;
    system_prepare(system);
    TRY(check_callbacks(self, error));
    if (vector_is_finite(&system->space, x))
        return TACTUS_OK;
    return FAIL(error, TACTUS_FAILED, "at t = %s the event '%s' assigns a value that is not finite",
                NUMBER(t), model->events[i].name);
}

/* Meeting the constraints moves each function a little, which is part of its noise. */
static tactus_status settle_on_constraints(tactus_integrator *self, tactus_error *error) {
    Events *events = self->events;
    const double now = self->progress.now.t, t_end = self->progress.step.t_end;
    const double t =
        self->context.direction * (now - t_end) > 0 ? t_end : now; /* before any breakpoint */
    if (self->system.index != 1)
        return TACTUS_OK;
    TRY(make_consistent(self, t, error));
    return events_evaluate(self, self->progress.now.t, self->context.x, events->samples[0], error);
}

/* So is its answer to rounding errors in the state. */
static void widen_bands(tactus_integrator *self) {
    Events *events = self->events;
    const Vector *x = self->context.x;
    vector_add(self->context.space, self->probe, x, 256 * DBL_EPSILON, self->context.x);
    for (int i = 1; x->data && i < self->model->size; i += 2)
        self->probe->data[i] = x->data[i] * (1 - 157 * DBL_EPSILON);
    const bool known =
        events_evaluate(self, self->progress.now.t, self->probe, events->probe, NULL) == TACTUS_OK;
    if (self->system.space.fault == TACTUS_RETRY)
        self->system.space.fault = TACTUS_CONTINUE;
    for (int i = 0; i < events->count; i++) {
        Watch *watch = &events->watches[i];
        const double value = events->samples[0][i],
                     rounding = known ? fmax(0, fabs(events->probe[i] - value)) : 0;
        if (watch->crossed && watch->band > 0)
            watch->band = 2 * (watch->band + fabs(value) + rounding);
    }
}

static tactus_status act_on_crossings(tactus_integrator *self, bool *acted, tactus_error *error) {
    Events *events = self->events;
    bool any = false;
    for (int i = 0; i < events->count; i++)
        any |= events->watches[i].crossed;
    if (!any)
        return TACTUS_OK;
    TRY(settle_on_constraints(self, error));
    widen_bands(self);
    for (int i = 0; i < events->count; i++) {
        Watch *watch = &events->watches[i];
        if (!watch->crossed)
            continue;
        watch->crossed = false;
        TRY(check_crowding(self, i, error));
        watch->rebound = i < events->event_count ? watch->side : 0;
        watch->side = i < events->event_count ? 0 : -watch->side;
        if (i < events->event_count) {
            *acted = true;
            TRY(fire(self, i, error));
        }
    }
    return TACTUS_OK;
}

/* Sets each side from the present values. `*changed` gets a switch that turned, or -1. */
static tactus_status read_sides(tactus_integrator *self, double t, int *changed,
                                tactus_error *error) {
    Events *events = self->events;
    const double *values = events->samples[0];
    TRY(events_evaluate(self, t, self->context.x, events->samples[0], error));
    *changed = -1;
    for (int i = 0; i < events->count; i++) {
        Watch *watch = &events->watches[i];
        const bool on_surface = watch->band > 0 && fabs(values[i]) <= watch->band;
        if (!on_surface)
            watch->side = values[i] > 0 ? 1 : values[i] == 0 && i < events->event_count ? 0 : -1;
        if (i < events->event_count)
            continue;
        bool *held = &self->system.switches[i - events->event_count];
        if (*held != (watch->side > 0))
            *changed = i;
        *held = watch->side > 0;
    }
    if (*changed >= 0)
        system_prepare(&self->system);
    return TACTUS_OK;
}

/* Switches and algebraic states depend on each other, so go round until neither changes. */
static tactus_status settle(tactus_integrator *self, double t, tactus_error *error) {
    if (!self->events)
        return make_consistent(self, t, error);
    int changed = -1, last_changed = 0;
    bool consistent = false;
    for (int round = 0; round < MAX_SWITCH_ROUNDS + 2 * self->model->switch_count; round++) {
        /* An event's function need not be defined at a mere guess of the algebraic states. */
        const tactus_status status = read_sides(self, t, &changed, error);
        if (consistent && changed < 0)
            return status;
        last_changed = changed >= 0 ? changed : last_changed;
        consistent = changed < 0;
        if (consistent)
            TRY(make_consistent(self, t, error));
    }
    return FAIL(
        error, TACTUS_FAILED,
        "at t = %s neither branch of the discontinuity '%s' is consistent with the equations",
        NUMBER(t), events_name(self, last_changed));
}

static tactus_status check_nonnegative(const tactus_integrator *self, tactus_error *error) {
    double depth;
    const int state = nonnegative_worst(self, self->context.x, &depth);
    if (depth > 1)
        return FAIL(error, TACTUS_FAILED,
                    "at t = %s the state '%s' starts at %s, but is declared nonnegative",
                    NUMBER(self->progress.now.t), STATE_NAME(self, state),
                    NUMBER(self->context.x->data[state]));
    model_clip_nonnegative(self->model, self->context.x->data);
    return TACTUS_OK;
}

static tactus_status start_method(tactus_integrator *self, double t, tactus_error *error) {
    const int index =
        self->chooser
            ? self->chooser->kind->choose(self->chooser, self->progress.next_active, t, NULL)
            : 0;
    const Traits *traits = &self->methods[index].stepper->traits;
    if (self->system.index > traits->dae_index && !self->system.consistency->constraints)
        return FAIL(error, TACTUS_FAILED,
                    "at t = %s the model is a DAE, which %s cannot take; use bdf or radau",
                    NUMBER(t), traits->name);
    if (self->system.index > traits->dae_index)
        return FAIL(
            error, TACTUS_FAILED,
            "at t = %s the state '%s' has the DAE index %d, which %s cannot take; use radau",
            NUMBER(t), STATE_NAME(self, first_constrained_state(self)), self->system.index,
            traits->name);
    restart_method(self, index);
    self->context.first_start = false;
    return check_callbacks(self, error);
}

tactus_status restart(tactus_integrator *self, bool *acted, tactus_error *error) {
    Progress *progress = &self->progress;
    if (self->sensitivity)
        TRY(sensitivity_before_restart(self, error));
    restart_take_present_state(self);
    progress->restart_due = *acted = false;
    progress->restart_time = progress->now.t;
    progress->limited_steps = 0;
    if (self->events)
        TRY(act_on_crossings(self, acted, error));
    while (progress->breakpoint < self->breakpoint_count &&
           time_ahead(self, self->breakpoints[progress->breakpoint]) <= 0)
        progress->breakpoint++;
    const double t = restart_evaluation_time(self);
    /* A run that has ended needs no consistent state to go on from, though it gets one if it can.
     */
    const bool ended = progress->outcome == TACTUS_ENDED_BY_EVENT;
    if (ended)
        vector_copy(self->context.space, self->spare, self->context.x);
    const tactus_status settled = settle(self, t, error);
    if (ended && settled != TACTUS_OK && !self->sensitivity) {
        vector_copy(self->context.space, self->context.x, self->spare);
        return TACTUS_OK;
    }
    TRY(settled);
    TRY(check_nonnegative(self, error));
    if (self->sensitivity)
        TRY(sensitivity_after_restart(self, error));
    if (ended)
        return TACTUS_OK;
    if (self->events)
        departure_prepare(self, t);
    return start_method(self, t, error);
}

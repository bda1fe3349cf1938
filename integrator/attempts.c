#include "integrator/attempts.h"

#include "integrator/failure.h"
#include "integrator/nonnegative.h"
#include "integrator/observers.h"
#include "integrator/restart.h"
#include "lib/consistency.h"

/* A state may be this far below zero, in units of its tolerance, and still be clipped. */
#define ALLOWED_DEPTH 0.1
enum { MAX_CLIPPED_STEPS = 2000, REJECTIONS_TO_RESTART = 6, MAX_STEPS_FOR_PERIOD = 1000000 };

/* The next time to land on. */
typedef struct Landing {
    double t, remaining;
    bool is_breakpoint;
} Landing;

static Landing next_landing(const tactus_integrator *self) {
    const Context *context = &self->context;
    const int next = self->progress.breakpoint;
    if (next < self->breakpoint_count &&
        (!self->lands || context->direction * (self->breakpoints[next] - context->final_time) <= 0))
        return (Landing){self->breakpoints[next], time_ahead(self, self->breakpoints[next]), true};
    return (Landing){context->final_time,
                     self->lands ? time_ahead(self, context->final_time) : INFINITY, false};
}

bool attempts_skip_sliver(tactus_integrator *self) {
    if (self->system.index < 2)
        return false;
    const Landing landing = next_landing(self);
    if (landing.remaining > 1e-11 * self->system.span)
        return false;
    Progress *progress = &self->progress;
    progress->start = progress->end = progress->now = (Clock){landing.t, 0};
    progress->has_step = false;
    progress->restart_due = landing.is_breakpoint;
    return true;
}

/* A solution that responds to its drive for only a part of each cycle, as a rectifier does, looks
 * smooth in between, and no error estimate would keep the steps from growing past whole cycles. */
static double limit_by_period(tactus_integrator *self) {
    const Method *method = active_method(self);
    const Traits *traits = &method->stepper->traits;
    const double longest = self->model->period / (traits->implicit || traits->multistep ? 16 : 8);
    const bool applies = method->control->kind->has_tolerance && !method->control->tight_solves &&
                         longest * MAX_STEPS_FOR_PERIOD > self->system.span;
    return applies ? longest : DBL_MAX;
}

static Request make_request(tactus_integrator *self, const Landing *landing, double t) {
    Request request = {.size = DBL_MAX, .remaining = landing->remaining, .t = t};
    IntegrationControl *strategy = self->integration_control;
    if (strategy) {
        strategy->kind->request(strategy, self->system.statistics.steps, &request);
        LOG(&strategy->log, VERBOSITY_MEDIUM, "at t = %s, a step of %s %s", NUMBER(t),
            request.fixed ? "exactly" : "at most", NUMBER(request.size));
    }
    if (!request.fixed && self->progress.limited_steps > 0 &&
        request.size > self->progress.step_limit)
        request.size = self->progress.step_limit;
    if (!request.fixed && self->model->period > 0)
        request.size = fmin(request.size, limit_by_period(self));
    if (request.size > request.remaining)
        request.size = request.remaining;
    return request;
}

/* A step that ends within rounding of the landing is stretched to it, so that no sliver is left. */
static Clock place_step(const tactus_integrator *self, const Landing *landing, double size,
                        Step *step) {
    const int direction = self->context.direction;
    const double remaining =
        isinf(landing->remaining) ? time_ahead(self, landing->t) : landing->remaining;
    const double gap = fabs(remaining - size);
    if (gap > 0.01 * size ||
        gap > 10 * DBL_EPSILON * (fabs(landing->t) + fabs(self->context.initial_time))) {
        step->h = direction * size;
        const Clock end = clock_after(self->progress.now, step->h);
        step->t_end = end.t;
        return end;
    }
    step->h = direction * remaining;
    step->t_end = landing->is_breakpoint ? nextafter(landing->t, -far_end(self)) : landing->t;
    return (Clock){landing->t, 0};
}

/* True if the model refused a point. */
static bool run_stepper(tactus_integrator *self, const Method *method) {
    System *system = &self->system;
    Space *space = &system->space;
    Stepper *stepper = method->stepper;
    const Step *step = &method->control->step;
    Correction *correction = &method->control->correction;
    const Traits *traits = &stepper->traits;
    if ((traits->implicit || traits->needs_order) && (step->attempts == 0 || system->index > 1)) {
        if (system->index > 1)
            system->tolerance.index_two_factor = fmin(1, 10 * fabs(step->h) / system->span);
        tolerance_weigh(&system->tolerance, system->tolerance.weights, self->context.x,
                        self->context.x);
    }
    *correction = (Correction){.order = traits->order,
                               .error_order = traits->error_order,
                               .error_scale = 1,
                               .shrink = 0.25,
                               .caution = 1};
    space->fault = TACTUS_CONTINUE;
    system->singular = system->linear_failure = false;
    system->keeps_slope = traits->implicit;
    const int64_t iterations = system->statistics.newton_iterations;
    correction->converged = stepper->kind->attempt(stepper, step, correction);
    correction->iterations = (int)(system->statistics.newton_iterations - iterations);
    if (space->fault || space->own_fault)
        return !system->linear_failure;
    if (correction->converged && !vector_is_locally_finite(space, self->context.trial))
        space_fail(space, TACTUS_RETRY);
    return false;
}

/* Ranks learn of each other's faults with the control's error norm, or else by one sum here. */
static void measure(Space *space, StepControl *control) {
    const int64_t reductions = space->statistics->reductions;
    if (space->fault)
        control->correction.converged = false;
    control_set_correction(control);
    if (space->distributed && space->statistics->reductions == reductions)
        space_total(space, 0);
    if (space->fault)
        control->correction.converged = false;
}

/* Extrapolation is blind to a kink early in its step, and the midpoint rule to a late one. */
static bool missed_rise(tactus_integrator *self, const Method *method) {
    const Traits *traits = &method->stepper->traits;
    const bool blind =
        traits->supplies & SUPPLY_EXTRAPOLATION || (traits->implicit && traits->order <= 2);
    return blind && self->system.statistics.steps > 0 &&
           self->system.form == TACTUS_EXPLICIT_FORM && self->system.tolerance.in_play &&
           nonnegative_missed_rise(self, &method->control->step);
}

static Fate judge(tactus_integrator *self, const Method *method, bool refused) {
    StepControl *control = method->control;
    Space *space = &self->system.space;
    const bool solved = control->correction.converged;
    measure(space, control);
    if (space->fault == TACTUS_STOP)
        return STOPPED_BY_MODEL;
    if (!control->correction.converged) {
        if (space_any(space, refused))
            return REFUSED_BY_MODEL;
        return !solved || self->system.linear_failure ? NOT_CONVERGED : NOT_FINITE;
    }
    if (!control_accept(control))
        return TOO_INACCURATE;
    if (self->model->nonnegative_count == 0 || control->request.fixed)
        return PASSED;
    double depth;
    nonnegative_worst(self, self->context.trial, &depth);
    if (depth <= ALLOWED_DEPTH && !missed_rise(self, method))
        return PASSED;
    control->correction.converged = false;
    control->correction.shrink = 0.5;
    return depth > ALLOWED_DEPTH ? BELOW_ZERO : TOO_INACCURATE;
}

static void log_attempt(const Method *method, Fate fate) {
    const StepControl *control = method->control;
    const Step *step = &control->step;
    LOG(&method->stepper->log, fate == PASSED ? VERBOSITY_MEDIUM : VERBOSITY_HIGH,
        "%s from t = %s by %s, order %d, %d Newton iterations: %s", method->stepper->traits.name,
        NUMBER(step->t), NUMBER(step->h), control->correction.order, control->correction.iterations,
        fate_name(fate));
    LOG(&control->log, VERBOSITY_MEDIUM, "step of %s at t = %s with error %s %s; next size %s",
        NUMBER(step->h), NUMBER(step->t), NUMBER(control->error), fate_name(fate),
        NUMBER(control->request.fixed ? control->request.size : control->size));
}

static void record_rejection(tactus_integrator *self, const Method *method, Fate fate) {
    const StepControl *control = method->control;
    self->system.statistics.rejected_steps++;
    self->progress.clipped_steps += fate == BELOW_ZERO;
    log_attempt(method, fate);
    observers_step(self,
                   &(tactus_step){self->progress.now.t, control->step.h, control->error,
                                  control->correction.order, method->stepper->traits.name},
                   false);
}

static void commit(tactus_integrator *self, Method *method, Clock end) {
    Progress *progress = &self->progress;
    StepControl *control = method->control;
    Stepper *stepper = method->stepper;
    control_complete(control);
    if (stepper->log.level | control->log.level)
        log_attempt(method, PASSED);
    progress->nudged = self->model->nonnegative_count > 0 &&
                       model_clip_nonnegative(self->model, self->context.trial->data);
    if (!progress->nudged)
        progress->clipped_steps = 0;
    vector_swap(self->context.x, self->context.trial);
    if (stepper->kind->accept)
        stepper->kind->accept(stepper, &control->step);
    progress->start = progress->now;
    progress->end = end;
    progress->step = control->step;
    progress->error = control->error;
    progress->order = control->correction.order;
    progress->steady = control->correction.steady;
    progress->has_step = true;
    progress->limited_steps -= progress->limited_steps > 0;
    progress->seen = 0;
    self->system.statistics.steps++;
    method->steps++;
    if (self->polisher)
        newton_restart(self->polisher);
}

/* Below this, steps no longer move the solution on; with index 2, the rounding of t swamps them. */
static bool is_too_small(const tactus_integrator *self, double size) {
    if (self->system.index > 1 && size < 1e4 * DBL_EPSILON * fabs(self->progress.now.t) &&
        !(self->model->flags & TACTUS_AUTONOMOUS))
        return true;
    return !(size >
             2 * DBL_EPSILON * fabs(self->progress.now.t - self->progress.restart_time) + 1e-300) ||
           self->progress.clipped_steps > MAX_CLIPPED_STEPS;
}

/* Some steps fail at any size: from a state that misses its constraints by about the tolerance,
 * and with a history that still pushes a clipped state below zero. */
static bool needs_fresh_start(const tactus_integrator *self, const Step *step, Fate fate) {
    if (fate == BELOW_ZERO)
        return step->nudged && step->attempts == 0;
    return self->system.index == 1 && step->attempts == REJECTIONS_TO_RESTART;
}

static void start_afresh(tactus_integrator *self, StepControl *control) {
    const Context *context = &self->context;
    const int index = self->system.index;
    const double size = control->size;
    const Request request = control->request;
    context->space->fault = TACTUS_CONTINUE;
    vector_copy(context->space, self->spare, context->x);
    if (consistency_solve(&self->system, request.t, context->direction, context->x, context->xdot,
                          NULL) != TACTUS_OK ||
        self->system.index != index) {
        vector_copy(context->space, context->x, self->spare);
        self->system.index = index;
        return;
    }
    model_clip_nonnegative(self->model, context->x->data);
    restart_method(self, self->progress.active);
    control->size = size;
    control_set_requested_size(control, &request, NULL);
}

/* Attempts the step until it passes, or the control gives up. */
static Fate serve_request(tactus_integrator *self, Method *method, const Landing *landing) {
    Fate fate = TOO_INACCURATE;
    StepControl *control = method->control;
    Step *step = &control->step;
    self->system.tolerance.in_play =
        control->kind->has_tolerance && !control->request.fixed && !control->tight_solves;
    step->estimate = control->kind->needs != 0 && control_judges(control);
    for (;; step->attempts++) {
        const double size = control_next_size(control);
        const Clock end = place_step(self, landing, size, step);
        if (size < landing->remaining / 2 && is_too_small(self, size))
            return fate;
        step->order = control->order;

        self->progress.has_step = false;
        fate = judge(self, method, run_stepper(self, method));
        if (fate == PASSED) {
            commit(self, method, end);
            return fate;
        }
        const bool again = fate != STOPPED_BY_MODEL && control_reject(control);
        step->nudged |= fate == REFUSED_BY_MODEL;
        record_rejection(self, method, fate);
        if (!again)
            return fate;
        if (self->system.index < 2 && needs_fresh_start(self, step, fate))
            start_afresh(self, control);
    }
}

tactus_status attempts_take_step(tactus_integrator *self, tactus_error *error) {
    Method *method = active_method(self);
    StepControl *control = method->control;
    IntegrationControl *strategy = self->integration_control;
    const Landing landing = next_landing(self);
    const double t =
        self->progress.breakpoint > 0 ? restart_evaluation_time(self) : self->progress.now.t;
    for (int attempts = 0;; attempts = control->step.attempts + 1) {
        const Request request = make_request(self, &landing, t);
        if (strategy && !(request.size > 0))
            return FAIL(error, TACTUS_FAILED, "at t = %s %s asks for a step of %s", NUMBER(t),
                        strategy->kind->part.name, NUMBER(request.size));
        TRY(control_set_requested_size(control, &request, error));
        if (self->system.space.fault == TACTUS_STOP)
            return failure_report(self, STOPPED_BY_MODEL, error);
        control->step = (Step){.t = t, .attempts = attempts, .nudged = self->progress.nudged};
        const Fate fate = serve_request(self, method, &landing);
        if (fate == PASSED)
            return TACTUS_OK;
        const bool can_retry = fate != STOPPED_BY_MODEL && control->state == READY_FOR_NEXT_STEP &&
                               strategy && strategy->kind->retry;
        if (!can_retry || !strategy->kind->retry(strategy))
            return failure_report(self, fate, error);
        self->system.space.fault = TACTUS_CONTINUE;
    }
}

#include "integrator/sensitivity/jumps.h"

#include <string.h>

#include "integrator/events.h"
#include "integrator/restart.h"
#include "integrator/sampling.h"
#include "lib/consistency.h"

enum { MAX_REFINEMENTS = 8 };

struct Jumps {
    tactus_integrator *integrator;
    Probe *probe;
    int count;               /* of events and switches */
    double *rates, *changes; /* of their functions: along the solution, and along a perturbation */
    double *direction, *effect, *kept_parameters, *terms, *coarse, *fine;
    bool *single;
};

Jumps *jumps_create(tactus_integrator *integrator, Probe *probe) {
    Arena *arena = &integrator->arena;
    Jumps *self = NEW(arena, Jumps);
    if (!self)
        return NULL;
    const int count = integrator->events->count;
    *self = (Jumps){integrator, probe, count, .single = NEW_ARRAY(arena, bool, count)};
    double **const arrays[] = {
        &self->rates,           &self->changes, &self->direction, &self->effect,
        &self->kept_parameters, &self->terms,   &self->coarse,    &self->fine};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = NEW_ARRAY(
            arena, double, (size_t)1 + count + probe->model.size + probe->model.parameter_count);
    return self;
}

void jump_initialize(Jump *jump, Arena *arena, const tactus_model *model) {
    *jump = (Jump){.crossed = NEW_ARRAY(arena, bool, model->event_count + model->switch_count),
                   .x = NEW_ARRAY(arena, double, model->size),
                   .slope_before = NEW_ARRAY(arena, double, model->size),
                   .slope_after = NEW_ARRAY(arena, double, model->size)};
}

/* The functions that have crossed; the others are left at zero. */
static void evaluate_surfaces(Probe *probe, const tactus_point *at, const void *data, double *out) {
    const bool *crossed = data;
    probe_note(probe, probe->model.functions.events(at->t, at->x, out, &probe->system.context));
    for (int i = 0; i < probe->model.event_count + probe->model.switch_count; i++)
        out[i] = crossed[i] ? out[i] : 0;
}

static void evaluate_final(Probe *probe, const tactus_point *at, const void *data, double *out) {
    (void)data;
    probe_note(probe,
               probe->model.functions.objective_final(at->t, at->x, out, &probe->system.context));
}

typedef struct Actions {
    const bool *fired;
    double *kept_parameters;
} Actions;

/* a - (x, p), in which all that the actions leave alone is exactly zero. */
static void evaluate_actions(Probe *probe, const tactus_point *at, const void *data, double *out) {
    const Actions *actions = data;
    const tactus_model *model = &probe->model;
    System *system = &probe->system;
    double *p = system->parameters;
    memcpy(actions->kept_parameters, p, model->parameter_count * sizeof *p);
    memcpy(out, at->x, model->size * sizeof *out);
    for (int i = 0; model->functions.event_action && i < model->event_count; i++) {
        if (!actions->fired[i])
            continue;
        probe_note(probe, model->functions.event_action(i, at->t, out, p, &system->context));
        system_prepare(system);
    }
    for (int i = 0; i < model->size; i++)
        out[i] -= at->x[i];
    for (int k = 0; k < model->parameter_count; k++) {
        out[model->size + k] = p[k] - actions->kept_parameters[k];
        p[k] = actions->kept_parameters[k];
    }
    system_prepare(system);
}

static tactus_point point_of(const Jump *jump) {
    return (tactus_point){.t = jump->t, .x = jump->x};
}

static bool is_zero(int count, const double *values) {
    for (int i = 0; i < count; i++)
        if (values[i] != 0)
            return false;
    return true;
}

/* The size of an argument says little of how fast an event's function turns, as in sin(t - u) at a
 * late u, so shorter steps are tried until two agree. Returns how far apart the best two were. */
static double differentiate(Jumps *self, Function function, const Jump *jump, Motion motion,
                            double *out) {
    const tactus_point at = point_of(jump);
    const double reach = probe_reach(self->probe, &at, &motion);
    double *coarse = self->coarse, *fine = self->fine, best = INFINITY;
    probe_differentiate_within(self->probe, function, &at, &motion, reach, coarse);
    memcpy(out, coarse, function.size * sizeof *out);
    for (int round = 1; round <= MAX_REFINEMENTS && best > 1e-7 && !is_zero(function.size, coarse);
         round++) {
        probe_differentiate_within(self->probe, function, &at, &motion, ldexp(reach, -3 * round),
                                   fine);
        double gap = 0, size = 0;
        for (int i = 0; i < function.size; i++) {
            gap += fabs(fine[i] - coarse[i]);
            size += fabs(coarse[i]);
        }
        if (gap / size < best) {
            best = gap / size;
            memcpy(out, coarse, function.size * sizeof *out);
        }
        memcpy(coarse, fine, function.size * sizeof *out);
    }
    return best;
}

static Function surfaces_of(const Jumps *self, const Jump *jump) {
    return (Function){evaluate_surfaces, jump->crossed, self->count};
}

/* A motion of all states and parameters, each in proportion to its size. */
static Motion any_motion(Jumps *self, const Jump *jump) {
    const Probe *probe = self->probe;
    const int size = probe->model.size;
    for (int i = 0; i < size; i++)
        self->direction[i] = probe_irregular(i) * (fabs(jump->x[i]) + probe->floors[i]);
    for (int k = 0; k < probe->model.parameter_count; k++)
        self->direction[size + k] =
            probe_irregular(size + k) * (probe->parameters[k] != 0 ? probe->parameters[k] : 1);
    return (Motion){.x = self->direction, .p = self->direction + size};
}

/* Whether an event changes anything, here or nearby. */
static bool acts(Jumps *self, const Jump *jump, int event) {
    const tactus_model *model = &self->probe->model;
    if (event >= model->event_count || !model->functions.event_action)
        return false;
    const Function actions = {evaluate_actions, &(Actions){self->single, self->kept_parameters},
                              model->size + model->parameter_count};
    const tactus_point at = point_of(jump);
    const Motion motion = any_motion(self, jump);
    self->single[event] = true;
    evaluate_actions(self->probe, &at, actions.data, self->effect);
    if (is_zero(actions.size, self->effect))
        probe_differentiate(self->probe, actions, &at, &motion, self->effect);
    self->single[event] = false;
    return !is_zero(actions.size, self->effect);
}

/* Marks what has crossed, and tells whether anything has. A switch that turns right on a breakpoint
 * is not found by the search for roots, since the steps stop short of it on both sides. */
static bool mark_crossings(Jumps *self, Jump *jump) {
    const tactus_integrator *integrator = self->integrator;
    const Progress *progress = &integrator->progress;
    const Events *events = integrator->events;
    const bool on_breakpoint =
        progress->has_step && progress->breakpoint < integrator->breakpoint_count &&
        time_ahead(integrator, integrator->breakpoints[progress->breakpoint]) <= 0 &&
        progress->now.t != integrator->context.final_time;
    Probe *probe = self->probe;
    if (on_breakpoint)
        probe_note(probe,
                   probe->model.functions.events(nextafter(progress->now.t, far_end(integrator)),
                                                 present_state(integrator)->data, self->changes,
                                                 &probe->system.context));
    bool any = false;
    for (int i = 0; i < self->count; i++)
        any |= jump->crossed[i] =
            events->watches[i].crossed || (on_breakpoint && i >= events->event_count &&
                                           events_has_crossed(events, i, self->changes[i]));
    return any;
}

static void classify(Jumps *self, Jump *jump) {
    const tactus_model *model = &self->probe->model;
    for (int i = 0; i < self->count; i++) {
        const bool crossed = jump->crossed[i], acting = crossed && acts(self, jump, i);
        jump->crossed[i] =
            acting || (crossed && (i >= model->event_count || model->events[i].terminates));
        jump->matters |= acting;
    }
    const tactus_point at = point_of(jump);
    const Motion motion = any_motion(self, jump);
    probe_differentiate(self->probe, surfaces_of(self, jump), &at, &motion, self->changes);
    jump->matters |= !is_zero(self->count, self->changes);
}

static tactus_status check_probe(Jumps *self, const Jump *jump, tactus_error *error) {
    if (probe_reply(self->probe) == TACTUS_CONTINUE)
        return TACTUS_OK;
    return FAIL(error, TACTUS_FAILED,
                "at t = %s a callback of the model failed while an event was differentiated",
                NUMBER(jump->t));
}

/* Corrects the guess in `slope` to x' at (t, x), algebraic states included. */
static tactus_status find_slope(Jumps *self, double t, const double *x, double *slope,
                                tactus_error *error) {
    System *system = &self->probe->system;
    memcpy(self->effect, x, system->space.size * sizeof *x);
    return consistency_solve(system, t, self->integrator->context.direction,
                             &(Vector){self->effect, NULL}, &(Vector){slope, NULL}, error);
}

static double integrand_at(Jumps *self, double t, const double *x) {
    Probe *probe = self->probe;
    const tactus_function integrand = probe->model.functions.objective_integrand;
    if (!integrand)
        return 0;
    probe_note(probe, integrand(t, x, self->terms, &probe->system.context));
    return self->terms[0];
}

tactus_status jumps_observe_before(Jumps *self, Jump *jump, tactus_error *error) {
    tactus_integrator *integrator = self->integrator;
    const Progress *progress = &integrator->progress;
    const size_t bytes = self->probe->model.size * sizeof(double);
    jump->matters = false;
    if (!mark_crossings(self, jump))
        return TACTUS_OK;
    jump->t = progress->seen < 1 ? progress->now.t : progress->step.t_end;
    jump->pace =
        fmax(fmin(fabs(progress->step.h), integrator->events->window),
             1e-5 * fabs(jump->t - integrator->context.initial_time) + 1e-9 * fabs(jump->t));
    memcpy(jump->x, present_state(integrator)->data, bytes);
    classify(self, jump);
    if (jump->matters) {
        sample_slope(integrator, progress->seen, present_state(integrator), integrator->slope);
        memcpy(jump->slope_before, integrator->slope->data, bytes);
        TRY(find_slope(self, jump->t, jump->x, jump->slope_before, error));
        jump->cost = integrand_at(self, jump->t, jump->x);
    }
    return check_probe(self, jump, error);
}

tactus_status jumps_observe_after(Jumps *self, Jump *jump, tactus_error *error) {
    const tactus_integrator *integrator = self->integrator;
    const tactus_model *model = &self->probe->model;
    const tactus_point at = {.t = restart_evaluation_time(integrator),
                             .x = integrator->context.x->data};
    memcpy(jump->slope_after, integrator->context.xdot->data, model->size * sizeof(double));
    TRY(find_slope(self, at.t, at.x, jump->slope_after, error));
    jump->ends_run = integrator->progress.outcome == TACTUS_ENDED_BY_EVENT;
    if (!jump->ends_run) {
        jump->cost -= integrand_at(self, at.t, at.x);
    } else if (model->functions.objective_final) {
        double by_time;
        probe_differentiate(self->probe, (Function){evaluate_final, NULL, 1}, &at,
                            &(Motion){.t = 1, .pace = jump->pace}, &by_time);
        jump->cost += by_time;
    }
    return check_probe(self, jump, error);
}

/* Rates that change with the step of the difference are set to NaN. */
tactus_status jumps_linearize(Jumps *self, const Jump *jump, tactus_error *error) {
    const Motion along = {.t = 1, .x = jump->slope_before, .pace = jump->pace};
    const bool smooth =
        differentiate(self, surfaces_of(self, jump), jump, along, self->rates) < 1e-3;
    for (int i = 0; !smooth && i < self->count; i++)
        self->rates[i] = NAN;
    return check_probe(self, jump, error);
}

static tactus_status find_shift(Jumps *self, const Jump *jump, Motion motion, double *shift,
                                tactus_error *error) {
    const tactus_integrator *integrator = self->integrator;
    const tactus_point at = point_of(jump);
    const double noise = 1e-9 * jump->pace / probe_reach(self->probe, &at, &motion);
    differentiate(self, surfaces_of(self, jump), jump, motion, self->changes);
    *shift = 0;
    for (int i = 0, first = -1; i < self->count; i++) {
        if (!jump->crossed[i])
            continue;
        const double own = self->changes[i] == 0 ? 0 : -self->changes[i] / self->rates[i];
        if (!isfinite(own))
            return FAIL(error, TACTUS_FAILED,
                        "at t = %s the time of the %s '%s' has no derivative: its function must "
                        "cross zero smoothly, and not just touch it",
                        NUMBER(jump->t), events_kind(integrator->events, i),
                        events_name(integrator, i));
        if (first < 0) {
            first = i;
            *shift = own;
        }
        if (fabs(own - *shift) > 1e-5 * fabs(own) + noise)
            return FAIL(error, TACTUS_FAILED,
                        "at t = %s '%s' and '%s' coincide, but move apart with the parameters, so "
                        "the solution need not have a derivative",
                        NUMBER(jump->t), events_name(integrator, first),
                        events_name(integrator, i));
    }
    return TACTUS_OK;
}

tactus_status jumps_carry(Jumps *self, const Jump *jump, const double *s, const double *seed,
                          Passage *passage, tactus_error *error) {
    const tactus_model *model = &self->probe->model;
    double *total = self->direction, shift;
    TRY(find_shift(self, jump, (Motion){.x = s, .p = seed}, &shift, error));
    for (int i = 0; i < model->size; i++)
        total[i] = (s ? s[i] : 0) + shift * jump->slope_before[i];
    const Function actions = {evaluate_actions, &(Actions){jump->crossed, self->kept_parameters},
                              model->size + model->parameter_count};
    differentiate(self, actions, jump,
                  (Motion){.t = shift, .x = total, .p = seed, .pace = jump->pace}, self->effect);
    for (int i = 0; i < model->size; i++)
        total[i] += self->effect[i];
    *passage = (Passage){shift, total, self->effect + model->size};
    return check_probe(self, jump, error);
}

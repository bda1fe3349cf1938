#include "integrator/departure.h"

#include "integrator/events.h"

enum { MAX_PROBES = 40, LIMITED_STEPS = 16 };

/* The functions after a straight step along `slope`, which leaves that state in `probe`. */
static bool look_ahead(tactus_integrator *self, double t, double h, Vector *slope, double *values) {
    vector_add(self->context.space, self->probe, self->context.x, h, slope);
    return events_evaluate(self, t + h, self->probe, values, NULL) == TACTUS_OK;
}

/* Whether the slopes at the two ends of a step lead to different sides. */
static bool turns_within(tactus_integrator *self, double t, double h) {
    const Events *events = self->events;
    double *first = events->samples[1], *second = events->samples[2];
    if (!look_ahead(self, t, h, self->context.xdot, first))
        return false;
    vector_copy(self->context.space, self->slope, self->context.xdot);
    system_slope(&self->system, ALL_TERMS, t + h, self->probe, self->slope);
    if (!look_ahead(self, t, h, self->slope, second))
        return false;
    for (int i = 0; i < events->event_count; i++) {
        const Watch *watch = &events->watches[i];
        if (watch->side == 0 && fabs(first[i]) > watch->band && (first[i] > 0) != (second[i] > 0))
            return true;
    }
    return false;
}

/* The shortest straight step that leaves the surface shows to which side. */
static void confirm_rebounds(tactus_integrator *self, double t, double longest) {
    Events *events = self->events;
    double *values = events->samples[1], *heading = events->samples[2];
    for (int i = 0; i < events->event_count; i++)
        heading[i] = 0;
    for (int probes = 0, off_surface = 1; probes < MAX_PROBES && off_surface > 0; probes++) {
        if (!look_ahead(self, t, self->context.direction * ldexp(longest, -2 * probes),
                        self->context.xdot, values))
            break;
        off_surface = 0;
        for (int i = 0; i < events->event_count; i++) {
            const Watch *watch = &events->watches[i];
            if (watch->side != 0 || watch->rebound == 0 || !(fabs(values[i]) > watch->band))
                continue;
            heading[i] = values[i];
            off_surface++;
        }
    }
    for (int i = 0; i < events->event_count; i++)
        if (!(heading[i] * events->watches[i].rebound > 0))
            events->watches[i].rebound = 0;
}

void departure_prepare(tactus_integrator *self, double t) {
    Progress *progress = &self->progress;
    bool on_surface = false;
    for (int i = 0; i < self->events->event_count; i++)
        on_surface |= self->events->watches[i].side == 0;
    if (!on_surface)
        return;
    /* No first step is longer than this. */
    const double longest =
        fmin(0.01 * self->system.span, time_ahead(self, self->context.final_time));
    confirm_rebounds(self, t, longest);
    const bool can_limit = !self->context.fixed_steps && self->system.index < 2;
    int probes = 0;
    while (can_limit && probes < MAX_PROBES &&
           turns_within(self, t, self->context.direction * ldexp(longest, -2 * probes)))
        probes++;
    if (self->system.space.fault == TACTUS_RETRY)
        self->system.space.fault = TACTUS_CONTINUE;
    progress->step_limit = ldexp(longest, -2 * probes - 1);
    progress->limited_steps = probes > 0 ? LIMITED_STEPS : 0;
}

#include "integrator/events.h"

Events *events_create(tactus_integrator *integrator) {
    const tactus_model *model = integrator->model;
    Arena *arena = &integrator->arena;
    const int count = model->event_count + model->switch_count;
    Events *self = count > 0 ? NEW(arena, Events) : NULL;
    if (!self)
        return NULL;
    *self = (Events){.count = count,
                     .event_count = model->event_count,
                     .watches = NEW_ARRAY(arena, Watch, count),
                     .probe = NEW_ARRAY(arena, double, count),
                     .sweep = NEW_ARRAY(arena, double, count)};
    for (int k = 0; k < SAMPLES; k++)
        self->samples[k] = NEW_ARRAY(arena, double, count);
    return self;
}

void events_reset(Events *self) {
    for (int i = 0; i < self->count; i++)
        self->watches[i] = (Watch){.last_time = NAN};
    self->window = INFINITY;
}

const char *events_kind(const Events *self, int i) {
    return i < self->event_count ? "event" : "discontinuity";
}

const char *events_name(const tactus_integrator *integrator, int i) {
    const tactus_model *model = integrator->model;
    return i < model->event_count ? model->events[i].name
                                  : model->switch_names[i - model->event_count];
}

tactus_status events_evaluate(tactus_integrator *integrator, double t, const Vector *x,
                              double *values, tactus_error *error) {
    const tactus_model *model = integrator->model;
    System *system = &integrator->system;
    system_note(system,
                model->vector
                    ? model->vector_functions.events(t, x->handle, values, &system->context)
                    : model->functions.events(t, x->data, values, &system->context),
                NULL);
    if (isnan(space_total(&system->space, 0)))
        return FAIL(error, TACTUS_FAILED,
                    "at t = %s a callback of the model failed while events were located",
                    NUMBER(t));
    /* A switch in a branch that is not taken may well be NaN, and is then not positive. */
    for (int i = 0; i < model->event_count; i++)
        if (isnan(values[i]))
            return FAIL(error, TACTUS_FAILED,
                        "at t = %s the function of the event '%s' is not a number; it must be "
                        "defined on both sides of its zero",
                        NUMBER(t), model->events[i].name);
    return TACTUS_OK;
}

bool events_has_crossed(const Events *self, int i, double value) {
    const Watch *watch = &self->watches[i];
    if (watch->side == 0 || (watch->band > 0 && fabs(value) <= watch->band))
        return false;
    if (watch->side > 0)
        return !(value > 0);
    return value > 0 || (value == 0 && i < self->event_count);
}

tactus_status events_report_pile_up(const tactus_integrator *integrator, int i,
                                    tactus_error *error) {
    const Events *self = integrator->events;
    const char *advice =
        i >= self->event_count
            ? "the solution slides along it, so smooth it (with tanh, say) or add hysteresis"
        : integrator->context.fixed_steps
            ? "let the model come to rest there, end the run with a terminating event, or take "
              "smaller steps"
            : "let the model come to rest there, or end the run with a terminating event";
    return FAIL(error, TACTUS_FAILED,
                "at t = %s the %s '%s' occurs again and again, and time no longer advances; %s",
                NUMBER(integrator->progress.now.t), events_kind(self, i),
                events_name(integrator, i), advice);
}

void events_archive(Events *self, Archive *archive) {
    archive_real(archive, &self->window);
    archive_reals(archive, self->samples[0], self->count);
    for (Watch *watch = self->watches; watch < self->watches + self->count; watch++) {
        archive_integer(archive, &watch->side, -1, 1);
        archive_real(archive, &watch->band);
        archive_integer(archive, &watch->rebound, -1, 1);
        archive_flag(archive, &watch->crossed);
        archive_real(archive, &watch->last_time);
        archive_integer(archive, &watch->crowded, 0, 1000);
    }
}

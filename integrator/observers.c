#include "integrator/observers.h"

struct Observer {
    tactus_observer functions;
    void *data;
    Observer *next;
};

static void hear(tactus_integrator *self, tactus_reply reply) {
    self->stop_asked |= reply != TACTUS_CONTINUE;
    self->observers_heard = true;
}

#define TELL(self, function, ...)                                                                  \
    for (const Observer *observer = (self)->observers; observer; observer = observer->next)        \
        if (observer->functions.function)                                                          \
    hear(self, observer->functions.function(__VA_ARGS__, observer->data))

tactus_status tactus_integrator_observe(tactus_integrator *self, const tactus_observer *observer,
                                        void *data, tactus_error *error) {
    tactus_observer functions;
    TRY(table_copy(&functions, sizeof functions, observer, "tactus_observer", error));
    Observer **last = &self->observers;
    while (*last)
        last = &(*last)->next;
    *last = arena_copy(&self->arena, &(Observer){functions, data, NULL}, 1, sizeof(Observer));
    self->arena.failed = false; /* the integrator itself is whole */
    return *last ? TACTUS_OK : OUT_OF_MEMORY(error);
}

tactus_status observers_check_ranks(tactus_integrator *self, tactus_error *error) {
    uint32_t kinds = self->observers != NULL;
    for (const Observer *observer = self->observers; observer; observer = observer->next) {
        const tactus_observer *has = &observer->functions;
        kinds |= (has->start ? 2 : 0) | (has->accepted_step ? 4 : 0) |
                 (has->rejected_step ? 8 : 0) | (has->event ? 16 : 0) | (has->output ? 32 : 0);
    }
    if (space_agrees(self->context.space, kinds))
        return TACTUS_OK;
    return REFUSE(error, "the ranks have different observers; add the same on each, and let them "
                         "test for the rank");
}

bool observers_ask_stop(tactus_integrator *self) {
    if (self->observers_heard)
        self->stop_asked = space_any(self->context.space, self->stop_asked);
    self->observers_heard = false;
    return self->stop_asked;
}

void observers_start(tactus_integrator *self) {
    TELL(self, start, self);
}

void observers_step(tactus_integrator *self, const tactus_step *step, bool accepted) {
    if (accepted) {
        TELL(self, accepted_step, self, step);
    } else {
        TELL(self, rejected_step, self, step);
    }
}

void observers_event(tactus_integrator *self, const char *name, double t) {
    TELL(self, event, self, name, t);
}

void observers_output(tactus_integrator *self, double t, const Vector *x) {
    TELL(self, output, self, t, x->data);
}

void observers_end(tactus_integrator *self) {
    for (const Observer *observer = self->observers; observer; observer = observer->next)
        if (observer->functions.end)
            observer->functions.end(self, observer->data);
}

bool observers_want_output(const tactus_integrator *self) {
    for (const Observer *observer = self->observers; observer; observer = observer->next)
        if (observer->functions.output)
            return true;
    return false;
}

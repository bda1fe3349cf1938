/* The model's events and switches, as a run watches them. roots.h finds them within a step, and
 * restart.h acts on them. */
#ifndef INTEGRATOR_EVENTS_H
#define INTEGRATOR_EVENTS_H

#include "integrator/integrator.h"

/* One function: an event's, or after those a switch's. */
typedef struct Watch {
    int side; /* of zero; 0 for an event that has not yet left the surface */
    /* Just after a crossing, values up to this size are noise and count as still on the surface. */
    double band;
    int rebound;  /* the side that it came from, while it is expected to go back there; else 0 */
    bool crossed; /* at the present time */
    double last_time; /* of its last crossing, or NAN */
    int crowded;      /* crossings in a row that came at once after the last */
} Watch;

enum { SAMPLES = 5 };

struct Events {
    int count, event_count;
    Watch *watches;
    double *samples[SAMPLES], *probe, *sweep; /* samples[0] holds the values at the present time */
    double window; /* the time over which the functions last looked smooth */
};

/* NULL if the model has none; or if memory runs out, which is left in the arena. */
Events *events_create(tactus_integrator *integrator);

void events_reset(Events *self);

/* Fails if the callback does, or if a value is NaN that the run depends on. */
tactus_status events_evaluate(tactus_integrator *integrator, double t, const Vector *x,
                              double *values, tactus_error *error);

/* Whether function i, with this value, has left its side. */
bool events_has_crossed(const Events *events, int i, double value);

/* "event" or "discontinuity", and its name. */
const char *events_kind(const Events *self, int i);
const char *events_name(const tactus_integrator *integrator, int i);

/* Always TACTUS_FAILED. */
tactus_status events_report_pile_up(const tactus_integrator *integrator, int i,
                                    tactus_error *error);

void events_archive(Events *self, Archive *archive);

#endif

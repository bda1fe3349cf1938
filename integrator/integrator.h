/* What a tactus_integrator holds. */
#ifndef INTEGRATOR_INTEGRATOR_H
#define INTEGRATOR_INTEGRATOR_H

#include "integrator/integration_control.h"
#include "interp/buffer.h"
#include "lib/clock.h"
#include "lib/newton.h"

typedef struct Events Events;
typedef struct Output Output;
typedef struct Observer Observer;
typedef struct Sensitivity Sensitivity;

/* A stepper with its control. */
typedef struct Method {
    Stepper *stepper;
    StepControl *control;
    int64_t steps;
} Method;

enum { MAX_METHODS = 4 };

/* Where the run stands. The stepper can be ahead of `now`, when an event or the final time lies
 * inside its last step. */
typedef struct Progress {
    tactus_outcome outcome;
    bool started;
    Clock start, end; /* of the last step */
    Step step;
    double error; /* of that step, in units of the tolerance */
    int order;
    bool has_step; /* the stepper can interpolate it */
    double seen;   /* the fraction of it that lies before `now` */
    Clock now;
    bool restart_due; /* an event or a breakpoint at `now` awaits handling */
    bool nudged;      /* the last result was clipped to stay nonnegative */
    bool steady;
    double restart_time;
    double step_limit; /* for the next few steps after an event */
    int limited_steps;
    int breakpoint;          /* the first that is not yet passed */
    int active, next_active; /* indices of methods */
    /* For noticing a run that will not end. */
    double milestone;
    double last_gain;
    int clipped_steps;
} Progress;

struct tactus_integrator {
    Arena arena;
    const tactus_model *model;
    System system;
    Context context;
    Progress progress;

    Stepper *chooser; /* `auto`, or NULL */
    Method methods[MAX_METHODS];
    int method_count;
    IntegrationControl *integration_control; /* or NULL */
    Buffer *buffer;                          /* or NULL */
    Events *events;                          /* or NULL */
    Output *output;
    Observer *observers;
    Sensitivity *sensitivity; /* or NULL */
    Newton *polisher;         /* or NULL */

    double given_final_time;
    bool lands, steps_over;
    int64_t max_steps;
    int breakpoint_count;
    const double *breakpoints; /* in the order of the run */

    Vector *inside;               /* the state at `now`, when that is inside the last step */
    Vector *answer, *replacement; /* a state on its way to the caller, and from it */
    Vector *row, *probe, *slope, *spare;
    bool stop_asked, busy;
    bool observers_heard; /* since the ranks last shared `stop_asked` */
    tactus_error failure;
    uint64_t settings_hash;
    const char *warnings;
    Log log;
};

static inline Method *active_method(tactus_integrator *self) {
    return &self->methods[self->progress.active];
}

/* The state at `now`. */
static inline Vector *present_state(const tactus_integrator *self) {
    return self->progress.seen < 1 ? self->inside : self->context.x;
}

/* How far t lies ahead of `now`, in the direction of the run. */
static inline double time_ahead(const tactus_integrator *self, double t) {
    return self->context.direction * clock_until(self->progress.now, t);
}

/* Whether the run is at or past t. A time that differs from `now` only by rounding counts too. */
static inline bool has_reached(const tactus_integrator *self, double t) {
    const double ahead = time_ahead(self, t);
    return ahead <= 0 || t == self->progress.now.t ||
           (ahead <= 1e-6 * fabs(self->progress.step.h) && times_equal(t, self->progress.now.t));
}

/* A time that the run never reaches. */
static inline double far_end(const tactus_integrator *self) {
    return self->context.direction * HUGE_VAL;
}

/* The size of a state as the caller sees it. */
static inline size_t state_bytes(const tactus_integrator *self) {
    return (size_t)system_block_size(&self->system) * sizeof(double);
}

#define STATE_NAME(self, state)                                                                    \
    tactus_model_state_name((self)->model, state, (char[TACTUS_NAME_SIZE]){0})

#endif

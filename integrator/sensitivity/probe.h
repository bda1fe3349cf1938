/* The user's model, with parameters and switches of its own, so that it can be evaluated beside
 * the run; the variables by which it is differentiated; and central differences of it. */
#ifndef INTEGRATOR_SENSITIVITY_PROBE_H
#define INTEGRATOR_SENSITIVITY_PROBE_H

#include "lib/system.h"

/* A parameter, or the initial value of a state; the other index is -1. */
typedef struct Variable {
    int parameter, state;
    double scale; /* its typical size */
} Variable;

typedef struct Probe {
    tactus_model model; /* without bounds on the states */
    System system;
    int count;
    Variable *variables;
    /* dp/dv, a row for each variable, where events can assign parameters; otherwise NULL. */
    double *seeds;
    double relative, absolute; /* the strictest of the user's tolerances */
    double *floors;            /* the size below which each state counts as small */
    bool fourth_order;
    double *unit, *parameters, *x, *xdot, *ahead, *behind;
    int unit_index;
} Probe;

/* A failure is left in the arena. */
void probe_initialize(Probe *self, Arena *arena, const tactus_model *model,
                      const SolverOptions *options);

/* Takes the interval and the tolerances from the system of the run. */
void probe_calibrate(Probe *self, const System *run, bool fixed_steps);

/* Takes the scales of the variables from the values with which a run starts. */
void probe_scale(Probe *self, const double *x, const double *p);

void probe_prepare(Probe *self, const double *p, const bool *switches);

/* The worst answer of a callback since this was last asked. */
static inline tactus_reply probe_reply(Probe *probe) {
    const tactus_reply reply = probe->system.space.fault;
    probe->system.space.fault = TACTUS_CONTINUE;
    return reply;
}

static inline void probe_note(Probe *probe, tactus_reply reply) {
    if (reply != TACTUS_CONTINUE)
        system_note(&probe->system, reply, NULL);
}

/* dp/dv for one variable, valid until the next call; NULL where it is known to be zero. */
const double *probe_seed(Probe *self, int variable);

/* The derivative by one variable of something whose derivatives by the parameters are given. */
double probe_chain(const Probe *self, int variable, const double *by_parameter);

/* Entry i of a vector with no pattern that a model might share, between 1/2 and 1. */
double probe_irregular(int i);

/* A direction in which the arguments move; NULL stands for zeros. */
typedef struct Motion {
    double t;
    const double *x, *xdot, *p;
    double pace; /* the scale of time, if t moves */
} Motion;

typedef struct Function {
    void (*evaluate)(Probe *probe, const tactus_point *at, const void *data, double *out);
    const void *data;
    int size;
} Function;

/* The multiple of the motion that moves some argument by its own size; infinite if none moves. */
double probe_reach(const Probe *self, const tactus_point *at, const Motion *motion);

/* The derivative along the motion, by differences over a small part of `reach`. */
void probe_differentiate_within(Probe *self, Function function, const tactus_point *at,
                                const Motion *motion, double reach, double *out);

static inline void probe_differentiate(Probe *probe, Function function, const tactus_point *at,
                                       const Motion *motion, double *out) {
    probe_differentiate_within(probe, function, at, motion, probe_reach(probe, at, motion), out);
}

#endif

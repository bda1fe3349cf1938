#include "integrator/sensitivity/probe.h"

#include <math.h>
#include <string.h>

#include "lib/consistency.h"

void probe_initialize(Probe *self, Arena *arena, const tactus_model *model,
                      const SolverOptions *options) {
    self->model = *model;
    self->model.nonnegative_count = 0;
    if (system_initialize(&self->system, arena, &self->model, options, NULL) != TACTUS_OK)
        return;
    const int watched = model->event_count + model->switch_count;
    if (watched > 0)
        consistency_create(&self->system);
    const size_t longest = (size_t)1 + model->size + model->parameter_count + watched;
    double **const arrays[] = {&self->floors, &self->unit,  &self->parameters, &self->x,
                               &self->xdot,   &self->ahead, &self->behind};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        *arrays[i] = NEW_ARRAY(arena, double, longest);
}

void probe_calibrate(Probe *self, const System *run, bool fixed_steps) {
    const Tolerance *given = &run->tolerance;
    Tolerance *tolerance = &self->system.tolerance;
    self->system.span = run->span;
    self->system.initial_time = run->initial_time;
    tolerance->relative = given->relative;
    tolerance->absolute = given->absolute;
    tolerance->relative_by_state = given->relative_by_state;
    tolerance->absolute_by_state = given->absolute_by_state;
    tolerance->in_play = !fixed_steps;
    const double largest = vector_max_norm(&self->system.space, &(Vector){self->model.x, NULL});
    self->relative = self->absolute = INFINITY;
    for (int i = 0; i < self->model.size; i++) {
        const bool own = given->absolute_by_state != NULL;
        const double relative = own ? given->relative_by_state->data[i] : given->relative,
                     absolute = own ? given->absolute_by_state->data[i] : given->absolute;
        self->floors[i] =
            relative > 0 && absolute > 0 ? absolute / relative : 1e-3 * (largest > 0 ? largest : 1);
        self->relative = fmin(self->relative, relative > 0 ? relative : absolute / self->floors[i]);
        self->absolute = fmin(self->absolute, absolute);
    }
    self->fourth_order = fixed_steps || self->relative < 1e-7;
}

/* A value that a fit has taken to near zero keeps some of the size that the model gave it. */
static double typical_size(double now, double given) {
    return now != 0 ? fmax(fabs(now), 1e-3 * fabs(given)) : given != 0 ? fabs(given) : 1;
}

void probe_scale(Probe *self, const double *x, const double *p) {
    const tactus_model *model = &self->model;
    for (Variable *v = self->variables; v < self->variables + self->count; v++)
        v->scale = v->state < 0 ? typical_size(p[v->parameter], model->parameters[v->parameter])
                                : fmax(typical_size(x[v->state], model->x[v->state]),
                                       self->floors[v->state]);
}

void probe_prepare(Probe *self, const double *p, const bool *switches) {
    const size_t bytes = self->model.parameter_count * sizeof *p;
    memmove(self->parameters, p, bytes);
    memcpy(self->system.parameters, self->parameters, bytes);
    memmove(self->system.switches, switches, self->model.switch_count * sizeof *switches);
    system_prepare(&self->system);
}

const double *probe_seed(Probe *self, int variable) {
    if (self->seeds)
        return self->seeds + (size_t)variable * self->model.parameter_count;
    const int parameter = self->variables[variable].parameter;
    if (parameter < 0)
        return NULL;
    self->unit[self->unit_index] = 0;
    self->unit[self->unit_index = parameter] = 1;
    return self->unit;
}

double probe_chain(const Probe *self, int variable, const double *by_parameter) {
    const int count = self->model.parameter_count, parameter = self->variables[variable].parameter;
    if (!self->seeds)
        return parameter < 0 ? 0 : by_parameter[parameter];
    const double *seed = self->seeds + (size_t)variable * count;
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += seed[k] == 0 ? 0 : seed[k] * by_parameter[k];
    return sum;
}

double probe_irregular(int i) {
    return 0.5 + 0.5 * fmod(0.6180339887 * (i + 1), 1);
}

double probe_reach(const Probe *self, const tactus_point *at, const Motion *motion) {
    const int size = self->model.size;
    double speed = motion->t == 0 ? 0 : fabs(motion->t) / motion->pace, fastest = 0;
    for (int i = 0; motion->xdot && i < size; i++)
        fastest = fmax(fastest, fabs(at->xdot[i]));
    for (int i = 0; i < size; i++) {
        const double scale = fabs(at->x[i]) + self->floors[i];
        if (motion->x && fabs(motion->x[i]) > speed * scale)
            speed = fabs(motion->x[i]) / scale;
        if (motion->xdot)
            speed = fmax(speed, fabs(motion->xdot[i]) / (fabs(at->xdot[i]) + 0.01 * fastest +
                                                         scale / self->system.span));
    }
    for (int k = 0; motion->p && k < self->model.parameter_count; k++)
        if (motion->p[k] != 0)
            speed = fmax(speed, fabs(motion->p[k]) /
                                    typical_size(self->parameters[k], self->model.parameters[k]));
    return 1 / speed;
}

static const double *moved(int count, const double *origin, double step, const double *direction,
                           double *spare) {
    if (!direction)
        return origin;
    for (int i = 0; i < count; i++)
        spare[i] = origin[i] + step * direction[i];
    return spare;
}

static void evaluate_moved(Probe *self, Function function, const tactus_point *at,
                           const Motion *motion, double step, double *out) {
    const int size = self->model.size;
    if (motion->p) {
        moved(self->model.parameter_count, self->parameters, step, motion->p,
              self->system.parameters);
        system_prepare(&self->system);
    }
    const tactus_point point = {.t = at->t + step * motion->t,
                                .x = moved(size, at->x, step, motion->x, self->x),
                                .xdot = moved(size, at->xdot, step, motion->xdot, self->xdot)};
    function.evaluate(self, &point, function.data, out);
}

/* The step balances rounding against truncation: 4e-11 at second order, 3e-13 at fourth. It is a
 * power of two, so that it adds to t exactly. */
void probe_differentiate_within(Probe *self, Function function, const tactus_point *at,
                                const Motion *motion, double reach, double *out) {
    static const double weights[2][2] = {{1.0 / 2}, {2.0 / 3, -1.0 / 12}};
    memset(out, 0, function.size * sizeof *out);
    if (!(reach > 0 && reach < 1e300))
        return;
    const double step = ldexp(1, ilogb(reach) - (self->fourth_order ? 11 : 17));
    for (int k = 0; k <= self->fourth_order; k++) {
        evaluate_moved(self, function, at, motion, (k + 1) * step, self->ahead);
        evaluate_moved(self, function, at, motion, -(k + 1) * step, self->behind);
        const double weight = weights[self->fourth_order][k] / step;
        for (int i = 0; i < function.size; i++)
            out[i] += weight * (self->ahead[i] - self->behind[i]);
    }
    if (motion->p)
        probe_prepare(self, self->parameters, self->system.switches);
}

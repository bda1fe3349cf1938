#include "integrator/sensitivity/objective.h"

#include <string.h>

static double larger(double size, double value) {
    return fabs(value) > size ? fabs(value) : size;
}

/* In four lanes, so that the comparisons need not wait for each other. */
double largest_magnitude(int count, const double *values) {
    double lanes[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int k = 0; k < 4; k++)
            lanes[k] = larger(lanes[k], values[i + k]);
    for (; i < count; i++)
        lanes[0] = larger(lanes[0], values[i]);
    return larger(larger(lanes[0], lanes[1]), larger(lanes[2], lanes[3]));
}

/* The derivative of the function in `terms` by one variable. A state that does not move adds
 * nothing, even where the function is infinitely steep. */
static double chain(const Objective *self, const double *x, int variable) {
    const int size = self->probe->model.size;
    const double *by_state = self->terms + 1, *s = x + (variable + 1) * size;
    double sum = probe_chain(self->probe, variable, by_state + size);
    for (int i = 0; i < size; i++)
        sum += s[i] == 0 ? 0 : by_state[i] * s[i];
    return sum;
}

double objective_precision(const Probe *probe, bool controlled) {
    return controlled ? fmax(0.3 * probe->relative, 1e-14) : 1e-11;
}

/* With the present step, as far as its samples tell. */
static double leverage(const Objective *self) {
    const double h = self->quadrature.curve.integrator->progress.step.h;
    return self->leverage + (self->samples > 0 ? fabs(h) * self->steepness_sum / self->samples : 0);
}

static tactus_reply integrand(Quadrature *quadrature, double t, const double *x, double *out) {
    Objective *self = (Objective *)quadrature;
    const Probe *probe = self->probe;
    const tactus_reply reply =
        probe->model.functions.objective_integrand(t, x, self->terms, &probe->system.context);
    /* Later samples crowd around what is hard to integrate, and would not give a mean. */
    const double steepness = self->samples < QUADRATURE_POINTS - 1
                                 ? largest_magnitude(probe->model.size, self->terms + 1)
                                 : INFINITY;
    if (steepness < INFINITY) {
        self->steepness_sum += steepness;
        self->samples++;
        quadrature->absolute = self->state_error * leverage(self);
    }
    self->has_parameters =
        self->has_parameters ||
        largest_magnitude(probe->model.parameter_count, self->terms + 1 + probe->model.size) > 0;
    out[0] = self->terms[0];
    for (int v = 0; v + 1 < quadrature->space.size; v++)
        out[v + 1] = probe->variables[v].scale * chain(self, x, v);
    return reply;
}

void objective_initialize(Objective *self, tactus_integrator *integrator, Probe *probe) {
    Arena *arena = &integrator->arena;
    *self = (Objective){
        .quadrature.integrand = integrand,
        .probe = probe,
        .terms =
            NEW_ARRAY(arena, double, (size_t)1 + probe->model.size + probe->model.parameter_count),
        .jump_gradient = NEW_ARRAY(arena, double, probe->count),
        .gradient = NEW_ARRAY(arena, double, probe->count)};
    quadrature_initialize(&self->quadrature, arena, integrator, integrator->model->blocks);
}

void objective_reset(Objective *self) {
    quadrature_reset(&self->quadrature);
    memset(self->jump_gradient, 0, self->probe->count * sizeof(double));
    self->leverage = 0;
    self->peak = largest_magnitude(self->probe->model.size,
                                   self->quadrature.curve.integrator->context.x->data);
    self->finished = self->has_parameters = false;
}

tactus_status objective_add_step(Objective *self, double from, tactus_error *error) {
    Quadrature *quadrature = &self->quadrature;
    const tactus_integrator *integrator = quadrature->curve.integrator;
    const int size = self->probe->model.size;
    self->peak = fmax(self->peak, largest_magnitude(size, present_state(integrator)->data));
    if (!self->probe->model.functions.objective_integrand)
        return TACTUS_OK;
    const bool controlled = integrator->system.tolerance.in_play;
    self->state_error = (controlled ? 0.1 * self->probe->absolute : 0) + 1e-14 * self->peak;
    self->steepness_sum = self->samples = 0;
    quadrature->relative = objective_precision(self->probe, controlled);
    quadrature->absolute = self->state_error * self->leverage;
    TRY(quadrature_add_step(quadrature, from, error));
    self->leverage = leverage(self);
    return TACTUS_OK;
}

tactus_status objective_finish(Objective *self, tactus_error *error) {
    const Probe *probe = self->probe;
    const tactus_integrator *integrator = self->quadrature.curve.integrator;
    const tactus_function final = probe->model.functions.objective_final;
    const double t = integrator->progress.now.t, *x = present_state(integrator)->data,
                 *integrals = self->quadrature.sum->data;
    memset(self->terms, 0,
           ((size_t)1 + probe->model.size + probe->model.parameter_count) * sizeof(double));
    if (final && final(t, x, self->terms, &probe->system.context) != TACTUS_CONTINUE)
        return FAIL(error, TACTUS_FAILED,
                    "at t = %s the callback of the objective's Final term failed", NUMBER(t));
    self->value = integrals[0] + self->terms[0];
    bool finite = isfinite(self->value);
    for (int v = 0; v + 1 < integrator->model->blocks; v++) {
        self->gradient[v] = integrals[v + 1] / probe->variables[v].scale + chain(self, x, v) +
                            self->jump_gradient[v];
        finite &= isfinite(self->gradient[v]) != 0;
    }
    if (!finite)
        return FAIL(error, TACTUS_FAILED,
                    "at t = %s the Final term of the objective, or its derivative, is not finite",
                    NUMBER(t));
    return TACTUS_OK;
}

void objective_archive(Objective *self, Archive *archive) {
    quadrature_archive(&self->quadrature, archive);
    archive_real(archive, &self->leverage);
    archive_real(archive, &self->peak);
    archive_reals(archive, self->jump_gradient, self->probe->count);
    archive_flag(archive, &self->has_parameters);
    archive_flag(archive, &self->finished);
    archive_real(archive, &self->value);
    archive_reals(archive, self->gradient, self->probe->count);
}

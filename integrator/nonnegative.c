#include "integrator/nonnegative.h"

int nonnegative_worst(const tactus_integrator *self, const Vector *x, double *depth) {
    const Tolerance *tolerance = &self->system.tolerance;
    int worst = -1;
    *depth = 0;
    for (int k = 0; k < self->model->nonnegative_count; k++) {
        const int i = self->model->nonnegative[k];
        const double absolute = tolerance->absolute_by_state ? tolerance->absolute_by_state->data[i]
                                                             : tolerance->absolute;
        const double below =
            -x->data[i] * error_weight(self->context.x->data[i], 0, tolerance->relative, absolute);
        if (x->data[i] < 0 && below >= *depth) {
            *depth = below;
            worst = i;
        }
    }
    return worst;
}

bool nonnegative_missed_rise(tactus_integrator *self, const Step *step) {
    System *system = &self->system;
    const Context *context = &self->context;
    bool evaluated = false;
    for (int k = 0; k < self->model->nonnegative_count; k++) {
        const int i = self->model->nonnegative[k];
        if (context->x->data[i] > 0)
            continue;
        if (!evaluated)
            system_rhs(system, ALL_TERMS, step->t_end, context->trial, self->probe);
        evaluated = true;
        if (fmax(context->trial->data[i], step->h * self->probe->data[i] / 4) *
                system->tolerance.weights->data[i] >
            1)
            return true;
    }
    return false;
}

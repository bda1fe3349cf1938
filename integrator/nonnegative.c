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

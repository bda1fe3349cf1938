#include "stepper/stages/substeps.h"

void substeps_initialize(Substeps *substeps, Context *context, Stages *stages, int degree) {
    degree = degree < SUBSTEPS_MAX_DEGREE ? degree : SUBSTEPS_MAX_DEGREE;
    *substeps = (Substeps){context, stages, .degree = degree};
    substeps->states[0] = context->trial;
    for (int i = 1; i < degree; i++)
        substeps->states[i] = vector_create_scratch(context->space);
    substeps->states[degree] = context->x;
}

static bool take_steps(Substeps *self, const Step *step, const Vector *xdot) {
    const double h = step->h / self->degree;
    stages_start(self->stages, xdot, false);
    for (int i = 1; i < self->degree; i++) {
        const Step part = {.t = step->t + (i - 1) * h, .h = h, .t_end = step->t + i * h};
        if (!self->stages->kind->solve(self->stages, &part, self->states[i - 1], self->states[i]) ||
            !vector_is_finite(self->context->space, self->states[i]))
            return false;
        stages_advance(self->stages);
    }
    return true;
}

/* If a shorter step fails where the whole one did not, the chord is all that is known. */
static void find_states(Substeps *self, const Step *step, const Vector *xdot) {
    Space *space = self->context->space;
    if (self->degree == 1 || take_steps(self, step, xdot))
        return;
    if (space->fault == TACTUS_RETRY)
        space->fault = TACTUS_CONTINUE;
    for (int i = 1; i < self->degree; i++) {
        const double theta = (double)i / self->degree;
        vector_mix(space, self->states[i], 1 - theta, self->context->trial, theta,
                   self->context->x);
    }
}

void substeps_interpolate(Substeps *substeps, const Step *step, const Vector *xdot, double theta,
                          Vector *x) {
    const int degree = substeps->degree;
    if (!substeps->ready)
        find_states(substeps, step, xdot);
    substeps->ready = true;
    double weights[SUBSTEPS_MAX_DEGREE + 1];
    for (int i = 0; i <= degree; i++) {
        weights[i] = 1;
        for (int j = 0; j <= degree; j++)
            weights[i] *= j == i ? 1 : (theta * degree - j) / (i - j);
    }
    vector_combine(substeps->context->space, x, NULL, 1, degree + 1, weights, substeps->states);
}

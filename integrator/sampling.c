#include "integrator/sampling.h"

Clock sample_time(const tactus_integrator *self, double theta) {
    const Progress *progress = &self->progress;
    return theta >= 1 ? progress->end : clock_after(progress->start, theta * progress->step.h);
}

static Vector *interpolate(tactus_integrator *self, double theta, Vector *spare) {
    if (theta <= 0 || theta >= 1)
        return theta <= 0 ? self->context.trial : self->context.x;
    Stepper *stepper = active_method(self)->stepper;
    stepper->kind->interpolate(stepper, &self->progress.step, theta, spare);
    return spare;
}

/* The slope of the dense output, by a one-sided difference of second order. */
static void differentiate(tactus_integrator *self, double theta, Vector *x, Vector *xdot) {
    const Space *space = self->context.space;
    const double offset = theta < 0.5 ? 3e-5 : -3e-5;
    vector_add(space, xdot, interpolate(self, theta + offset, xdot), -1, x);
    vector_add(space, self->spare, interpolate(self, theta + 2 * offset, self->spare), -1, x);
    vector_combine(space, xdot, NULL, 0.5 / (offset * self->progress.step.h), 2,
                   (const double[]){4, -1}, (Vector *const[]){xdot, self->spare});
}

/* With the tolerance first, and then with all the persistence that Newton has. */
static bool solve_near(tactus_integrator *self, double t, Vector *z, double shift,
                       const Vector *guess, Vector *y) {
    System *system = &self->system;
    const bool in_play = system->tolerance.in_play;
    bool solved = false;
    for (int round = 0; round <= in_play && !solved && system->space.fault != TACTUS_STOP;
         round++) {
        system->space.fault = TACTUS_CONTINUE;
        system->tolerance.in_play = in_play && round == 0;
        vector_copy(&system->space, y, guess);
        solved = newton_solve(self->polisher, t, z, shift, y);
    }
    system->tolerance.in_play = in_play;
    return solved;
}

/* A long step can be accurate at its end while its interpolant u misses the constraints, or the
 * slow manifold, in between. Solving R(t, y, u' + shift (y - u)) = 0 with shift = 10 / h puts the
 * algebraic and stiff components right. It also moves the others, by the error of u' over the
 * shift; solving again with u - (y - u) in place of u takes that back. */
static void polish(tactus_integrator *self, double theta, Vector *x) {
    System *system = &self->system;
    const Space *space = &system->space;
    const double shift = 10 / self->progress.step.h, t = step_time(&self->progress.step, theta);
    Vector *z = self->slope, *y = self->spare;
    differentiate(self, theta, x, z);
    vector_add(space, z, x, -1 / shift, z);
    if (solve_near(self, t, z, shift, x, y)) {
        vector_combine(space, z, z, 1, 2, (const double[]){1, -1}, (Vector *const[]){x, y});
        if (!solve_near(self, t, z, shift, y, x))
            vector_copy(space, x, y);
    } else if (system->index > 0) {
        vector_fill(space, x, NAN);
    }
    if (space->fault == TACTUS_RETRY)
        system->space.fault = TACTUS_CONTINUE;
}

Vector *sample_state(tactus_integrator *self, double theta, Vector *spare) {
    Vector *x = interpolate(self, theta, spare);
    if (x != spare)
        return x;
    /* With index 2, the noise in u' would pass into the algebraic states undamped. */
    if (active_method(self)->stepper->traits.polish_output && self->system.index < 2)
        polish(self, theta, x);
    model_clip_nonnegative(self->model, x->data);
    return x;
}

void sample_slope(tactus_integrator *self, double theta, const Vector *x, Vector *xdot) {
    System *system = &self->system;
    if (system->form == TACTUS_EXPLICIT_FORM || (system->mass.values && system->index == 0))
        system_slope(system, ALL_TERMS, step_time(&self->progress.step, theta), x, xdot);
    else
        differentiate(self, theta, interpolate(self, theta, self->probe), xdot);
}

bool sample_covers(const tactus_integrator *self, double t) {
    const Progress *progress = &self->progress;
    if (t == progress->now.t || time_ahead(self, t) >= 0)
        return has_reached(self, t);
    return progress->has_step && (t == progress->start.t ||
                                  self->context.direction * clock_until(progress->start, t) >= 0);
}

tactus_status sample_at(tactus_integrator *self, double t, Vector *spare, Vector **x,
                        tactus_error *error) {
    const Progress *progress = &self->progress;
    *x = present_state(self);
    if (!progress->has_step || time_ahead(self, t) >= 0 ||
        (t == progress->now.t && fabs(progress->now.carry) < 1e-12 * fabs(progress->step.h)))
        return TACTUS_OK;
    *x = sample_state(self, clock_until(progress->start, t) / progress->step.h, spare);
    if (vector_is_finite(self->context.space, *x))
        return TACTUS_OK;
    self->system.space.fault = TACTUS_CONTINUE;
    return FAIL(error, TACTUS_FAILED,
                "the state at t = %s, between two steps, cannot be computed: the model fails or is "
                "not finite there; try a smaller tolerance or Max Step Size",
                NUMBER(t));
}

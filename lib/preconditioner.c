#include "lib/preconditioner.h"

#include <math.h>

enum { MAX_AGE = 40 }; /* in solves */

Preconditioner *preconditioner_create(const LinearSolver *solver) {
    System *system = solver->linearization->system;
    if (!system->model->functions.preconditioner_solve &&
        !system->model->vector_functions.preconditioner_solve)
        return NULL;
    Preconditioner *self = NEW(system->space.arena, Preconditioner);
    if (self)
        *self = (Preconditioner){.solver = solver,
                                 .x = vector_create(&system->space),
                                 .xdot = vector_create(&system->space)};
    return self;
}

void preconditioner_refresh(Preconditioner *self, double shift) {
    const Linearization *linearization = self->solver->linearization;
    System *system = linearization->system;
    if (self->epoch == system->epoch && self->age < MAX_AGE &&
        fabs(shift / self->shift - 1) < 0.3) {
        self->age++;
        return;
    }
    *self = (Preconditioner){self->solver, linearization->t, shift, self->x, self->xdot, 0,
                             system->epoch};
    vector_copy(&system->space, self->x, linearization->x);
    vector_copy(&system->space, self->xdot, linearization->xdot);
    system->statistics.factorizations++;
    system->preconditioned = NULL;
}

void preconditioner_distrust(Preconditioner *self) {
    self->age = MAX_AGE;
}

static tactus_reply set_up(const Preconditioner *self, const System *system) {
    const tactus_model *model = system->model;
    if (model->vector_functions.preconditioner_setup)
        return model->vector_functions.preconditioner_setup(
            &(tactus_vector_point){self->t, self->x->handle, self->xdot->handle, self->shift, 1},
            &system->context);
    if (model->functions.preconditioner_setup)
        return model->functions.preconditioner_setup(
            &(tactus_point){self->t, self->x->data, self->xdot->data, self->shift, 1},
            &system->context);
    return TACTUS_CONTINUE;
}

void preconditioner_solve(Preconditioner *self, const Vector *r, Vector *z) {
    System *system = self->solver->linearization->system;
    const tactus_model *model = system->model;
    if (system->preconditioned != self->solver && system_may_call(system)) {
        system_note(system, set_up(self, system), NULL);
        system->preconditioned = self->solver;
    }
    tactus_reply reply = system->space.fault;
    if (system_may_call(system))
        reply = model->vector
                    ? model->vector_functions.preconditioner_solve(r->handle, z->handle,
                                                                   &system->context)
                    : model->functions.preconditioner_solve(r->data, z->data, &system->context);
    system_note(system, reply, z);
}

void preconditioner_archive(Preconditioner *self, Archive *archive) {
    archive_real(archive, &self->t);
    archive_real(archive, &self->shift);
    archive_integer(archive, &self->age, 0, MAX_AGE);
    archive_integer(archive, &self->epoch, 0, 1 << 30);
    if (archive->reading)
        self->solver->linearization->system->preconditioned = NULL;
}

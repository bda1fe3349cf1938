#include "lib/linearization.h"

#include <float.h>
#include <math.h>

#include "lib/differences.h"

static bool with_explicit_part(const Linearization *self) {
    return self->terms == ALL_TERMS && self->system->split;
}

static Linearization *allocate(System *system, Terms terms, LinearSolverType type) {
    Linearization *self = NEW(system->space.arena, Linearization);
    if (self)
        *self = (Linearization){.system = system, .terms = terms, .solver_type = type};
    return self;
}

Linearization *linearization_create_assembled(System *system, Terms terms) {
    const LinearSolverType named = system->options.linear_solver;
    Linearization *self = allocate(system, terms, is_krylov(named) ? SOLVER_AUTOMATIC : named);
    if (!self)
        return NULL;
    Arena *arena = system->space.arena;
    const tactus_model_functions *functions = &system->model->functions;
    const Pattern pattern = system->model->patterns[TACTUS_JACOBIAN];
    const int size = system_block_size(system);
    self->assembled = true;
    self->exact = (functions->jacobian || functions->rhs_jacobian) &&
                  (!with_explicit_part(self) || functions->explicit_jacobian);
    self->jacobian = matrix_create(arena, size, pattern);
    if (arena->failed)
        return NULL;
    if (system->form == TACTUS_EXPLICIT_FORM)
        self->mass = matrix_identity(arena, size);
    else if (system->form == TACTUS_MASS_FORM)
        self->mass = system->mass;
    else
        self->mass =
            matrix_create(arena, size, (Pattern){self->jacobian.starts, self->jacobian.rows});
    if (!self->exact)
        self->colouring = colouring_create(system, &self->jacobian);
    else if (with_explicit_part(self))
        self->spare_values = NEW_ARRAY(arena, double, matrix_entries(&self->jacobian));
    return arena->failed ? NULL : self;
}

static bool wants_products(const System *system) {
    const tactus_model *model = system->model;
    const LinearSolverType named = system->options.linear_solver;
    if (!system_can_assemble(system) || named != SOLVER_AUTOMATIC)
        return !system_can_assemble(system) || is_krylov(named);
    return model->functions.jacobian_times || model->functions.preconditioner_solve ||
           model->vector_functions.jacobian_times || model->vector_functions.preconditioner_solve;
}

Linearization *linearization_create(System *system, Terms terms) {
    const LinearSolverType named = system->options.linear_solver;
    return wants_products(system)
               ? linearization_create_free(system, terms, is_krylov(named) ? named : SOLVER_GMRES)
               : linearization_create_assembled(system, terms);
}

Linearization *linearization_create_free(System *system, Terms terms, LinearSolverType type) {
    Linearization *self = allocate(system, terms, type);
    if (!self)
        return NULL;
    Space *space = &system->space;
    const tactus_model *model = system->model;
    self->exact = (model->functions.jacobian_times || model->vector_functions.jacobian_times) &&
                  !with_explicit_part(self);
    self->x = vector_create(space);
    self->xdot = vector_create(space);
    self->defect = vector_create(space);
    for (int i = 0; i < COUNT_OF(self->scratch); i++)
        self->scratch[i] = vector_create_scratch(space);
    return space->arena->failed ? NULL : self;
}

static tactus_reply call_jacobians(Linearization *self, double t, const double *x,
                                   const double *xdot) {
    const tactus_model_functions *functions = &self->system->model->functions;
    const tactus_context *context = &self->system->context;
    double *values = self->jacobian.values;
    tactus_reply reply =
        functions->rhs_jacobian
            ? functions->rhs_jacobian(t, x, values, context)
            : functions->jacobian(&(tactus_point){t, x, xdot, 0, -1}, values, context);
    if (!reply && self->system->form == TACTUS_IMPLICIT_FORM)
        reply = functions->jacobian(&(tactus_point){t, x, xdot, 1, 0}, self->mass.values, context);
    if (reply || !self->spare_values)
        return reply;
    reply = functions->explicit_jacobian(t, x, self->spare_values, context);
    for (int k = 0; k < matrix_entries(&self->jacobian); k++)
        values[k] += self->spare_values[k];
    return reply;
}

/* Below zero, f is continued with the slope that it has at |x|; a held state has a row of zeros. */
static tactus_reply call_mirrored(Linearization *self, double t, const Vector *x) {
    System *system = self->system;
    Matrix *jacobian = &self->jacobian;
    Vector *point = system->scratch[2];
    system_rhs(system, self->terms, t, x, system->scratch[1]); /* leaves |x| in `point` */
    const tactus_reply reply = call_jacobians(self, t, point->data, NULL);
    for (int k = 0; k < matrix_entries(jacobian); k++)
        if (system->held[jacobian->rows[k]])
            jacobian->values[k] = 0;
    return reply;
}

static void assemble(Linearization *self, double t, const Vector *x, Vector *xdot) {
    System *system = self->system;
    system->statistics.jacobians++;
    if (self->exact) {
        const bool clips =
            system->model->nonnegative_count > 0 && system->form == TACTUS_EXPLICIT_FORM;
        system_note(system,
                    clips ? call_mirrored(self, t, x)
                          : call_jacobians(self, t, x->data, (xdot ? xdot : system->zero)->data),
                    NULL);
        return;
    }
    differences_fill(system, self->colouring, self->terms, BY_STATE, t, x, xdot, &self->jacobian);
    if (xdot)
        differences_fill(system, self->colouring, self->terms, BY_DERIVATIVE, t, x, xdot,
                         &self->mass);
}

static void keep_point(Linearization *self, double t, const Vector *x, Vector *xdot) {
    System *system = self->system;
    self->t = t;
    vector_copy(&system->space, self->x, x);
    if (xdot) {
        vector_copy(&system->space, self->xdot, xdot);
        system_defect(system, self->terms, t, x, xdot, self->defect);
    } else {
        system_rhs(system, self->terms, t, x, self->defect);
    }
}

void linearization_update(Linearization *self, double t, const Vector *x, Vector *xdot) {
    System *system = self->system;
    if (!system_may_call(system))
        return;
    if (self->assembled && self->epoch == system->epoch &&
        system->model->flags & TACTUS_CONSTANT_JACOBIAN && system->model->nonnegative_count == 0)
        return;
    if (system->form != TACTUS_IMPLICIT_FORM)
        xdot = NULL;
    if (self->assembled)
        assemble(self, t, x, xdot);
    else
        keep_point(self, t, x, xdot);
    self->epoch = system->space.fault ? 0 : system->epoch;
    self->version++;
}

static void add_product_by_callback(Linearization *self, Vector *out, double alpha, double beta,
                                    Vector *v) {
    System *system = self->system;
    const tactus_model *model = system->model;
    Vector *product = self->scratch[0];
    tactus_reply reply = system->space.fault;
    if (system_may_call(system) && model->vector)
        reply = model->vector_functions.jacobian_times(
            &(tactus_vector_point){self->t, self->x->handle, self->xdot->handle, alpha, beta},
            v->handle, product->handle, &system->context);
    else if (system_may_call(system))
        reply = model->functions.jacobian_times(
            &(tactus_point){self->t, self->x->data, self->xdot->data, alpha, beta}, v->data,
            product->data, &system->context);
    system_note(system, reply, product);
    vector_add(&system->space, out, out, 1, product);
}

/* The multiple of v that moves the state by the square root of the precision; 0 if v is 0. */
static double difference_step(Linearization *self, Vector *v) {
    const Tolerance *tolerance = &self->system->tolerance;
    const double size = vector_norm(&self->system->space, v, tolerance->weights);
    const double move =
        tolerance->relative > 0 ? fmax(1e-3, sqrt(DBL_EPSILON) / tolerance->relative) : 1;
    return size == 0 ? 0 : move / size;
}

/* out = base + W v, but for alpha M v where M is constant. */
static void product_by_differences(Linearization *self, Vector *out, const Vector *base,
                                   double alpha, double beta, Vector *v) {
    System *system = self->system;
    const Space *space = &system->space;
    const bool constant_mass = system->form != TACTUS_IMPLICIT_FORM;
    /* A huge alpha must not move x' out of the linear range. */
    const double step =
        difference_step(self, v) /
        (constant_mass ? fabs(beta) : fmax(fabs(beta), 1e-9 * fabs(alpha) * system->span));
    if (step == 0) {
        vector_copy(space, out, base);
        return;
    }
    Vector *x = self->scratch[0], *xdot = self->scratch[1], *moved = self->scratch[2];
    vector_add(space, x, self->x, step * beta, v);
    if (constant_mass) {
        system_rhs(system, self->terms, self->t, x, moved);
    } else {
        vector_add(space, xdot, self->xdot, step * alpha, v);
        system_defect(system, self->terms, self->t, x, xdot, moved);
    }

    vector_combine(space, out, base, 1 / step, 2, (const double[]){1, -1},
                   (Vector *const[]){self->defect, moved});
}

void linearization_product(Linearization *self, Vector *out, double alpha, double beta, Vector *v) {
    if (self->system->form == TACTUS_EXPLICIT_FORM && alpha == 1 && beta != 0 && !self->assembled &&
        !self->exact) {
        product_by_differences(self, out, v, 0, beta, v);
    } else {
        vector_fill(&self->system->space, out, 0);
        linearization_add_product(self, out, alpha, beta, v);
    }
}

void linearization_add_product(Linearization *self, Vector *out, double alpha, double beta,
                               Vector *v) {
    const int blocks = self->system->model->blocks;
    if (self->assembled) {
        if (alpha != 0)
            matrix_add_block_products(&self->mass, blocks, alpha, v->data, out->data);
        if (beta != 0)
            matrix_add_block_products(&self->jacobian, blocks, -beta, v->data, out->data);
    } else if (self->exact) {
        add_product_by_callback(self, out, alpha, beta, v);
    } else {
        const bool constant_mass = self->system->form != TACTUS_IMPLICIT_FORM;
        if (constant_mass && alpha != 0)
            system_add_mass(self->system, out, alpha, v);
        if (beta != 0 || (!constant_mass && alpha != 0))
            product_by_differences(self, out, out, alpha, beta, v);
    }
}

void linearization_archive(Linearization *self, Archive *archive) {
    archive_real(archive, &self->t);
    archive_integer(archive, &self->epoch, 0, 1 << 30);
    archive_count(archive, &self->version);
    if (!self->assembled)
        return;
    archive_reals(archive, self->jacobian.values, matrix_entries(&self->jacobian));
    if (self->system->form == TACTUS_IMPLICIT_FORM)
        archive_reals(archive, self->mass.values, matrix_entries(&self->mass));
}

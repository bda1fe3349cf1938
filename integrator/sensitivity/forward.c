#include "integrator/sensitivity/forward.h"

#include <limits.h>
#include <string.h>

#include "integrator/restart.h"
#include "lib/consistency.h"

struct Forward {
    tactus_model model;
    tactus_integrator *integrator;
    Derivatives *derivatives;
    Probe *probe;
    int size; /* of a block */
    Vector *point, *ahead, *behind;
    double *carried, *shifts; /* between the two halves of a jump */
};

/* The user's other callbacks serve as they are, so `data` stays the user's. The context leads to
 * the system instead, and so to its model. */
static Forward *forward_of(const tactus_context *context) {
    const System *system = (const System *)((const char *)context - offsetof(System, context));
    return (Forward *)system->model;
}

/* Fills the blocks after the first with J s - M s' - P; M s' is left out without `xdot`. */
static tactus_reply fill_blocks(Forward *self, double t, const double *x, const double *xdot,
                                double *out) {
    const int size = self->size;
    const bool implicit = self->probe->system.form == TACTUS_IMPLICIT_FORM;
    const tactus_point at = derivatives_point(self->derivatives, t, x, xdot);
    memset(out + size, 0, (self->model.size - size) * sizeof *out);
    derivatives_update_columns(self->derivatives, &at);
    derivatives_subtract_columns(self->derivatives, out + size);
    derivatives_add_products(self->derivatives, IMPLICIT_TERMS, &at, x + size,
                             implicit ? xdot + size : NULL, out + size);
    if (xdot && !implicit)
        matrix_add_block_products(&self->probe->system.mass, self->probe->count, -1, xdot + size,
                                  out + size);
    return probe_reply(self->probe);
}

static tactus_reply rhs(double t, const double *x, double *out, const tactus_context *context) {
    Forward *self = forward_of(context);
    const tactus_reply reply = self->probe->model.functions.rhs(t, x, out, context);
    return reply ? reply : fill_blocks(self, t, x, NULL, out);
}

static tactus_reply residual(double t, const double *x, const double *xdot, double *out,
                             const tactus_context *context) {
    Forward *self = forward_of(context);
    tactus_reply reply = self->probe->model.functions.residual(t, x, xdot, out, context);
    if (!reply)
        reply = fill_blocks(self, t, x, xdot, out);
    for (int i = self->size; i < self->model.size; i++)
        out[i] = -out[i];
    return reply;
}

/* All of P counts among the implicit terms. */
static tactus_reply explicit_part(double t, const double *x, double *out,
                                  const tactus_context *context) {
    Forward *self = forward_of(context);
    const tactus_reply reply = self->probe->model.functions.explicit_part(t, x, out, context);
    if (reply)
        return reply;
    memset(out + self->size, 0, (self->model.size - self->size) * sizeof *out);
    const tactus_point at = {.t = t, .x = x, .xdot = self->probe->system.zero->data};
    derivatives_add_products(self->derivatives, EXPLICIT_TERMS, &at, x + self->size, NULL,
                             out + self->size);
    return probe_reply(self->probe);
}

/* The next three stand in for missing Jacobians, so that only the first block is differenced. */
static tactus_reply difference(Forward *self, Terms terms, Argument argument, double t,
                               const double *x, const double *xdot, double *values) {
    Matrix matrix = self->derivatives->jacobian;
    matrix.values = values;
    differences_fill(&self->probe->system, self->derivatives->colouring, terms, argument, t,
                     &(Vector){(double *)x, NULL}, xdot ? &(Vector){(double *)xdot, NULL} : NULL,
                     &matrix);
    return probe_reply(self->probe);
}

static tactus_reply rhs_jacobian(double t, const double *x, double *values,
                                 const tactus_context *context) {
    return difference(forward_of(context), IMPLICIT_TERMS, BY_STATE, t, x, NULL, values);
}

static tactus_reply explicit_jacobian(double t, const double *x, double *values,
                                      const tactus_context *context) {
    return difference(forward_of(context), EXPLICIT_TERMS, BY_STATE, t, x, NULL, values);
}

/* Linearizations ask for M and for J one at a time, with the weights (1, 0) and (0, -1). */
static tactus_reply jacobian(const tactus_point *at, double *values,
                             const tactus_context *context) {
    return difference(forward_of(context), IMPLICIT_TERMS, at->beta != 0 ? BY_STATE : BY_DERIVATIVE,
                      at->t, at->x, at->xdot, values);
}

static tactus_reply preconditioner_solve(const double *r, double *z,
                                         const tactus_context *context) {
    const Forward *self = forward_of(context);
    tactus_reply reply = TACTUS_CONTINUE;
    for (int first = 0; first < self->model.size && !reply; first += self->size)
        reply = self->probe->model.functions.preconditioner_solve(r + first, z + first, context);
    return reply;
}

static tactus_reply prepare(const tactus_context *context) {
    Forward *self = forward_of(context);
    const tactus_model_functions *functions = &self->probe->model.functions;
    derivatives_prepare(self->derivatives, context->p, context->switches);
    if (functions->prepare)
        probe_note(self->probe, functions->prepare(context));
    return probe_reply(self->probe);
}

/* A central difference along the first block of u. Its step is long enough for a right side that
 * is itself a difference. */
static tactus_reply add_coupling(double t, const double *x, double *u,
                                 const tactus_context *context) {
    Forward *self = forward_of(context);
    System *system = &self->integrator->system;
    const double step =
        0x1p-15 * probe_reach(self->probe, &(tactus_point){.x = x}, &(Motion){.x = u});
    if (!(step < 1e300))
        return TACTUS_CONTINUE;
    memcpy(self->point->data, x, self->model.size * sizeof *x);
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int i = 0; i < self->size; i++)
            self->point->data[i] = x[i] + sign * step * u[i];
        system_rhs(system, ALL_TERMS, t, self->point, sign > 0 ? self->ahead : self->behind);
    }
    const double weight = 0.5 / step;
    for (int i = self->size; i < self->model.size; i++)
        u[i] += weight * (self->ahead->data[i] - self->behind->data[i]);
    return TACTUS_CONTINUE;
}

static void wrap_functions(tactus_model_functions *functions, bool assembled) {
    if (assembled && functions->rhs && !functions->rhs_jacobian)
        functions->rhs_jacobian = rhs_jacobian;
    if (assembled && functions->residual && !functions->jacobian)
        functions->jacobian = jacobian;
    if (assembled && functions->explicit_part && !functions->explicit_jacobian)
        functions->explicit_jacobian = explicit_jacobian;
    functions->rhs = functions->rhs ? rhs : NULL;
    functions->residual = functions->residual ? residual : NULL;
    functions->explicit_part = functions->explicit_part ? explicit_part : NULL;
    functions->preconditioner_solve = functions->preconditioner_solve ? preconditioner_solve : NULL;
    functions->prepare = prepare;
    /* These know the first block only, so differences of all blocks take their place. */
    functions->rhs_time_derivative = functions->explicit_time_derivative = NULL;
    functions->jacobian_times = NULL;
}

static double *extend(const Forward *self, const double *first_block) {
    double *whole = NEW_ARRAY(&self->integrator->arena, double, self->model.size);
    return whole ? memcpy(whole, first_block, self->size * sizeof *whole) : NULL;
}

tactus_status forward_create(tactus_integrator *integrator, Derivatives *derivatives,
                             const char *const *names, Forward **forward, tactus_error *error) {
    const tactus_model *user = integrator->model;
    Probe *probe = derivatives->probe;
    if ((probe->count + 1.0) * user->size > INT_MAX)
        return REFUSE(error,
                      "Sensitivity/Parameters: %d of them on %d states are too many for the "
                      "Forward method; use Adjoint",
                      probe->count, user->size);
    Forward *self = *forward = NEW(&integrator->arena, Forward);
    if (!self)
        return OUT_OF_MEMORY(error);
    *self = (Forward){*user, integrator, derivatives, probe, .size = user->size};
    tactus_model *model = &self->model;
    model->blocks = probe->count + 1;
    model->block_names = names;
    model->size *= model->blocks;
    model->add_coupling = add_coupling;
    model->x = extend(self, user->x);
    model->xdot = user->xdot ? extend(self, user->xdot) : NULL;
    wrap_functions(&model->functions, derivatives->jacobian.values != NULL);
    if (user->functions.event_action)
        probe->seeds =
            NEW_ARRAY(&integrator->arena, double, (size_t)probe->count * user->parameter_count);
    TRY(arena_status(&integrator->arena, error));
    for (int v = 0; v < probe->count; v++)
        if (probe->variables[v].state >= 0)
            model->x[(v + 1) * self->size + probe->variables[v].state] = 1;
    integrator->model = model;
    return TACTUS_OK;
}

tactus_status forward_complete(Forward *self, tactus_error *error) {
    tactus_integrator *integrator = self->integrator;
    System *system = &integrator->system;
    Vector **const vectors[] = {&self->point, &self->ahead, &self->behind,
                                &system->tolerance.relative_by_state,
                                &system->tolerance.absolute_by_state};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = vector_create_scratch(&system->space);
    if (integrator->events) {
        self->carried = NEW_ARRAY(&integrator->arena, double, self->model.size - self->size);
        self->shifts = NEW_ARRAY(&integrator->arena, double, self->probe->count);
    }
    return arena_status(&integrator->arena, error);
}

/* A root mean square over all blocks would let one of them miss its tolerance by the root of their
 * number, so the tolerances shrink by as much, short of rounding. */
void forward_weigh(Forward *self) {
    const Tolerance *given = &self->probe->system.tolerance;
    Tolerance *tolerance = &self->integrator->system.tolerance;
    const int blocks = self->model.blocks;
    const double share = tolerance->norm == NORM_MAXIMUM
                             ? 1
                             : fmin(1, fmax(1 / sqrt(blocks), 1e-14 / self->probe->relative));
    double *relative = tolerance->relative_by_state->data,
           *absolute = tolerance->absolute_by_state->data;
    const bool own = given->absolute_by_state != NULL;
    for (int block = 0; block < blocks; block++) {
        const double factor = block > 0 ? share / self->probe->variables[block - 1].scale : share;
        for (int i = 0; i < self->size; i++) {
            *relative++ = share * (own ? given->relative_by_state->data[i] : given->relative);
            *absolute++ = factor * (own ? given->absolute_by_state->data[i] : given->absolute);
        }
    }
}

tactus_status forward_begin_jump(Forward *self, Jumps *jumps, const Jump *jump,
                                 tactus_error *error) {
    Probe *probe = self->probe;
    const int size = self->size, count = probe->model.parameter_count;
    const double *s = present_state(self->integrator)->data + size;
    TRY(jumps_linearize(jumps, jump, error));
    for (int v = 0; v < probe->count; v++) {
        Passage passage;
        TRY(jumps_carry(jumps, jump, s + v * size, probe_seed(probe, v), &passage, error));
        memcpy(self->carried + v * size, passage.x, size * sizeof *s);
        self->shifts[v] = passage.shift;
        for (int k = 0; probe->seeds && k < count; k++)
            probe->seeds[(size_t)v * count + k] += passage.parameter_change[k];
    }
    return TACTUS_OK;
}

/* Adds factor x' dt/dv to each block. */
static void add_shifts(Forward *self, const Jump *jump, double factor) {
    double *s = self->integrator->context.x->data + self->size;
    for (int v = 0; v < self->probe->count; v++)
        for (int i = 0; i < self->size; i++)
            *s++ += factor * self->shifts[v] * jump->slope_after[i];
}

tactus_status forward_end_jump(Forward *self, const Jump *jump, double *gradient,
                               tactus_error *error) {
    tactus_integrator *integrator = self->integrator;
    const Context *context = &integrator->context;
    memcpy(context->x->data + self->size, self->carried,
           (self->model.size - self->size) * sizeof(double));
    add_shifts(self, jump, -1);
    TRY(consistency_solve(&integrator->system, restart_evaluation_time(integrator),
                          context->direction, context->x, context->xdot, error));
    if (jump->ends_run)
        add_shifts(self, jump, 1);
    for (int v = 0; v < self->probe->count; v++)
        gradient[v] += jump->cost * self->shifts[v];
    return TACTUS_OK;
}

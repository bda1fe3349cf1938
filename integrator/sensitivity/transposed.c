#include "integrator/sensitivity/transposed.h"

#include <string.h>

/* The most numbers that the coefficients of earlier times may take up. */
enum { KEPT_ENTRIES = 1 << 18 };

void transposed_enter(Transposed *self, const Stretch *stretch) {
    self->stretch = stretch;
    derivatives_prepare(self->derivatives, stretch->parameters, stretch->switches);
    for (int k = 0; k < self->kept_count; k++)
        self->kept[k].t = NAN;
}

tactus_point transposed_point(Transposed *self, double t) {
    const Stretch *stretch = self->stretch;
    const int direction = self->trajectory->integrator->context.direction;
    if (direction * (t - stretch->latest) > 0)
        t = stretch->latest;
    if (direction * (t - stretch->earliest) < 0)
        t = stretch->earliest;
    const double *x = trajectory_state(self->trajectory, t);
    return derivatives_point(self->derivatives, t, x, x + self->derivatives->jacobian.size);
}

/* NULL if a callback fails. */
static const Coefficients *coefficients_at(Transposed *self, double t) {
    for (int k = 0; k < self->kept_count; k++)
        if (self->kept[k].t == t)
            return &self->kept[k];
    self->newest = self->revisits && self->newest + 1 < self->kept_count ? self->newest + 1 : 0;
    Coefficients *made = &self->kept[self->newest];
    Probe *probe = self->derivatives->probe;
    const tactus_function integrand = probe->model.functions.objective_integrand;
    const tactus_point at = transposed_point(self, t);
    derivatives_fill(self->derivatives, BY_STATE, &at, made->jacobian);
    if (self->implicit)
        derivatives_fill(self->derivatives, BY_DERIVATIVE, &at, made->mass);
    if (integrand)
        probe_note(probe, integrand(at.t, at.x, made->source, &probe->system.context));
    made->t = probe->system.space.fault ? NAN : t;
    return probe->system.space.fault ? NULL : made;
}

/* out = sign A^T v - base, for values on the pattern of J. */
static void multiply(const Matrix *pattern, const double *values, double sign, const double *v,
                     const double *base, double *restrict out) {
    for (int j = 0; j < pattern->size; j++) {
        const int first = pattern->starts[j];
        out[j] = sign * sparse_dot(pattern->starts[j + 1] - first, pattern->rows + first,
                                   values + first, v) -
                 base[j];
    }
}

static tactus_reply rhs(double t, const double *lambda, double *out,
                        const tactus_context *context) {
    Transposed *self = context->data;
    const Matrix *pattern = &self->derivatives->jacobian;
    const Coefficients *at = coefficients_at(self, t);
    if (!at)
        return probe_reply(self->derivatives->probe);
    multiply(pattern, at->jacobian, -1, lambda, at->source + 1, out);
    if (self->implicit)
        multiply(pattern, at->mass, 1, lambda, lambda + pattern->size, out + pattern->size);
    return TACTUS_CONTINUE;
}

static tactus_reply rhs_jacobian(double t, const double *lambda, double *values,
                                 const tactus_context *context) {
    (void)lambda;
    Transposed *self = context->data;
    const int size = self->derivatives->jacobian.size, *starts = self->by_rows.starts;
    const Coefficients *at = coefficients_at(self, t);
    if (!at)
        return probe_reply(self->derivatives->probe);
    for (int j = 0; j < size; j++) {
        for (int k = starts[j]; k < starts[j + 1]; k++)
            *values++ = -at->jacobian[self->jacobian_origins[k]];
        for (int k = starts[j]; self->implicit && k < starts[j + 1]; k++)
            *values++ = at->mass[self->jacobian_origins[k]];
    }
    for (int j = 0; self->implicit && j < size; j++)
        *values++ = -1;
    return TACTUS_CONTINUE;
}

static tactus_reply mass(double *values, const tactus_context *context) {
    const Transposed *self = context->data;
    const System *system = &self->derivatives->probe->system;
    for (int i = 0; self->implicit && i < system->space.size; i++)
        values[i] = !self->stretch->algebraic[i];
    for (int k = 0; !self->implicit && k < matrix_entries(&system->mass); k++)
        values[k] = system->mass.values[self->mass_origins[k]];
    return TACTUS_CONTINUE;
}

/* The patterns for the state (lambda, mu). */
static void lay_out_pairs(Transposed *self, Arena *arena, int size) {
    const Pattern by_rows = self->by_rows;
    int *starts = NEW_ARRAY(arena, int, 2 * (size_t)size + 1),
        *rows = NEW_ARRAY(arena, int, 2 * (size_t)by_rows.starts[size] + size),
        *mass_starts = NEW_ARRAY(arena, int, 2 * (size_t)size + 1),
        *mass_rows = NEW_ARRAY(arena, int, size), count = 0;
    if (arena->failed)
        return;
    for (int j = 0; j < size; starts[++j] = count)
        for (int offset = 0; offset <= size; offset += size)
            for (int k = by_rows.starts[j]; k < by_rows.starts[j + 1]; k++)
                rows[count++] = offset + by_rows.rows[k];
    for (int j = 0; j < size; j++) {
        rows[count++] = size + j;
        starts[size + j + 1] = count;
        mass_rows[j] = j;
        mass_starts[size + j + 1] = j + 1;
    }
    self->model.patterns[TACTUS_JACOBIAN] = (Pattern){starts, rows};
    self->model.patterns[TACTUS_MASS] = (Pattern){mass_starts, mass_rows};
}

static void lay_out(Transposed *self, Arena *arena) {
    const Matrix *jacobian = &self->derivatives->jacobian,
                 *constant_mass = &self->derivatives->probe->system.mass;
    self->jacobian_origins = NEW_ARRAY(arena, int, matrix_entries(jacobian));
    self->by_rows = self->model.patterns[TACTUS_JACOBIAN] =
        matrix_transposed_pattern(arena, jacobian, self->jacobian_origins);
    if (self->implicit && !arena->failed)
        lay_out_pairs(self, arena, jacobian->size);
    if (!constant_mass->values)
        return;
    self->mass_origins = NEW_ARRAY(arena, int, matrix_entries(constant_mass));
    self->model.patterns[TACTUS_MASS] =
        matrix_transposed_pattern(arena, constant_mass, self->mass_origins);
}

void transposed_initialize(Transposed *self, Derivatives *derivatives, Trajectory *trajectory) {
    Arena *arena = &trajectory->integrator->arena;
    const tactus_model *user = &derivatives->probe->model;
    const tactus_form form = derivatives->probe->system.form;
    const bool implicit = form == TACTUS_IMPLICIT_FORM;
    const int size = implicit ? 2 * user->size : user->size,
              entries = matrix_entries(&derivatives->jacobian);
    const size_t terms = (size_t)1 + user->size + user->parameter_count;
    *self = (Transposed){
        .model = {.functions = {.rhs = rhs,
                                .rhs_jacobian = rhs_jacobian,
                                .mass = form == TACTUS_EXPLICIT_FORM ? NULL : mass},
                  .data = self,
                  .flags = TACTUS_LINEAR | (user->flags & TACTUS_CONSTANT_JACOBIAN),
                  .size = size,
                  .x = NEW_ARRAY(arena, double, size),
                  .names = implicit ? NULL : user->names,
                  .grid = implicit ? NULL : user->grid,
                  .blocks = 1},
        .derivatives = derivatives,
        .trajectory = trajectory,
        .implicit = implicit,
        .stretch = trajectory->stretches,
        .kept_count = (entries + terms) * MAX_KEPT_TIMES <= KEPT_ENTRIES ? MAX_KEPT_TIMES : 1};
    for (int k = 0; k < self->kept_count; k++)
        self->kept[k] = (Coefficients){NAN, NEW_ARRAY(arena, double, entries),
                                       NEW_ARRAY(arena, double, implicit ? entries : 0),
                                       NEW_ARRAY(arena, double, terms)};
    lay_out(self, arena);
}

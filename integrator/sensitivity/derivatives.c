#include "integrator/sensitivity/derivatives.h"

#include <math.h>
#include <string.h>

static bool has_matrix(const tactus_model *model, Terms terms) {
    const tactus_model_functions *functions = &model->functions;
    return terms == EXPLICIT_TERMS ? functions->explicit_jacobian != NULL
                                   : functions->rhs_jacobian || functions->jacobian;
}

static Column *lay_out_columns(Derivatives *self, Arena *arena, int count, Pattern pattern) {
    const int size = self->probe->model.size;
    int *all_rows = NEW_ARRAY(arena, int, size);
    Column *columns = NEW_ARRAY(arena, Column, count);
    double *values = self->parameter_values = NEW_ARRAY(
        arena, double, pattern.starts ? (size_t)pattern.starts[count] : (size_t)size *count);
    if (arena->failed)
        return NULL;
    for (int i = 0; i < size; i++)
        all_rows[i] = i;
    for (int j = 0; j < count; values += columns[j++].count)
        columns[j] = pattern.starts ? (Column){pattern.starts[j + 1] - pattern.starts[j],
                                               pattern.rows + pattern.starts[j], values}
                                    : (Column){size, all_rows, values};
    return columns;
}

static void create_columns(Derivatives *self, Arena *arena) {
    const Probe *probe = self->probe;
    const tactus_model *model = &probe->model;
    if (!model->functions.parameter_jacobian) {
        self->columns = lay_out_columns(self, arena, probe->count, (Pattern){0});
        return;
    }
    self->by_parameter = lay_out_columns(self, arena, model->parameter_count,
                                         model->patterns[TACTUS_PARAMETER_JACOBIAN]);
    self->columns = NEW_ARRAY(arena, Column, probe->count);
    for (int v = 0; !arena->failed && v < probe->count; v++)
        if (probe->variables[v].parameter >= 0)
            self->columns[v] = self->by_parameter[probe->variables[v].parameter];
    self->one_entry_each = !arena->failed && model->patterns[TACTUS_PARAMETER_JACOBIAN].starts;
    for (int v = 0; self->one_entry_each && v < probe->count; v++)
        self->one_entry_each =
            self->columns[v].count == 1 && self->columns[v].values - self->columns[0].values == v;
}

void derivatives_initialize(Derivatives *self, Probe *probe) {
    System *system = &probe->system;
    const tactus_model *model = &probe->model;
    Arena *arena = system->space.arena;
    *self = (Derivatives){.probe = probe,
                          .direction = NEW_ARRAY(arena, double, model->size),
                          .change = NEW_ARRAY(arena, double, model->size),
                          .slope = vector_create_scratch(&system->space)};
    create_columns(self, arena);
    if (!system_can_assemble(system))
        return;
    self->jacobian = matrix_create(arena, model->size, model->patterns[TACTUS_JACOBIAN]);
    if (!has_matrix(model, IMPLICIT_TERMS) || (system->split && !has_matrix(model, EXPLICIT_TERMS)))
        self->colouring = colouring_create(system, &self->jacobian);
}

static void evaluate_defect(Probe *probe, const tactus_point *at, const void *data, double *out) {
    const Terms terms = *(const Terms *)data;
    const Vector x = {(double *)at->x, NULL};
    if (terms == EXPLICIT_TERMS)
        system_rhs(&probe->system, terms, at->t, &x, &(Vector){out, NULL});
    else
        system_defect(&probe->system, terms, at->t, &x, &(Vector){(double *)at->xdot, NULL},
                      &(Vector){out, NULL});
}

static void differentiate_defect(Derivatives *self, Terms terms, const tactus_point *at,
                                 Motion motion, double *out) {
    const Function defect = {evaluate_defect, &terms, self->probe->model.size};
    probe_differentiate(self->probe, defect, at, &motion, out);
}

tactus_point derivatives_point(Derivatives *self, double t, const double *x, const double *xdot) {
    System *system = &self->probe->system;
    if (system->form == TACTUS_IMPLICIT_FORM)
        return (tactus_point){.t = t, .x = x, .xdot = xdot};
    if (!self->mass_varies || !self->constraints->factored)
        return (tactus_point){.t = t, .x = x, .xdot = system->zero->data};
    double *slope = self->slope->data;
    system_rhs(system, ALL_TERMS, t, &(Vector){(double *)x, NULL}, self->slope);
    self->constraints->factorization->solve(self->constraints->factorization, slope, NULL);
    for (int i = 0; i < system->space.size; i++)
        if (self->constraints->null_space.algebraic[i])
            slope[i] = 0;
    return (tactus_point){.t = t, .x = x, .xdot = slope};
}

/* The columns of a group share no row, so one difference gives them all. */
static void fill_by_differences(Derivatives *self, Terms terms, Argument argument,
                                const tactus_point *at, double *values) {
    const Colouring *colouring = self->colouring;
    const Matrix *matrix = &self->jacobian;
    double *direction = self->direction;
    const Motion motion =
        argument == BY_STATE ? (Motion){.x = direction} : (Motion){.xdot = direction};
    for (int group = 0; group < colouring->count; group++) {
        const int *first = colouring->columns + colouring->starts[group],
                  *end = colouring->columns + colouring->starts[group + 1];
        memset(direction, 0, matrix->size * sizeof *direction);
        for (const int *j = first; j < end; j++)
            direction[*j] = fabs(at->x[*j]) + self->probe->floors[*j];
        differentiate_defect(self, terms, at, motion, self->change);
        for (const int *j = first; j < end; j++)
            for (int k = matrix->starts[*j]; k < matrix->starts[*j + 1]; k++)
                values[k] =
                    (argument == BY_STATE ? 1 : -1) * self->change[matrix->rows[k]] / direction[*j];
    }
}

static void fill_part(Derivatives *self, Terms terms, Argument argument, const tactus_point *at,
                      double *values) {
    Probe *probe = self->probe;
    const tactus_model_functions *functions = &probe->model.functions;
    const tactus_context *context = &probe->system.context;
    const tactus_point weighted = {at->t, at->x, at->xdot, argument != BY_STATE,
                                   argument == BY_STATE ? -1 : 0};
    if (!has_matrix(&probe->model, terms))
        fill_by_differences(self, terms, argument, at, values);
    else if (terms == EXPLICIT_TERMS)
        probe_note(probe, functions->explicit_jacobian(at->t, at->x, values, context));
    else if (functions->rhs_jacobian)
        probe_note(probe, functions->rhs_jacobian(at->t, at->x, values, context));
    else
        probe_note(probe, functions->jacobian(&weighted, values, context));
}

void derivatives_fill(Derivatives *self, Argument argument, const tactus_point *at,
                      double *values) {
    fill_part(self, IMPLICIT_TERMS, argument, at, values);
    if (!self->probe->system.split || argument != BY_STATE)
        return;
    fill_part(self, EXPLICIT_TERMS, argument, at, self->jacobian.values);
    for (int k = 0; k < matrix_entries(&self->jacobian); k++)
        values[k] += self->jacobian.values[k];
}

static void add_product_without_matrix(Derivatives *self, Terms terms, const tactus_point *at,
                                       Motion motion, double *out) {
    Probe *probe = self->probe;
    const tactus_model_functions *functions = &probe->model.functions;
    if (functions->jacobian_times && terms != EXPLICIT_TERMS && !motion.xdot)
        probe_note(probe,
                   functions->jacobian_times(&(tactus_point){at->t, at->x, at->xdot, 0, -1},
                                             motion.x, self->change, &probe->system.context));
    else
        differentiate_defect(self, terms, at, motion, self->change);
    for (int i = 0; i < probe->model.size; i++)
        out[i] += self->change[i];
}

void derivatives_add_products(Derivatives *self, Terms terms, const tactus_point *at,
                              const double *s, const double *sdot, double *out) {
    const int size = self->probe->model.size, count = self->probe->count;
    const bool direct =
        self->probe->model.functions.jacobian_times && terms != EXPLICIT_TERMS && !sdot;
    if (direct || !self->jacobian.values || !has_matrix(&self->probe->model, terms)) {
        /* In one difference, a large s' would leave s too short a step. */
        for (int first = 0; first < count * size; first += size) {
            add_product_without_matrix(self, terms, at, (Motion){.x = s + first}, out + first);
            if (sdot)
                add_product_without_matrix(self, terms, at, (Motion){.xdot = sdot + first},
                                           out + first);
        }
        return;
    }
    fill_part(self, terms, BY_STATE, at, self->jacobian.values);
    matrix_add_block_products(&self->jacobian, count, 1, s, out);
    if (!sdot)
        return;
    fill_part(self, terms, BY_DERIVATIVE, at, self->jacobian.values);
    matrix_add_block_products(&self->jacobian, count, -1, sdot, out);
}

void derivatives_update_columns(Derivatives *self, const tactus_point *at) {
    Probe *probe = self->probe;
    const tactus_implicit_function exact = probe->model.functions.parameter_jacobian;
    if (exact) {
        probe_note(probe,
                   exact(at->t, at->x, at->xdot, self->parameter_values, &probe->system.context));
        return;
    }
    for (int v = 0; v < probe->count; v++) {
        const Column column = self->columns[v];
        differentiate_defect(self, ALL_TERMS, at, (Motion){.p = probe_seed(probe, v)},
                             column.values);
        for (int i = 0; i < column.count; i++)
            column.values[i] = -column.values[i];
    }
}

static void add_column(Column column, double factor, double *out) {
    for (int k = 0; k < column.count; k++)
        out[column.rows[k]] += factor * column.values[k];
}

void derivatives_subtract_columns(const Derivatives *self, double *out) {
    const Probe *probe = self->probe;
    const int count = probe->model.parameter_count;
    const double *seed = self->by_parameter ? probe->seeds : NULL;
    for (int v = 0; v < probe->count; v++, out += probe->model.size) {
        if (!seed)
            add_column(self->columns[v], -1, out);
        for (int k = 0; seed && k < count; k++, seed++)
            if (*seed != 0)
                add_column(self->by_parameter[k], -*seed, out);
    }
}

void derivatives_transposed_product(const Derivatives *self, const double *lambda, double *out) {
    const Column *columns = self->columns;
    const int count = self->probe->count;
    if (self->one_entry_each) {
        const Column all = columns[0];
        for (int v = 0; v < count; v++)
            out[v] = all.values[v] * lambda[all.rows[v]];
        return;
    }
    for (int v = 0; v < count; v++)
        out[v] = sparse_dot(columns[v].count, columns[v].rows, columns[v].values, lambda);
}

void derivatives_add_row_sizes(const Derivatives *self, double factor, double *out) {
    for (int v = 0; v < self->probe->count; v++) {
        const Column column = self->columns[v];
        const double scale = factor * self->probe->variables[v].scale;
        for (int k = 0; k < column.count; k++)
            out[column.rows[k]] += scale * fabs(column.values[k]);
    }
}

/* The size of (dM/dv) x' for the x' in `slope`, which is so large that it drowns the rest of P. */
static double mass_change(Derivatives *self) {
    Probe *probe = self->probe;
    const tactus_model *model = &probe->model;
    derivatives_update_columns(
        self,
        &(tactus_point){.t = probe->system.initial_time, .x = model->x, .xdot = self->slope->data});
    const bool mixed = probe->seeds && self->by_parameter;
    double sum = 0;
    for (int v = 0; v < (mixed ? model->parameter_count : probe->count); v++) {
        const Column column = mixed ? self->by_parameter[v] : self->columns[v];
        for (int k = 0; k < column.count; k++)
            sum += fabs(column.values[k]);
    }
    return probe_reply(probe) == TACTUS_CONTINUE ? sum : NAN;
}

static void fill_huge(const Derivatives *self, double *vector) {
    for (int i = 0; i < self->probe->model.size; i++)
        vector[i] = HUGE_DERIVATIVE * probe_irregular(i);
}

void derivatives_prepare(Derivatives *self, const double *p, const bool *switches) {
    probe_prepare(self->probe, p, switches);
    if (!self->constraints || self->probe->system.form != TACTUS_MASS_FORM ||
        self->probe->system.space.fault)
        return;
    vector_fill(&self->probe->system.space, self->slope, 0);
    const double rest = mass_change(self);
    fill_huge(self, self->slope->data);
    self->mass_varies = !(mass_change(self) <= 2 * rest);
}

bool derivatives_move_null_space(Derivatives *self) {
    if (!self->mass_varies || self->constraints->null_space.dimension == 0)
        return false;
    fill_huge(self, self->slope->data);
    const double anywhere = mass_change(self);
    fill_huge(self, self->direction);
    vector_fill(&self->probe->system.space, self->slope, 0);
    matrix_add_product(&self->constraints->null_space.basis, 1, self->direction, self->slope->data);
    return mass_change(self) > 1e-9 * anywhere;
}

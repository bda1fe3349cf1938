#include "lib/constraints.h"

#include <stdlib.h>

static int compare_rows(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

/* Lists the rows of column j of J N in `rows`, unless that is NULL, and returns their number. */
static int product_column(const Matrix *jacobian, const Matrix *basis, int j, int *seen_in,
                          int stamp, int *rows) {
    int count = 0;
    for (int p = basis->starts[j]; p < basis->starts[j + 1]; p++)
        for (int k = jacobian->starts[basis->rows[p]]; k < jacobian->starts[basis->rows[p] + 1];
             k++) {
            if (seen_in[jacobian->rows[k]] == stamp)
                continue;
            seen_in[jacobian->rows[k]] = stamp;
            if (rows)
                rows[count] = jacobian->rows[k];
            count++;
        }
    if (rows)
        qsort(rows, count, sizeof *rows, compare_rows);
    return count;
}

static Pattern product_pattern(Arena *arena, const Matrix *jacobian, const Matrix *basis) {
    const int size = jacobian->size;
    int *starts = NEW_ARRAY(arena, int, (size_t)size + 1), *seen_in = NEW_ARRAY(arena, int, size);
    if (!starts || !seen_in)
        return (Pattern){0};
    for (int j = 0; j < size; j++)
        starts[j + 1] = starts[j] + product_column(jacobian, basis, j, seen_in, j + 1, NULL);
    int *rows = NEW_ARRAY(arena, int, starts[size]);
    if (!rows)
        return (Pattern){0};
    for (int j = 0; j < size; j++)
        product_column(jacobian, basis, j, seen_in, -j - 1, rows + starts[j]);
    return (Pattern){starts, rows};
}

Constraints *constraints_create(System *system) {
    Arena *arena = system->space.arena;
    Constraints *self = NEW(arena, Constraints);
    Linearization *linearization = linearization_create_assembled(system, ALL_TERMS);
    if (!self || !linearization)
        return NULL;
    const Matrix *mass = &linearization->mass;
    self->linearization = linearization;
    null_space_initialize(&self->null_space, arena, mass);
    if (arena->failed)
        return NULL;
    self->differential = matrix_create(arena, mass->size, (Pattern){mass->starts, mass->rows});
    self->algebraic =
        matrix_create(arena, mass->size,
                      product_pattern(arena, &linearization->jacobian, &self->null_space.basis));
    self->column = NEW_ARRAY(arena, double, mass->size);
    self->factorization = factorization_create(arena, &system->runs, SOLVER_AUTOMATIC, REAL_FIELD,
                                               &self->differential, &self->algebraic);
    return arena->failed ? NULL : self;
}

static void assemble_column(Constraints *self, int j) {
    const Matrix *mass = &self->linearization->mass, *jacobian = &self->linearization->jacobian,
                 *basis = &self->null_space.basis;
    const bool algebraic = self->null_space.algebraic[j];
    for (int k = mass->starts[j]; k < mass->starts[j + 1]; k++)
        self->differential.values[k] = algebraic ? 0 : mass->values[k];
    for (int p = basis->starts[j]; algebraic && p < basis->starts[j + 1]; p++)
        for (int k = jacobian->starts[basis->rows[p]];
             basis->values[p] != 0 && k < jacobian->starts[basis->rows[p] + 1]; k++)
            self->column[jacobian->rows[k]] += jacobian->values[k] * basis->values[p];
    for (int k = self->algebraic.starts[j]; k < self->algebraic.starts[j + 1]; k++) {
        self->algebraic.values[k] = self->column[self->algebraic.rows[k]];
        self->column[self->algebraic.rows[k]] = 0;
    }
}

static bool assemble_and_factor(Constraints *self) {
    for (int j = 0; j < self->differential.size; j++)
        assemble_column(self, j);
    return self->factored = self->factorization->factor(self->factorization, 1, 0);
}

bool constraints_factor(Constraints *self, double t, const Vector *x, Vector *xdot) {
    System *system = self->linearization->system;
    const bool constant = system->form == TACTUS_MASS_FORM;
    if (!constant)
        linearization_update(self->linearization, t, x, xdot);
    null_space_update(&self->null_space);
    if (constant && self->null_space.dimension > 0)
        linearization_update(self->linearization, t, x, xdot);
    system->statistics.factorizations++;
    return assemble_and_factor(self);
}

void constraints_solve(Constraints *self, Vector *r) {
    const System *system = self->linearization->system;
    for (int first = 0; first < system->space.size; first += self->differential.size)
        self->factorization->solve(self->factorization, r->data + first, NULL);
}

void constraints_add_differential(const Constraints *self, Vector *out, double scale,
                                  const Vector *u) {
    const int size = self->differential.size;
    for (int first = 0; first < self->linearization->system->space.size; first += size)
        for (int j = 0; j < size; j++)
            if (!self->null_space.algebraic[j])
                out->data[first + j] += scale * u->data[first + j];
}

/* Column j of N changes no algebraic entry but its own, so working in place is safe. */
void constraints_add_algebraic(const Constraints *self, Vector *out, double scale,
                               const Vector *u) {
    matrix_add_block_products(&self->null_space.basis, self->linearization->system->model->blocks,
                              scale, u->data, out->data);
}

void constraints_archive(Constraints *self, Archive *archive) {
    linearization_archive(self->linearization, archive);
    archive_flag(archive, &self->factored);
    if (self->factorization->archive)
        self->factorization->archive(self->factorization, archive);
    if (!archive->reading || archive->failed)
        return;
    null_space_update(&self->null_space);
    assemble_and_factor(self);
}

/* Large sparse matrices, by KLU. It chooses pivots, and allocates, only for a run's first matrix
 * and when the old pivots have become too small; otherwise it refactors in place. */
#include "lib/factorization.h"

#if HAVE_KLU

#include <string.h>
#include <suitesparse/klu.h>

/* How far the smallest pivot may fall, against the largest, since they were chosen. */
#define PIVOT_DECAY 1e-4

typedef struct Klu {
    Factorization base;
    int size, parts;
    size_t count; /* of doubles in `values` */
    int *starts, *rows;
    double *values, *work;
    double *pivoted_values; /* the matrix for which the pivots were chosen */
    double pivoted_condition;
    const int64_t *run;
    int64_t pivoted_run;
    klu_common common;
    klu_symbolic *symbolic;
    klu_numeric *numeric;
} Klu;

static void release(void *resource) {
    Klu *self = resource;
    klu_free_numeric(&self->numeric, &self->common);
    klu_free_symbolic(&self->symbolic, &self->common);
}

static double condition(Klu *self) {
    (self->parts == 2 ? klu_z_rcond : klu_rcond)(self->symbolic, self->numeric, &self->common);
    return self->common.rcond;
}

static bool choose_pivots(Klu *self) {
    klu_free_numeric(&self->numeric, &self->common);
    self->numeric = (self->parts == 2 ? klu_z_factor : klu_factor)(
        self->starts, self->rows, self->pivoted_values, self->symbolic, &self->common);
    self->pivoted_run = *self->run;
    self->pivoted_condition = self->numeric ? condition(self) : 0;
    return self->numeric != NULL;
}

static bool has_pivots(const Klu *self) {
    return self->numeric && self->pivoted_run == *self->run;
}

static bool refactor(Klu *self) {
    return (self->parts == 2 ? klu_z_refactor : klu_refactor)(self->starts, self->rows,
                                                              self->values, self->symbolic,
                                                              self->numeric, &self->common) &&
           self->common.status == KLU_OK;
}

static bool factor(Factorization *base, double shift, double imaginary_shift) {
    Klu *self = (Klu *)base;
    memset(self->values, 0, self->count * sizeof(double));
    for (int k = 0; k < matrix_entries(base->b); k++)
        self->values[(size_t)self->parts * base->b_places[k]] = -base->b->values[k];
    for (int k = 0; k < matrix_entries(base->a); k++) {
        double *entry = &self->values[(size_t)self->parts * base->a_places[k]];
        entry[0] += shift * base->a->values[k];
        if (self->parts == 2)
            entry[1] = imaginary_shift * base->a->values[k];
    }
    if (has_pivots(self) && refactor(self) &&
        condition(self) >= PIVOT_DECAY * self->pivoted_condition)
        return true;
    memcpy(self->pivoted_values, self->values, self->count * sizeof(double));
    /* Refactoring rounds otherwise than factoring; results must not depend on which came last. */
    return choose_pivots(self) && refactor(self);
}

static void solve(Factorization *base, double *real, double *imaginary) {
    Klu *self = (Klu *)base;
    if (!imaginary) {
        klu_solve(self->symbolic, self->numeric, self->size, 1, real, &self->common);
        return;
    }
    for (size_t i = 0; i < (size_t)self->size; i++) {
        self->work[2 * i] = real[i];
        self->work[2 * i + 1] = imaginary[i];
    }
    klu_z_solve(self->symbolic, self->numeric, self->size, 1, self->work, &self->common);
    for (size_t i = 0; i < (size_t)self->size; i++) {
        real[i] = self->work[2 * i];
        imaginary[i] = self->work[2 * i + 1];
    }
}

static void archive_pivots(Factorization *base, Archive *archive) {
    Klu *self = (Klu *)base;
    bool pivoted = has_pivots(self);
    archive_flag(archive, &pivoted);
    if (pivoted)
        archive_reals(archive, self->pivoted_values, self->count);
    if (!archive->reading)
        return;
    klu_free_numeric(&self->numeric, &self->common);
    if (pivoted && !archive->failed)
        choose_pivots(self);
}

Factorization *klu_create(Arena *arena, const int64_t *run, Field field, const Matrix *a,
                          const Matrix *b) {
    const Pattern pattern = matrix_joint_pattern(arena, a, b);
    Klu *self = NEW(arena, Klu);
    if (!self || !pattern.starts)
        return NULL;
    const int size = a->size, entries = pattern.starts[size],
              parts = field == COMPLEX_FIELD ? 2 : 1;
    *self = (Klu){.run = run, .size = size, .parts = parts, .count = (size_t)entries * parts};
    self->base = (Factorization){.factor = factor,
                                 .solve = solve,
                                 .archive = archive_pivots,
                                 .a = a,
                                 .b = b,
                                 .a_places = matrix_places(arena, a, pattern),
                                 .b_places = matrix_places(arena, b, pattern)};
    /* KLU's interface takes no constant arrays. */
    self->starts = arena_copy(arena, pattern.starts, (size_t)size + 1, sizeof(int));
    self->rows = arena_copy(arena, pattern.rows, entries, sizeof(int));
    self->values = NEW_ARRAY(arena, double, self->count);
    self->pivoted_values = NEW_ARRAY(arena, double, self->count);
    self->work = NEW_ARRAY(arena, double, 2 * (size_t)size);
    klu_defaults(&self->common);
    self->common.tol =
        0.1; /* the default of 0.001 lets a diagonal pivot cost three digits each time */
    if (arena->failed || !arena_adopt(arena, self, release))
        return NULL;
    self->symbolic = klu_analyze(size, self->starts, self->rows, &self->common);
    arena->failed |= !self->symbolic;
    if (!self->symbolic)
        return NULL;
    self->base.solve_work = self->symbolic->lnz + self->symbolic->unz + self->symbolic->nzoff;
    self->base.factor_work = self->symbolic->est_flops / 2 + 4 * self->base.solve_work;
    return &self->base;
}

#endif

#include "lib/null_space.h"

#include <math.h>
#include <string.h>

enum { MAX_GROUP = 100, MAX_ROWS = 2 * MAX_GROUP };

/* An entry that has cancelled to this fraction of its terms is zero. */
#define CANCELLATION 1e-12

static int find_leader(int *leaders, int j) {
    while (leaders[j] != j)
        j = leaders[j] = leaders[leaders[j]];
    return j;
}

/* Gives each column the first of its group as leader; `sizes` counts columns, then rows, by leader.
 */
static void find_groups(const Matrix *mass, int *leaders, int *column_of_row, int (*sizes)[2]) {
    for (int j = 0; j < mass->size; j++) {
        leaders[j] = j;
        column_of_row[j] = -1;
    }
    for (int j = 0; j < mass->size; j++)
        for (int k = mass->starts[j]; k < mass->starts[j + 1]; k++) {
            int *other = &column_of_row[mass->rows[k]];
            const int first = find_leader(leaders, *other < 0 ? j : *other),
                      second = find_leader(leaders, j);
            leaders[first > second ? first : second] = first > second ? second : first;
            *other = j;
        }
    for (int j = 0; j < mass->size; j++) {
        sizes[leaders[j] = find_leader(leaders, j)][0]++;
        if (column_of_row[j] >= 0)
            sizes[find_leader(leaders, column_of_row[j])][1]++;
    }
}

/* Column j of the basis has room for all of its group if that is small, else for itself. */
static Pattern basis_pattern(Arena *arena, Arena *temporary, const Matrix *mass) {
    const int size = mass->size;
    int *leaders = NEW_ARRAY(temporary, int, size), *next = NEW_ARRAY(temporary, int, size),
        *starts = NEW_ARRAY(arena, int, (size_t)size + 1);
    int(*sizes)[2] = arena_allocate(temporary, size, sizeof *sizes);
    if (!leaders || !next || !starts || !sizes)
        return (Pattern){0};
    find_groups(mass, leaders, next, sizes);
    for (int j = 0; j < size; j++) {
        const bool small = sizes[leaders[j]][0] <= MAX_GROUP && sizes[leaders[j]][1] <= MAX_ROWS;
        starts[j + 1] = starts[j] + (small ? sizes[leaders[j]][0] : 1);
        leaders[j] = small ? leaders[j] : j;
        next[j] = starts[j];
    }
    int *rows = NEW_ARRAY(arena, int, starts[size]);
    if (!rows)
        return (Pattern){0};
    for (int j = 0; j < size; j++)
        rows[next[leaders[j]]++] = j;
    for (int j = 0; j < size; j++)
        memmove(rows + starts[j], rows + starts[leaders[j]],
                (starts[j + 1] - starts[j]) * sizeof *rows);
    return (Pattern){starts, rows};
}

void null_space_initialize(NullSpace *self, Arena *arena, const Matrix *mass) {
    Arena temporary = {0};
    const Pattern pattern = basis_pattern(arena, &temporary, mass);
    arena->failed |= temporary.failed;
    arena_release(&temporary);
    *self = (NullSpace){.mass = mass,
                        .algebraic = NEW_ARRAY(arena, bool, mass->size),
                        .basis = matrix_create(arena, mass->size, pattern),
                        .echelon = NEW_ARRAY(arena, double, MAX_ROWS *MAX_GROUP),
                        .local_rows = NEW_ARRAY(arena, int, mass->size),
                        .pivot_columns = NEW_ARRAY(arena, int, MAX_ROWS)};
}

/* Copies a group's nonzero rows into `echelon`, and returns their number. */
static int gather(NullSpace *self, int count, const int *columns) {
    const Matrix *mass = self->mass;
    int rows = 0, *origins = self->pivot_columns;
    for (int c = 0; c < count; c++)
        for (int k = mass->starts[columns[c]]; k < mass->starts[columns[c] + 1]; k++) {
            if (mass->values[k] == 0)
                continue;
            int *local = &self->local_rows[mass->rows[k]];
            if (*local == 0) {
                memset(self->echelon + rows * count, 0, count * sizeof(double));
                origins[rows] = mass->rows[k];
                *local = ++rows;
            }
            self->echelon[(*local - 1) * count + c] = mass->values[k];
        }
    for (int r = 0; r < rows; r++)
        self->local_rows[origins[r]] = 0;
    return rows;
}

/* One step of Gauss-Jordan elimination; false if the column depends on earlier ones. */
static bool reduce_column(NullSpace *self, int rows, int count, int c) {
    int best = -1;
    for (int r = 0; r < rows; r++)
        if (self->pivot_columns[r] < 0 &&
            fabs(self->echelon[r * count + c]) >
                (best < 0 ? 0 : fabs(self->echelon[best * count + c])))
            best = r;
    if (best < 0)
        return false;
    self->pivot_columns[best] = c;
    const double *pivot_row = self->echelon + best * count;
    for (int r = 0; r < rows; r++) {
        double *row = self->echelon + r * count;
        if (r == best || row[c] == 0)
            continue;
        const double factor = row[c] / pivot_row[c];
        for (int j = c; j < count; j++) {
            const double reduced = row[j] - factor * pivot_row[j];
            row[j] = fabs(reduced) <= CANCELLATION * fabs(row[j]) ? 0 : reduced;
        }
    }
    return true;
}

static void analyse_group(NullSpace *self, int count, const int *columns) {
    const int rows = gather(self, count, columns);
    for (int r = 0; r < rows; r++)
        self->pivot_columns[r] = -1;
    for (int c = 0; c < count; c++) {
        double *null_vector = self->basis.values + self->basis.starts[columns[c]];
        memset(null_vector, 0, count * sizeof(double));
        self->algebraic[columns[c]] = !reduce_column(self, rows, count, c);
        if (!self->algebraic[columns[c]])
            continue;
        null_vector[c] = 1;
        for (int r = 0; r < rows; r++) {
            const int pivot = self->pivot_columns[r];
            if (pivot >= 0)
                null_vector[pivot] =
                    -self->echelon[r * count + c] / self->echelon[r * count + pivot];
        }
    }
}

static void analyse_column(NullSpace *self, int j) {
    bool zero = true;
    for (int k = self->mass->starts[j]; k < self->mass->starts[j + 1]; k++)
        zero &= self->mass->values[k] == 0;
    self->algebraic[j] = zero;
    self->basis.values[self->basis.starts[j]] = zero;
}

void null_space_update(NullSpace *self) {
    const Matrix *basis = &self->basis;
    self->dimension = 0;
    for (int j = 0; j < basis->size; j++) {
        const int count = basis->starts[j + 1] - basis->starts[j],
                  *columns = basis->rows + basis->starts[j];
        if (count == 1)
            analyse_column(self, j);
        else if (columns[0] == j)
            analyse_group(self, count, columns);
        self->dimension += self->algebraic[j];
    }
}

#include "lib/differences.h"

#include <float.h>
#include <math.h>

/* Greedy: each column takes the first colour that none of its rows has yet. */
static int colour_columns(const Matrix *matrix, Pattern by_rows, int *colours, int *barred_for) {
    int count = 0;
    for (int j = 0; j < matrix->size; j++) {
        const bool full = matrix->starts[j + 1] - matrix->starts[j] == matrix->size;
        for (int k = matrix->starts[j]; !full && k < matrix->starts[j + 1]; k++) {
            const int row = matrix->rows[k];
            for (int p = by_rows.starts[row]; by_rows.rows[p] < j; p++)
                barred_for[colours[by_rows.rows[p]]] = j + 1;
        }
        int colour = full ? count : 0;
        while (barred_for[colour] == j + 1)
            colour++;
        colours[j] = colour;
        count += colour == count;
    }
    return count;
}

static void group_columns(Colouring *colouring, int size, const int *colours) {
    for (int j = 0; j < size; j++)
        colouring->starts[colours[j] + 2]++;
    for (int g = 0; g < colouring->count; g++)
        colouring->starts[g + 2] += colouring->starts[g + 1];
    for (int j = 0; j < size; j++)
        colouring->columns[colouring->starts[colours[j] + 1]++] = j;
}

const Colouring *colouring_create(System *system, const Matrix *matrix) {
    Space *space = &system->space;
    Arena *arena = space->arena, temporary = {0};
    Colouring *colouring = NEW(arena, Colouring);
    if (!colouring || arena->failed)
        return NULL;
    *colouring = (Colouring){.starts = NEW_ARRAY(arena, int, (size_t)matrix->size + 2),
                             .columns = NEW_ARRAY(arena, int, matrix->size),
                             .moved = vector_create_scratch(space),
                             .base = vector_create_scratch(space),
                             .changed = vector_create_scratch(space)};
    const Pattern by_rows = matrix_transposed_pattern(&temporary, matrix, NULL);
    int *colours = NEW_ARRAY(&temporary, int, matrix->size),
        *barred_for = NEW_ARRAY(&temporary, int, matrix->size);
    arena->failed |= temporary.failed;
    if (!arena->failed) {
        colouring->count = colour_columns(matrix, by_rows, colours, barred_for);
        group_columns(colouring, matrix->size, colours);
    }
    arena_release(&temporary);
    return arena->failed ? NULL : colouring;
}

/* The square root of the precision, times the size of the entry. A state at zero takes its size
 * from its tolerances, or else from the `largest` entry. */
static double increment(const System *system, Argument argument, int j, double value,
                        double largest) {
    const Tolerance *tolerance = &system->tolerance;
    const double root_precision = sqrt(DBL_EPSILON);
    if (argument == BY_DERIVATIVE && system->form != TACTUS_IMPLICIT_FORM)
        return HUGE_DERIVATIVE;
    const double absolute =
        tolerance->absolute_by_state ? tolerance->absolute_by_state->data[j] : tolerance->absolute;
    double least = root_precision * (largest > 0 ? 1e-3 * largest : 1);
    if (argument == BY_STATE && tolerance->in_play && absolute > 0)
        least = fmin(least, absolute * fmax(1, root_precision / tolerance->relative));
    /* A step that a constraint's rounding swallows would make the matrix singular. */
    if (system->form != TACTUS_EXPLICIT_FORM)
        least = fmax(least, 1e3 * DBL_EPSILON * largest);
    return copysign(fmax(root_precision * fabs(value), least), value);
}

static void evaluate(System *system, Terms terms, double t, const Vector *x, Vector *xdot,
                     Vector *out) {
    if (xdot)
        system_defect(system, terms, t, x, xdot, out);
    else
        system_rhs(system, terms, t, x, out);
}

void differences_fill(System *system, const Colouring *colouring, Terms terms, Argument argument,
                      double t, const Vector *x, Vector *xdot, Matrix *matrix) {
    Space *space = &system->space;
    const Vector *origin = argument == BY_STATE ? x : xdot;
    Vector *moved = colouring->moved;
    double largest = vector_max_norm(space, origin);
    if (argument == BY_DERIVATIVE)
        largest = fmax(largest, vector_max_norm(space, x) / system->span);
    evaluate(system, terms, t, x, xdot, colouring->base);
    vector_copy(space, moved, origin);
    for (int group = 0; group < colouring->count; group++) {
        const int *first = colouring->columns + colouring->starts[group],
                  *end = colouring->columns + colouring->starts[group + 1];
        for (const int *j = first; j < end; j++)
            moved->data[*j] += increment(system, argument, *j, origin->data[*j], largest);
        evaluate(system, terms, t, argument == BY_STATE ? moved : x,
                 argument == BY_STATE ? xdot : moved, colouring->changed);
        for (const int *j = first; j < end; j++) {
            const double scale =
                (argument == BY_STATE ? 1 : -1) / (moved->data[*j] - origin->data[*j]);
            for (int k = matrix->starts[*j]; k < matrix->starts[*j + 1]; k++)
                matrix->values[k] = scale * (colouring->changed->data[matrix->rows[k]] -
                                             colouring->base->data[matrix->rows[k]]);
            moved->data[*j] = origin->data[*j];
        }
    }
}

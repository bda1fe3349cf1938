#include "lib/elimination.h"

typedef struct Table {
    int size;
    int *places; /* by rows; 0 where there is no entry, else 1 until its place + 1 is known */
    int *rank;   /* when each state is eliminated; `size` until then */
    int *row_counts, *column_counts; /* off the diagonal, among the states that remain */
    int entries;
} Table;

static int *cell(const Table *table, int row, int column) {
    return &table->places[row * table->size + column];
}

static void mark(Table *table, int row, int column) {
    if (*cell(table, row, column))
        return;
    *cell(table, row, column) = 1;
    if (row == column)
        return;
    table->row_counts[row]++;
    table->column_counts[column]++;
    table->entries++;
}

static void mark_matrix(Table *table, const Matrix *matrix) {
    for (int j = 0; j < matrix->size; j++)
        for (int k = matrix->starts[j]; k < matrix->starts[j + 1]; k++)
            mark(table, matrix->rows[k], j);
}

/* The remaining diagonal entry that causes the fewest updates, or -1. */
static int cheapest_pivot(const Table *table) {
    int best = -1, fewest = 0;
    for (int i = 0; i < table->size; i++) {
        const int updates = table->row_counts[i] * table->column_counts[i];
        if (table->rank[i] == table->size && *cell(table, i, i) && (best < 0 || updates < fewest)) {
            best = i;
            fewest = updates;
        }
    }
    return best;
}

static void eliminate(Table *table, int pivot, int rank) {
    table->rank[pivot] = rank;
    for (int i = 0; i < table->size; i++) {
        if (table->rank[i] <= rank)
            continue;
        table->column_counts[i] -= *cell(table, pivot, i);
        if (!*cell(table, i, pivot))
            continue;
        table->row_counts[i]--;
        for (int j = 0; j < table->size; j++)
            if (table->rank[j] > rank && *cell(table, pivot, j))
                mark(table, i, j);
    }
}

static bool choose_order(Table *table, Elimination *plan) {
    const int size = table->size;
    for (int i = 0; i < size; i++)
        table->rank[i] = size;
    for (int rank = 0; rank < size; rank++) {
        const int pivot = plan->pivots[rank].state = cheapest_pivot(table);
        if (pivot < 0)
            return false;
        plan->update_count += table->row_counts[pivot] * table->column_counts[pivot];
        eliminate(table, pivot, rank);
    }
    /* The dense solver runs about two entries in the time of one here, and more when it is large.
     */
    return table->entries < size * size / 2 && plan->update_count < size * size * (size / 18 + 1);
}

static void list_entry(const Table *table, Elimination *plan, int row, int column) {
    if (!*cell(table, row, column))
        return;
    plan->positions[plan->count++] = (Position){row, column};
    *cell(table, row, column) = table->size + plan->count;
}

static void list_entries(const Table *table, Elimination *plan) {
    const int size = table->size;
    Pivot *pivots = plan->pivots;
    for (int k = 0; k < size; k++) {
        *cell(table, k, k) = k + 1;
        for (int i = k + 1; i < size; i++)
            list_entry(table, plan, pivots[i].state, pivots[k].state);
        pivots[k].lower_end = plan->lower_count = plan->count;
    }
    for (int k = size - 1; k > 0; k--)
        for (int i = k - 1; i >= 0; i--)
            list_entry(table, plan, pivots[i].state, pivots[k].state);
}

static void list_updates(const Table *table, Elimination *plan) {
    for (int k = 0, entry = 0, count = 0; k < table->size; k++) {
        Pivot *pivot = &plan->pivots[k];
        for (; entry < pivot->lower_end; entry++)
            for (int j = k + 1; j < table->size; j++) {
                const int column = plan->pivots[j].state,
                          right = *cell(table, pivot->state, column);
                if (right)
                    plan->updates[count++] =
                        (Update){*cell(table, plan->positions[entry].row, column) - 1,
                                 table->size + entry, right - 1};
            }
        pivot->update_end = count;
    }
}

static int *list_places(Arena *arena, const Table *table, const Matrix *matrix) {
    int *places = NEW_ARRAY(arena, int, matrix_entries(matrix));
    for (int j = 0; places && j < matrix->size; j++)
        for (int k = matrix->starts[j]; k < matrix->starts[j + 1]; k++)
            places[k] = *cell(table, matrix->rows[k], j) - 1;
    return places;
}

static bool plan_on_table(Arena *arena, Table *table, const Matrix *a, const Matrix *b,
                          Elimination *plan) {
    mark_matrix(table, a);
    mark_matrix(table, b);
    if (!choose_order(table, plan))
        return false;
    plan->positions = NEW_ARRAY(arena, Position, table->entries);
    plan->updates = NEW_ARRAY(arena, Update, plan->update_count);
    if (arena->failed)
        return false;
    list_entries(table, plan);
    list_updates(table, plan);
    plan->a_places = list_places(arena, table, a);
    plan->b_places = list_places(arena, table, b);
    return !arena->failed;
}

bool elimination_plan(Arena *arena, const Matrix *a, const Matrix *b, Elimination *plan) {
    const int size = a->size;
    Arena temporary = {0};
    Table table = {.size = size,
                   .places = NEW_ARRAY(&temporary, int, size *size),
                   .rank = NEW_ARRAY(&temporary, int, size),
                   .row_counts = NEW_ARRAY(&temporary, int, size),
                   .column_counts = NEW_ARRAY(&temporary, int, size)};
    *plan = (Elimination){.pivots = NEW_ARRAY(arena, Pivot, size)};
    arena->failed |= temporary.failed;
    const bool planned = !arena->failed && plan_on_table(arena, &table, a, b, plan);
    arena_release(&temporary);
    return planned;
}

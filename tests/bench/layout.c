#include "tests/bench/layout.h"

#include <stdlib.h>
#include <string.h>

#include "tests/bench/common.h"

/* M comes first, padded with a zero diagonal so that no form lacks one. */
static void list_entries(Layout *layout) {
    const Case *test = layout->test;
    Entry *out = layout->entries =
        NEW(Entry, (ENTRIES_PER_STATE + 1) * test->size + test->mass_count);
    for (int i = 0; i < test->size; i++)
        *out++ = (Entry){i, i, test->mass ? 0 : 1};
    if (test->mass)
        out = entries_append(out, test->mass, test->mass_count);
    layout->mass_count = (int)(out - layout->entries);

    double *x = NEW(double, test->size);
    case_start(test, x);
    layout->count = (int)(test->jacobian(0, x, out) - layout->entries);
    free(x);
}

typedef struct Place {
    int major, minor, entry;
} Place;

static int compare_places(const void *left, const void *right) {
    const Place *a = left, *b = right;
    return a->major != b->major ? a->major - b->major : a->minor - b->minor;
}

static void compress(Layout *layout, bool by_rows) {
    Place *places = NEW(Place, layout->count);
    for (int k = 0; k < layout->count; k++) {
        const Entry entry = layout->entries[k];
        places[k] =
            by_rows ? (Place){entry.row, entry.column, k} : (Place){entry.column, entry.row, k};
    }
    qsort(places, layout->count, sizeof *places, compare_places);
    layout->starts = NEW(int, layout->test->size + 1);
    layout->indices = NEW(int, layout->count);
    for (int k = 0; k < layout->count; k++) {
        if (k == 0 || compare_places(&places[k - 1], &places[k]) != 0)
            layout->indices[layout->length++] = places[k].minor;
        layout->starts[places[k].major + 1] = layout->length;
        layout->slots[places[k].entry] = layout->length - 1;
    }
    free(places);
}

/* The values are `size` lines of equal length. */
static void spread(Layout *layout, Storage storage) {
    const int half = layout->half_bandwidth, size = layout->test->size;
    const int line = storage == STORE_BAND ? 3 * half + 1 : storage == STORE_BLOCKS ? 2 : size;
    layout->length = line * size;
    for (int k = 0; k < layout->count; k++) {
        const int row = layout->entries[k].row, column = layout->entries[k].column;
        if (storage == STORE_BAND)
            layout->slots[k] = column * line + 2 * half + row - column;
        else if (storage == STORE_BLOCKS)
            layout->slots[k] = row / 2 == column / 2 ? row * line + column % 2 : -1;
        else
            layout->slots[k] = storage == STORE_ROWS ? row * line + column : column * line + row;
    }
}

Layout layout_create(const Case *test, Storage storage) {
    Layout layout = {.test = test};
    list_entries(&layout);
    layout.slots = NEW(int, layout.count);
    for (int k = 0; k < layout.count; k++) {
        const int distance = abs(layout.entries[k].row - layout.entries[k].column);
        if (distance > layout.half_bandwidth)
            layout.half_bandwidth = distance;
    }
    if (storage == STORE_SPARSE_COLUMNS || storage == STORE_SPARSE_ROWS)
        compress(&layout, storage == STORE_SPARSE_ROWS);
    else
        spread(&layout, storage);
    return layout;
}

void layout_destroy(Layout *layout) {
    free(layout->starts);
    free(layout->indices);
    free(layout->entries);
    free(layout->slots);
}

static void add(const Layout *layout, int first, int end, double factor, double *values) {
    for (int k = first; k < end; k++)
        if (layout->slots[k] >= 0)
            values[layout->slots[k]] += factor * layout->entries[k].value;
}

void layout_fill(const Layout *layout, double t, const double *x, double alpha, double beta,
                 double *values) {
    memset(values, 0, layout->length * sizeof *values);
    if (alpha != 0)
        add(layout, 0, layout->mass_count, alpha, values);
    layout->test->jacobian(t, x, layout->entries + layout->mass_count);
    add(layout, layout->mass_count, layout->count, beta, values);
}

#include "cli/plot/field.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/plot/heat_map.h"
#include "cli/report.h"

enum { MOST_CELLS = 200, INTERVALS = 512, MOST_SLICES = INTERVALS + 1, LABEL_SIZE = 160 };

static int at_most(int count, int limit) {
    return count < limit ? count : limit;
}

tactus_status fields_create(Fields *fields, const tactus_model *model, int column_count,
                            const int *states, tactus_error *error) {
    static const char *const unnamed[] = {"value"};
    const tactus_grid *grid = states ? NULL : tactus_model_grid(model);
    *fields = (Fields){.grid = {{column_count, 1, 1}, {1}, {1}, 1, unnamed},
                       .states = states,
                       .is_grid = grid != NULL};
    if (grid)
        fields->grid = *grid;
    for (int i = 0; i < 3; i++)
        if (fields->grid.spacing[i] == 0)
            fields->grid.spacing[i] = 1;
    fields->count = at_most(fields->grid.field_count, MOST_FIELDS);
    fields->cells = at_most(fields->grid.points[0], MOST_CELLS);
    fields->values = calloc((size_t)fields->count * MOST_SLICES * fields->cells, sizeof(double));
    return fields->values ? TACTUS_OK : NO_MEMORY(error);
}

void fields_release(Fields *fields) {
    free(fields->values);
}

void fields_start(Fields *fields, double span, double first_step) {
    fields->spacing = span / INTERVALS;
    while (fields->spacing > first_step && first_step > 0)
        fields->spacing /= 2;
}

static double *slice_of(const Fields *fields, int field, int slice) {
    return fields->values + ((size_t)field * MOST_SLICES + slice) * fields->cells;
}

static double cell_mean(const Fields *fields, const double *x, int field, int cell, int row) {
    const int *points = fields->grid.points;
    const int64_t line = (int64_t)points[0] * (row + points[1] * (points[2] / 2));
    const int64_t first = (int64_t)cell * points[0] / fields->cells;
    const int64_t end = (int64_t)(cell + 1) * points[0] / fields->cells;
    double sum = 0;
    for (int64_t i = first; i < end; i++) {
        const int64_t state = field + fields->grid.field_count * (line + i);
        sum += x[fields->states ? fields->states[state] : state];
    }
    return sum / (double)(end - first);
}

static void drop_odd_slices(Fields *fields) {
    fields->slices = INTERVALS / 2 + 1;
    fields->spacing *= 2;
    for (int field = 0; field < fields->count; field++)
        for (int slice = 1; slice < fields->slices; slice++)
            memcpy(slice_of(fields, field, slice), slice_of(fields, field, 2 * slice),
                   fields->cells * sizeof(double));
}

void fields_add(Fields *fields, const double *x) {
    if (fields->slices == MOST_SLICES) { /* this one would be odd too */
        drop_odd_slices(fields);
        return;
    }
    for (int field = 0; field < fields->count; field++)
        for (int cell = 0; cell < fields->cells; cell++)
            slice_of(fields, field, fields->slices)[cell] =
                cell_mean(fields, x, field, cell, fields->grid.points[1] / 2);
    fields->slices++;
}

static Axis space_axis(const tactus_grid *grid, int direction, const char *label) {
    const double start = grid->origin[direction] - grid->spacing[direction] / 2;
    return (Axis){start, start + grid->points[direction] * grid->spacing[direction],
                  .label = label};
}

static const char *space_label(const Fields *fields, char label[LABEL_SIZE]) {
    const tactus_grid *grid = &fields->grid;
    int length = snprintf(label, LABEL_SIZE, fields->is_grid ? "x" : "column");
    for (int i = 1; i < 3; i++) {
        const int middle = grid->points[i] / 2;
        if (middle > 0)
            length += snprintf(label + length, LABEL_SIZE - length, "%s %c = %.3g",
                               length > 1 ? "," : " at", "xyz"[i],
                               grid -> origin[i] + middle * grid -> spacing[i]);
    }
    if (grid->points[0] > 10 * fields->cells)
        snprintf(label + length, LABEL_SIZE - length, " (means of %d)",
                 grid->points[0] / fields->cells);
    return label;
}

tactus_status fields_draw(const Fields *fields, int field, Panel panel, double elapsed,
                          tactus_error *error) {
    char label[LABEL_SIZE];
    panel.y = space_axis(&fields->grid, 0, space_label(fields, label));
    const double width = fields->spacing / elapsed * (panel.x.end - panel.x.start);
    const HeatMap map = {.name = fields->grid.fields[field],
                         .columns = fields->slices,
                         .rows = fields->cells,
                         .values = slice_of(fields, field, 0),
                         .from = {panel.x.start - width / 2, panel.y.start},
                         .to = {panel.x.start + (fields->slices - 0.5) * width, panel.y.end}};
    return heat_map_draw(&map, &panel, error);
}

tactus_status fields_draw_plane(const Fields *fields, int field, Panel panel, const double *x,
                                tactus_error *error) {
    const int rows = at_most(fields->grid.points[1], MOST_CELLS);
    double *values = calloc((size_t)fields->cells * rows, sizeof *values);
    if (!values)
        return NO_MEMORY(error);
    for (int cell = 0; cell < fields->cells; cell++)
        for (int row = 0; row < rows; row++)
            values[cell * rows + row] = cell_mean(
                fields, x, field, cell, (int)((row + 0.5) * fields->grid.points[1] / rows));

    panel.x = space_axis(&fields->grid, 0, "x, at the end of the run");
    panel.y = space_axis(&fields->grid, 1, "y");
    const HeatMap map = {.name = fields->grid.fields[field],
                         .columns = fields->cells,
                         .rows = rows,
                         .values = values,
                         .from = {panel.x.start, panel.y.start},
                         .to = {panel.x.end, panel.y.end}};
    const tactus_status status = heat_map_draw(&map, &panel, error);
    free(values);
    return status;
}

/* Many states as pictures over space and time, in bounded memory. Space is the first direction of
 * the model's grid, through the middle of the others; without a grid it is the list of columns. */
#ifndef CLI_PLOT_FIELD_H
#define CLI_PLOT_FIELD_H

#include <tactus/model.h>

#include "cli/plot/figure.h"

enum { MOST_FIELDS = 4 };

typedef struct Fields {
    tactus_grid grid;
    const int *states; /* those that stand for a grid; NULL if the model has one */
    bool is_grid;
    int count; /* of the fields that are drawn */
    int cells; /* along space; each is the mean of its points */
    int slices;
    double spacing; /* of the slices in time */
    double *values; /* by field, then slice, then cell */
} Fields;

tactus_status fields_create(Fields *fields, const tactus_model *model, int column_count,
                            const int *states, tactus_error *error);
void fields_release(Fields *fields);

/* Sets the spacing from the run's length and its first step. It doubles when room runs out. */
void fields_start(Fields *fields, double span, double first_step);

/* The elapsed time at which the next slice is wanted. */
static inline double fields_next(const Fields *fields) {
    return fields->slices * fields->spacing;
}

void fields_add(Fields *fields, const double *x);

/* Draws a field in a panel whose x axis is the time; `elapsed` is the length of that axis. */
tactus_status fields_draw(const Fields *fields, int field, Panel panel, double elapsed,
                          tactus_error *error);

/* Whether the grid has a second direction. */
static inline bool fields_have_plane(const Fields *fields) {
    return fields->grid.points[1] > 1;
}

/* Draws a field of the state `x` over the first two directions. */
tactus_status fields_draw_plane(const Fields *fields, int field, Panel panel, const double *x,
                                tactus_error *error);

#endif

/* The region of a grid where the values are below a level. */
#ifndef CLI_PLOT_CONTOUR_H
#define CLI_PLOT_CONTOUR_H

#include "cli/plot/figure.h"

typedef struct Surface {
    int columns, rows;
    const double *values; /* row by row from the bottom */
    Point origin, spacing;
} Surface;

/* Outlines and fills it. Where it meets the edge of the grid, the outline runs a cell outside. */
tactus_status contour_draw(const Surface *surface, double level, const Panel *panel, Pen pen,
                           tactus_error *error);

#endif

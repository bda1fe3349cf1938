/* A table of numbers drawn as colours. */
#ifndef CLI_PLOT_HEAT_MAP_H
#define CLI_PLOT_HEAT_MAP_H

#include "cli/plot/figure.h"

typedef struct HeatMap {
    const char *name;
    int columns, rows;
    const double *values; /* column by column, each from the bottom up */
    Point from, to;       /* the corners that it covers */
} HeatMap;

/* Draws the whole panel, with a scale of the colours beside it. */
tactus_status heat_map_draw(const HeatMap *map, const Panel *panel, tactus_error *error);

#endif

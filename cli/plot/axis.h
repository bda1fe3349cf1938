/* The scale of a plot along one direction, and its ticks. */
#ifndef CLI_PLOT_AXIS_H
#define CLI_PLOT_AXIS_H

#include <math.h>
#include <stdbool.h>

/* The extent of some numbers. Start as NO_RANGE. */
typedef struct Range {
    double low, high;
} Range;

#define NO_RANGE ((Range){INFINITY, -INFINITY})

/* Numbers that are not finite are left out. */
void range_include(Range *range, double value);

typedef struct Axis {
    double start, end; /* a linear axis may descend */
    bool logarithmic;
    bool whole; /* ticks at whole numbers only */
    const char *label;
} Axis;

/* An axis with a margin around the range, even one that is empty or a single number. */
Axis axis_around(Range range, bool logarithmic, const char *label);

/* 0 at the start and 1 at the end. */
double axis_fraction(const Axis *axis, double value);

enum { MOST_TICKS = 128 };

typedef struct Tick {
    double value;
    /* The label is text, then any raised power of ten. Both are empty at a minor tick. */
    char text[40], power[16];
} Tick;

/* Fills the ticks, with about `wanted` labels; returns their number. */
int axis_ticks(const Axis *axis, int wanted, Tick ticks[MOST_TICKS]);

#endif

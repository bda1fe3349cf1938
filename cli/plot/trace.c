#include "cli/plot/trace.h"

#include <stdlib.h>

/* Two axes cut time into 2 PANEL_WIDTH cells, of 4 points at most: half of the capacity. */
enum { FIRST_CAPACITY = PANEL_WIDTH, FULL_CAPACITY = 16 * PANEL_WIDTH };

static double pixel(const Axis *axis, double elapsed) {
    return floor(fmin(fmax(PANEL_WIDTH * axis_fraction(axis, elapsed), -1), PANEL_WIDTH));
}

/* Moves the points that matter among those from `first` to `last` to the end of the kept ones. */
static int keep_extremes(Point *points, int kept, int first, int last) {
    int least = first, greatest = first;
    for (int i = first; i <= last; i++) {
        least = points[i].y < points[least].y ? i : least;
        greatest = points[i].y > points[greatest].y ? i : greatest;
    }
    for (int i = first; i <= last; i++)
        if (i == first || i == least || i == greatest || i == last)
            points[kept++] = points[i];
    return kept;
}

static void thin(Trace *trace, const Axis *one, const Axis *other) {
    int kept = 0, first = 0;
    double open_cell = 0;
    for (int i = 0; i < trace->count; i++) {
        const double cell = pixel(one, trace->points[i].x) + pixel(other, trace->points[i].x);
        if (i > 0 && cell > open_cell) {
            kept = keep_extremes(trace->points, kept, first, i - 1);
            first = i;
        }
        if (i == first)
            open_cell = cell;
    }
    if (trace->count > 0)
        trace->count = keep_extremes(trace->points, kept, first, trace->count - 1);
}

static void make_room(Trace *trace) {
    if (trace->capacity == FULL_CAPACITY) {
        const Point *first = trace->points, *last = trace->points + trace->count - 1;
        while (first < last && first->x <= 0)
            first++;
        thin(trace, &(Axis){.start = 0, .end = last->x},
             &(Axis){.start = first->x, .end = last->x, .logarithmic = true});
        return;
    }
    const int capacity = trace->capacity ? 2 * trace->capacity : FIRST_CAPACITY;
    Point *points = realloc(trace->points, capacity * sizeof *points);
    trace->failed = !points;
    if (points) {
        trace->points = points;
        trace->capacity = capacity;
    }
}

void trace_add(Trace *trace, double elapsed, double value) {
    if (trace->count == trace->capacity && !trace->failed)
        make_room(trace);
    if (isfinite(value) && !trace->failed)
        trace->points[trace->count++] = (Point){elapsed, value};
}

void trace_fit(Trace *trace, const Axis *axis) {
    thin(trace, axis, axis);
}

Range trace_range(const Trace *trace) {
    Range range = NO_RANGE;
    for (int i = 0; i < trace->count; i++)
        range_include(&range, trace->points[i].y);
    return range;
}

void trace_release(Trace *trace) {
    free(trace->points);
}

/* A curve over the elapsed time, in bounded memory. When it is full it is thinned to what a linear
 * or a logarithmic time axis can show: the first, least, greatest and last point of each pixel. */
#ifndef CLI_PLOT_TRACE_H
#define CLI_PLOT_TRACE_H

#include "cli/plot/figure.h"

/* Start as {0}. */
typedef struct Trace {
    Point *points;
    int count, capacity;
    bool failed; /* for want of memory */
} Trace;

/* `elapsed` must not decrease. A value that is not finite is left out. */
void trace_add(Trace *trace, double elapsed, double value);

/* Thins it for this one axis of elapsed time. */
void trace_fit(Trace *trace, const Axis *axis);

/* The range of its values. */
Range trace_range(const Trace *trace);

void trace_release(Trace *trace);

#endif

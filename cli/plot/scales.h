/* Choosing linear or logarithmic axes from the curves themselves. */
#ifndef CLI_PLOT_SCALES_H
#define CLI_PLOT_SCALES_H

#include "cli/plot/trace.h"

/* So many can have a panel each. */
enum { FEW_CURVES = 4 };

/* An axis of elapsed time. It is logarithmic if some curve does much of its moving in the first
 * hundredth of the run, and then starts where the first curve begins to move. */
Axis scale_for_time(const Trace *curves, int count, double elapsed);

/* An axis for the values. It is logarithmic if none is negative and they span several decades. */
Axis scale_for_values(const Trace *curves, int count, const char *label);

/* The range of the curves' peaks, max |value|, leaving out those that are zero throughout. */
Range peak_range(const Trace *curves, int count);

#endif

/* Following a run against its exact solution, at the steps and between them. */
#ifndef TESTS_SUPPORT_TRACKING_H
#define TESTS_SUPPORT_TRACKING_H

#include "lib/status.h"
#include "tests/support/run.h"

typedef struct KnownRun {
    const char *source;
    double (*solution)(double t, int state);
} KnownRun;

/* The nonlinear, forced motion u = exp(sin t), v = cos t for t in [0, 2], in several forms. The
 * first has a part G, and the DAE has the third state w = sin t. */
extern const KnownRun swing_explicit, swing_mass, swing_implicit, swing_dae, swing_backward;

/* x' = -1e5 (x - cos t) - sin t, from x = 1 to t = 10 (Prothero and Robinson 1974). */
extern const KnownRun stiff_cosine;

/* The largest errors of any state, or the orders at which they fall. */
typedef struct Tracked {
    double at_steps, between;
} Tracked;

Tracked track_errors(const KnownRun *known, RunOptions options);

/* From options.steps and twice as many. */
Tracked track_orders(const KnownRun *known, RunOptions options);

/* The same for a stepper whose `Min Order` and `Max Order` are both set to `order`. */
Tracked track_fixed_order(const KnownRun *known, const char *method, int order, int steps);

/* The highest order of any accepted step, from here to the end of the run. */
int track_highest_order(Run *run);

/* Solves a standard problem at options.rtol and at `tighter`. The error must fall, and end below
 * `bound`. Unless the first error happens to be far below its tolerance, it must fall by the cube
 * root of the ratio of the two. */
void assert_tolerance_pays(const char *problem, RunOptions options, double tighter, double bound);

#endif

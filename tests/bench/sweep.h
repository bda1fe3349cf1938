/* The least time in which a solver gets under an error.
 *
 * Every solver is offered the same tolerances, four to a decade from 0.1 to 1e-15. The error at one
 * tolerance can be small by luck, when errors of opposite sign cancel, so a run counts only if the
 * next two tighter tolerances get under the target as well; one at which the solver reports failure
 * is passed over. A solver whose runs take more than a few milliseconds moves by decades until it
 * meets the target, and then goes back a point at a time. */
#ifndef TESTS_BENCH_SWEEP_H
#define TESTS_BENCH_SWEEP_H

#include "tests/bench/runner.h"
#include "tests/support/problems.h"

enum { POINTS_PER_DECADE = 4, SWEEP_POINTS = 14 * POINTS_PER_DECADE + 1, NO_POINT = -1 };

typedef enum Verdict { UNTRIED, SOLVED, FAILED, CUT_OFF } Verdict;

typedef struct Point {
    Verdict verdict;
    double error, seconds;
} Point;

/* Start with the points zeroed. */
typedef struct Sweep {
    const Problem *problem;
    Runner *runner;
    Point points[SWEEP_POINTS];
} Sweep;

double sweep_rtol(int point);

/* Tries tolerances until a run counts for `target`, or the solver proves hopeless. A run is cut
 * off after `limit` seconds. Call it for the looser targets first. */
void sweep_search(Sweep *sweep, double target, double limit);

/* The fastest of the points so far that count for `target`, or NO_POINT. */
int sweep_best(const Sweep *sweep, double target);

/* Times a solved point once more, and keeps the least time. */
void sweep_retime(Sweep *sweep, int point);

#endif

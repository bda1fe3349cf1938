/* All solvers on one problem. */
#ifndef TESTS_BENCH_CONTEST_H
#define TESTS_BENCH_CONTEST_H

#include "tests/bench/solver.h"
#include "tests/bench/sweep.h"

enum { MAX_TARGETS = 3, MAX_ENTRANTS = 64 };

extern const double targets[MAX_TARGETS];

typedef struct Entrant {
    const Solver *solver;
    Sweep sweep;
    bool recalled;           /* its points come from an earlier run */
    int finish[MAX_TARGETS]; /* the point that stands for each target, or NO_POINT */
} Entrant;

typedef struct Contest {
    const Group *group;
    const Case *test;
    int count;
    Entrant entrants[MAX_ENTRANTS]; /* the peers come first */
} Contest;

/* Only non-stiff problems have the last target. */
static inline int contest_target_count(const Contest *contest) {
    return MAX_TARGETS - (contest->test->jacobian != NULL);
}

void contest_enter(Contest *contest, const Solver *solver);

/* Sweeps each entrant in turn. Then the points that decide the table are timed again in up to
 * `rounds` rounds over all entrants, so that a slow spell of the machine hits them alike. */
void contest_run(Contest *contest, int rounds);

/* An entrant's time to a target; infinite if it did not get there, or is NULL. */
double entrant_seconds(const Entrant *entrant, int target);

/* The entrant of this solver, or NULL. */
const Entrant *contest_entrant(const Contest *contest, const Solver *solver);

/* The fastest entrant of a package, or of all peers if that is NULL. NULL if none took part. */
const Entrant *contest_fastest(const Contest *contest, const Package *package, int target);

#endif

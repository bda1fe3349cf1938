/* One solver, set up for one problem; and how it is timed. */
#ifndef TESTS_BENCH_RUNNER_H
#define TESTS_BENCH_RUNNER_H

#include <signal.h>
#include <stdbool.h>
#include <time.h>

typedef struct Accuracy {
    double rtol, atol;
    int steps; /* if not 0, so many equal steps instead; only Tactus and PETSc take this */
} Accuracy;

/* The first member of each solver's own state. */
typedef struct Runner Runner;
struct Runner {
    void (*prepare)(Runner *runner, Accuracy accuracy); /* not timed */
    /* Solves from the start, and returns the values to compare with the reference, or NULL on
     * failure. Unless `deadline` is DEADLINE_NONE, it must fail soon after that has passed. */
    const double *(*solve)(Runner *runner);
    void (*destroy)(Runner *runner);
};

/* A flag that a timer raises, which costs a right side less than a look at the clock. */
enum { DEADLINE_NONE, DEADLINE_SET, DEADLINE_PASSED };
extern volatile sig_atomic_t deadline;

typedef struct Attempt {
    const double *result; /* NULL on failure */
    double seconds;       /* of this thread on the processor */
    bool cut_off;
} Attempt;

/* Solves once, and cuts the solver off after about `limit` seconds. */
Attempt runner_attempt(Runner *runner, double limit);

/* The time of one solve by this clock, from as many in a row as fill half a millisecond. Dies if
 * one fails. */
double runner_time(Runner *runner, clockid_t clock);

double seconds_on(clockid_t clock);

#endif

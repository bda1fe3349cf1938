#include "tests/bench/sweep.h"

#include <math.h>
#include <stdbool.h>

enum { CONFIRMATIONS = 2 };

/* In seconds: a run that is cheap enough to repeat, and the time that one search may lose in runs
 * that give no answer. One such run proves nothing, as a loose tolerance can stall a good solver.
 */
static const double cheap = 3e-3, patience = 0.05;

double sweep_rtol(int point) {
    return pow(10, -1 - (double)point / POINTS_PER_DECADE);
}

static void prepare(const Sweep *sweep, int point) {
    const double rtol = sweep_rtol(point);
    sweep->runner->prepare(sweep->runner,
                           (Accuracy){.rtol = rtol, .atol = rtol * sweep->problem->atol_factor});
}

/* Runs a point unless its outcome is known; returns the time lost on a run that was cut off. */
static double visit(Sweep *sweep, int index, double limit) {
    Point *point = &sweep->points[index];
    if (point->verdict == SOLVED || point->verdict == FAILED)
        return 0;
    if (point->verdict == CUT_OFF && 2 * point->seconds > limit)
        return point->seconds;
    prepare(sweep, index);
    const Attempt attempt = runner_attempt(sweep->runner, limit);
    if (!attempt.result) {
        *point = (Point){attempt.cut_off ? CUT_OFF : FAILED, INFINITY, attempt.seconds};
        return attempt.cut_off ? attempt.seconds : 0;
    }
    *point = (Point){SOLVED, problem_error(sweep->problem, attempt.result), attempt.seconds};
    if (point->seconds < cheap)
        point->seconds = fmin(point->seconds, runner_time(sweep->runner, CLOCK_THREAD_CPUTIME_ID));
    return 0;
}

static bool meets(const Sweep *sweep, int point, double target) {
    return sweep->points[point].verdict == SOLVED && sweep->points[point].error <= target;
}

static bool counts(const Sweep *sweep, int point, double target) {
    if (!meets(sweep, point, target))
        return false;
    int confirmed = 0;
    while (confirmed < CONFIRMATIONS && ++point < SWEEP_POINTS) {
        if (meets(sweep, point, target))
            confirmed++;
        else if (sweep->points[point].verdict != FAILED)
            break;
    }
    return confirmed == CONFIRMATIONS;
}

/* The first point found to meet the target, or NO_POINT. */
static int approach(Sweep *sweep, double target, double limit) {
    double lost = 0;
    for (int point = 0; point < SWEEP_POINTS && lost < fmax(patience, 2.5 * limit);) {
        lost += visit(sweep, point, limit);
        if (meets(sweep, point, target))
            return point;
        point += sweep->points[point].seconds < cheap ? 1 : POINTS_PER_DECADE;
    }
    return NO_POINT;
}

void sweep_search(Sweep *sweep, double target, double limit) {
    int first = approach(sweep, target, limit);
    if (first == NO_POINT)
        return;
    while (first > 0) {
        visit(sweep, first - 1, limit);
        if (!meets(sweep, first - 1, target))
            break;
        first--;
    }
    double lost = 0;
    for (int point = first + 1; point < SWEEP_POINTS && lost < patience; point++) {
        lost += visit(sweep, point, 2 * limit); /* a confirmation may take longer than the run */
        for (int earlier = first; earlier < point; earlier++)
            if (counts(sweep, earlier, target))
                return;
    }
}

int sweep_best(const Sweep *sweep, double target) {
    int best = NO_POINT;
    for (int point = 0; point < SWEEP_POINTS; point++)
        if (counts(sweep, point, target) &&
            (best == NO_POINT || sweep->points[point].seconds < sweep->points[best].seconds))
            best = point;
    return best;
}

void sweep_retime(Sweep *sweep, int point) {
    prepare(sweep, point);
    double *seconds = &sweep->points[point].seconds;
    *seconds = fmin(*seconds, runner_time(sweep->runner, CLOCK_THREAD_CPUTIME_ID));
}

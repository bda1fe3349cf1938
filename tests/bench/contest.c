#include "tests/bench/contest.h"

#include <math.h>

#include "tests/bench/common.h"

const double targets[MAX_TARGETS] = {1e-4, 1e-7, 1e-10};

/* In seconds: a run that is repeated only where it matters; the longest run of all; and the time
 * after which no round starts, once there have been two. */
static const double costly = 0.02, longest = 10, time_for_rounds = 1.5;

void contest_enter(Contest *contest, const Solver *solver) {
    if (contest->count == MAX_ENTRANTS)
        die("too many solvers");
    contest->entrants[contest->count++] = (Entrant){.solver = solver,
                                                    .sweep.problem = case_problem(contest->test),
                                                    .finish = {NO_POINT, NO_POINT, NO_POINT}};
}

static bool is_peer(const Entrant *entrant) {
    return entrant->solver->package != &tactus_package;
}

double entrant_seconds(const Entrant *entrant, int target) {
    if (!entrant || entrant->finish[target] == NO_POINT)
        return INFINITY;
    return entrant->sweep.points[entrant->finish[target]].seconds;
}

const Entrant *contest_entrant(const Contest *contest, const Solver *solver) {
    for (int i = 0; i < contest->count; i++)
        if (contest->entrants[i].solver == solver)
            return &contest->entrants[i];
    return NULL;
}

const Entrant *contest_fastest(const Contest *contest, const Package *package, int target) {
    const Entrant *fastest = NULL;
    for (int i = 0; i < contest->count; i++) {
        const Entrant *entrant = &contest->entrants[i];
        if ((package ? entrant->solver->package == package : is_peer(entrant)) &&
            (!fastest || entrant_seconds(entrant, target) < entrant_seconds(fastest, target)))
            fastest = entrant;
    }
    return fastest;
}

static double best_peer_seconds(const Contest *contest, int target) {
    return entrant_seconds(contest_fastest(contest, NULL, target), target);
}

static Sweep *ready_sweep(const Contest *contest, Entrant *entrant) {
    if (!entrant->sweep.runner)
        entrant->sweep.runner = entrant->solver->package->create(entrant->solver, contest->test);
    return &entrant->sweep;
}

/* A peer is cut off when it cannot win. Tactus gets longer, so that its losses are measured. */
static void search(Contest *contest, Entrant *entrant) {
    const int count = contest_target_count(contest);
    for (int target = 0; target < count && !entrant->recalled; target++) {
        const double limit =
            (is_peer(entrant) ? 1 : 4) * (2.5 * best_peer_seconds(contest, target) + costly);
        sweep_search(ready_sweep(contest, entrant), targets[target], fmin(limit, longest));
    }
    for (int target = 0; target < count; target++)
        entrant->finish[target] = sweep_best(&entrant->sweep, targets[target]);
}

/* Only a peer that might be the best of its package can show in the table. */
static void drop_hopeless(Contest *contest, int target) {
    for (int i = 0; i < contest->count && is_peer(&contest->entrants[i]); i++) {
        Entrant *entrant = &contest->entrants[i];
        const Entrant *fastest = contest_fastest(contest, entrant->solver->package, target);
        if (entrant_seconds(entrant, target) > 2 * entrant_seconds(fastest, target))
            entrant->finish[target] = NO_POINT;
    }
}

/* The machine may have been faster or slower in an earlier run, so cheap points start afresh. */
static void refresh_recalled(const Contest *contest, Entrant *entrant) {
    for (int target = 0; target < contest_target_count(contest); target++)
        if (entrant_seconds(entrant, target) < costly) {
            entrant->sweep.points[entrant->finish[target]].seconds = INFINITY;
            sweep_retime(ready_sweep(contest, entrant), entrant->finish[target]);
        }
}

static bool deserves_timing(const Contest *contest, const Entrant *entrant, int target) {
    const double seconds = entrant_seconds(entrant, target);
    if (isinf(seconds))
        return false;
    return seconds < costly || !is_peer(entrant) ||
           (!entrant->recalled && seconds < 1.5 * best_peer_seconds(contest, target));
}

static void time_round(Contest *contest) {
    for (int target = 0; target < contest_target_count(contest); target++)
        for (int i = 0; i < contest->count; i++) {
            Entrant *entrant = &contest->entrants[i];
            if (deserves_timing(contest, entrant, target))
                sweep_retime(ready_sweep(contest, entrant), entrant->finish[target]);
        }
}

void contest_run(Contest *contest, int rounds) {
    Entrant *const first = contest->entrants, *const end = first + contest->count;
    for (Entrant *entrant = first; entrant < end; entrant++)
        search(contest, entrant);
    for (int target = 0; target < contest_target_count(contest); target++)
        drop_hopeless(contest, target);
    for (Entrant *entrant = first; entrant < end; entrant++)
        if (entrant->recalled)
            refresh_recalled(contest, entrant);

    const double stop = seconds_on(CLOCK_THREAD_CPUTIME_ID) + time_for_rounds;
    for (int round = 0; round < rounds && (round < 2 || seconds_on(CLOCK_THREAD_CPUTIME_ID) < stop);
         round++)
        time_round(contest);

    for (Entrant *entrant = first; entrant < end; entrant++)
        if (entrant->sweep.runner)
            entrant->sweep.runner->destroy(entrant->sweep.runner);
}

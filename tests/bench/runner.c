#include "tests/bench/runner.h"

#include <math.h>
#include <stddef.h>
#include <sys/time.h>

#include "tests/bench/common.h"

volatile sig_atomic_t deadline = DEADLINE_NONE;

double seconds_on(clockid_t clock) {
    struct timespec now;
    MUST(clock_gettime(clock, &now));
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void pass_deadline(int signal_number) {
    deadline = DEADLINE_PASSED;
}

/* The timer counts processor time; 0 stops it. */
static void set_timer(double seconds) {
    const struct sigaction action = {.sa_handler = pass_deadline, .sa_flags = SA_RESTART};
    const struct itimerval timer = {
        .it_value = {(time_t)seconds, (suseconds_t)(1e6 * fmod(seconds, 1))}};
    MUST(sigaction(SIGVTALRM, &action, NULL));
    MUST(setitimer(ITIMER_VIRTUAL, &timer, NULL));
}

Attempt runner_attempt(Runner *runner, double limit) {
    deadline = DEADLINE_SET;
    set_timer(limit);
    const double start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
    const double *result = runner->solve(runner);
    const Attempt attempt = {result, seconds_on(CLOCK_THREAD_CPUTIME_ID) - start,
                             deadline == DEADLINE_PASSED};
    set_timer(0);
    deadline = DEADLINE_NONE;
    return attempt;
}

/* The batches double, so that the first ones warm the caches and the clock is read seldom. */
double runner_time(Runner *runner, clockid_t clock) {
    for (int count = 1;; count *= 2) {
        const double start = seconds_on(clock);
        for (int i = 0; i < count; i++)
            if (!runner->solve(runner))
                die("a solve failed while it was being timed");
        const double seconds = seconds_on(clock) - start;
        if (seconds >= 5e-4)
            return seconds / count;
    }
}

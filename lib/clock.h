/* Time: comparing it, and summing steps without losing their last bits. */
#ifndef LIB_CLOCK_H
#define LIB_CLOCK_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

/* Whether two times differ by no more than rounding. */
static inline bool times_equal(double a, double b) {
    return fabs(a - b) <= 10 * DBL_EPSILON * fabs(b);
}

/* The time t + carry. The carry keeps steps exact even when they are below the spacing of t. */
typedef struct Clock {
    double t, carry;
} Clock;

static inline Clock clock_after(Clock clock, double h) {
    const double step = h + clock.carry, t = clock.t + step, taken = t - clock.t;
    return (Clock){t, (clock.t - (t - taken)) + (step - taken)}; /* Knuth's two-sum */
}

/* The signed time from the clock to t. */
static inline double clock_until(Clock clock, double t) {
    return (t - clock.t) - clock.carry;
}

#endif

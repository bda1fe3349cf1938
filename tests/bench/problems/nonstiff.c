/* The small non-stiff ones among the standard problems. */
#include <math.h>

#include "tests/bench/case.h"

enum { STARS = 7, PAIR_ROOM = 24 /* for the 21 pairs, in whole vector registers */ };

/* 1 / distance^3 for each pair, with the roots and divisions in a loop that vectorises. */
static inline void weigh_pairs(const double *x, const double *y, double weights[PAIR_ROOM]) {
    int pair = 0;
#pragma GCC unroll 7
    for (int i = 0; i < STARS; i++)
#pragma GCC unroll 7
        for (int j = i + 1; j < STARS; j++)
            weights[pair++] = (x[j] - x[i]) * (x[j] - x[i]) + (y[j] - y[i]) * (y[j] - y[i]);
    while (pair < PAIR_ROOM)
        weights[pair++] = 1;
#pragma GCC unroll 1
    for (int k = 0; k < PAIR_ROOM; k++)
        weights[k] = 1 / (weights[k] * sqrt(weights[k]));
}

/* Star i has the mass i + 1. Each pair is visited once. */
static bool pleiades(double t, const double *restrict x, double *restrict f) {
    const double *y = x + STARS;
    double weights[PAIR_ROOM], ax[STARS] = {0}, ay[STARS] = {0};
    weigh_pairs(x, y, weights);
    const double *weight = weights;
#pragma GCC unroll 7
    for (int i = 0; i < STARS; i++) {
#pragma GCC unroll 7
        for (int j = i + 1; j < STARS; j++, weight++) {
            const double pull_x = (x[j] - x[i]) * *weight, pull_y = (y[j] - y[i]) * *weight;
            ax[i] += (j + 1) * pull_x;
            ay[i] += (j + 1) * pull_y;
            ax[j] -= (i + 1) * pull_x;
            ay[j] -= (i + 1) * pull_y;
        }
    }
    for (int i = 0; i < 2 * STARS; i++)
        f[i] = x[2 * STARS + i];
    for (int i = 0; i < STARS; i++) {
        f[2 * STARS + i] = ax[i];
        f[3 * STARS + i] = ay[i];
    }
    return true;
}

static bool arenstorf(double t, const double *restrict x, double *restrict f) {
    const double mu = 0.012277471, to_earth = x[0] + mu, to_moon = x[0] - 1 + mu;
    const double earth_square = to_earth * to_earth + x[1] * x[1];
    const double moon_square = to_moon * to_moon + x[1] * x[1];
    const double earth = (1 - mu) / (earth_square * sqrt(earth_square));
    const double moon = mu / (moon_square * sqrt(moon_square));
    f[0] = x[2];
    f[1] = x[3];
    f[2] = x[0] + 2 * x[3] - earth * to_earth - moon * to_moon;
    f[3] = x[1] - 2 * x[2] - (earth + moon) * x[1];
    return true;
}

static bool lotka_volterra(double t, const double *restrict x, double *restrict f) {
    f[0] = x[0] * (1.5 - x[1]);
    f[1] = x[1] * (x[0] - 3);
    return true;
}

static const double stars[] = {3, 3, -1, -3, 2, -2,   2,    3, -3, 2, 0,     0, -4, 4,
                               0, 0, 0,  0,  0, 1.75, -1.5, 0, 0,  0, -1.25, 1, 0,  0};

static const Case cases[] = {
    {.name = "pleiades", .size = 4 * STARS, .final_time = 3, .start = stars, .rhs = pleiades},
    {.name = "arenstorf",
     .size = 4,
     .final_time = 17.065216560157964,
     .start = (const double[]){0.994, 0, 0, -2.0015851063790824},
     .rhs = arenstorf},
    {.name = "lotka-volterra",
     .size = 2,
     .final_time = 10,
     .start = (const double[]){1, 1},
     .rhs = lotka_volterra},
};

const Group nonstiff_group = {"non-stiff", cases, COUNT(cases)};

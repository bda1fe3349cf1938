/* Non-stiff problems outside the standard set. Their run files say more. */
#include <math.h>

#include "tests/bench/case.h"

enum { SITES = 40 };

static bool kepler(double t, const double *restrict x, double *restrict f) {
    const double square = x[0] * x[0] + x[1] * x[1], pull = -1 / (square * sqrt(square));
    f[0] = x[2];
    f[1] = x[3];
    f[2] = pull * x[0];
    f[3] = pull * x[1];
    return true;
}

static bool rigid_body(double t, const double *restrict x, double *restrict f) {
    f[0] = x[1] * x[2];
    f[1] = -x[0] * x[2];
    f[2] = -0.51 * x[0] * x[1];
    return true;
}

static void lorenz_start(double *x) {
    for (int i = 0; i < SITES; i++)
        x[i] = i * i % 11 - 3;
}

static bool lorenz(double t, const double *restrict x, double *restrict f) {
    const int last = SITES - 1;
    f[0] = (x[1] - x[last - 1]) * x[last] - x[0] + 8;
    f[1] = (x[2] - x[last]) * x[0] - x[1] + 8;
    for (int i = 2; i < last; i++)
        f[i] = (x[i + 1] - x[i - 2]) * x[i - 1] - x[i] + 8;
    f[last] = (x[0] - x[last - 2]) * x[last - 1] - x[last] + 8;
    return true;
}

static const double kepler_end[] = {-1.2952662509874837, 0.40039389637925143, -0.6775390924708296,
                                    -0.12708381542784492};
static const double rigid_body_end[] = {0.3805729943398324, 0.9247508832000183, 0.9623584259252885};
static const double lorenz_end[] = {
    7.776654770266735,   7.872367129952054,   -3.9646136336989657, 4.21099104802718,
    8.039876662590826,   7.571049289717929,   2.208199916178936,   -0.6153323506521743,
    3.6963625181744244,  -0.5244845032818968, -1.1043690068827163, -0.7960841040868735,
    8.531248576538681,   5.823090520396603,   -5.75260385690943,   2.149528223677679,
    5.513602906504713,   7.329921798224762,   3.022932533316077,   0.9355044061719139,
    -0.7930782663476977, -1.1462684058745647, 0.5983846450907538,  11.387366285864204,
    3.723703006610701,   -2.458781611785425,  2.975680421682196,   8.998226677008262,
    4.411570695566378,   -0.9018034055971743, 3.8243858473847068,  0.5516451924400655,
    -1.3836859597433213, 1.1338743151356465,  8.270266693657968,   -1.4241017856797549,
    0.615703137018909,   0.3345154404548722,  -1.4477036943909127, -2.51956854339735};

static const Problem kepler_problem = {OWN_PROBLEM("kepler", kepler_end), .kind = PROBLEM_NONSTIFF,
                                       .atol_factor = 1, .digits = 13,
                                       .source = "Kepler's equation"};
static const Problem rigid_body_problem = {OWN_PROBLEM("rigid-body", rigid_body_end),
                                           .kind = PROBLEM_NONSTIFF, .atol_factor = 1, .digits = 14,
                                           .source = "Jacobi's sn, cn and dn"};
static const Problem lorenz_problem = {OWN_PROBLEM("lorenz-96", lorenz_end),
                                       .kind = PROBLEM_NONSTIFF, .atol_factor = 1, .digits = 15,
                                       .source = "Taylor series of orders 30 and 40 in 50 digits"};

static const Case cases[] = {
    {.name = "kepler",
     .problem = &kepler_problem,
     .size = 4,
     .final_time = 20,
     .start = (const double[]){0.1, 0, 0, 4.358898943540674},
     .rhs = kepler},
    {.name = "rigid-body",
     .problem = &rigid_body_problem,
     .size = 3,
     .final_time = 60,
     .start = (const double[]){0, 1, 1},
     .rhs = rigid_body},
    {.name = "lorenz-96",
     .problem = &lorenz_problem,
     .size = SITES,
     .final_time = 2,
     .fill_start = lorenz_start,
     .rhs = lorenz},
};

const Group unseen_nonstiff_group = {"unseen non-stiff", cases, COUNT(cases)};

/* Stiff problems outside the standard set: an oscillating circuit, scales down to 1e-20, index 2,
 * and a sparse Jacobian that is no band. Their run files say more. */
#include <math.h>

#include "tests/bench/case.h"

enum { RING_SIZE = 15, DIODES = 4, CUSP_CELLS = 32, CUSP_SIZE = 3 * CUSP_CELLS };

/* The reciprocals of the ring modulator's capacitances and inductances. */
static const double per_c = 1 / 1.6e-8, per_cs = 1 / 2e-12, per_cp = 1 / 1e-8;
static const double per_lh = 1 / 4.45, per_ls1 = 1 / 2e-3, per_ls2 = 1 / 5e-4;
static const double diode_gamma = 40.67286402e-9, diode_delta = 17.7493332;

/* The voltage over a diode is the sum of sign * state over three states, of which the last has the
 * carrier added. Its current leaves those states with the same signs. */
static const struct {
    int states[3];
    double signs[3];
} diodes[DIODES] = {{{2, 4, 6}, {1, -1, -1}},
                    {{3, 5, 6}, {-1, 1, -1}},
                    {{3, 4, 6}, {1, 1, 1}},
                    {{2, 5, 6}, {-1, -1, 1}}};
static const double diode_loads[3] = {1 / 2e-12, 1 / 2e-12, 1 / 1e-8};

static double carrier(double t) {
    return 2 * sin(20000 * M_PI * t);
}

static inline double diode_exponent(int d, const double *x, double drive) {
    const int *states = diodes[d].states;
    const double *signs = diodes[d].signs;
    return diode_delta *
           (signs[0] * x[states[0]] + signs[1] * x[states[1]] + signs[2] * (x[6] + drive));
}

static bool ring(double t, const double *restrict x, double *restrict f) {
    const double drive = carrier(t);
    double q[DIODES];
    for (int d = 0; d < DIODES; d++) {
        const double exponent = diode_exponent(d, x, drive);
        if (exponent > 300)
            return false;
        q[d] = diode_gamma * (exp(exponent) - 1);
    }
    f[0] = per_c * (x[7] + 0.5 * (x[10] - x[9]) + x[13] - 4e-5 * x[0]);
    f[1] = per_c * (x[8] + 0.5 * (x[12] - x[11]) + x[14] - 4e-5 * x[1]);
    f[2] = per_cs * (x[9] - q[0] + q[3]);
    f[3] = per_cs * (-x[10] + q[1] - q[2]);
    f[4] = per_cs * (x[11] + q[0] - q[2]);
    f[5] = per_cs * (-x[12] - q[1] + q[3]);
    f[6] = per_cp * (-0.02 * x[6] + q[0] + q[1] - q[2] - q[3]);
    f[7] = -per_lh * x[0];
    f[8] = -per_lh * x[1];
    f[9] = per_ls2 * (0.5 * x[0] - x[2] - 17.3 * x[9]);
    f[10] = per_ls2 * (-0.5 * x[0] + x[3] - 17.3 * x[10]);
    f[11] = per_ls2 * (0.5 * x[1] - x[4] - 17.3 * x[11]);
    f[12] = per_ls2 * (-0.5 * x[1] + x[5] - 17.3 * x[12]);
    f[13] = per_ls1 * (-x[0] + 0.5 * sin(2000 * M_PI * t) - 86.3 * x[13]);
    f[14] = per_ls1 * (-x[1] - 636.3 * x[14]);
    return true;
}

static Entry *ring_jacobian(double t, const double *x, Entry *out) {
    for (int side = 0; side < 2; side++) {
        const Entry transformer[] = {
            {side, side, -4e-5 * per_c}, {side, 7 + side, per_c},
            {side, 13 + side, per_c},    {7 + side, side, -per_lh},
            {13 + side, side, -per_ls1}, {13 + side, 13 + side, -(side ? 636.3 : 86.3) * per_ls1}};
        out = entries_append(out, transformer, COUNT(transformer));
    }
    for (int k = 0; k < 4; k++) {
        const double sign = k % 2 ? -1 : 1;
        const Entry winding[] = {{k / 2, 9 + k, -0.5 * sign * per_c},
                                 {2 + k, 9 + k, sign * per_cs},
                                 {9 + k, k / 2, 0.5 * sign * per_ls2},
                                 {9 + k, 2 + k, -sign * per_ls2},
                                 {9 + k, 9 + k, -17.3 * per_ls2}};
        out = entries_append(out, winding, COUNT(winding));
    }
    *out++ = (Entry){6, 6, -0.02 * per_cp};
    const double drive = carrier(t);
    for (int d = 0; d < DIODES; d++) {
        const double slope = diode_gamma * diode_delta * exp(diode_exponent(d, x, drive));
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                *out++ = (Entry){diodes[d].states[i], diodes[d].states[j],
                                 -diode_loads[i] * diodes[d].signs[i] * diodes[d].signs[j] * slope};
    }
    return out;
}

static void ring_time_derivative(double t, const double *x, double *out) {
    const double drive = carrier(t), drive_rate = 40000 * M_PI * cos(20000 * M_PI * t);
    for (int i = 0; i < RING_SIZE; i++)
        out[i] = 0;
    out[13] = per_ls1 * 1000 * M_PI * cos(2000 * M_PI * t);
    for (int d = 0; d < DIODES; d++) {
        const double slope = diode_gamma * diode_delta * exp(diode_exponent(d, x, drive));
        for (int i = 0; i < 3; i++)
            out[diodes[d].states[i]] -=
                diode_loads[i] * diodes[d].signs[i] * diodes[d].signs[2] * slope * drive_rate;
    }
}

static bool e5(double t, const double *restrict x, double *restrict f) {
    const double decay = 7.89e-10 * x[0], capture = 1.1e7 * x[0] * x[2];
    f[0] = -decay - capture;
    f[1] = decay - 1.13e9 * x[1] * x[2];
    f[3] = capture - 1130 * x[3];
    f[2] = f[1] - f[3];
    return true;
}

static Entry *e5_jacobian(double t, const double *x, Entry *out) {
    const double a = 7.89e-10, b0 = 1.1e7 * x[2], b2 = 1.1e7 * x[0];
    const double m1 = 1.13e9 * x[2], m2 = 1.13e9 * x[1];
    const Entry entries[] = {{0, 0, -a - b0}, {0, 2, -b2},    {1, 0, a},   {1, 1, -m1},
                             {1, 2, -m2},     {2, 0, a - b0}, {2, 1, -m1}, {2, 2, -m2 - b2},
                             {2, 3, 1130},    {3, 0, b0},     {3, 2, b2},  {3, 3, -1130}};
    return entries_append(out, entries, COUNT(entries));
}

static bool pendulum(double t, const double *restrict x, double *restrict f) {
    f[0] = x[2] - x[5] * x[0];
    f[1] = x[3] - x[5] * x[1];
    f[2] = -x[4] * x[0];
    f[3] = -x[4] * x[1] - 1;
    f[4] = x[0] * x[2] + x[1] * x[3];
    f[5] = x[0] * x[0] + x[1] * x[1] - 1;
    return true;
}

static Entry *pendulum_jacobian(double t, const double *x, Entry *out) {
    for (int p = 0; p < 2; p++) {
        const int v = p + 2;
        const Entry entries[] = {{p, v, 1},     {p, p, -x[5]}, {p, 5, -x[p]}, {v, p, -x[4]},
                                 {v, 4, -x[p]}, {4, p, x[v]},  {4, v, x[p]},  {5, p, 2 * x[p]}};
        out = entries_append(out, entries, COUNT(entries));
    }
    return out;
}

static const double cusp_diffusion = CUSP_CELLS * CUSP_CELLS / 144.0;

static void cusp_start(double *x) {
    for (int i = 0; i < CUSP_CELLS; i++) {
        x[3 * i] = 0;
        x[3 * i + 1] = -2 * cos(2 * M_PI * (i + 1) / CUSP_CELLS);
        x[3 * i + 2] = 2 * sin(2 * M_PI * (i + 1) / CUSP_CELLS);
    }
}

static bool cusp(double t, const double *restrict x, double *restrict f) {
    const int last = CUSP_SIZE - 3;
    for (int k = 3; k < last; k++)
        f[k] = cusp_diffusion * (x[k - 3] - 2 * x[k] + x[k + 3]);
    for (int k = 0; k < 3; k++) {
        f[k] = cusp_diffusion * (x[last + k] - 2 * x[k] + x[k + 3]);
        f[last + k] = cusp_diffusion * (x[last + k - 3] - 2 * x[last + k] + x[k]);
    }
    for (int k = 0; k < CUSP_SIZE; k += 3) {
        const double y = x[k], a = x[k + 1], b = x[k + 2];
        const double u = (y - 0.7) * (y - 1.3), v = u / (u + 0.1);
        f[k] -= 1e4 * (y * (y * y + a) + b);
        f[k + 1] += b + 0.07 * v;
        f[k + 2] += (1 - a * a) * b - a - 0.4 * y + 0.035 * v;
    }
    return true;
}

static Entry *cusp_jacobian(double t, const double *x, Entry *out) {
    for (int k = 0; k < CUSP_SIZE; k += 3) {
        const double y = x[k], a = x[k + 1], b = x[k + 2], outflow = 2 * cusp_diffusion;
        const double below = (y - 0.7) * (y - 1.3) + 0.1, slope = 0.2 * (y - 1) / (below * below);
        const Entry block[] = {{k, k, -1e4 * (3 * y * y + a) - outflow},
                               {k, k + 1, -1e4 * y},
                               {k, k + 2, -1e4},
                               {k + 1, k, 0.07 * slope},
                               {k + 1, k + 1, -outflow},
                               {k + 1, k + 2, 1},
                               {k + 2, k, 0.035 * slope - 0.4},
                               {k + 2, k + 1, -2 * a * b - 1},
                               {k + 2, k + 2, 1 - a * a - outflow}};
        out = entries_append(out, block, COUNT(block));
    }
    for (int k = 0; k < CUSP_SIZE; k++) {
        *out++ = (Entry){k, (k + 3) % CUSP_SIZE, cusp_diffusion};
        *out++ = (Entry){(k + 3) % CUSP_SIZE, k, cusp_diffusion};
    }
    return out;
}

static const double ring_end[] = {0.2685855388947,     0.1974075772791,    0.3955222206262,
                                  -0.2630142497176,    -0.2916097609033,   0.3669267094373,
                                  0.1110109900408,     -2.78448971486e-06, -9.69692180774e-07,
                                  0.001123586825841,   0.0004060437201349, -0.001122031164607,
                                  -0.0004075993813678, 0.0003936718661245, -0.0003068756788251};
static const double e5_end[] = {4.71503336292e-10, 1.81888958601e-14, 1.8188812377e-14,
                                8.34840202952e-20};
static const double pendulum_end[] = {-0.8115864461913038, -0.5842323513453958, -0.6315291490650176,
                                      0.8772887988410694,  1.752697054036187,   0};
static const double cusp_end[] = {
    -1.335038235173,   -0.1419206612998, 2.189999851123,    -1.290165517137,  0.2922105132421,
    2.524498007954,    -1.206268463249,  0.7028760028044,   2.603037671958,   -1.081173370723,
    1.054547339699,    2.403900155664,   -0.9225514772136,  1.326991956338,   2.009305096775,
    -0.7430498185219,  1.516881284522,   1.53725633919,     -0.5552010770728, 1.632603197057,
    1.077437487481,    -0.3691583630659, 1.687674223257,    0.673204001909,   -0.1926715937951,
    1.695724385342,    0.3337584795355,  -0.03061593183617, 1.667262708083,   0.05097869824385,
    0.1175135848757,   1.607508563419,   -0.1906047489148,  0.2598989612445,  1.514823442341,
    -0.4113237873182,  0.4118090296725,  1.379804789392,    -0.6381217449469, 0.5904413462305,
    1.185589061664,    -0.9059459971512, 0.8037417784145,   0.910756427168,   -1.251345457775,
    1.037877442048,    0.5450366267436,  -1.683821753688,   1.239043542406,   0.1699813365068,
    -2.112958754095,   1.406385681621,   -0.235380986563,   -2.450796096862,  1.524334200774,
    -0.6334618560492,  -2.576413161519,  1.588649099728,    -0.9865822037951, -2.44216139427,
    1.60602235343,     -1.269240297385,  -2.104018859237,   1.588788794126,   -1.473056296838,
    -1.67012257173,    1.549115780474,   -1.603417743272,   -1.233609811985,  1.495889929838,
    -1.672805947347,   -0.8449762386219, 1.434154221021,    -1.695067644864,  -0.5187518416941,
    1.365334914988,    -1.681659890115,  -0.2491200546393,  1.286403800981,   -1.639285126097,
    -0.01998059615861, 1.184974025792,   -1.567910985926,   0.1940395399471,  1.011140518164,
    -1.455860565435,   0.4368436235438,  -1.349821324548,   -1.223845158571,  0.8090999080705,
    -1.355008974444,   -0.9261311103689, 1.232945832068,    -1.352261107347,  -0.5590706450462,
    1.716745798614};

static const Problem ring_problem = {
    OWN_PROBLEM("ring-modulator", ring_end), .kind = PROBLEM_STIFF, .atol_factor = 1, .digits = 10,
    .source = "GSL's bsimp and ARKODE's ESDIRK, which agree to 4e-11"};
static const Problem e5_problem = {OWN_PROBLEM("e5", e5_end), .kind = PROBLEM_STIFF,
                                   .atol_factor = 1e-20, .digits = 10, .source = "e5_source"};
static const Problem pendulum_problem = {
    OWN_PROBLEM("pendulum", pendulum_end), .kind = PROBLEM_DAE, .atol_factor = 1, .digits = 14,
    .source = "the closed form in Jacobi's elliptic functions"};
static const Problem cusp_problem = {OWN_PROBLEM("cusp", cusp_end), .kind = PROBLEM_STIFF,
                                     .atol_factor = 1, .digits = 11,
                                     .source = "GSL's rk8pd and IDA, which agree to 5e-13"};

static const Case cases[] = {
    {.name = "ring-modulator",
     .problem = &ring_problem,
     .size = RING_SIZE,
     .final_time = 1e-4,
     .slow = true,
     .start = (const double[RING_SIZE]){0},
     .rhs = ring,
     .jacobian = ring_jacobian,
     .time_derivative = ring_time_derivative},
    {.name = "e5",
     .problem = &e5_problem,
     .size = 4,
     .final_time = 1e7,
     .start = (const double[4]){1.76e-3},
     .rhs = e5,
     .jacobian = e5_jacobian},
    {.name = "pendulum",
     .problem = &pendulum_problem,
     .size = 6,
     .final_time = 10,
     .start = (const double[6]){1},
     .rhs = pendulum,
     .jacobian = pendulum_jacobian,
     .mass = (const Entry[]){{0, 0, 1}, {1, 1, 1}, {2, 2, 1}, {3, 3, 1}},
     .mass_count = 4,
     .start_derivative = (const double[6]){[3] = -1},
     .multiplier_count = 2},
    {.name = "cusp",
     .problem = &cusp_problem,
     .size = CUSP_SIZE,
     .final_time = 1.1,
     .fill_start = cusp_start,
     .rhs = cusp,
     .jacobian = cusp_jacobian},
};

const Group unseen_stiff_group = {"unseen stiff", cases, COUNT(cases)};

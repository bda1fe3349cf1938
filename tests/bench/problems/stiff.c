/* The small stiff ODEs and DAEs among the standard problems. */
#include <math.h>

#include "tests/bench/case.h"

static bool robertson(double t, const double *restrict x, double *restrict f) {
    const double slow = 0.04 * x[0] - 1e4 * x[1] * x[2], fast = 3e7 * x[1] * x[1];
    f[0] = -slow;
    f[1] = slow - fast;
    f[2] = fast;
    return true;
}

/* The two rows that the ODE and the DAE share. */
static Entry *robertson_rows(const double *x, Entry *out) {
    const Entry entries[] = {{0, 0, -0.04},
                             {0, 1, 1e4 * x[2]},
                             {0, 2, 1e4 * x[1]},
                             {1, 0, 0.04},
                             {1, 1, -1e4 * x[2] - 6e7 * x[1]},
                             {1, 2, -1e4 * x[1]}};
    return entries_append(out, entries, COUNT(entries));
}

static Entry *robertson_jacobian(double t, const double *x, Entry *out) {
    *out++ = (Entry){2, 1, 6e7 * x[1]};
    return robertson_rows(x, out);
}

static bool robertson_dae(double t, const double *restrict x, double *restrict f) {
    robertson(t, x, f);
    f[2] = x[0] + x[1] + x[2] - 1;
    return true;
}

static Entry *robertson_dae_jacobian(double t, const double *x, Entry *out) {
    for (int column = 0; column < 3; column++)
        *out++ = (Entry){2, column, 1};
    return robertson_rows(x, out);
}

static bool vanderpol(double t, const double *restrict x, double *restrict f) {
    f[0] = x[1];
    f[1] = 1e6 * ((1 - x[0] * x[0]) * x[1] - x[0]);
    return true;
}

static Entry *vanderpol_jacobian(double t, const double *x, Entry *out) {
    *out++ = (Entry){0, 1, 1};
    *out++ = (Entry){1, 0, -1e6 * (2 * x[0] * x[1] + 1)};
    *out++ = (Entry){1, 1, 1e6 * (1 - x[0] * x[0])};
    return out;
}

static bool hires(double t, const double *restrict x, double *restrict f) {
    const double bind = 280 * x[5] * x[7];
    f[0] = -1.71 * x[0] + 0.43 * x[1] + 8.32 * x[2] + 0.0007;
    f[1] = 1.71 * x[0] - 8.75 * x[1];
    f[2] = -10.03 * x[2] + 0.43 * x[3] + 0.035 * x[4];
    f[3] = 8.32 * x[1] + 1.71 * x[2] - 1.12 * x[3];
    f[4] = -1.745 * x[4] + 0.43 * (x[5] + x[6]);
    f[5] = -bind + 0.69 * (x[3] + x[6]) + 1.71 * x[4] - 0.43 * x[5];
    f[6] = bind - 1.81 * x[6];
    f[7] = -f[6];
    return true;
}

static Entry *hires_jacobian(double t, const double *x, Entry *out) {
    const double by5 = 280 * x[7], by7 = 280 * x[5];
    const Entry entries[] = {
        {0, 0, -1.71},  {0, 1, 0.43},        {0, 2, 8.32},  {1, 0, 1.71}, {1, 1, -8.75},
        {2, 2, -10.03}, {2, 3, 0.43},        {2, 4, 0.035}, {3, 1, 8.32}, {3, 2, 1.71},
        {3, 3, -1.12},  {4, 4, -1.745},      {4, 5, 0.43},  {4, 6, 0.43}, {5, 3, 0.69},
        {5, 4, 1.71},   {5, 5, -by5 - 0.43}, {5, 6, 0.69},  {5, 7, -by7}, {6, 5, by5},
        {6, 6, -1.81},  {6, 7, by7},         {7, 5, -by5},  {7, 6, 1.81}, {7, 7, -by7}};
    return entries_append(out, entries, COUNT(entries));
}

static const double oregon_s = 77.27, oregon_q = 8.375e-6, oregon_w = 0.161;

static bool oregonator(double t, const double *restrict x, double *restrict f) {
    f[0] = oregon_s * (x[1] + x[0] * (1 - oregon_q * x[0] - x[1]));
    f[1] = (x[2] - (1 + x[0]) * x[1]) * (1 / oregon_s);
    f[2] = oregon_w * (x[0] - x[2]);
    return true;
}

static Entry *oregonator_jacobian(double t, const double *x, Entry *out) {
    const double s = oregon_s, r = 1 / oregon_s;
    const Entry entries[] = {{0, 0, s * (1 - 2 * oregon_q * x[0] - x[1])},
                             {0, 1, s * (1 - x[0])},
                             {1, 0, -r * x[1]},
                             {1, 1, -r * (1 + x[0])},
                             {1, 2, r},
                             {2, 0, oregon_w},
                             {2, 2, -oregon_w}};
    return entries_append(out, entries, COUNT(entries));
}

/* Species count from 1, as in the run file; 0 is none. */
typedef struct Reaction {
    double rate;
    int reactants[2], products[3];
} Reaction;

static const Reaction reactions[] = {
    {0.35, {1}, {2, 3}},       {26.6, {2, 4}, {1}},      {12300, {5, 2}, {1, 6}},
    {8.6e-4, {7}, {5, 5, 8}},  {8.2e-4, {7}, {8}},       {15000, {7, 6}, {5, 8}},
    {1.3e-4, {9}, {5, 8, 10}}, {24000, {9, 6}, {11}},    {16500, {11, 2}, {1, 10, 12}},
    {9000, {11, 1}, {13}},     {0.022, {13}, {1, 11}},   {12000, {10, 2}, {1, 14}},
    {1.88, {14}, {5, 7}},      {16300, {1, 6}, {15}},    {4.8e6, {3}, {4}},
    {3.5e-4, {4}, {16}},       {0.0175, {4}, {3}},       {1e8, {16}, {6, 6}},
    {4.44e11, {16}, {3}},      {1240, {17, 6}, {5, 18}}, {2.1, {19}, {2}},
    {5.78, {19}, {1, 3}},      {0.0474, {1, 4}, {19}},   {1780, {19, 1}, {20}},
    {3.12, {20}, {1, 19}}};

/* Unrolled, the table folds into straight-line code. */
static bool pollution(double t, const double *restrict x, double *restrict f) {
    double sum[21] = {0};
#pragma GCC unroll 25
    for (int k = 0; k < COUNT(reactions); k++) {
        const int *in = reactions[k].reactants, *made = reactions[k].products;
        const double flow = reactions[k].rate * x[in[0] - 1] * (in[1] ? x[in[1] - 1] : 1);
        sum[in[0]] -= flow;
        sum[in[1]] -= flow;
        sum[made[0]] += flow;
        sum[made[1]] += flow;
        sum[made[2]] += flow;
    }
#pragma GCC unroll 20
    for (int i = 0; i < 20; i++)
        f[i] = sum[i + 1];
    return true;
}

static Entry *pollution_jacobian(double t, const double *x, Entry *out) {
#pragma GCC unroll 25
    for (int k = 0; k < COUNT(reactions); k++) {
        const int *in = reactions[k].reactants, *made = reactions[k].products;
        for (int by = 0; by < 2 && in[by]; by++) {
            const double slope = reactions[k].rate * (in[1] ? x[in[1 - by] - 1] : 1);
            for (int i = 0; i < 2 && in[i]; i++)
                *out++ = (Entry){in[i] - 1, in[by] - 1, -slope};
            for (int i = 0; i < 3 && made[i]; i++)
                *out++ = (Entry){made[i] - 1, in[by] - 1, slope};
        }
    }
    return out;
}

static bool akzo(double t, const double *restrict x, double *restrict f) {
    if (x[1] <= 0)
        return false;
    const double root = sqrt(x[1]), square = x[0] * x[0];
    const double r1 = 18.7 * square * square * root, r4 = 0.09 * x[0] * x[3] * x[3];
    const double r23 = 0.58 * x[2] * x[3] - 0.58 / 34.4 * x[0] * x[4];
    const double r5 = 0.42 * x[5] * x[5] * root;
    f[0] = -2 * r1 + r23 - r4;
    f[1] = -0.5 * (r1 + r5) - r4 + 3.3 * (0.9 / 737 - x[1]);
    f[2] = r1 - r23;
    f[3] = -r23 - 2 * r4;
    f[4] = r23 + r5;
    f[5] = 115.83 * x[0] * x[3] - x[5];
    return true;
}

static Entry *akzo_jacobian(double t, const double *x, Entry *out) {
    const double root = sqrt(x[1]), half = 0.5 / root, cube = 18.7 * x[0] * x[0] * x[0];
    /* The gradients of r1, r2 - r3, r4 and r5, by the states that their digits name. */
    const double a0 = 4 * cube * root, a1 = cube * x[0] * half;
    const double b0 = -0.58 / 34.4 * x[4], b2 = 0.58 * x[3], b3 = 0.58 * x[2];
    const double b4 = -0.58 / 34.4 * x[0];
    const double c0 = 0.09 * x[3] * x[3], c3 = 0.18 * x[0] * x[3];
    const double d1 = 0.42 * x[5] * x[5] * half, d5 = 0.84 * x[5] * root;
    const Entry entries[] = {{0, 0, -2 * a0 + b0 - c0},
                             {0, 1, -2 * a1},
                             {0, 2, b2},
                             {0, 3, b3 - c3},
                             {0, 4, b4},
                             {1, 0, -0.5 * a0 - c0},
                             {1, 1, -0.5 * (a1 + d1) - 3.3},
                             {1, 3, -c3},
                             {1, 5, -0.5 * d5},
                             {2, 0, a0 - b0},
                             {2, 1, a1},
                             {2, 2, -b2},
                             {2, 3, -b3},
                             {2, 4, -b4},
                             {3, 0, -b0 - 2 * c0},
                             {3, 2, -b2},
                             {3, 3, -b3 - 2 * c3},
                             {3, 4, -b4},
                             {4, 0, b0},
                             {4, 1, d1},
                             {4, 2, b2},
                             {4, 3, b3},
                             {4, 4, b4},
                             {4, 5, d5},
                             {5, 0, 115.83 * x[3]},
                             {5, 3, 115.83 * x[0]},
                             {5, 5, -1}};
    return entries_append(out, entries, COUNT(entries));
}

static const double conductance = 1 / 9000.0, per_volt = 1 / 0.026;

static bool transistor(double t, const double *restrict x, double *restrict f) {
    f[0] = (0.1 * sin(200 * M_PI * t) - x[0]) * 1e-3;
    for (int base = 1; base <= 4; base += 3) {
        const double exponent = (x[base] - x[base + 1]) * per_volt;
        if (exponent > 300)
            return false;
        const double current = 1e-6 * (exp(exponent) - 1);
        f[base] = (6 - 2 * x[base]) * conductance - 0.01 * current;
        f[base + 1] = current - x[base + 1] * conductance;
        f[base + 2] = (6 - x[base + 2]) * conductance - 0.99 * current;
    }
    f[7] = -x[7] * conductance;
    return true;
}

static Entry *transistor_jacobian(double t, const double *x, Entry *out) {
    *out++ = (Entry){0, 0, -1e-3};
    for (int base = 1; base <= 4; base += 3) {
        const int emitter = base + 1, collector = base + 2;
        const double slope = 1e-6 * per_volt * exp((x[base] - x[emitter]) * per_volt);
        *out++ = (Entry){base, base, -2 * conductance - 0.01 * slope};
        *out++ = (Entry){base, emitter, 0.01 * slope};
        *out++ = (Entry){emitter, base, slope};
        *out++ = (Entry){emitter, emitter, -slope - conductance};
        *out++ = (Entry){collector, base, -0.99 * slope};
        *out++ = (Entry){collector, emitter, 0.99 * slope};
        *out++ = (Entry){collector, collector, -conductance};
    }
    *out++ = (Entry){7, 7, -conductance};
    return out;
}

static const Entry capacitors[] = {{0, 0, 1e-6},  {0, 1, -1e-6}, {1, 0, -1e-6}, {1, 1, 1e-6},
                                   {2, 2, 2e-6},  {3, 3, 3e-6},  {3, 4, -3e-6}, {4, 3, -3e-6},
                                   {4, 4, 3e-6},  {5, 5, 4e-6},  {6, 6, 5e-6},  {6, 7, -5e-6},
                                   {7, 6, -5e-6}, {7, 7, 5e-6}};
static const Entry ones[] = {{0, 0, 1}, {1, 1, 1}, {2, 2, 1}, {3, 3, 1}, {4, 4, 1}};

static const Case cases[] = {
    {.name = "robertson",
     .size = 3,
     .final_time = 1e11,
     .start = (const double[]){1, 0, 0},
     .rhs = robertson,
     .jacobian = robertson_jacobian},
    {.name = "vanderpol",
     .size = 2,
     .final_time = 2,
     .start = (const double[]){2, 0},
     .rhs = vanderpol,
     .jacobian = vanderpol_jacobian},
    {.name = "hires",
     .size = 8,
     .final_time = 321.8122,
     .start = (const double[8]){1, [7] = 0.0057},
     .rhs = hires,
     .jacobian = hires_jacobian},
    {.name = "oregonator",
     .size = 3,
     .final_time = 360,
     .start = (const double[]){1, 2, 3},
     .rhs = oregonator,
     .jacobian = oregonator_jacobian},
    {.name = "pollution",
     .size = 20,
     .final_time = 60,
     .start = (const double[20]){0, 0.2, 0, 0.04, 0, 0, 0.1, 0.3, 0.01, [16] = 0.007},
     .rhs = pollution,
     .jacobian = pollution_jacobian},
    {.name = "robertson-dae",
     .size = 3,
     .final_time = 1e11,
     .start = (const double[]){1, 0, 0},
     .rhs = robertson_dae,
     .jacobian = robertson_dae_jacobian,
     .mass = ones,
     .mass_count = 2,
     .start_derivative = (const double[]){-0.04, 0.04, 0}},
    {.name = "akzo",
     .size = 6,
     .final_time = 180,
     .start = (const double[]){0.444, 0.00123, 0, 0.007, 0, 0.35999964},
     .rhs = akzo,
     .jacobian = akzo_jacobian,
     .mass = ones,
     .mass_count = 5,
     .start_derivative =
         (const double[]){-0.050976817652165766, -0.013729322308134244, 0.025487429806082883,
                          -3.91608e-6, 0.0019090002227229194, -0.041533911719154125}},
    {.name = "transistor",
     .size = 8,
     .final_time = 0.2,
     .start = (const double[]){0, 3, 3, 6, 3, 3, 6, 0},
     .rhs = transistor,
     .jacobian = transistor_jacobian,
     .mass = capacitors,
     .mass_count = COUNT(capacitors),
     .start_derivative =
         (const double[]){51.33927651718072, 51.33927651718072, -166.66666666666666,
                          -24.97032851540633, -24.97032851540633, -83.33333333333333,
                          -10.000276402456338, -10.000276402456338}},
};

const Group stiff_group = {"stiff", cases, COUNT(cases)};

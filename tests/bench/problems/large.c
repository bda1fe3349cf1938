/* The standard problems on grids. The Brusselators keep u and v of a point side by side. */
#include <math.h>

#include "tests/bench/case.h"

enum { LINE = 500, SIDE = 64, ROW = 2 * SIDE, CELLS = 1000000 };

static const double line_diffusion = (LINE + 1.0) * (LINE + 1.0) / 50;
static const double plane_diffusion = 0.1 * SIDE * SIDE;

/* The 2 by 2 block of the point whose u is state k. */
static Entry *reaction_block(const double *x, int k, double b, double outflow, Entry *out) {
    const double by_u = 2 * x[k] * x[k + 1], by_v = x[k] * x[k];
    *out++ = (Entry){k, k, by_u - (b + 1) - outflow};
    *out++ = (Entry){k, k + 1, by_v};
    *out++ = (Entry){k + 1, k, b - by_u};
    *out++ = (Entry){k + 1, k + 1, -by_v - outflow};
    return out;
}

static void line_start(double *x) {
    for (int i = 0; i < LINE; i++) {
        x[2 * i] = 1 + 0.5 * sin(2 * M_PI * (i + 1) / (LINE + 1));
        x[2 * i + 1] = 3;
    }
}

static inline void line_point(const double *left, const double *x, const double *right, double *f) {
    const double u = x[0], v = x[1], reaction = u * u * v;
    f[0] = 1 + reaction - 4 * u + line_diffusion * (left[0] - 2 * u + right[0]);
    f[1] = 3 * u - reaction + line_diffusion * (left[1] - 2 * v + right[1]);
}

static bool line(double t, const double *restrict x, double *restrict f) {
    const double boundary[] = {1, 3};
    const int last = 2 * LINE - 2;
    line_point(boundary, x, x + 2, f);
    for (int k = 2; k < last; k += 2)
        line_point(x + k - 2, x + k, x + k + 2, f + k);
    line_point(x + last - 2, x + last, boundary, f + last);
    return true;
}

static Entry *line_jacobian(double t, const double *x, Entry *out) {
    for (int k = 0; k < 2 * LINE; k += 2)
        out = reaction_block(x, k, 3, 2 * line_diffusion, out);
    for (int k = 2; k < 2 * LINE; k++) {
        *out++ = (Entry){k, k - 2, line_diffusion};
        *out++ = (Entry){k - 2, k, line_diffusion};
    }
    return out;
}

/* The constant terms of u', which are known once the initial state has been asked for. */
static double plane_source[SIDE * SIDE];

static void plane_start(double *x) {
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            const double p = (double)i / SIDE, q = (double)j / SIDE;
            x[j * ROW + 2 * i] = 22 * q * pow(1 - q, 1.5);
            x[j * ROW + 2 * i + 1] = 27 * p * pow(1 - p, 1.5);
            plane_source[j * SIDE + i] =
                1 + 5 * exp(-100 * ((p - 0.3) * (p - 0.3) + (q - 0.6) * (q - 0.6)));
        }
}

/* Row j of the periodic diffusion of w. */
static inline void diffuse_row(const double *restrict w, int j, double *restrict out) {
    const double *row = w + j * ROW;
    const double *below = w + (j + SIDE - 1) % SIDE * ROW, *above = w + (j + 1) % SIDE * ROW;
    for (int k = 2; k < ROW - 2; k++)
        out[k] = plane_diffusion * (row[k - 2] + row[k + 2] + below[k] + above[k] - 4 * row[k]);
    for (int edge = -2; edge < 2; edge++) {
        const int k = (edge + ROW) % ROW;
        const double beside = row[(k + ROW - 2) % ROW] + row[(k + 2) % ROW];
        out[k] = plane_diffusion * (beside + below[k] + above[k] - 4 * row[k]);
    }
}

static bool plane(double t, const double *restrict x, double *restrict f) {
    for (int j = 0; j < SIDE; j++) {
        diffuse_row(x, j, f + j * ROW);
        for (int point = j * SIDE; point < (j + 1) * SIDE; point++) {
            const double u = x[2 * point], reaction = u * u * x[2 * point + 1];
            f[2 * point] += plane_source[point] + reaction - 4.4 * u;
            f[2 * point + 1] += 3.4 * u - reaction;
        }
    }
    return true;
}

static void plane_times(const double *x, const double *restrict v, double *restrict out) {
    for (int j = 0; j < SIDE; j++) {
        diffuse_row(v, j, out + j * ROW);
        for (int k = j * ROW; k < (j + 1) * ROW; k += 2) {
            const double reaction = x[k] * (2 * x[k + 1] * v[k] + x[k] * v[k + 1]);
            out[k] += reaction - 4.4 * v[k];
            out[k + 1] += 3.4 * v[k] - reaction;
        }
    }
}

static Entry *plane_jacobian(double t, const double *x, Entry *out) {
    const int size = SIDE * ROW;
    for (int k = 0; k < size; k += 2)
        out = reaction_block(x, k, 3.4, 4 * plane_diffusion, out);
    for (int k = 0; k < size; k++) {
        const int right = k / ROW * ROW + (k + 2) % ROW, above = (k + ROW) % size;
        *out++ = (Entry){k, right, plane_diffusion};
        *out++ = (Entry){right, k, plane_diffusion};
        *out++ = (Entry){k, above, plane_diffusion};
        *out++ = (Entry){above, k, plane_diffusion};
    }
    return out;
}

static void advection_start(double *x) {
    for (int i = 0; i < CELLS; i++)
        x[i] = sin(2 * M_PI / 1000 * (i % 1000));
}

static bool advection(double t, const double *restrict x, double *restrict f) {
    f[0] = CELLS * (x[CELLS - 1] - x[0]);
    for (int i = 1; i < CELLS; i++)
        f[i] = CELLS * (x[i - 1] - x[i]);
    return true;
}

static const Case cases[] = {
    {.name = "brusselator-1d",
     .size = 2 * LINE,
     .final_time = 10,
     .fill_start = line_start,
     .rhs = line,
     .jacobian = line_jacobian},
    {.name = "brusselator-2d",
     .size = SIDE * ROW,
     .final_time = 11.5,
     .slow = true,
     .fill_start = plane_start,
     .rhs = plane,
     .jacobian = plane_jacobian,
     .jacobian_times = plane_times},
};

const Group large_group = {"large", cases, COUNT(cases)};

const Case advection_case = {.name = "advection-1d",
                             .size = CELLS,
                             .final_time = 5e-5,
                             .fill_start = advection_start,
                             .rhs = advection};

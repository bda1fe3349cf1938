/* The natural cubic spline. With h_i = t_{i+1} - t_i, its second derivatives solve A m = 6 D x:
 *
 *   h_{i-1} m_{i-1} + 2 (h_{i-1} + h_i) m_i + h_i m_{i+1}
 *       = 6 ((x_{i+1} - x_i) / h_i - (x_i - x_{i-1}) / h_{i-1}),      m = 0 at both ends.
 *
 * At the fraction b = 1 - a of interval k its value is a x_k + b x_{k+1} + c.m / 6, with
 * c_k = (a^3 - a) h_k^2 and c_{k+1} = (b^3 - b) h_k^2. A is symmetric, so c.m / 6 = (D^T y).x with
 * A y = c: one scalar solve gives a weight for each node, and no vector is stored.
 *
 * The diagonal of A is twice the rest of its row, so the effect of an end condition at least halves
 * from node to node. Beyond as many nodes as a double has bits it is lost in rounding. */
#include <float.h>
#include <math.h>

#include "interp/interpolator.h"

enum { REACH = DBL_MANT_DIG, WINDOW = 2 * REACH + 2 };

/* Solves A y = c in place by elimination, with times in units of `unit`. */
static void solve(const Node *nodes, int count, double unit, double *y) {
    double upper[WINDOW] = {0};
    y[0] = y[count - 1] = 0;
    for (int i = 1; i < count - 1; i++) {
        const double before = (nodes[i].t - nodes[i - 1].t) / unit;
        const double after = (nodes[i + 1].t - nodes[i].t) / unit;
        const double pivot = 2 * (before + after) - before * upper[i - 1];
        upper[i] = after / pivot;
        y[i] = (y[i] - before * y[i - 1]) / pivot;
    }
    for (int i = count - 2; i > 0; i--)
        y[i] -= upper[i] * y[i + 1];
}

/* Adds each node's share in the value at t to `weights`. */
static void weigh_nodes(const Node *nodes, int count, int interval, double t, double *weights) {
    const double unit = nodes[interval + 1].t - nodes[interval].t;
    const double b = node_fraction(&nodes[interval], t), a = 1 - b;
    double y[WINDOW] = {0};
    y[interval] = a * (a * a - 1);
    y[interval + 1] = b * (b * b - 1);
    solve(nodes, count, unit, y);
    weights[interval] += a;
    weights[interval + 1] += b;
    for (int i = 0; i < count - 1; i++) {
        const double slope = (y[i + 1] - y[i]) * (unit / (nodes[i + 1].t - nodes[i].t));
        weights[i] += slope;
        weights[i + 1] -= slope;
    }
}

static void evaluate(Interpolator *interpolator, const Node *nodes, int count, int interval,
                     double t, Vector *x) {
    const int first = interval > REACH ? interval - REACH : 0;
    const int end = count - interval - 2 > REACH ? interval + 2 + REACH : count;
    double weights[WINDOW] = {0};
    weigh_nodes(nodes + first, end - first, interval - first, t, weights);

    const Vector *sum = NULL;
    for (int i = first; i < end; sum = x) {
        Combination batch = {0};
        for (; i < end && batch.count < MAX_TERMS; i++)
            combination_append(&batch, 1, &weights[i - first], &nodes[i].x);
        combination_apply(interpolator->space, x, sum, 1, &batch);
    }
}

const InterpolatorKind spline_interpolator = {
    .part = {.name = "Cubic Spline Interpolator",
             .help = "The natural cubic spline through the states of all nodes; on two nodes, the "
                     "straight line. Its error is O(h^4), and O(h^2) near the ends."},
    .reach = REACH,
    .create = interpolator_create,
    .evaluate = evaluate,
};

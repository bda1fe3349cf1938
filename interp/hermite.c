#include "interp/interpolator.h"

static void evaluate(Interpolator *interpolator, const Node *nodes, int count, int interval,
                     double t, Vector *x) {
    (void)count;
    const Node *ends = &nodes[interval];
    const double h = ends[1].t - ends[0].t, theta = node_fraction(ends, t), rest = 1 - theta;
    const double weights[] = {rest * rest * (1 + 2 * theta), theta * theta * (1 + 2 * rest),
                              h * theta * rest * rest, -h * theta * theta * rest};
    Vector *const terms[] = {ends[0].x, ends[1].x, ends[0].xdot, ends[1].xdot};
    vector_combine(interpolator->space, x, NULL, 1, COUNT_OF(terms), weights, terms);
}

const InterpolatorKind hermite_interpolator = {
    .part = {.name = "Hermite Interpolator",
             .help = "The cubic through the states and derivatives of two nodes. Its error is "
                     "O(h^4)."},
    .create = interpolator_create,
    .evaluate = evaluate,
};

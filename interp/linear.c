#include "interp/interpolator.h"

static void evaluate(Interpolator *interpolator, const Node *nodes, int count, int interval,
                     double t, Vector *x) {
    (void)count;
    const Node *ends = &nodes[interval];
    const double theta = node_fraction(ends, t);
    vector_mix(interpolator->space, x, 1 - theta, ends[0].x, theta, ends[1].x);
}

const InterpolatorKind linear_interpolator = {
    .part = {.name = "Linear Interpolator",
             .help = "The straight line between two nodes. Its error is O(h^2)."},
    .create = interpolator_create,
    .evaluate = evaluate,
};

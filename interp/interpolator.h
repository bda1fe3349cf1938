/* The role of an interpolator: a curve through nodes. */
#ifndef INTERP_INTERPOLATOR_H
#define INTERP_INTERPOLATOR_H

#include "lib/vector.h"
#include "params/section.h"

typedef struct Node {
    double t;
    Vector *x, *xdot;
} Node;

typedef struct Interpolator Interpolator;

typedef struct InterpolatorKind {
    Part part;
    int reach; /* the nodes on either side of an interval's own two that shape the curve in it */
    /* Prepares for up to `capacity` nodes. */
    tactus_status (*create)(const struct InterpolatorKind *kind, Space *space, Section section,
                            int capacity, Interpolator **interpolator, tactus_error *error);
    /* The value at t, which lies between nodes[interval] and the next. The `count` times are
     * strictly monotonic, in either direction. */
    void (*evaluate)(Interpolator *interpolator, const Node *nodes, int count, int interval,
                     double t, Vector *x);
} InterpolatorKind;

/* The first member of every interpolator. */
struct Interpolator {
    InterpolatorKind kind;
    Space *space;
    Log log;
};

extern const InterpolatorKind linear_interpolator, hermite_interpolator, spline_interpolator;

/* Serves as `create` for a kind that keeps nothing. */
tactus_status interpolator_create(const InterpolatorKind *kind, Space *space, Section section,
                                  int capacity, Interpolator **interpolator, tactus_error *error);

/* How far t lies from a node to the next, from 0 to 1. */
static inline double node_fraction(const Node *node, double t) {
    return (t - node[0].t) / (node[1].t - node[0].t);
}

/* Calls `evaluate`, and logs it. */
void interpolator_evaluate(Interpolator *interpolator, const Node *nodes, int count, int interval,
                           double t, Vector *x);

/* Adds "Interpolator Selection" to a list. */
void interpolator_declare(Schema *parent);

/* The interpolator that this list selects; linear for "None". */
tactus_status interpolator_select(Section parent, Space *space, int capacity,
                                  Interpolator **interpolator, tactus_error *error);

#endif

/* Passes that turn expressions into others. They replace the roots in place; for failures of
 * memory see graph_status. */
#ifndef MODELS_SYMBOLIC_REWRITE_H
#define MODELS_SYMBOLIC_REWRITE_H

#include "models/symbolic/graph.h"

/* Takes the terms that hold `marker` (HAS_EXPLICIT or HAS_RATE) out of each root, and gives their
 * sum in `parts`, without the wrappers. Such a term may be scaled or chosen by anything that lacks
 * the traits `barred`. Returns the first root that is not of this form, and then changes nothing;
 * otherwise -1. */
int split_terms(Graph *graph, int count, Expression *roots, Expression *parts, unsigned marker,
                unsigned barred);

/* Puts slopes[i] in the place of x_i'. */
void substitute_rates(Graph *graph, int count, Expression *roots, const Expression *slopes);

/* The discontinuity `origin` changes where `function` changes its sign. */
typedef struct Switch {
    Expression function, origin;
} Switch;
typedef ARRAY(Switch) Switches;

/* Makes the roots smooth between two restarts: comparisons and roundings of t and x are read from
 * switches, which it adds to the list. Divisions by invariants become products. */
void hold_discontinuities(Graph *graph, int count, Expression *roots, Switches *switches);

#endif

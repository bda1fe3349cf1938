/* Building expressions, with the simplifications that change no value but the sign of a zero.
 * In particular 0 * x and x - x stay, since x may be NaN. */
#ifndef MODELS_SYMBOLIC_ALGEBRA_H
#define MODELS_SYMBOLIC_ALGEBRA_H

#include "models/symbolic/graph.h"

/* Any operation. Operands past its arity are ZERO. */
Expression apply(Graph *graph, Operation operation, Expression a, Expression b, Expression c);

Expression negated(Graph *graph, Expression a);
Expression plus(Graph *graph, Expression a, Expression b);
Expression minus(Graph *graph, Expression a, Expression b);
Expression times(Graph *graph, Expression a, Expression b);
Expression over(Graph *graph, Expression a, Expression b);

/* a^b. Whole and half powers become products and a square root. */
Expression power(Graph *graph, Expression a, Expression b);

/* `a` where the condition is not zero, otherwise `b`. */
Expression choose(Graph *graph, Expression condition, Expression a, Expression b);

/* A product in which ZERO means "absent", and whose invariant factors are gathered. */
Expression term(Graph *graph, Expression a, Expression b);

static inline Expression call(Graph *graph, Operation function, Expression a) {
    return apply(graph, function, a, ZERO, ZERO);
}
static inline Expression call2(Graph *graph, Operation function, Expression a, Expression b) {
    return apply(graph, function, a, b, ZERO);
}
static inline Expression scaled(Graph *graph, double factor, Expression a) {
    return term(graph, graph_constant(graph, factor), a);
}
static inline Expression shifted(Graph *graph, Expression a, double offset) {
    return plus(graph, a, graph_constant(graph, offset));
}
static inline Expression inverse(Graph *graph, Expression a) {
    return over(graph, ONE, a);
}
static inline Expression squared(Graph *graph, Expression a) {
    return times(graph, a, a);
}

/* 1 where `a` is zero, otherwise 0. */
static inline Expression is_zero(Graph *graph, Expression a) {
    return call2(graph, OP_EQUAL, a, ZERO);
}

#endif

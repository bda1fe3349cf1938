/* Signs move outwards, where sums absorb them, so that a*b and (-a)*b share their product. */
#include "models/symbolic/algebra.h"

enum { LARGEST_UNROLLED_POWER = 64 };

static bool is_constant(const Graph *graph, Expression e) {
    return graph_is(graph, e, OP_CONSTANT);
}

/* Interns the operation, or its value if that is known. */
static Expression fold(Graph *graph, Operation operation, Expression a, Expression b,
                       Expression c) {
    if (operation == OP_EXPLICIT || !is_constant(graph, a) || !is_constant(graph, b) ||
        !is_constant(graph, c))
        return graph_intern(graph, operation, a, b, c);
    const double operands[] = {graph_value(graph, a), graph_value(graph, b), graph_value(graph, c)};
    return graph_constant(graph, operation_apply(operation, operands));
}

static Expression fold_commutative(Graph *graph, Operation operation, Expression a, Expression b) {
    return fold(graph, operation, a < b ? a : b, a < b ? b : a, ZERO);
}

/* Takes a leading minus off `*e`, and tells whether there was one. */
static bool strip_sign(Graph *graph, Expression *e) {
    if (!graph_is(graph, *e, OP_NEGATE) && !(graph_value(graph, *e) < 0))
        return false;
    *e = negated(graph, *e);
    return true;
}

static Expression with_sign(Graph *graph, bool negative, Expression e) {
    return negative ? negated(graph, e) : e;
}

Expression negated(Graph *graph, Expression a) {
    if (graph_is(graph, a, OP_NEGATE))
        return graph_node(graph, a).operands[0];
    return fold(graph, OP_NEGATE, a, ZERO, ZERO);
}

static Expression signed_sum(Graph *graph, Expression a, bool subtract, Expression b) {
    if (b == ZERO)
        return a;
    if (a == ZERO)
        return with_sign(graph, subtract, b);
    const bool a_negative = strip_sign(graph, &a), b_negative = strip_sign(graph, &b) != subtract;
    if (a_negative == b_negative)
        return with_sign(graph, a_negative, fold_commutative(graph, OP_ADD, a, b));
    return fold(graph, OP_SUBTRACT, a_negative ? b : a, a_negative ? a : b, ZERO);
}

Expression plus(Graph *graph, Expression a, Expression b) {
    return signed_sum(graph, a, false, b);
}

Expression minus(Graph *graph, Expression a, Expression b) {
    return signed_sum(graph, a, true, b);
}

Expression times(Graph *graph, Expression a, Expression b) {
    const bool negative = strip_sign(graph, &a) != strip_sign(graph, &b);
    if (a == ONE || b == ONE)
        return with_sign(graph, negative, a == ONE ? b : a);
    return with_sign(graph, negative, fold_commutative(graph, OP_MULTIPLY, a, b));
}

Expression over(Graph *graph, Expression a, Expression b) {
    const bool negative = strip_sign(graph, &a) != strip_sign(graph, &b);
    return with_sign(graph, negative, b == ONE ? a : fold(graph, OP_DIVIDE, a, b, ZERO));
}

Expression term(Graph *graph, Expression a, Expression b) {
    if (a == ZERO || b == ZERO)
        return ZERO;
    const bool negative = strip_sign(graph, &a) != strip_sign(graph, &b);
    Expression fixed = graph_has(graph, a, VARYING) ? b : a, varying = fixed == a ? b : a;
    const Node node = graph_node(graph, varying);
    if (node.operation == OP_MULTIPLY && node.traits & VARYING && !graph_has(graph, fixed, VARYING))
        for (int k = 0; k < 2; k++)
            if (!graph_has(graph, node.operands[k], VARYING)) {
                fixed = times(graph, fixed, node.operands[k]);
                varying = node.operands[1 - k];
            }
    return with_sign(graph, negative, times(graph, fixed, varying));
}

Expression power(Graph *graph, Expression a, Expression b) {
    const double exponent = graph_value(graph, b), size = fabs(exponent);
    if (is_constant(graph, a) || !(size <= LARGEST_UNROLLED_POWER) || 2 * size != floor(2 * size))
        return fold(graph, OP_POW, a, b, ZERO);
    Expression product = ONE, square = a;
    for (int whole = (int)size; whole > 0; whole /= 2) {
        if (whole % 2)
            product = times(graph, product, square);
        if (whole > 1)
            square = squared(graph, square);
    }
    if (size != floor(size))
        product = times(graph, product, fold(graph, OP_SQRT, a, ZERO, ZERO));
    return exponent < 0 ? inverse(graph, product) : product;
}

Expression choose(Graph *graph, Expression condition, Expression a, Expression b) {
    if (a == b || is_constant(graph, condition))
        return condition == ZERO ? b : a;
    return graph_intern(graph, OP_SELECT, condition, a, b);
}

Expression apply(Graph *graph, Operation operation, Expression a, Expression b, Expression c) {
    switch (operation) {
    case OP_NEGATE:
        return negated(graph, a);
    case OP_ADD:
        return plus(graph, a, b);
    case OP_SUBTRACT:
        return minus(graph, a, b);
    case OP_MULTIPLY:
        return times(graph, a, b);
    case OP_DIVIDE:
        return over(graph, a, b);
    case OP_POW:
        return power(graph, a, b);
    case OP_SELECT:
        return choose(graph, a, b, c);
    default:
        return fold(graph, operation, a, b, c);
    }
}

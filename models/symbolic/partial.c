#include "models/symbolic/partial.h"

#include "models/symbolic/algebra.h"

/* psi(z) = psi(z + 12) - sum 1/(z + k), with Stirling's series ln w - 1/(2w) - sum B_2k/(2k w^2k)
 * at w = z + 12; and psi(x) = psi(1 - x) - pi / tan(pi x) for negative x. */
static Expression digamma(Graph *g, Expression x) {
    static const double series[] = {-691.0 / 32760, 1.0 / 132,  -1.0 / 240,
                                    1.0 / 252,      -1.0 / 120, 1.0 / 12};
    const Expression negative = call2(g, OP_GREATER, ZERO, x);
    const Expression z = choose(g, negative, minus(g, ONE, x), x), w = shifted(g, z, 12);
    Expression sum = ZERO;
    for (int k = 0; k < COUNT_OF(series); k++)
        sum = times(g, shifted(g, sum, series[k]), squared(g, inverse(g, w)));
    sum = plus(g, sum, scaled(g, 0.5, inverse(g, w)));
    for (int k = 0; k < 12; k++)
        sum = plus(g, sum, inverse(g, shifted(g, z, k)));
    const Expression reflection = scaled(g, M_PI, inverse(g, call(g, OP_TAN, scaled(g, M_PI, x))));
    return minus(g, minus(g, call(g, OP_LOG, w), sum), choose(g, negative, reflection, ZERO));
}

static Expression finite_inverse(Graph *g, Expression x) {
    return call(g, OP_FINITE, inverse(g, x));
}

static Expression one_minus_square(Graph *g, Expression x) {
    return times(g, minus(g, ONE, x), plus(g, ONE, x));
}

static Expression of_trigonometric(Graph *g, Operation operation, Expression x, Expression y) {
    switch (operation) {
    case OP_SIN:
        return call(g, OP_COS, x);
    case OP_COS:
        return negated(g, call(g, OP_SIN, x));
    case OP_TAN:
        return plus(g, ONE, squared(g, y));
    case OP_ASIN:
        return finite_inverse(g, call(g, OP_SQRT, one_minus_square(g, x)));
    case OP_ACOS:
        return negated(g, finite_inverse(g, call(g, OP_SQRT, one_minus_square(g, x))));
    case OP_ATAN:
        return inverse(g, plus(g, ONE, squared(g, x)));
    case OP_SINH:
        return call(g, OP_COSH, x);
    case OP_COSH:
        return call(g, OP_SINH, x);
    case OP_TANH:
        return one_minus_square(g, y);
    case OP_ASINH:
        return inverse(g, call2(g, OP_HYPOT, x, ONE));
    case OP_ACOSH:
        return finite_inverse(g, call(g, OP_SQRT, negated(g, one_minus_square(g, x))));
    default:
        return inverse(g, one_minus_square(g, x));
    }
}

/* Of y = f(x). */
static Expression of_unary(Graph *g, Operation operation, Expression x, Expression y) {
    switch (operation) {
    case OP_NEGATE:
        return negated(g, ONE);
    case OP_EXPLICIT:
        return ONE;
    case OP_SQRT:
        return scaled(g, 0.5, finite_inverse(g, y));
    case OP_CBRT:
        return scaled(g, 1.0 / 3, finite_inverse(g, squared(g, y)));
    case OP_ABS:
        return minus(g, call2(g, OP_GREATER, x, ZERO), call2(g, OP_GREATER, ZERO, x));
    case OP_EXP:
        return y;
    case OP_EXP2:
        return scaled(g, M_LN2, y);
    case OP_EXPM1:
        return call(g, OP_EXP, x);
    case OP_LOG:
        return inverse(g, x);
    case OP_LOG2:
        return scaled(g, M_LOG2E, inverse(g, x));
    case OP_LOG10:
        return scaled(g, M_LOG10E, inverse(g, x));
    case OP_LOG1P:
        return inverse(g, plus(g, ONE, x));
    case OP_ERF:
    case OP_ERFC:
        return scaled(g, operation == OP_ERF ? M_2_SQRTPI : -M_2_SQRTPI,
                      call(g, OP_EXP, negated(g, squared(g, x))));
    case OP_TGAMMA:
        return times(g, y, digamma(g, x));
    case OP_LGAMMA:
        return digamma(g, x);
    default: /* the rest are piecewise constant */
        return operation >= OP_SIN && operation <= OP_ATANH ? of_trigonometric(g, operation, x, y)
                                                            : ZERO;
    }
}

/* Of y = a^b: b y / a and y ln a, with their limits at a = 0. */
static Expression of_power(Graph *g, Expression a, Expression b, Expression y, bool by_base) {
    if (by_base)
        return choose(g, a, times(g, b, over(g, y, a)), call2(g, OP_EQUAL, b, ONE));
    return choose(g, a, times(g, y, call(g, OP_LOG, a)), ZERO);
}

/* Of y = f(a, b), by a if `first`. */
static Expression of_binary(Graph *g, Operation operation, Expression a, Expression b, Expression y,
                            bool first) {
    switch (operation) {
    case OP_ADD:
        return ONE;
    case OP_SUBTRACT:
        return first ? ONE : negated(g, ONE);
    case OP_MULTIPLY:
        return first ? b : a;
    case OP_DIVIDE:
        return first ? inverse(g, b) : negated(g, times(g, y, inverse(g, b)));
    case OP_POW:
        return of_power(g, a, b, y, first);
    case OP_ATAN2:
        return times(g, first ? b : negated(g, a),
                     finite_inverse(g, plus(g, squared(g, a), squared(g, b))));
    case OP_HYPOT:
        return times(g, first ? a : b, finite_inverse(g, y));
    case OP_FMOD:
    case OP_REMAINDER: /* y = a - n b */
        return first ? ONE : call(g, OP_RINT, over(g, minus(g, y, a), b));
    case OP_COPYSIGN:
        return first ? times(g, call2(g, OP_COPYSIGN, ONE, a), call2(g, OP_COPYSIGN, ONE, b))
                     : ZERO;
    default: /* a comparison */
        return ZERO;
    }
}

Expression partial_derivative(Graph *graph, Expression e, int operand) {
    const Node node = graph_node(graph, e);
    if (node_arity(node) == 1)
        return of_unary(graph, node.operation, node.operands[0], e);
    return of_binary(graph, node.operation, node.operands[0], node.operands[1], e, operand == 0);
}

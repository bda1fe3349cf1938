/* A comparison a > b becomes the switch on a - b. A rounding n = floor(v) becomes a switch for each
 * of the lowest bits of n, and is read as the integer nearest to v that has the held bits. Its
 * value then stands still for 32 jumps on either side, and a step that crosses fewer than 64 jumps
 * changes at least one switch.
 *
 * A condition on time alone, such as abs(t - 50) < 0.001, may hold only briefly while nothing else
 * limits the step. Further switches, which no equation reads, make a step end where it turns. */
#include <float.h>

#include "models/symbolic/algebra.h"
#include "models/symbolic/derivative.h"
#include "models/symbolic/rewrite.h"

enum { HELD_BITS = 6 };

typedef struct Holder {
    Graph *graph;
    Arena scratch;
    Switches *switches;
    Expression origin; /* the node being rewritten */
    Expression *image;
    Expressions inputs; /* by node: the switch on that function, or ZERO */
    bool *exact;        /* by node: a discontinuity rests on it, so its last bit may count */
} Holder;

/* The held value of function > 0. */
static Expression held_positive(Holder *holder, Expression function) {
    Graph *graph = holder->graph;
    while (holder->inputs.count <= function)
        if (!APPEND(&holder->scratch, holder->inputs, ZERO))
            return ZERO;
    if (holder->inputs.items[function] == ZERO &&
        APPEND(graph->arena, *holder->switches, (Switch){function, holder->origin}))
        holder->inputs.items[function] = graph_input(graph, OP_SWITCH, holder->switches->count - 1);
    return holder->inputs.items[function];
}

static Expression held_floor(Holder *holder, Expression v) {
    Graph *g = holder->graph;
    Expression bits = ZERO;
    for (int k = 0; k < HELD_BITS; k++) {
        /* A triangle wave that is positive just where bit k is set, and is never zero. */
        const Expression w = times(g, graph_constant(g, ldexp(1, -k)), v);
        const Expression odd = call2(g, OP_FMOD, call(g, OP_FLOOR, w), graph_constant(g, 2));
        const Expression distance =
            shifted(g, call(g, OP_ABS, minus(g, w, call(g, OP_RINT, w))), 1e-100);
        const Expression wave = choose(g, odd, distance, negated(g, distance));
        bits = plus(g, bits, scaled(g, ldexp(1, k), held_positive(holder, wave)));
    }
    const Expression periods = call(g, OP_RINT, scaled(g, ldexp(1, -HELD_BITS), minus(g, v, bits)));
    return plus(g, bits, scaled(g, ldexp(1, HELD_BITS), periods));
}

/* sign(v) floor(|v| + offset), which is zero where the sign changes. */
static Expression held_toward_zero(Holder *holder, Expression v, double offset) {
    Graph *g = holder->graph;
    return call2(g, OP_COPYSIGN, held_floor(holder, shifted(g, call(g, OP_ABS, v), offset)), v);
}

static Expression hold(Holder *holder, Operation operation, Expression a, Expression b) {
    Graph *g = holder->graph;
    switch (operation) {
    case OP_GREATER:
        return held_positive(holder, minus(g, a, b));
    case OP_EQUAL: {
        const Expression above = held_positive(holder, minus(g, a, b));
        return is_zero(g, plus(g, above, held_positive(holder, minus(g, b, a))));
    }
    case OP_FLOOR:
        return held_floor(holder, a);
    case OP_CEIL:
        return negated(g, held_floor(holder, negated(g, a)));
    case OP_ROUND:
        return held_toward_zero(holder, a, 0.5);
    case OP_TRUNC:
        return held_toward_zero(holder, a, 0);
    default: /* fmod */
        return minus(g, a, times(g, b, held_toward_zero(holder, over(g, a, b), 0)));
    }
}

/* Past its edge a held branch may be NaN or overflow, as in if(x > 0, sqrt(x), 0). The live
 * condition then decides, so that a step can cross the edge and the crossing be found. */
static Expression held_choice(Graph *g, Expression live, Expression held, Expression a,
                              Expression b) {
    const Expression value = choose(g, held, a, b);
    if (!graph_has(g, held, HAS_SWITCH) ||
        !(graph_has(g, a, SINGULAR) || graph_has(g, b, SINGULAR)))
        return value;
    const Expression finite =
        call2(g, OP_GREATER, graph_constant(g, DBL_MAX), call(g, OP_ABS, value));
    return choose(g, choose(g, finite, held, live), a, b);
}

static bool is_kink(Operation operation) {
    return operation == OP_ABS || operation == OP_MIN || operation == OP_MAX;
}

/* A kink in time alone can hide a whole pulse, as max(0, 1 - abs(t - 50)) does. */
static Expression held_kink(Holder *holder, Operation operation, Expression a, Expression b) {
    Graph *g = holder->graph;
    if (operation == OP_ABS)
        return choose(g, held_positive(holder, a), a, negated(g, a));
    const Expression difference = minus(g, a, b), above = held_positive(holder, difference);
    const Expression value = operation == OP_MAX ? choose(g, above, a, b) : choose(g, above, b, a);
    return choose(g, call2(g, OP_EQUAL, difference, difference), value,
                  apply(g, operation, a, b, ZERO)); /* passes a NaN on */
}

static Expression rewrite(Holder *holder, Expression e) {
    Graph *g = holder->graph;
    const Node node = graph_node(g, e);
    if (node_arity(node) == 0)
        return e;
    const Expression a = holder->image[node.operands[0]], b = holder->image[node.operands[1]],
                     c = holder->image[node.operands[2]];
    const unsigned traits = graph_node(g, a).traits | graph_node(g, b).traits;
    holder->origin = e;
    if (operation_jumps(node.operation) && traits & VARYING && !(traits & HAS_RATE))
        return hold(holder, node.operation, a, b);
    if (is_kink(node.operation) && (traits & VARYING) == HAS_TIME)
        return held_kink(holder, node.operation, a, b);
    if (node.operation == OP_SELECT)
        return held_choice(g, node.operands[0], a, b, c);
    if (node.operation == OP_DIVIDE && traits & VARYING && !graph_has(g, b, VARYING) &&
        !holder->exact[e])
        return times(g, a, inverse(g, b));
    return node.operation == OP_EXPLICIT ? a : apply(g, node.operation, a, b, c);
}

static bool is_timed_comparison(const Graph *graph, Switch item) {
    const bool comparison = graph_is(graph, item.origin, OP_GREATER) ||
                            graph_is(graph, item.origin, OP_EQUAL) ||
                            is_kink(graph_node(graph, item.origin).operation);
    return comparison && !graph_has(graph, item.function, HAS_STATE);
}

/* Watches the slope of each timed comparison, and the base of each square in them: far from its
 * peak, the slope of exp(-(t - 50)^2) underflows. */
static void watch_turning_points(Holder *holder, int first) {
    Graph *graph = holder->graph;
    const int count = holder->switches->count, end = graph->nodes.count;
    Expression *timed = NEW_ARRAY(&holder->scratch, Expression, count);
    Expression *origins = NEW_ARRAY(&holder->scratch, Expression, end);
    if (count == first || !timed || !origins)
        return;
    for (int k = first; k < count; k++)
        if (is_timed_comparison(graph, holder->switches->items[k])) {
            timed[k] = holder->switches->items[k].function;
            origins[timed[k]] = holder->switches->items[k].origin;
        }
    for (Expression e = end - 1; e > ONE; e--) {
        const Node node = graph_node(graph, e);
        holder->origin = origins[e];
        if (origins[e] == ZERO || !(node.traits & HAS_TIME))
            continue;
        for (int k = 0; k < node_arity(node); k++)
            origins[node.operands[k]] = origins[e];
        if (node.operation == OP_MULTIPLY && node.operands[0] == node.operands[1])
            held_positive(holder, node.operands[0]);
    }
    Entries slopes;
    differentiate(graph, count, timed, HAS_TIME, &slopes);
    for (int k = 0; k < slopes.count; k++) {
        holder->origin = holder->switches->items[slopes.items[k].row].origin;
        if (graph_has(graph, slopes.items[k].value, HAS_TIME))
            held_positive(holder, slopes.items[k].value);
    }
}

void hold_discontinuities(Graph *graph, int count, Expression *roots, Switches *switches) {
    Holder holder = {.graph = graph, .switches = switches};
    const int end = graph->nodes.count, first = switches->count;
    const bool *reached = graph_reach(graph, &holder.scratch, count, roots);
    holder.image = NEW_ARRAY(&holder.scratch, Expression, end);
    holder.exact = NEW_ARRAY(&holder.scratch, bool, end);
    if (reached && holder.image && holder.exact) {
        for (Expression e = end - 1; e >= 0; e--) {
            const Node node = graph_node(graph, e);
            for (int k = 0; reached[e] && k < node_arity(node); k++)
                holder.exact[node.operands[k]] |=
                    holder.exact[e] || operation_jumps(node.operation);
        }
        for (Expression e = 0; e < end; e++)
            holder.image[e] = reached[e] ? rewrite(&holder, e) : ZERO;
        for (int i = 0; i < count; i++)
            roots[i] = holder.image[roots[i]];
        watch_turning_points(&holder, first);
    }
    scratch_release(&holder.scratch, graph->arena);
}

#include "models/symbolic/rewrite.h"

#include "models/symbolic/algebra.h"

typedef struct Split {
    Expression rest, part;
    bool tangled;
} Split;

static Expression quotient(Graph *graph, Expression a, Expression b) {
    return a == ZERO ? ZERO : over(graph, a, b);
}

static Split split_node(Graph *graph, Expression e, const Split *splits, unsigned barred) {
    const Node node = graph_node(graph, e);
    if (node.operation == OP_RATE)
        return (Split){ZERO, e, false};
    const Expression *in = node.operands;
    const Split a = splits[in[0]], b = splits[in[1]], c = splits[in[2]];
    const bool tangled = a.tangled || b.tangled || c.tangled;
    const bool a_barred = graph_has(graph, in[0], barred),
               b_barred = graph_has(graph, in[1], barred);
    switch (node.operation) {
    case OP_EXPLICIT:
        return (Split){ZERO, in[0], false};
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT:
        return (Split){call2(graph, node.operation, a.rest, b.rest),
                       call2(graph, node.operation, a.part, b.part), tangled};
    case OP_MULTIPLY:
        return (Split){term(graph, a.rest, b.rest),
                       a_barred ? term(graph, a.part, in[1]) : term(graph, in[0], b.part),
                       tangled || (a_barred && b_barred)};
    case OP_DIVIDE:
        return (Split){quotient(graph, a.rest, in[1]), quotient(graph, a.part, in[1]),
                       tangled || b_barred};
    case OP_SELECT:
        return (Split){choose(graph, in[0], b.rest, c.rest), choose(graph, in[0], b.part, c.part),
                       tangled || a_barred};
    default:
        return (Split){.tangled = true};
    }
}

int split_terms(Graph *graph, int count, Expression *roots, Expression *parts, unsigned marker,
                unsigned barred) {
    Arena scratch = {0};
    const int end = graph->nodes.count;
    const bool *reached = graph_reach(graph, &scratch, count, roots);
    Split *splits = NEW_ARRAY(&scratch, Split, end);
    int tangled = -1;
    if (reached && splits) {
        for (Expression e = 0; e < end; e++)
            splits[e] = reached[e] && graph_has(graph, e, marker)
                            ? split_node(graph, e, splits, barred | marker)
                            : (Split){.rest = e};
        for (int i = count - 1; i >= 0; i--)
            tangled = splits[roots[i]].tangled ? i : tangled;
        for (int i = 0; i < count && tangled < 0; i++) {
            parts[i] = splits[roots[i]].part;
            roots[i] = splits[roots[i]].rest;
        }
    }
    scratch_release(&scratch, graph->arena);
    return tangled;
}

void substitute_rates(Graph *graph, int count, Expression *roots, const Expression *slopes) {
    Arena scratch = {0};
    const int end = graph->nodes.count;
    const bool *reached = graph_reach(graph, &scratch, count, roots);
    Expression *image = NEW_ARRAY(&scratch, Expression, end);
    if (reached && image) {
        for (Expression e = 0; e < end; e++) {
            const Node node = graph_node(graph, e);
            const Expression *in = node.operands;
            if (!reached[e] || !(node.traits & HAS_RATE))
                image[e] = e;
            else if (node.operation == OP_RATE)
                image[e] = slopes[in[0]];
            else
                image[e] = apply(graph, node.operation, image[in[0]], image[in[1]], image[in[2]]);
        }
        for (int i = 0; i < count; i++)
            roots[i] = image[roots[i]];
    }
    scratch_release(&scratch, graph->arena);
}

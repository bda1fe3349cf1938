#include "models/symbolic/graph.h"

#include <string.h>

static bool holds_other(const Graph *graph, Expression bucket, const Node *node) {
    const Node *held = bucket ? &graph->nodes.items[bucket - 1] : node;
    return held->operation != node->operation ||
           memcmp(held->operands, node->operands, sizeof node->operands) != 0;
}

/* The bucket that holds the node, or the empty one where it belongs. */
static Expression *find_bucket(const Graph *graph, const Node *node) {
    uint64_t hash = node->operation;
    for (int k = 0; k < 3; k++) {
        hash = (hash + (uint32_t)node->operands[k]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    while (holds_other(graph, graph->buckets[hash & (graph->bucket_count - 1)], node))
        hash++;
    return &graph->buckets[hash & (graph->bucket_count - 1)];
}

/* The bucket of the node's latest operand, unless another node took it first. Most nodes are found
 * there, in memory that was just used, and so stay out of the hash table. */
static Expression *find_near_bucket(const Graph *graph, const Node *node) {
    if (node_arity(*node) == 0)
        return NULL;
    const int *in = node->operands, later = in[0] > in[1] ? in[0] : in[1];
    Expression *bucket = &graph->nodes.items[later > in[2] ? later : in[2]].first_user;
    return holds_other(graph, *bucket, node) ? NULL : bucket;
}

static Expression *find_any_bucket(const Graph *graph, const Node *node) {
    Expression *near = find_near_bucket(graph, node);
    return near ? near : find_bucket(graph, node);
}

static bool grow_buckets(Graph *graph) {
    const size_t count = graph->bucket_count ? 4 * graph->bucket_count : 256;
    Expression *buckets = NEW_ARRAY(graph->arena, Expression, count);
    if (!buckets)
        return false;
    graph->buckets = buckets;
    graph->bucket_count = count;
    for (Expression e = 0; e < graph->nodes.count; e++)
        *find_any_bucket(graph, &graph->nodes.items[e]) = e + 1;
    return true;
}

static Expression intern(Graph *graph, Node node) {
    graph->full |= graph->nodes.count >= MOST_NODES;
    if (graph->full || graph->arena->failed)
        return ZERO;
    if (2 * graph->hashed_count >= graph->bucket_count && !grow_buckets(graph))
        return ZERO;
    const Expression found = *find_any_bucket(graph, &node);
    if (found || !APPEND(graph->arena, graph->nodes, node))
        return found ? found - 1 : ZERO;
    graph->hashed_count += !find_near_bucket(graph, &node);
    *find_any_bucket(graph, &node) = graph->nodes.count;
    return graph->nodes.count - 1;
}

tactus_status graph_initialize(Graph *graph, Arena *arena, tactus_error *error) {
    *graph = (Graph){.arena = arena};
    graph_constant(graph, 0);
    graph_constant(graph, 1);
    return graph_status(graph, error);
}

tactus_status graph_status(const Graph *graph, tactus_error *error) {
    if (graph->full)
        return REFUSE(error,
                      "Model: the equations and their derivatives take more than the limit "
                      "of %d operations",
                      MOST_NODES);
    return arena_status(graph->arena, error);
}

double graph_value(const Graph *graph, Expression e) {
    double value = NAN;
    if (graph_is(graph, e, OP_CONSTANT))
        memcpy(&value, graph->nodes.items[e].operands, sizeof value);
    return value;
}

Expression graph_constant(Graph *graph, double value) {
    Node node = {.operation = OP_CONSTANT};
    if (value != 0) /* there is one zero */
        memcpy(node.operands, &value, sizeof value);
    return intern(graph, node);
}

Expression graph_input(Graph *graph, Operation kind, int index) {
    return intern(graph,
                  (Node){(uint16_t)kind, (uint16_t)(HAS_TIME << (kind - OP_TIME)), {index}, 0});
}

/* Whether the operation is not affine, given which of its operands hold x or x'. */
static bool bends(Operation operation, bool a, bool b, bool c) {
    switch (operation) {
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_EXPLICIT:
        return false;
    case OP_MULTIPLY:
        return a && b;
    case OP_DIVIDE:
        return b;
    case OP_SELECT:
        return a;
    default:
        return a || b || c;
    }
}

static bool is_singular(Operation operation, bool divisor_varies) {
    if (operation == OP_DIVIDE)
        return divisor_varies;
    const bool bounded = operation == OP_SIN || operation == OP_COS || operation == OP_TANH ||
                         operation == OP_ATAN || (operation >= OP_FLOOR && operation <= OP_RINT);
    return operation == OP_SQRT || (operation >= OP_LGAMMA && !bounded);
}

Expression graph_intern(Graph *graph, Operation operation, Expression a, Expression b,
                        Expression c) {
    const unsigned unknowns = HAS_STATE | HAS_RATE;
    unsigned traits =
        graph_node(graph, a).traits | graph_node(graph, b).traits | graph_node(graph, c).traits;
    if (bends(operation, graph_has(graph, a, unknowns), graph_has(graph, b, unknowns),
              graph_has(graph, c, unknowns)))
        traits |= NONLINEAR;
    if (traits & VARYING && is_singular(operation, graph_has(graph, b, VARYING)))
        traits |= SINGULAR;
    if (operation == OP_EXPLICIT)
        traits |= HAS_EXPLICIT;
    return intern(graph, (Node){(uint16_t)operation, (uint16_t)traits, {a, b, c}, 0});
}

bool *graph_reach(const Graph *graph, Arena *arena, int count, const Expression *roots) {
    bool *reached = NEW_ARRAY(arena, bool, graph->nodes.count);
    if (!reached)
        return NULL;
    for (int i = 0; i < count; i++)
        reached[roots[i]] = true;
    for (Expression e = graph->nodes.count - 1; e >= 0; e--) {
        const Node node = graph_node(graph, e);
        for (int k = 0; reached[e] && k < node_arity(node); k++)
            reached[node.operands[k]] = true;
    }
    return reached;
}

double *graph_invariant_values(const Graph *graph, Arena *arena, const double *parameters) {
    double *values = NEW_ARRAY(arena, double, graph->nodes.count);
    for (Expression e = 0; values && e < graph->nodes.count; e++) {
        const Node node = graph_node(graph, e);
        const int *in = node.operands;
        if (node.operation == OP_PARAMETER)
            values[e] = parameters[in[0]];
        else if (node_arity(node) == 0 || node.traits & VARYING)
            values[e] = graph_value(graph, e);
        else
            values[e] = operation_apply(node.operation,
                                        (double[]){values[in[0]], values[in[1]], values[in[2]]});
    }
    return values;
}

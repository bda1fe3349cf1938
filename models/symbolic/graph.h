/* Expressions, as a graph in which equal sub-expressions are one node. A node comes after its
 * operands, so every pass is a loop over the nodes and none recurses.
 *
 * Building cannot fail on the spot: once memory or the limit has run out, every result is ZERO,
 * and graph_status tells. */
#ifndef MODELS_SYMBOLIC_GRAPH_H
#define MODELS_SYMBOLIC_GRAPH_H

#include "models/array.h"
#include "models/symbolic/operation.h"

enum { MOST_NODES = 50000000 };

typedef int Expression; /* the index of a node */
enum { ZERO, ONE };
typedef ARRAY(Expression) Expressions;

/* What holds for a node or for anything below it. */
typedef enum Trait {
    HAS_TIME = 1,
    HAS_WEIGHT = 2,
    HAS_STATE = 4,
    HAS_RATE = 8,
    HAS_PARAMETER = 16,
    HAS_SWITCH = 32,
    HAS_EXPLICIT = 64,
    NONLINEAR = 128, /* not affine in x and x' */
    SINGULAR = 256,  /* may be infinite or NaN at moderate t, x and x' */
    /* Without these a value holds still from one `prepare` to the next. */
    VARYING = HAS_TIME | HAS_WEIGHT | HAS_STATE | HAS_RATE
} Trait;

typedef struct Node {
    uint16_t operation, traits;
    int operands[3];       /* or an input's index, or a constant's bits */
    Expression first_user; /* for finding nodes: a bucket, like those of the graph */
} Node;

typedef struct Graph {
    Arena *arena;
    ARRAY(Node) nodes;
    Expression *buckets; /* a node + 1, or 0 */
    size_t bucket_count, hashed_count;
    bool full;
} Graph;

tactus_status graph_initialize(Graph *graph, Arena *arena, tactus_error *error);
tactus_status graph_status(const Graph *graph, tactus_error *error);

static inline Node graph_node(const Graph *graph, Expression e) {
    return graph->nodes.items[e];
}
static inline bool graph_has(const Graph *graph, Expression e, unsigned traits) {
    return graph->nodes.items[e].traits & traits;
}
static inline bool graph_is(const Graph *graph, Expression e, Operation operation) {
    return graph->nodes.items[e].operation == operation;
}
static inline int node_arity(Node node) {
    return operations[node.operation].arity;
}

/* The value of a constant; NAN for any other node. */
double graph_value(const Graph *graph, Expression e);

Expression graph_constant(Graph *graph, double value);
Expression graph_input(Graph *graph, Operation kind, int index);

/* The node for an operation, as it stands. Operands past its arity are ZERO. */
Expression graph_intern(Graph *graph, Operation operation, Expression a, Expression b,
                        Expression c);

/* Marks the nodes that these roots rest on. NULL if memory has run out. */
bool *graph_reach(const Graph *graph, Arena *arena, int count, const Expression *roots);

/* The value of each node that rests on parameters alone. NULL if memory has run out. */
double *graph_invariant_values(const Graph *graph, Arena *arena, const double *parameters);

#endif

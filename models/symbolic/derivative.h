/* Exact sparse derivatives of many expressions by many inputs. */
#ifndef MODELS_SYMBOLIC_DERIVATIVE_H
#define MODELS_SYMBOLIC_DERIVATIVE_H

#include "models/symbolic/graph.h"

/* The derivative of root `row` by an input node. */
typedef struct Entry {
    int row;
    Expression input, value;
} Entry;
typedef ARRAY(Entry) Entries;

/* The work of differentiating may be this much, and WORK_PER_NODE for each node of the graph. */
enum { DENSE_WORK = 10000000, WORK_PER_NODE = 32 };

/* Gives the entries that are not identically zero, by ascending row, in the graph's arena.
 * `inputs` is a sum of the traits HAS_TIME, HAS_STATE, HAS_RATE and HAS_PARAMETER. False if the
 * result is too dense for the limit on work; see graph_status for other failures. */
bool differentiate(Graph *graph, int count, const Expression *roots, unsigned inputs,
                   Entries *entries);

static inline int entry_column(const Graph *graph, Entry entry) {
    return graph_node(graph, entry.input).operands[0];
}

#endif

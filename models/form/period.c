#include "models/form/period.h"

#include "models/symbolic/derivative.h"

static bool is_wave(const Graph *graph, Expression e) {
    return (graph_is(graph, e, OP_SIN) || graph_is(graph, e, OP_COS)) &&
           (graph_node(graph, e).traits & VARYING) == HAS_TIME;
}

/* Writes the phases of the waves that the equations rest on, if there is room, and counts them. */
static int list_phases(const Graph *graph, int node_count, bool *const reached[2],
                       Expression *phases) {
    int count = 0;
    for (Expression e = 0; e < node_count; e++) {
        if (!(reached[0][e] || reached[1][e]) || !is_wave(graph, e))
            continue;
        if (phases)
            phases[count] = graph_node(graph, e).operands[0];
        count++;
    }
    return count;
}

double period_find(Draft *draft, const Form *form) {
    Graph *graph = &draft->graph;
    const int size = draft->states.values.count, node_count = graph->nodes.count;
    bool *const reached[] = {graph_reach(graph, draft->arena, size, form->residual),
                             graph_reach(graph, draft->arena, size, form->explicit_part)};
    const int count = reached[0] && reached[1] ? list_phases(graph, node_count, reached, NULL) : 0;
    Expression *phases = count > 0 ? NEW_ARRAY(draft->arena, Expression, count) : NULL;
    Entries rates;
    if (!phases || !differentiate(graph, list_phases(graph, node_count, reached, phases), phases,
                                  HAS_TIME, &rates))
        return 0;
    const double *values =
        graph_invariant_values(graph, draft->arena, draft->parameters.values.items);
    double fastest = 0;
    for (int k = 0; values && k < rates.count; k++)
        fastest = fmax(fastest, fabs(values[rates.items[k].value])); /* NaN if the rate varies */
    return fastest > 0 ? 2 * M_PI / fastest : 0;
}

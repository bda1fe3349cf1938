/* Forward mode alone is quadratic on a long sum, and reverse mode alone on a long chain that many
 * equations share. So the graph is cut into regions: a node belongs to the region of its users if
 * they all lie in one, and otherwise heads a region of its own. Inside a region, adjoints flow
 * back from the head. Between regions, sparse gradients flow forward.
 *
 * A head with a wide gradient (the density of a gas mixture, say) would make all that follows
 * dense. It stands in the later gradients as if it were an input, and is expanded at the end.
 *
 * The branches of a choice are heads too, and the choice is made between their finished gradients:
 * a branch that is not taken may be NaN, and must not be multiplied by zero. */
#include "models/symbolic/derivative.h"

#include "models/symbolic/algebra.h"
#include "models/symbolic/partial.h"

enum { WIDEST_GRADIENT = 16 };

/* The derivative by an input, or by a wide head. */
typedef struct Component {
    Expression by, value;
} Component;

typedef struct Place {
    Expression head, next; /* of the region, and its next lower node; ZERO for none */
    Expression adjoint;
    int first, width; /* a head's gradient, among the components */
    int slot;         /* in the sum: the position + 1 of the component by this node */
    bool wide;
    bool saturated; /* an infinite value here may still give a finite result */
} Place;

typedef struct Pass {
    Graph *graph;
    Arena scratch;
    unsigned inputs;
    Place *places;
    ARRAY(Component) components;
    ARRAY(Component) sum;
    Expressions border; /* the heads that have an adjoint in the present region */
    int64_t work_left;
} Pass;

static bool picks(Node node) {
    return node.operation == OP_SELECT || node.operation == OP_MIN || node.operation == OP_MAX;
}

static bool carries(const Pass *pass, Node node, int k) {
    return graph_has(pass->graph, node.operands[k], pass->inputs) &&
           !(node.operation == OP_SELECT && k == 0);
}

static bool saturates(Node node, int k) {
    return node.operation == OP_DIVIDE ? k == 1 : node.operation >= OP_SIN;
}

static void find_regions(Pass *pass, int end) {
    Place *places = pass->places;
    for (Expression e = end - 1; e > ONE; e--) {
        const Node node = graph_node(pass->graph, e);
        for (int k = 0; places[e].head && k < node_arity(node); k++) {
            if (!carries(pass, node, k))
                continue;
            const Expression operand = node.operands[k];
            Place *place = &places[operand];
            const bool shared = place->head && place->head != places[e].head;
            const bool input = node_arity(graph_node(pass->graph, operand)) == 0;
            place->head = shared || input || picks(node) ? operand : places[e].head;
            place->saturated |= places[e].saturated || saturates(node, k);
        }
    }
    for (Expression e = ONE; e < end; e++)
        if (places[e].head && places[e].head != e) {
            places[e].next = places[places[e].head].next;
            places[places[e].head].next = e;
        }
}

static void add_to_sum(Pass *pass, Expression by, Expression value) {
    int *slot = &pass->places[by].slot;
    pass->work_left--;
    if (*slot) {
        Component *component = &pass->sum.items[*slot - 1];
        component->value = plus(pass->graph, component->value, value);
    } else if (APPEND(&pass->scratch, pass->sum, (Component){by, value})) {
        *slot = pass->sum.count;
    }
}

static void add_gradient(Pass *pass, Expression factor, Expression head) {
    const Place place = pass->places[head];
    for (int i = 0; i < place.width && pass->work_left >= 0; i++) {
        const Component component = pass->components.items[place.first + i];
        add_to_sum(pass, component.by, term(pass->graph, factor, component.value));
    }
}

/* Replaces the wide heads in the sum by their gradients, which hold inputs only. */
static void expand_sum(Pass *pass) {
    for (int i = 0; i < pass->sum.count; i++) {
        const Component component = pass->sum.items[i];
        if (pass->places[component.by].wide) {
            pass->sum.items[i].value = ZERO;
            add_gradient(pass, component.value, component.by);
        }
    }
}

/* Makes the sum the gradient of `head`, and clears it. */
static void store_sum(Pass *pass, Expression head) {
    const int first = pass->components.count;
    for (int i = 0; i < pass->sum.count; i++) {
        pass->places[pass->sum.items[i].by].slot = 0;
        if (pass->sum.items[i].value != ZERO)
            APPEND(&pass->scratch, pass->components, pass->sum.items[i]);
    }
    pass->sum.count = 0;
    pass->places[head].first = first;
    pass->places[head].width = pass->components.count - first;
}

static void add_branch(Pass *pass, Expression factor, Expression condition, bool taken_if,
                       Expression head) {
    Graph *graph = pass->graph;
    const Place place = pass->places[head];
    for (int i = 0; i < place.width && pass->work_left >= 0; i++) {
        const Component outer = pass->components.items[place.first + i];
        const Place by = pass->places[outer.by];
        for (int j = 0; j < by.width; j++) { /* an input's gradient is itself */
            const Component inner = pass->components.items[by.first + j];
            const Expression value = term(graph, outer.value, inner.value);
            const Expression chosen =
                choose(graph, condition, taken_if ? value : ZERO, taken_if ? ZERO : value);
            add_to_sum(pass, inner.by, term(graph, factor, chosen));
        }
    }
}

static void pass_through_choice(Pass *pass, Node node, Expression adjoint) {
    const Expression *in = node.operands;
    const bool select = node.operation == OP_SELECT, larger = node.operation == OP_MAX;
    const Expression condition =
        select ? in[0] : call2(pass->graph, OP_GREATER, in[!larger], in[larger]);
    add_branch(pass, adjoint, condition, true, in[select]);
    add_branch(pass, adjoint, condition, false, in[select + 1]);
}

static void pass_through_function(Pass *pass, Expression e, Expression adjoint) {
    Graph *graph = pass->graph;
    const Node node = graph_node(graph, e);
    for (int k = 0; k < node_arity(node); k++) {
        if (!carries(pass, node, k))
            continue;
        Expression partial = partial_derivative(graph, e, k);
        /* Where exp(u) overflows in 1/(1 + exp(u)), the adjoint is zero and so is the product. */
        if (pass->places[e].saturated && graph_has(graph, partial, SINGULAR))
            partial = call(graph, OP_FINITE, partial);
        Place *place = &pass->places[node.operands[k]];
        if (place->head == node.operands[k] && place->adjoint == ZERO)
            APPEND(&pass->scratch, pass->border, node.operands[k]);
        place->adjoint = plus(graph, place->adjoint, term(graph, adjoint, partial));
    }
}

static Expression take_adjoint(Pass *pass, Expression e) {
    const Expression adjoint = pass->places[e].adjoint;
    pass->places[e].adjoint = ZERO;
    return adjoint;
}

static void differentiate_region(Pass *pass, Expression head) {
    pass->places[head].adjoint = ONE;
    for (Expression e = head; e != ZERO; e = pass->places[e].next) {
        const Node node = graph_node(pass->graph, e);
        const Expression adjoint = take_adjoint(pass, e);
        if (node_arity(node) == 0)
            add_to_sum(pass, e, adjoint);
        else if (adjoint != ZERO && picks(node))
            pass_through_choice(pass, node, adjoint);
        else if (adjoint != ZERO)
            pass_through_function(pass, e, adjoint);
    }
    for (int i = 0; i < pass->border.count; i++) {
        const Expression below = pass->border.items[i], adjoint = take_adjoint(pass, below);
        if (pass->places[below].wide)
            add_to_sum(pass, below, adjoint);
        else
            add_gradient(pass, adjoint, below);
    }
    pass->border.count = 0;
    pass->places[head].wide = pass->sum.count > WIDEST_GRADIENT;
    if (pass->places[head].wide)
        expand_sum(pass);
    store_sum(pass, head);
}

/* The work of expanding the roots' gradients, which is known before it is done. */
static int64_t expansion_work(const Pass *pass, int count, const Expression *roots) {
    int64_t work = 0;
    for (int row = 0; row < count && work <= pass->work_left; row++) {
        const Place place = pass->places[roots[row]];
        for (int i = 0; i < place.width; i++)
            work += pass->places[pass->components.items[place.first + i].by].width;
    }
    return work;
}

static void collect(Pass *pass, int row, Expression root, Entries *entries) {
    add_gradient(pass, ONE, root);
    expand_sum(pass);
    for (int i = 0; i < pass->sum.count; i++) {
        const Component component = pass->sum.items[i];
        pass->places[component.by].slot = 0;
        if (component.value != ZERO)
            APPEND(pass->graph->arena, *entries, (Entry){row, component.by, component.value});
    }
    pass->sum.count = 0;
}

bool differentiate(Graph *graph, int count, const Expression *roots, unsigned inputs,
                   Entries *entries) {
    int end = ONE;
    for (int row = 0; row < count; row++)
        end = roots[row] < end ? end : roots[row] + 1;
    Pass pass = {.graph = graph, .inputs = inputs};
    pass.work_left = DENSE_WORK + (int64_t)WORK_PER_NODE * end;
    pass.places = NEW_ARRAY(&pass.scratch, Place, end);
    *entries = (Entries){0};
    bool sparse_enough = true;
    if (pass.places) {
        for (int row = 0; row < count; row++)
            if (graph_has(graph, roots[row], inputs))
                pass.places[roots[row]].head = roots[row];
        find_regions(&pass, end);
        for (Expression e = ONE; e < end && pass.work_left >= 0; e++)
            if (pass.places[e].head == e)
                differentiate_region(&pass, e);
        sparse_enough = expansion_work(&pass, count, roots) <= pass.work_left;
        pass.work_left = INT64_MAX;
        for (int row = 0; row < count && sparse_enough; row++)
            collect(&pass, row, roots[row], entries);
    }
    scratch_release(&pass.scratch, graph->arena);
    return sparse_enough;
}

#include "models/form/form.h"

#include <string.h>

#include "models/form/matching.h"
#include "models/symbolic/algebra.h"

tactus_status refuse_dense(tactus_error *error) {
    return REFUSE(error,
                  "Model: the derivatives of the equations are too dense, past the limit of "
                  "about %d terms; make a sum that many equations share an algebraic state",
                  DENSE_WORK);
}

static tactus_status separate_explicit_part(Draft *draft, Form *form, tactus_error *error) {
    Graph *graph = &draft->graph;
    const int count = draft->equations.count;
    int tangled =
        split_terms(graph, count, form->residual, form->explicit_part, HAS_EXPLICIT, HAS_RATE);
    for (int i = 0; i < count && tangled < 0; i++) {
        form->explicit_part[i] = negated(graph, form->explicit_part[i]);
        form->split |= form->explicit_part[i] != ZERO;
        if (graph_has(graph, form->explicit_part[i], HAS_RATE))
            tangled = i;
    }
    if (tangled >= 0)
        return REFUSE(error,
                      "Model/Equations, equation %d: explicit(...) must be a term of the equation, "
                      "or a multiple of one, and cannot hold a time derivative",
                      tangled + 1);
    return graph_status(graph, error);
}

/* Whether M is a permuted diagonal that can be divided out for good. A coefficient that is zero
 * makes its equation algebraic, and an event might make it so. */
static bool mass_divides(Draft *draft, const Entries *mass) {
    const Graph *graph = &draft->graph;
    const int count = draft->states.values.count;
    if (mass->count != count || draft->equations.count != count)
        return false;
    bool parameters_change = false;
    for (int k = 0; k < draft->assigned.count; k++)
        parameters_change |= graph_is(graph, draft->assigned.items[k], OP_PARAMETER);
    const double *values =
        graph_invariant_values(graph, draft->arena, draft->parameters.values.items);
    bool *taken = NEW_ARRAY(draft->arena, bool, count);
    for (int i = 0; values && taken && i < count; i++) {
        const Entry entry = mass->items[i];
        if (entry.row != i || taken[entry_column(graph, entry)] || !isnormal(values[entry.value]) ||
            (parameters_change && graph_has(graph, entry.value, HAS_PARAMETER)))
            return false;
        taken[entry_column(graph, entry)] = true;
    }
    return true;
}

static void divide_by_mass(Graph *graph, Form *form, const Entries *mass, int *rows) {
    for (int i = 0; i < mass->count; i++) {
        const Entry entry = mass->items[i];
        const Expression factor = inverse(graph, entry.value);
        form->rhs[i] = term(graph, factor, form->rhs[i]);
        form->explicit_part[i] = term(graph, factor, form->explicit_part[i]);
        form->mass_terms[i] = entry.input;
        form->residual[i] = minus(graph, entry.input, form->rhs[i]);
        rows[i] = entry_column(graph, entry);
    }
}

static tactus_status match(Draft *draft, const Form *form, int *rows, tactus_error *error) {
    Graph *graph = &draft->graph;
    const int count = draft->equations.count;
    Expression *whole = NEW_ARRAY(draft->arena, Expression, count);
    TRY(graph_status(graph, error));
    for (int i = 0; i < count; i++)
        whole[i] = minus(graph, form->residual[i], form->explicit_part[i]);
    Entries entries;
    if (!differentiate(graph, count, whole, HAS_STATE | HAS_RATE, &entries))
        return refuse_dense(error);
    return match_equations(draft, &entries, rows, error);
}

static tactus_status classify(Draft *draft, Form *form, int *rows, tactus_error *error) {
    Graph *graph = &draft->graph;
    const int count = draft->equations.count;
    memcpy(form->rhs, form->residual, count * sizeof *form->rhs);
    const bool constant_mass =
        split_terms(graph, count, form->rhs, form->mass_terms, HAS_RATE, VARYING | HAS_SWITCH) < 0;
    form->kind = constant_mass ? TACTUS_MASS_FORM : TACTUS_IMPLICIT_FORM;
    if (!constant_mass)
        return match(draft, form, rows, error);
    for (int i = 0; i < count; i++)
        form->rhs[i] = negated(graph, form->rhs[i]);
    Entries mass;
    if (!differentiate(graph, count, form->mass_terms, HAS_RATE, &mass))
        return refuse_dense(error);
    if (!mass_divides(draft, &mass))
        return match(draft, form, rows, error);
    TRY(graph_status(graph, error));
    form->kind = TACTUS_EXPLICIT_FORM;
    divide_by_mass(graph, form, &mass, rows);
    return graph_status(graph, error);
}

tactus_status form_find(Draft *draft, Form *form, tactus_error *error) {
    const int count = draft->equations.count;
    enum { VECTORS = 4 };
    Expression *given = NEW_ARRAY(draft->arena, Expression, VECTORS * count);
    Expression *placed = NEW_ARRAY(draft->arena, Expression, VECTORS * count);
    int *rows = NEW_ARRAY(draft->arena, int, count);
    if (!given || !placed || !rows)
        return OUT_OF_MEMORY(error);
    *form = (Form){.residual = given,
                   .explicit_part = given + count,
                   .rhs = given + 2 * count,
                   .mass_terms = given + 3 * count};
    for (int i = 0; i < count; i++)
        form->residual[i] = draft->equations.items[i];
    TRY(separate_explicit_part(draft, form, error));
    if (!draft->continuous)
        hold_discontinuities(&draft->graph, 2 * count, given, &form->switches);
    TRY(classify(draft, form, rows, error));
    for (int k = 0; k < VECTORS; k++)
        for (int i = 0; i < count; i++)
            placed[k * count + rows[i]] = given[k * count + i];
    memcpy(given, placed, sizeof *given * VECTORS * count);
    return TACTUS_OK;
}

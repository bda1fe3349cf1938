#include "models/form/formulas.h"

#include <stdio.h>

#include "models/form/period.h"
#include "models/symbolic/algebra.h"
#include "models/symbolic/derivative.h"
#include "models/symbolic/rewrite.h"
#include "params/text.h"

/* Up to this size of graph, df/dp is derived even if the run file does not ask for it. */
enum { SMALL_GRAPH = 20000, LONGEST_SWITCH_NAME = 80 };

typedef struct Deriver {
    Draft *draft;
    Graph *graph;
    Formulas *formulas;
    Form form;
    int size;
} Deriver;

/* Gives the routine `count` outputs, all ZERO; NULL if memory has run out. */
static Expression *add_routine(Deriver *d, Routine routine, int count) {
    Expression *items = NEW_ARRAY(d->draft->arena, Expression, count);
    d->formulas->outputs[routine] = (Expressions){items, count, count};
    return items;
}

static void set_routine(Deriver *d, Routine routine, Expression *vector) {
    d->formulas->outputs[routine] = (Expressions){vector, d->size, d->size};
}

/* Sorts the entries by column. Entry rows count `parts` matrices in turn, which share the pattern
 * and go to the routines given. Entries in one place add up. */
static void assemble(Deriver *d, const Entries *entries, tactus_matrix matrix, int parts,
                     const Routine *routines) {
    Arena *arena = d->draft->arena;
    const int columns =
        matrix == TACTUS_PARAMETER_JACOBIAN ? d->draft->parameters.values.count : d->size;
    int *starts = NEW_ARRAY(arena, int, columns + 1), *ends = NEW_ARRAY(arena, int, columns + 1);
    int *rows = NEW_ARRAY(arena, int, entries->count);
    Entry *sorted = NEW_ARRAY(arena, Entry, entries->count);
    for (int part = 0; part < parts; part++)
        add_routine(d, routines[part], entries->count);
    if (graph_status(d->graph, NULL) != TACTUS_OK)
        return;
    for (int k = 0; k < entries->count; k++)
        ends[entry_column(d->graph, entries->items[k]) + 1]++;
    for (int j = 0; j < columns; j++)
        ends[j + 1] += ends[j];
    for (int k = 0; k < entries->count; k++)
        sorted[ends[entry_column(d->graph, entries->items[k])]++] = entries->items[k];
    int count = 0;
    for (int j = 0, k = 0; j < columns; starts[++j] = count)
        for (; k < ends[j]; k++) {
            if (count == starts[j] || rows[count - 1] != sorted[k].row / parts)
                rows[count++] = sorted[k].row / parts;
            Expression *values = d->formulas->outputs[routines[sorted[k].row % parts]].items;
            values[count - 1] = plus(d->graph, values[count - 1], sorted[k].value);
        }
    for (int part = 0; part < parts; part++)
        d->formulas->outputs[routines[part]].count = count;
    d->formulas->patterns[matrix] = (Pattern){starts, rows};
}

static tactus_status derive_jacobians(Deriver *d, tactus_error *error) {
    const bool implicit = d->form.kind == TACTUS_IMPLICIT_FORM;
    const int parts = d->form.split ? 2 : 1;
    Expression *roots = NEW_ARRAY(d->draft->arena, Expression, parts * d->size);
    if (!roots)
        return OUT_OF_MEMORY(error);
    const Expression *sources[] = {implicit ? d->form.residual : d->form.rhs,
                                   d->form.explicit_part};
    for (int k = 0; k < parts * d->size; k++)
        roots[k] = sources[k % parts][k / parts];
    Entries entries;
    if (!differentiate(d->graph, parts * d->size, roots, HAS_STATE | HAS_RATE, &entries)) {
        arena_add_line(d->draft->arena, &d->draft->warnings,
                       "the Jacobian is too dense to be derived; implicit methods will use "
                       "differences");
        return TACTUS_OK;
    }
    unsigned traits = 0;
    for (int k = 0; k < entries.count; k++) {
        Entry *entry = &entries.items[k];
        traits |= graph_node(d->graph, entry->value).traits;
        const bool by_state = graph_is(d->graph, entry->input, OP_STATE);
        if (implicit && entry->row % parts == 0)
            entry->value =
                times(d->graph, graph_input(d->graph, OP_WEIGHT, by_state), entry->value);
    }
    if (d->formulas->flags & TACTUS_LINEAR && !(traits & (VARYING | HAS_SWITCH)))
        d->formulas->flags |= TACTUS_CONSTANT_JACOBIAN;
    assemble(
        d, &entries, TACTUS_JACOBIAN, parts,
        (Routine[]){implicit ? ROUTINE_JACOBIAN : ROUTINE_RHS_JACOBIAN, ROUTINE_EXPLICIT_JACOBIAN});
    return TACTUS_OK;
}

static bool derive_matrix(Deriver *d, const Expression *roots, unsigned inputs,
                          tactus_matrix matrix, Routine routine) {
    Entries entries;
    if (!differentiate(d->graph, d->size, roots, inputs, &entries))
        return false;
    assemble(d, &entries, matrix, 1, &routine);
    return true;
}

static void derive_by_time(Deriver *d, const Expression *roots, Routine routine) {
    Entries entries;
    if (!differentiate(d->graph, d->size, roots, HAS_TIME, &entries))
        return;
    Expression *outputs = add_routine(d, routine, d->size);
    for (int k = 0; outputs && k < entries.count; k++)
        outputs[entries.items[k].row] = entries.items[k].value;
}

static tactus_status derive_equations(Deriver *d, tactus_error *error) {
    const Form *form = &d->form;
    const bool implicit = form->kind == TACTUS_IMPLICIT_FORM;
    unsigned traits = 0;
    for (int i = 0; i < d->size; i++)
        traits |= graph_node(d->graph, form->residual[i]).traits |
                  graph_node(d->graph, form->explicit_part[i]).traits;
    for (int k = 0; k < form->switches.count; k++)
        traits |= graph_node(d->graph, form->switches.items[k].function).traits & HAS_TIME;
    d->formulas->flags = (traits & HAS_TIME ? 0 : TACTUS_AUTONOMOUS) |
                         (traits & NONLINEAR ? 0 : TACTUS_LINEAR) |
                         (implicit ? 0 : TACTUS_CONSTANT_MASS);
    set_routine(d, implicit ? ROUTINE_RESIDUAL : ROUTINE_RHS,
                implicit ? form->residual : form->rhs);
    if (form->split)
        set_routine(d, ROUTINE_EXPLICIT_PART, form->explicit_part);
    if (traits & HAS_TIME)
        d->formulas->period = period_find(d->draft, form);
    if (traits & HAS_TIME && !implicit)
        derive_by_time(d, form->rhs, ROUTINE_RHS_TIME_DERIVATIVE);
    if (traits & HAS_TIME && form->split)
        derive_by_time(d, form->explicit_part, ROUTINE_EXPLICIT_TIME_DERIVATIVE);
    if (form->kind == TACTUS_MASS_FORM &&
        !derive_matrix(d, form->mass_terms, HAS_RATE, TACTUS_MASS, ROUTINE_MASS))
        return refuse_dense(error);
    return derive_jacobians(d, error);
}

/* Where it is too dense it is left out, and taken by differences. */
static void derive_by_parameters(Deriver *d) {
    Expression *whole = NEW_ARRAY(d->draft->arena, Expression, d->size);
    if (!whole)
        return;
    for (int i = 0; i < d->size; i++)
        whole[i] = minus(d->graph, d->form.residual[i], d->form.explicit_part[i]);
    derive_matrix(d, whole, HAS_PARAMETER, TACTUS_PARAMETER_JACOBIAN, ROUTINE_PARAMETER_JACOBIAN);
}

/* Outside the equations x' is known only where they give it outright. */
static tactus_status eliminate_rates(Deriver *d, const char *path, int count, Expression *roots,
                                     tactus_error *error) {
    bool present = false;
    for (int i = 0; i < count; i++)
        present |= graph_has(d->graph, roots[i], HAS_RATE);
    if (!present)
        return TACTUS_OK;
    if (d->form.kind != TACTUS_EXPLICIT_FORM)
        return REFUSE(error,
                      "%s: a time derivative can stand here only if the equations are an "
                      "explicit ODE; add an algebraic state that equals it",
                      path);
    Expression *slopes = NEW_ARRAY(d->draft->arena, Expression, d->size);
    if (!slopes)
        return OUT_OF_MEMORY(error);
    for (int i = 0; i < d->size; i++)
        slopes[i] = plus(d->graph, d->form.rhs[i], d->form.explicit_part[i]);
    substitute_rates(d->graph, count, roots, slopes);
    return TACTUS_OK;
}

/* Where the integrand jumps, its gradient needs a jump condition, and so a switch. */
static tactus_status hold_integrand(Deriver *d, Expression *integrand, tactus_error *error) {
    if (*integrand == NO_EXPRESSION)
        return TACTUS_OK;
    TRY(eliminate_rates(d, "Sensitivity/Objective", 1, integrand, error));
    hold_discontinuities(d->graph, 1, integrand, &d->form.switches);
    return graph_status(d->graph, error);
}

static tactus_status derive_objective(Deriver *d, Expression objective, Routine routine,
                                      tactus_error *error) {
    if (objective == NO_EXPRESSION)
        return TACTUS_OK;
    TRY(eliminate_rates(d, "Sensitivity/Objective", 1, &objective, error));
    Entries entries;
    if (!differentiate(d->graph, 1, &objective, HAS_STATE | HAS_PARAMETER, &entries))
        return refuse_dense(error);
    Expression *outputs = add_routine(d, routine, 1 + d->size + d->draft->parameters.values.count);
    TRY(graph_status(d->graph, error));
    outputs[0] = objective;
    for (int k = 0; k < entries.count; k++) {
        const Entry entry = entries.items[k];
        const int first = graph_is(d->graph, entry.input, OP_STATE) ? 1 : 1 + d->size;
        outputs[first + entry_column(d->graph, entry)] = entry.value;
    }
    return TACTUS_OK;
}

/* The labels ascend by node. */
static const char *switch_name(const Draft *draft, Expression origin) {
    int low = 0, high = draft->labels.count - 1;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (draft->labels.items[middle].node < origin)
            low = middle + 1;
        else
            high = middle;
    }
    if (low > high || draft->labels.items[low].node != origin)
        return "a condition";
    const Label label = draft->labels.items[low];
    const int shown = utf8_fit(
        label.text, label.length < LONGEST_SWITCH_NAME ? label.length : LONGEST_SWITCH_NAME);
    char name[LONGEST_SWITCH_NAME + 4];
    snprintf(name, sizeof name, "%.*s%s", shown, label.text, shown < label.length ? "..." : "");
    return arena_text(draft->arena, name);
}

static tactus_status derive_events(Deriver *d, tactus_error *error) {
    Draft *draft = d->draft;
    const Switches switches = d->form.switches;
    const int events = draft->event_functions.count;
    if (events + switches.count == 0)
        return TACTUS_OK;
    TRY(eliminate_rates(d, "Model/Events", events, draft->event_functions.items, error));
    TRY(eliminate_rates(d, "Model/Events", draft->assignments.count, draft->assignments.items,
                        error));
    Expression *outputs = add_routine(d, ROUTINE_EVENTS, events + switches.count);
    const char **names = NEW_ARRAY(draft->arena, const char *, switches.count);
    if (!outputs || !names)
        return OUT_OF_MEMORY(error);
    for (int k = 0; k < events; k++)
        outputs[k] = draft->event_functions.items[k];
    for (int k = 0; k < switches.count; k++) {
        outputs[events + k] = switches.items[k].function;
        names[k] = switch_name(draft, switches.items[k].origin);
    }
    d->formulas->switch_count = switches.count;
    d->formulas->switch_names = names;
    return TACTUS_OK;
}

tactus_status formulas_derive(Draft *draft, Formulas *formulas, tactus_error *error) {
    *formulas = (Formulas){0};
    Deriver d = {draft, &draft->graph, formulas, .size = draft->states.values.count};
    const bool small = draft->graph.nodes.count <= SMALL_GRAPH;
    TRY(form_find(draft, &d.form, error));
    TRY(derive_equations(&d, error));
    Expression integrand = draft->objectives[1];
    TRY(hold_integrand(&d, &integrand, error));
    TRY(derive_events(&d, error));
    if (draft->parameters.values.count > 0 && (draft->wants_sensitivities || small))
        derive_by_parameters(&d);
    TRY(derive_objective(&d, draft->objectives[0], ROUTINE_OBJECTIVE_FINAL, error));
    TRY(derive_objective(&d, integrand, ROUTINE_OBJECTIVE_INTEGRAND, error));
    return graph_status(d.graph, error);
}

/* Maximum matchings by augmenting paths, as Pothen and Fan find them (ACM TOMS 16, 1990): each
 * phase searches in depth from every free equation, looks ahead for a free state, and visits no
 * state twice. */
#include "models/form/matching.h"

typedef enum Edges { RATES, FREE_STATES, ALL_EDGES } Edges;

typedef struct Matching {
    const Graph *graph;
    const Entry *entries;
    int equations, states;
    int *starts;            /* of each equation's entries */
    int *state_of, *holder; /* by equation and by state; -1 for none */
    bool *by_rate;          /* by state: it was matched through its x' */
    int *visited, phase;    /* by state */
    int *cursor, *path;     /* by equation */
    Edges edges;
} Matching;

/* The state of an entry, or -1 if the entry is not in play. */
static int state_at(const Matching *m, int k) {
    const int state = entry_column(m->graph, m->entries[k]);
    const bool usable = m->edges == RATES ? graph_is(m->graph, m->entries[k].input, OP_RATE)
                                          : m->edges == ALL_EDGES || !m->by_rate[state];
    return usable ? state : -1;
}

/* The equation's own number is preferred, so that a tidy model keeps its order. */
static int free_state(const Matching *m, int equation) {
    int found = -1;
    for (int k = m->starts[equation]; k < m->starts[equation + 1]; k++) {
        const int state = state_at(m, k);
        if (state >= 0 && m->holder[state] < 0 && (found < 0 || state == equation))
            found = state;
    }
    return found;
}

static int unvisited_state(Matching *m, int equation) {
    while (m->cursor[equation] < m->starts[equation + 1]) {
        const int state = state_at(m, m->cursor[equation]++);
        if (state >= 0 && m->visited[state] != m->phase) {
            m->visited[state] = m->phase;
            return state;
        }
    }
    return -1;
}

static bool augment(Matching *m, int equation) {
    int depth = 0, state;
    while ((state = free_state(m, equation)) < 0) {
        m->cursor[equation] = m->starts[equation];
        m->path[depth++] = equation;
        while ((state = unvisited_state(m, m->path[depth - 1])) < 0)
            if (--depth == 0)
                return false;
        equation = m->holder[state];
    }
    for (;; equation = m->path[--depth]) {
        const int released = m->state_of[equation];
        m->state_of[equation] = state;
        m->holder[state] = equation;
        state = released;
        if (depth == 0)
            return true;
    }
}

static void extend(Matching *m, Edges edges) {
    m->edges = edges;
    for (bool grew = true; grew;) {
        grew = false;
        m->phase++;
        for (int equation = 0; equation < m->equations; equation++)
            grew |= m->state_of[equation] < 0 && augment(m, equation);
    }
}

/* The equations that are still free take the free rows in order. */
static void write_rows(const Matching *m, int *rows) {
    for (int equation = 0, spare = 0; equation < m->equations; equation++) {
        while (spare < m->states && m->holder[spare] >= 0)
            spare++;
        rows[equation] = m->state_of[equation] >= 0 ? m->state_of[equation] : spare++;
    }
}

static int first_free(const int *partners, int count) {
    for (int i = 0; i < count; i++)
        if (partners[i] < 0)
            return i;
    return -1;
}

static tactus_status check_complete(const Matching *m, const Draft *draft, tactus_error *error) {
    const int state = first_free(m->holder, m->states),
              equation = first_free(m->state_of, m->equations);
    if (state < 0 && equation < 0)
        return TACTUS_OK;
    error_set(error, "Model/Equations: ");
    if (m->equations != m->states)
        error_append(error, "%d state%s as many equations, not %d; ", m->states,
                     m->states == 1 ? " needs" : "s need", m->equations);
    bool appears = false;
    for (int k = 0; k < m->starts[m->equations]; k++)
        appears |= state_at(m, k) == state;
    if (state >= 0)
        error_append(error,
                     appears ? "no equation is left to determine the state '%.200s'%s"
                             : "the state '%.200s' appears in no equation%s",
                     draft->states.names.list.items[state], equation >= 0 ? ", and " : "");
    if (equation >= 0)
        error_append(error, "equation %d has no state left to determine", equation + 1);
    return TACTUS_BAD_INPUT;
}

static int *filled(Arena *arena, int count, int value) {
    int *items = NEW_ARRAY(arena, int, count);
    for (int i = 0; items && i < count; i++)
        items[i] = value;
    return items;
}

tactus_status match_equations(const Draft *draft, const Entries *entries, int *rows,
                              tactus_error *error) {
    Arena *arena = draft->arena;
    const int equations = draft->equations.count, states = draft->states.values.count;
    Matching m = {&draft->graph,
                  entries->items,
                  equations,
                  states,
                  .starts = filled(arena, equations + 1, 0),
                  .state_of = filled(arena, equations, -1),
                  .holder = filled(arena, states, -1),
                  .by_rate = NEW_ARRAY(arena, bool, states),
                  .visited = filled(arena, states, 0),
                  .cursor = filled(arena, equations, 0),
                  .path = filled(arena, equations, 0)};
    if (!m.starts || !m.state_of || !m.holder || !m.by_rate || !m.visited || !m.cursor || !m.path)
        return OUT_OF_MEMORY(error);
    TRY(graph_status(&draft->graph, error));
    for (int k = 0; k < entries->count; k++)
        m.starts[entries->items[k].row + 1]++;
    for (int i = 0; i < equations; i++)
        m.starts[i + 1] += m.starts[i];
    extend(&m, RATES);
    for (int state = 0; state < states; state++)
        m.by_rate[state] = m.holder[state] >= 0;
    extend(&m, FREE_STATES);
    write_rows(&m, rows);
    extend(&m, ALL_EDGES);
    return check_complete(&m, draft, error);
}

#include "models/draft.h"

#include "lib/hash.h"

tactus_status draft_initialize(Draft *draft, Arena *arena, tactus_error *error) {
    *draft = (Draft){.arena = arena, .objectives = {NO_EXPRESSION, NO_EXPRESSION}};
    return graph_initialize(&draft->graph, arena, error);
}

static tactus_status claim(Draft *draft, Names *names, const char *name, tactus_error *error) {
    TRY(arena_status(draft->arena, error));
    const char *holder = names_find(&draft->states.names, name) >= 0       ? "state"
                         : names_find(&draft->parameters.names, name) >= 0 ? "parameter"
                         : names_find(&draft->definitions, name) >= 0      ? "definition"
                                                                           : NULL;
    if (holder)
        return REFUSE(error, "'%.200s' is already the name of a %s", name, holder);
    if (name[0] == '\0')
        return REFUSE(error, "a name is empty");
    if (strcmp(name, "t") == 0)
        arena_add_line(draft->arena, &draft->warnings,
                       "the model has a name 't' of its own, which hides the time");
    return names_add(names, draft->arena, name) ? TACTUS_OK : OUT_OF_MEMORY(error);
}

static tactus_status add_variable(Draft *draft, Variables *variables, const char *name,
                                  double value, tactus_error *error) {
    TRY(claim(draft, &variables->names, name, error));
    return APPEND(draft->arena, variables->values, value) ? TACTUS_OK : OUT_OF_MEMORY(error);
}

tactus_status draft_add_state(Draft *draft, const char *name, double value, tactus_error *error) {
    if (draft->states.values.count == MOST_STATES)
        return REFUSE(error, "there are more states than the limit of %d", MOST_STATES);
    return add_variable(draft, &draft->states, name, value, error);
}

tactus_status draft_add_parameter(Draft *draft, const char *name, double value,
                                  tactus_error *error) {
    return add_variable(draft, &draft->parameters, name, value, error);
}

tactus_status draft_add_definition(Draft *draft, const char *name, Expression value,
                                   tactus_error *error) {
    TRY(claim(draft, &draft->definitions, name, error));
    return APPEND(draft->arena, draft->defined, value) ? TACTUS_OK : OUT_OF_MEMORY(error);
}

Expression draft_find_variable(Draft *draft, const char *text, size_t length) {
    const int state = names_find_text(&draft->states.names, text, length);
    if (state >= 0)
        return graph_input(&draft->graph, OP_STATE, state);
    const int parameter = names_find_text(&draft->parameters.names, text, length);
    return parameter >= 0 ? graph_input(&draft->graph, OP_PARAMETER, parameter) : NO_EXPRESSION;
}

#define HASH_ARRAY(hash, array)                                                                    \
    hash_bytes(hash, (array).items, (array).count * sizeof *(array).items)

uint64_t draft_identity(const Draft *draft) {
    uint64_t hash = HASH_ARRAY(HASH_START, draft->graph.nodes);
    hash = HASH_ARRAY(hash, draft->equations);
    hash = HASH_ARRAY(hash, draft->event_functions);
    hash = HASH_ARRAY(hash, draft->assigned);
    hash = HASH_ARRAY(hash, draft->assignments);
    hash = hash_bytes(hash, draft->objectives, sizeof draft->objectives);
    for (int i = 0; i < draft->events.count; i++) {
        const DraftEvent event = draft->events.items[i];
        const int facts[] = {event.direction, event.terminates, event.assignment_count};
        hash = hash_bytes(hash_text(hash, event.name), facts, sizeof facts);
    }
    for (int i = 0; i < draft->states.names.list.count; i++)
        hash = hash_text(hash, draft->states.names.list.items[i]);
    return hash;
}

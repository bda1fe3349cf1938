#include "models/draft.h"

#include <string.h>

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

void draft_identify(Draft *draft, const char *text) {
    for (; text && *text; text++)
        if (!strchr(" \t\r\n", *text))
            draft->identity = hash_bytes(draft->identity, text, 1);
    draft->identity = hash_text(draft->identity, "");
}

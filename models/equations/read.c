#include "models/equations/read.h"

#include <string.h>

#include "models/equations/functions.h"
#include "models/equations/lexer.h"
#include "models/equations/parser.h"

/* Returns from the calling function if `call` fails, with a path before a refusal. */
#define TRY_AT(call, ...)                                                                          \
    do {                                                                                           \
        const tactus_status outcome = (call);                                                      \
        if (outcome == TACTUS_BAD_INPUT)                                                           \
            error_prepend(error, __VA_ARGS__);                                                     \
        TRY(outcome);                                                                              \
    } while (0)

tactus_status read_variables(Draft *draft, const ModelOptions *options, tactus_error *error) {
    if (!options->states || !options->states->child)
        return REFUSE(error, "Model/States: the equations need states, as in {\"x\": 1}");
    const cJSON *entry;
    cJSON_ArrayForEach (entry, options->states)
        TRY_AT(draft_add_state(draft, entry->string, entry->valuedouble, error), "Model/States: ");
    cJSON_ArrayForEach (entry, options->parameters)
        TRY_AT(draft_add_parameter(draft, entry->string, entry->valuedouble, error),
               "Model/Parameters: ");
    return TACTUS_OK;
}

typedef struct Definition {
    const char *text;
    const char *unread; /* how far the text has been searched for other definitions */
    bool open;          /* it waits for others */
} Definition;

/* The next definition that this one names and that is not yet parsed, or -1. */
static int next_need(const Draft *draft, Definition *definition) {
    for (Token token; (token = next_token(definition->unread)).kind != TOKEN_END;) {
        definition->unread = token.end;
        const int index = token.kind == TOKEN_NAME
                              ? names_find_text(&draft->definitions, token.name, token.length)
                              : -1;
        if (index < 0 || draft->defined.items[index] != NO_EXPRESSION)
            continue;
        Function function;
        if (next_token(token.end).kind != TOKEN_OPEN ||
            !function_find(token.name, token.length, &function) || function.arity == 0)
            return index;
    }
    return -1;
}

static tactus_status refuse_cycle(const Draft *draft, const int *stack, int depth, int repeated,
                                  tactus_error *error) {
    const char *const *names = draft->definitions.list.items;
    int first = 0;
    while (stack[first] != repeated)
        first++;
    error_set(error, "Model/Definitions/%.200s: the definition rests on itself, in the cycle ",
              names[repeated]);
    for (int k = first; k < depth && k < first + 100; k++)
        error_append(error, "%s -> ", names[stack[k]]);
    error_append(error, "%s", names[repeated]);
    return TACTUS_BAD_INPUT;
}

/* Parses one definition after those that it needs, in a depth-first search. */
static tactus_status define(Draft *draft, Definition *definitions, int *stack, int root,
                            tactus_error *error) {
    int depth = 0;
    stack[depth++] = root;
    while (depth > 0) {
        const int top = stack[depth - 1], need = next_need(draft, &definitions[top]);
        definitions[top].open = need >= 0;
        if (need >= 0 && definitions[need].open)
            return refuse_cycle(draft, stack, depth, need, error);
        if (need >= 0) {
            stack[depth++] = need;
            continue;
        }
        Expression value;
        TRY_AT(parse_expression(draft, definitions[top].text, &value, error),
               "Model/Definitions/%.200s: ", draft->definitions.list.items[top]);
        draft->defined.items[top] = value;
        depth--;
    }
    return TACTUS_OK;
}

static tactus_status read_definitions(Draft *draft, const cJSON *list, tactus_error *error) {
    const int count = draft->defined.count + cJSON_GetArraySize(list);
    Definition *definitions = NEW_ARRAY(draft->arena, Definition, count);
    int *stack = NEW_ARRAY(draft->arena, int, count);
    if (!definitions || !stack)
        return OUT_OF_MEMORY(error);
    const int first = draft->defined.count;
    const cJSON *entry;
    cJSON_ArrayForEach (entry, list) {
        draft_identify(draft, entry->string);
        draft_identify(draft, entry->valuestring);
        definitions[draft->defined.count] =
            (Definition){entry->valuestring, entry->valuestring, false};
        TRY_AT(draft_add_definition(draft, entry->string, NO_EXPRESSION, error),
               "Model/Definitions: ");
    }
    for (int i = first; i < count; i++)
        if (draft->defined.items[i] == NO_EXPRESSION)
            TRY(define(draft, definitions, stack, i, error));
    return TACTUS_OK;
}

static tactus_status read_assignment(Draft *draft, const cJSON *entry, tactus_error *error) {
    const Expression target = draft_find_variable(draft, entry->string, strlen(entry->string));
    if (target == NO_EXPRESSION) {
        Suggestion suggestion = {.typed = entry->string};
        names_offer(&draft->states.names, &suggestion);
        names_offer(&draft->parameters.names, &suggestion);
        return REFUSE(error, "only a state or a parameter can be assigned; the nearest is '%s'",
                      suggestion.nearest);
    }
    Expression value;
    TRY(parse_expression(draft, entry->valuestring, &value, error));
    draft_identify(draft, entry->string);
    draft_identify(draft, entry->valuestring);
    APPEND(draft->arena, draft->assigned, target);
    APPEND(draft->arena, draft->assignments, value);
    return arena_status(draft->arena, error);
}

static tactus_status read_event(Draft *draft, const cJSON *list, tactus_error *error) {
    EventOptions options;
    section_read((Section){.values = list}, event_parameters, &options);
    if (!options.function)
        return REFUSE(error, "Zero Of: an event needs this key");
    Expression function;
    TRY_AT(parse_expression(draft, options.function, &function, error), "Zero Of: ");
    if (graph_is(&draft->graph, function, OP_GREATER) ||
        graph_is(&draft->graph, function, OP_EQUAL))
        return REFUSE(error, "Zero Of: a comparison does not change its sign; write a - b in "
                             "place of a > b");
    const int first = draft->assigned.count;
    const cJSON *entry;
    cJSON_ArrayForEach (entry, options.assignments)
        TRY_AT(read_assignment(draft, entry, error), "Assign/%.200s: ", entry->string);
    draft_identify(draft, list->string);
    draft_identify(draft, options.function);
    draft_identify(draft, NUMBER(2 * options.direction + options.terminates));
    APPEND(draft->arena, draft->event_functions, function);
    APPEND(draft->arena, draft->events,
           (DraftEvent){list->string, (tactus_direction)options.direction, options.terminates,
                        first, draft->assigned.count - first});
    return arena_status(draft->arena, error);
}

/* This list has not been validated yet; a wrong type is refused when an integrator is built. */
static tactus_status read_objective(Draft *draft, const tactus_settings *settings,
                                    tactus_error *error) {
    static const char *const paths[] = {"Sensitivity/Objective/Final",
                                        "Sensitivity/Objective/Integrand"};
    draft->wants_sensitivities = settings_find(settings, "Sensitivity") != NULL;
    for (int k = 0; k < COUNT_OF(paths); k++) {
        const cJSON *value = settings_find(settings, paths[k]);
        draft_identify(draft, cJSON_IsNumber(value) ? NUMBER(value->valuedouble)
                                                    : cJSON_GetStringValue(value));
        if (cJSON_IsNumber(value))
            draft->objectives[k] = graph_constant(&draft->graph, value->valuedouble);
        else if (cJSON_IsString(value))
            TRY_AT(parse_expression(draft, value->valuestring, &draft->objectives[k], error),
                   "%s: ", paths[k]);
    }
    return TACTUS_OK;
}

/* A parameter has a node once an expression names it. One without may be a slip in an edit. */
static tactus_status note_unused_parameter(Draft *draft, tactus_error *error) {
    const int count = draft->parameters.values.count;
    bool *used = NEW_ARRAY(draft->arena, bool, count + 1);
    if (!used)
        return OUT_OF_MEMORY(error);
    for (Expression e = 0; e < draft->graph.nodes.count; e++)
        if (graph_is(&draft->graph, e, OP_PARAMETER))
            used[graph_node(&draft->graph, e).operands[0]] = true;
    int last = count - 1;
    while (last >= 0 && used[last])
        last--;
    if (last < 0)
        return TACTUS_OK;
    tactus_error warning;
    error_set(&warning, "Model/Parameters: nothing uses '%.200s'",
              draft->parameters.names.list.items[last]);
    arena_add_line(draft->arena, &draft->warnings, warning.message);
    return arena_status(draft->arena, error);
}

tactus_status read_expressions(Draft *draft, const ModelOptions *options, tactus_error *error) {
    TRY(read_definitions(draft, options->definitions, error));
    const cJSON *entry;
    cJSON_ArrayForEach (entry, options->equations) {
        draft_identify(draft, entry->valuestring);
        TRY_AT(parse_equation(draft, entry->valuestring, error),
               "Model/Equations, equation %d: ", draft->equations.count + 1);
    }
    cJSON_ArrayForEach (entry, options->events)
        TRY_AT(read_event(draft, entry, error), "Model/Events/%.200s/", entry->string);
    TRY(read_objective(draft, options->settings, error));
    return options->equations ? note_unused_parameter(draft, error) : TACTUS_OK;
}

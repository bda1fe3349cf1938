#include "params/address.h"

#include <string.h>

#include "params/suggest.h"
#include "params/validate.h"

static void extend(Address *address, const char *name, bool exact) {
    address->keys[address->depth].name = name;
    address->keys[address->depth++].exact = exact;
}

Address address_of(const Schema *schema, const char *key) {
    Address address = {0};
    if (schema->parent)
        address = address_of(schema->parent, schema->part->name);
    if (key)
        extend(&address, key, false);
    return address;
}

/* Ends the path's first name, and gives the rest; NULL if there is none. */
static char *cut(char *path) {
    char *slash = strchr(path, '/');
    if (slash)
        *slash++ = '\0';
    return slash;
}

static tactus_status follow_parameter(const Schema *schema, char *path, Address *address,
                                      tactus_error *error) {
    const Parameter *parameter = schema_match_parameter(schema, path);
    const char *entry = parameter ? NULL : cut(path);
    if (!parameter && !(parameter = schema_match_parameter(schema, path)))
        return refuse_unknown_key(schema, path, error);
    extend(address, parameter->name, false);
    address->is_text = parameter->type == (entry ? PARAMETER_NAMED_TEXTS : PARAMETER_TEXT);
    if (!entry)
        return TACTUS_OK;
    if (parameter->type != PARAMETER_NAMED_REALS && parameter->type != PARAMETER_NAMED_TEXTS)
        return REFUSE(error, "%s: this is a parameter, so it has no key \"%s\"",
                      PATH(schema, parameter->name), PATH(NULL, entry));
    extend(address, entry, true);
    return TACTUS_OK;
}

/* An opaque list is taken to hold keys, and below them the user's names. */
static tactus_status follow_unchecked(char *path, Address *address, tactus_error *error) {
    for (bool exact = false; path; exact = true) {
        if (address->depth == ADDRESS_DEPTH)
            return REFUSE(error, "the path has more than %d names", ADDRESS_DEPTH);
        extend(address, path, exact);
        path = cut(path);
    }
    return TACTUS_OK;
}

static tactus_status follow(const Schema *schema, char *path, Address *address,
                            tactus_error *error) {
    if (schema->opaque)
        return follow_unchecked(path, address, error);
    if (schema->named) {
        char *rest = cut(path);
        Schema entry;
        schema_of_entry(schema, path, &entry);
        extend(address, path, true);
        return rest ? follow(&entry, rest, address, error) : TACTUS_OK;
    }
    /* A name may hold a '/', so the longest that fits is meant. */
    const Schema *sublist = NULL;
    char *end = path;
    for (const Schema *child = schema->first_child; child; child = child->next) {
        const char *rest = path_skip_name(path, child->part->name);
        if (rest && rest > end) {
            sublist = child;
            end += rest - end;
        }
    }
    if (!sublist)
        return follow_parameter(schema, path, address, error);
    extend(address, sublist->part->name, false);
    return *end ? follow(sublist, end + 1, address, error) : TACTUS_OK;
}

enum { MOST_LISTED = 4 };

typedef struct Matches {
    Address first[MOST_LISTED];
    int count;
} Matches;

/* The places that a bare name fits. */
typedef struct Search {
    const tactus_settings *settings;
    Suggestion suggestion;
    Matches exact, tolerant, unselected;
} Search;

static void add_match(Matches *matches, const Address *address) {
    if (matches->count < MOST_LISTED)
        matches->first[matches->count] = *address;
    matches->count++;
}

typedef enum Standing { SELECTED, IMPLIED, UNSELECTED } Standing;

static void try_key(Search *search, const Schema *schema, const char *name, bool is_text,
                    Standing standing) {
    if (standing != UNSELECTED)
        suggestion_offer(&search->suggestion, name);
    if (!names_match(search->suggestion.typed, name))
        return;
    Address address = address_of(schema, name);
    address.is_text = is_text;
    address.implied = standing == IMPLIED;
    const bool exact = strcmp(search->suggestion.typed, name) == 0;
    Matches *matches = exact ? &search->exact : &search->tolerant;
    add_match(standing == UNSELECTED ? &search->unselected : matches, &address);
}

/* Whether a selected kind has these parameters. Another list of the same ones is then not read. */
static bool is_taken(const tactus_settings *settings, const Schema *schema,
                     const Parameter *table) {
    bool implied;
    const Schema *kind = schema->type_key ? settings_kind(settings, schema, &implied) : NULL;
    if (kind && kind->part->parameters == table)
        return true;
    for (const Schema *child = schema->first_child; child; child = child->next)
        if (!schema_is_kind(child) && is_taken(settings, child, table))
            return true;
    return false;
}

static void search_list(Search *search, const Schema *schema, Standing standing) {
    const Parameter *parameter;
    for (int i = 0; (parameter = schema_parameter(schema, i)); i++)
        try_key(search, schema, parameter->name, parameter->type == PARAMETER_TEXT, standing);
    bool implied = false;
    const Schema *kind = schema->type_key && standing != UNSELECTED
                             ? settings_kind(search->settings, schema, &implied)
                             : NULL;
    for (const Schema *child = schema->first_child; child; child = child->next) {
        if (!schema->parent || child->named)
            try_key(search, schema, child->part->name, false, standing);
        if (child->named)
            continue;
        const bool is_sublist = child->part == &child->list;
        if (schema_is_kind(child)
                ? child != kind
                : is_sublist && standing != UNSELECTED &&
                      is_taken(search->settings, search->settings->schema, child->part->parameters))
            search_list(search, child, UNSELECTED);
        else
            search_list(search, child, child == kind && implied ? IMPLIED : standing);
    }
}

static void search_model(Search *search, const char *list) {
    const cJSON *given = json_match(json_match(search->settings->tree, MODEL_KEY), list);
    const cJSON *sources[] = {cJSON_IsObject(given) ? given : NULL,
                              json_match(search->settings->model_names, list)};
    const char *typed = search->suggestion.typed;
    for (int i = 0; i < COUNT_OF(sources); i++) {
        if (cJSON_GetObjectItemCaseSensitive(sources[i], typed)) {
            const Address address = {.keys = {{MODEL_KEY, false}, {list, false}, {typed, true}},
                                     .depth = 3};
            add_match(&search->exact, &address);
            return;
        }
        for (const cJSON *entry = sources[i] ? sources[i]->child : NULL; entry; entry = entry->next)
            suggestion_offer(&search->suggestion, entry->string);
    }
}

static tactus_status refuse_matches(const char *key, const char *reason, const Matches *matches,
                                    tactus_error *error) {
    error_set(error, "\"%s\" %s: ", PATH(NULL, key), reason);
    for (int i = 0; i < matches->count && i < MOST_LISTED; i++)
        for (int level = 0; level < matches->first[i].depth; level++)
            error_append(error, "%s%s",
                         level ? "/"
                         : i   ? " or "
                               : "",
                         matches->first[i].keys[level].name);
    if (matches->count > MOST_LISTED)
        error_append(error, " or %d others", matches->count - MOST_LISTED);
    return TACTUS_BAD_INPUT;
}

static tactus_status find_bare(const tactus_settings *settings, const char *key, Address *address,
                               tactus_error *error) {
    Search search = {.settings = settings, .suggestion = {.typed = key}};
    search_model(&search, "Parameters");
    search_model(&search, "States");
    search_list(&search, settings->schema, SELECTED);
    const Matches *matches = search.exact.count ? &search.exact : &search.tolerant;
    if (matches->count == 1) {
        *address = matches->first[0];
        return TACTUS_OK;
    }
    if (matches->count > 1)
        return refuse_matches(key, "is ambiguous; give the full path", matches, error);
    if (search.unselected.count > 0)
        return refuse_matches(key, "belongs only to parts that are not selected",
                              &search.unselected, error);
    error_set(error, "\"%s\" is no parameter of the selected parts or of the model",
              PATH(NULL, key));
    if (suggestion_is_close(&search.suggestion))
        error_append(error, "; did you mean \"%s\"?", search.suggestion.nearest);
    else if (search.suggestion.nearest)
        error_append(error, "; the nearest is \"%s\"", search.suggestion.nearest);
    return TACTUS_BAD_INPUT;
}

/* Drops the spaces around a key. */
static char *trim(char *key) {
    key += text_skip_spaces(key) - key;
    char *end = key;
    for (char *at = key; *(at += text_skip_spaces(at) - at); at++)
        end = at + 1;
    *end = '\0';
    return key;
}

tactus_status address_find(const tactus_settings *settings, char *key, Address *address,
                           tactus_error *error) {
    *address = (Address){0};
    key = trim(key);
    if (!strchr(key, '/'))
        return find_bare(settings, key, address, error);
    const char *below_root = path_skip_name(key, WRAPPER_KEY);
    if (below_root || *key == '/')
        key = strchr(key, '/') + 1;
    return follow(settings->schema, key, address, error);
}

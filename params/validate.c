#include "params/validate.h"

#include "params/suggest.h"

enum { MOST_PLACES = 3, MOST_KEYS = 16 }; /* that a message lists */

/* Counts the lists from `schema` down that have the key, and names the first few. */
static void name_places(const Schema *schema, const char *key, int *count, tactus_error *error) {
    const Parameter *parameter = schema_match_parameter(schema, key);
    const Schema *sublist = schema_match_child(schema, key);
    if ((parameter || sublist) && (*count)++ < MOST_PLACES)
        error_append(error, "%s%s", *count == 1 ? "; it belongs at " : " or ",
                     PATH(schema, parameter ? parameter->name : sublist->part->name));
    for (const Schema *child = schema->first_child; child; child = child->next)
        if (!child->named)
            name_places(child, key, count, error);
}

/* Counts through all the keys of a list; NULL past the last. */
static const char *key_at(const Schema *schema, int index) {
    const Parameter *parameter;
    for (int i = 0; (parameter = schema_parameter(schema, i)); i++)
        if (index-- == 0)
            return parameter->name;
    for (const Schema *child = schema->first_child; child; child = child->next)
        if (index-- == 0)
            return child->part->name;
    return NULL;
}

tactus_status refuse_unknown_key(const Schema *schema, const char *key, tactus_error *error) {
    error_set(error, "%s: unknown key", PATH(schema, key));
    int places = 0, count = 0;
    for (const Schema *around = schema; around && places == 0; around = around->parent)
        name_places(around, key, &places, error);
    if (places > MOST_PLACES)
        error_append(error, " or %d other places", places - MOST_PLACES);
    Suggestion suggestion = {.typed = key};
    for (const char *name; (name = key_at(schema, count)); count++)
        suggestion_offer(&suggestion, name);
    if (suggestion_is_close(&suggestion))
        error_append(error, "; %sdid you mean \"%s\"?", places ? "or " : "", suggestion.nearest);
    else if (places == 0 && count == 0)
        error_append(error, "; this list takes none");
    else if (places == 0 && count > MOST_KEYS)
        error_append(error, "; the nearest valid one is \"%s\"", suggestion.nearest);
    else
        for (int i = 0; places == 0 && i < count; i++)
            error_append(error, "%s\"%s\"", i ? ", " : "; this list takes ", key_at(schema, i));
    return TACTUS_BAD_INPUT;
}

tactus_status refuse_non_list(const char *path, const cJSON *given, tactus_error *error) {
    return REFUSE(error, "%s: expected {\"key\": value, ...}, not %s", path, BRIEF(given));
}

tactus_status refuse_duplicate_key(const Schema *schema, const cJSON *first, const cJSON *second,
                                   tactus_error *error) {
    return REFUSE(error, "%s: duplicate key, given again as \"%s\"; keep one of the two",
                  PATH(schema, first->string), PATH(NULL, second->string));
}

void schema_of_entry(const Schema *named, const char *name, Schema *entry) {
    *entry = (Schema){.part = &entry->list,
                      .parent = (Schema *)named,
                      .first_child = named->first_child,
                      .list = {name, named->part->help, named->part->parameters}};
}

static tactus_status add_sublist(const Schema *schema, const cJSON *given, const Schema *skipped,
                                 cJSON *parent, tactus_error *error) {
    cJSON *list = json_add(parent, schema->part->name, cJSON_CreateObject());
    if (!list)
        return OUT_OF_MEMORY(error);
    return schema == skipped ? TACTUS_OK : validate_list(schema, given, skipped, list, error);
}

static tactus_status add_declared(const Schema *schema, const cJSON *given, const cJSON *member,
                                  const Schema *skipped, cJSON *list, tactus_error *error) {
    const Schema *sublist = schema_match_child(schema, member->string);
    const Parameter *parameter = schema_match_parameter(schema, member->string);
    if (!sublist && !parameter)
        return refuse_unknown_key(schema, member->string, error);
    const char *name = parameter ? parameter->name : sublist->part->name;
    if (cJSON_GetObjectItemCaseSensitive(list, name)) {
        const cJSON *first = given->child;
        while (!names_match(first->string, name))
            first = first->next;
        return refuse_duplicate_key(schema, first, member, error);
    }
    return parameter ? value_convert(schema, parameter, member, list, error)
                     : add_sublist(sublist, member, skipped, list, error);
}

tactus_status validate_list(const Schema *schema, const cJSON *given, const Schema *skipped,
                            cJSON *list, tactus_error *error) {
    if (!cJSON_IsObject(given)) {
        refuse_non_list(PATH(schema, NULL), given, error);
        if (schema->type_key && cJSON_IsString(given))
            error_append(error, "; write {\"%s\": %s}", schema->type_key, BRIEF(given));
        return TACTUS_BAD_INPUT;
    }
    for (const cJSON *member = given->child; member; member = member->next) {
        if (schema->opaque) {
            if (!json_add(list, member->string, cJSON_Duplicate(member, true)))
                return OUT_OF_MEMORY(error);
        } else if (schema->named) {
            Schema entry;
            schema_of_entry(schema, member->string, &entry);
            TRY(add_sublist(&entry, member, skipped, list, error));
        } else {
            TRY(add_declared(schema, given, member, skipped, list, error));
        }
    }
    return TACTUS_OK;
}

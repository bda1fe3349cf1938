/* Setting one parameter. The value is wrapped in the lists of its address and validated like a run
 * file of its own; only then is the tree touched. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "params/address.h"
#include "params/validate.h"

static cJSON *member_at(const cJSON *list, const Address *address, int level) {
    const char *name = address->keys[level].name;
    if (!address->keys[level].exact)
        return json_match(list, name);
    return cJSON_IsObject(list) ? cJSON_GetObjectItemCaseSensitive(list, name) : NULL;
}

/* The list that holds the address's last key; NULL if the tree lacks it. */
static cJSON *holder(cJSON *tree, const Address *address) {
    for (int level = 0; level < address->depth - 1; level++)
        tree = member_at(tree, address, level);
    return tree;
}

static cJSON *detach(cJSON *tree, const Address *address) {
    cJSON *list = holder(tree, address);
    return cJSON_DetachItemViaPointer(list, member_at(list, address, address->depth - 1));
}

/* Gives a node the content of another, which gets the old one. It stays in its place, since the
 * order of the states matters. */
static void swap_content(cJSON *node, cJSON *other) {
    const cJSON old = *node;
    node->type = other->type;
    node->child = other->child;
    node->valuestring = other->valuestring;
    cJSON_SetNumberHelper(node, other->valuedouble);
    other->type = old.type;
    other->child = old.child;
    other->valuestring = old.valuestring;
}

/* Finds the node at an address, and makes empty lists where the tree has nothing. */
static tactus_status reach(cJSON *tree, const Address *address, cJSON **node, tactus_error *error) {
    for (int level = 0; level < address->depth && tree; level++) {
        if (!cJSON_IsObject(tree))
            return refuse_non_list(PATH(NULL, tree->string), tree, error);
        cJSON *member = member_at(tree, address, level);
        tree = member ? member : json_add(tree, address->keys[level].name, cJSON_CreateObject());
    }
    *node = tree;
    return TACTUS_OK;
}

/* Takes over the value. A NULL tree or value means that memory has run out. */
static tactus_status put(cJSON *tree, const Address *address, cJSON *value, tactus_error *error) {
    cJSON *node = NULL;
    tactus_status status = value ? reach(tree, address, &node, error) : TACTUS_OK;
    if (node && value)
        swap_content(node, value);
    else if (status == TACTUS_OK)
        status = OUT_OF_MEMORY(error);
    cJSON_Delete(value);
    return status;
}

tactus_status settings_name_implied(const tactus_settings *settings, const Schema *schema,
                                    cJSON *tree, tactus_error *error) {
    bool implied = false;
    const Schema *kind = schema->type_key ? settings_kind(settings, schema, &implied) : NULL;
    if (implied) {
        const Address address = address_of(schema, schema->type_key);
        TRY(put(tree, &address, cJSON_CreateString(kind ? kind->part->name : "None"), error));
    }
    for (const Schema *child = schema->first_child; child; child = child->next)
        if (child == kind || !schema_is_kind(child))
            TRY(settings_name_implied(settings, child, tree, error));
    return TACTUS_OK;
}

/* Naming one implied kind could change what the others are, so all are named at once. */
static tactus_status put_with_implied(tactus_settings *settings, const Address *address,
                                      cJSON *value, tactus_error *error) {
    cJSON *tree = cJSON_Duplicate(settings->tree, true);
    tactus_status status = put(tree, address, value, error);
    if (status == TACTUS_OK)
        status = settings_name_implied(settings, settings->schema, tree, error);
    if (status == TACTUS_OK)
        swap_content(settings->tree, tree);
    cJSON_Delete(tree);
    return status;
}

/* Takes over the value. */
static tactus_status check_and_put(tactus_settings *settings, const Address *address, cJSON *value,
                                   Arena *arena, tactus_error *error) {
    cJSON *given = json_adopt(arena, cJSON_CreateObject());
    cJSON *checked = json_adopt(arena, cJSON_CreateObject());
    TRY(put(given, address, value, error));
    TRY(arena_status(arena, error));
    TRY(validate_list(settings->schema, given, NULL, checked, error));
    value = detach(checked, address);
    return address->implied ? put_with_implied(settings, address, value, error)
                            : put(settings->tree, address, value, error);
}

static tactus_status decode(const char *typed, Arena *arena, char **text, tactus_error *error) {
    TRY(text_decode(typed, strlen(typed), text, error));
    return arena_adopt(arena, *text, free) ? TACTUS_OK : OUT_OF_MEMORY(error);
}

static tactus_status locate(const tactus_settings *settings, const char *key, Arena *arena,
                            Address *address, tactus_error *error) {
    if (!settings || !key)
        return REFUSE(error, "the settings or the key is NULL");
    char *text;
    TRY(decode(key, arena, &text, error));
    return address_find(settings, text, address, error);
}

/* Plain text stays a string, which validation turns into the parameter's type. */
static tactus_status read_value(const char *typed, const Address *address, Arena *arena,
                                cJSON **value, tactus_error *error) {
    char *text;
    TRY(decode(typed, arena, &text, error));
    const char first = *text_skip_spaces(text);
    if (first == '"' || (!address->is_text && (first == '[' || first == '{')))
        return json_read(text, value, error);
    *value = cJSON_CreateString(text);
    return TACTUS_OK;
}

static tactus_status set_text(tactus_settings *settings, const char *key, const char *typed,
                              Arena *arena, tactus_error *error) {
    Address address;
    TRY(locate(settings, key, arena, &address, error));
    if (!typed) {
        cJSON_Delete(detach(settings->tree, &address));
        return TACTUS_OK;
    }
    cJSON *value;
    const tactus_status status = read_value(typed, &address, arena, &value, error);
    if (status == TACTUS_OK)
        return check_and_put(settings, &address, value, arena, error);
    error_prepend(error, "the value of %s: ", key);
    return status;
}

tactus_status tactus_settings_set(tactus_settings *settings, const char *key, const char *value,
                                  tactus_error *error) {
    Arena arena = {0};
    const tactus_status status = set_text(settings, key, value, &arena, error);
    arena_release(&arena);
    return status;
}

tactus_status tactus_settings_set_number(tactus_settings *settings, const char *key, double value,
                                         tactus_error *error) {
    Arena arena = {0};
    Address address;
    tactus_status status = locate(settings, key, &arena, &address, error);
    if (status == TACTUS_OK && !isfinite(value))
        status = REFUSE(error, "%s: expected a finite number, not %s", key, NUMBER(value));
    if (status == TACTUS_OK)
        status = check_and_put(settings, &address, cJSON_CreateNumber(value), &arena, error);
    arena_release(&arena);
    return status;
}

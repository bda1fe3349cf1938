/* Settings as text: the resolved tree as a run file, and its schema. */
#include <string.h>

#include "params/describe.h"
#include "params/settings.h"
#include "params/validate.h"

static bool write_defaults(Section section, cJSON *list);

/* Kinds that are not selected and VerboseObjects stay only as they were given. So does the model,
 * whose keys exclude one another. */
static bool takes_defaults(const Schema *schema, const Schema *selected) {
    return (schema == selected || !schema_is_kind(schema)) && !schema->named && !schema->opaque &&
           !schema_is_verbose(schema) && strcmp(schema->part->name, MODEL_KEY) != 0;
}

static bool write_sublist(Section section, bool with_defaults, cJSON *parent) {
    const char *name = section.schema->part->name;
    if (!with_defaults)
        return !section.values || json_add(parent, name, cJSON_Duplicate(section.values, true));
    cJSON *list = json_add(parent, name, cJSON_CreateObject());
    if (!list || !write_defaults(section, list))
        return false;
    if (!list->child && !section.values)
        cJSON_Delete(cJSON_DetachItemViaPointer(parent, list));
    return true;
}

/* Fills `list` in the schema's order; false if memory runs out. */
static bool write_defaults(Section section, cJSON *list) {
    const Parameter *parameter;
    for (int i = 0; (parameter = schema_parameter(section.schema, i)); i++) {
        cJSON storage;
        const cJSON *value = cJSON_GetObjectItemCaseSensitive(section.values, parameter->name);
        if ((value || (value = value_default(parameter, &storage))) &&
            !json_add(list, parameter->name, cJSON_Duplicate(value, true)))
            return false;
    }
    const Schema *selected = section.schema->type_key ? section_selected(section).schema : NULL;
    for (const Schema *child = section.schema->first_child; child; child = child->next)
        if (!write_sublist(section_child(section, child->part->name),
                           takes_defaults(child, selected), list))
            return false;
    return true;
}

static tactus_status print(const tactus_settings *settings, Arena *arena, char **json,
                           tactus_error *error) {
    cJSON *valid = json_adopt(arena, cJSON_CreateObject());
    cJSON *resolved = json_adopt(arena, cJSON_CreateObject());
    TRY(arena_status(arena, error));
    TRY(validate_list(settings->schema, settings->tree, NULL, valid, error));
    TRY(settings_name_implied(settings, settings->schema, valid, error));
    if (!write_defaults((Section){settings->schema, valid}, resolved))
        return OUT_OF_MEMORY(error);
    return json_print(resolved, json, error);
}

tactus_status tactus_settings_print(const tactus_settings *settings, char **json,
                                    tactus_error *error) {
    if (!settings || !json)
        return REFUSE(error, "the settings or the place for their text is NULL");
    *json = NULL;
    Arena arena = {0};
    const tactus_status status = print(settings, &arena, json, error);
    arena_release(&arena);
    return status;
}

tactus_status tactus_settings_schema(const tactus_settings *settings, tactus_schema_format format,
                                     char **text, tactus_error *error) {
    if (!settings || !text)
        return REFUSE(error, "the settings or the place for their schema is NULL");
    *text = NULL;
    if (format == TACTUS_JSON_SCHEMA)
        return describe_as_json_schema(settings->schema, text, error);
    if (format == TACTUS_MARKDOWN)
        return describe_as_markdown(settings->schema, text, error);
    return REFUSE(error, "%d is no tactus_schema_format", (int)format);
}

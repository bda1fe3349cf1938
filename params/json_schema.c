/* The schema as a JSON Schema (draft 7), for editors. It describes the proper spelling and types,
 * not all that is tolerated. */
#include <float.h>
#include <limits.h>

#include "params/describe.h"
#include "params/settings.h"
#include "params/value.h"

/* Remembers a failed allocation, after which additions do nothing. */
typedef struct Builder {
    bool failed;
} Builder;

static cJSON *add(Builder *builder, cJSON *parent, const char *key, cJSON *item) {
    item = json_add(parent, key, item);
    builder->failed |= !item;
    return item;
}

static void add_text(Builder *builder, cJSON *parent, const char *key, const char *text) {
    if (text)
        add(builder, parent, key, cJSON_CreateString(text));
}

static cJSON *add_typed(Builder *builder, cJSON *parent, const char *key, const char *type) {
    cJSON *node = add(builder, parent, key, cJSON_CreateObject());
    add_text(builder, node, "type", type);
    return node;
}

static cJSON *add_number(Builder *builder, cJSON *parent, const char *key,
                         const Parameter *parameter) {
    const bool whole = parameter->type == PARAMETER_INTEGER;
    cJSON *node = add_typed(builder, parent, key, whole ? "integer" : "number");
    const bool between = parameter->range == RANGE_BETWEEN;
    if (parameter->range == RANGE_POSITIVE || parameter->range == RANGE_NONNEGATIVE)
        add(builder, node, parameter->range == RANGE_POSITIVE ? "exclusiveMinimum" : "minimum",
            cJSON_CreateNumber(0));
    if (between && parameter->low > -DBL_MAX)
        add(builder, node, "minimum", cJSON_CreateNumber(parameter->low));
    if (between && parameter->high < (whole ? INT_MAX : DBL_MAX))
        add(builder, node, "maximum", cJSON_CreateNumber(parameter->high));
    return node;
}

/* `type` is the parameter's own, or that of the items in it. */
static cJSON *add_shape(Builder *builder, cJSON *parent, const char *key,
                        const Parameter *parameter, ParameterType type) {
    if (type == PARAMETER_REAL || type == PARAMETER_INTEGER)
        return add_number(builder, parent, key, parameter);
    if (type == PARAMETER_FLAG)
        return add_typed(builder, parent, key, "boolean");
    if (type == PARAMETER_CHOICE || type == PARAMETER_TEXT)
        return add_typed(builder, parent, key, "string");
    const bool named = type == PARAMETER_NAMED_REALS || type == PARAMETER_NAMED_TEXTS;
    cJSON *node = add_typed(builder, parent, key, named ? "object" : "array");
    add_shape(builder, node, named ? "additionalProperties" : "items", parameter,
              value_item_type(type));
    return node;
}

static void add_parameter(Builder *builder, cJSON *properties, const Schema *schema,
                          const Parameter *parameter) {
    cJSON *node = add_shape(builder, properties, parameter->name, parameter, parameter->type);
    add_text(builder, node, "description", parameter->help);
    cJSON storage;
    if (value_default(parameter, &storage))
        add(builder, node, "default", cJSON_Duplicate(&storage, false));
    if (parameter->type != PARAMETER_CHOICE)
        return;
    cJSON *choices = add(builder, node, "enum", cJSON_CreateArray());
    const char *choice;
    for (int i = 0; (choice = schema_choice(schema, parameter, i)); i++)
        add_text(builder, choices, NULL, choice);
}

static void add_reference(Builder *builder, cJSON *parent, const char *key, const char *target) {
    add_text(builder, add(builder, parent, key, cJSON_CreateObject()), "$ref", target);
}

/* Describes a list in `node`, and gives the properties, if it has fixed ones. */
static cJSON *describe_list(Builder *builder, cJSON *node, const Schema *schema) {
    add_text(builder, node, "description", schema->part->help);
    if (schema->opaque)
        return NULL;
    if (schema->named)
        node = add_typed(builder, node, "additionalProperties", "object");
    add(builder, node, "additionalProperties", cJSON_CreateFalse());
    cJSON *properties = add(builder, node, "properties", cJSON_CreateObject());
    const Parameter *parameter;
    for (int i = 0; (parameter = schema_parameter(schema, i)); i++)
        add_parameter(builder, properties, schema, parameter);
    for (const Schema *child = schema->first_child; child; child = child->next) {
        const char *name = child->part->name;
        if (schema_is_verbose(child))
            add_reference(builder, properties, name, "#/definitions/VerboseObject");
        else
            describe_list(builder, add_typed(builder, properties, name, "object"), child);
    }
    return properties;
}

tactus_status describe_as_json_schema(const Schema *root, char **text, tactus_error *error) {
    cJSON *document = cJSON_CreateObject();
    Builder builder = {0};
    add_text(&builder, document, "$schema", "http://json-schema.org/draft-07/schema#");
    add_text(&builder, document, "type", "object");
    cJSON *properties = describe_list(&builder, document, root);
    add_typed(&builder, properties, "$schema", "string");
    add_reference(&builder, properties, WRAPPER_KEY, "#");
    cJSON *definitions = add(&builder, document, "definitions", cJSON_CreateObject());
    describe_list(&builder, add_typed(&builder, definitions, verbose_object.name, "object"),
                  &(Schema){.part = &verbose_object});
    const tactus_status status =
        builder.failed ? OUT_OF_MEMORY(error) : json_print(document, text, error);
    cJSON_Delete(document);
    return status;
}

#include "params/schema.h"

#include <stdio.h>
#include <string.h>

#include "params/suggest.h"
#include "params/text.h"

/* In the order of Verbosity. */
static const char *const levels[] = {"default", "none", "low", "medium", "high", "extreme", NULL};

const Parameter verbose_parameters[] = {
    {"Verbosity Level", CHOICE(VerboseOptions, level, "default"), .choices = levels,
     .help = "How much the part reports. It is silent at \"default\" and \"none\"."},
    {"Output File", TEXT(VerboseOptions, file, "none"),
     .help = "The file that the report is appended to, relative to the run file. With \"none\" it "
             "goes to standard error."},
    {0}};

const Part verbose_object = {"VerboseObject", "What a part reports while it runs, and where.",
                             verbose_parameters};

static Schema *add_node(Arena *arena, Schema *parent) {
    Schema *schema = NEW(arena, Schema);
    if (!schema)
        return NULL;
    *schema = (Schema){.arena = arena, .parent = parent};
    if (parent) {
        Schema **end = &parent->first_child;
        while (*end)
            end = &(*end)->next;
        *end = schema;
    }
    return schema;
}

static bool is_sublist(const Parameter *parameter) {
    return parameter->type == PARAMETER_LIST || parameter->type == PARAMETER_NAMED_LISTS;
}

static void add_sublists(Schema *schema, const Parameter *table) {
    for (const Parameter *parameter = table; !parameter_is_end(parameter); parameter++) {
        if (parameter->type == PARAMETER_GROUP)
            add_sublists(schema, parameter->table);
        Schema *sublist = is_sublist(parameter) ? add_node(schema->arena, schema) : NULL;
        if (!sublist)
            continue;
        sublist->list = (Part){parameter->name, parameter->help, parameter->table};
        sublist->named = parameter->type == PARAMETER_NAMED_LISTS;
        schema_replace(sublist, &sublist->list);
    }
}

void schema_replace(Schema *schema, const Part *part) {
    if (!schema)
        return;
    schema->part = part;
    schema->first_child = NULL;
    schema->opaque = false;
    add_sublists(schema, part->parameters);
}

Schema *schema_create(Arena *arena, const Part *root) {
    Schema *schema = add_node(arena, NULL);
    schema_replace(schema, root);
    return schema;
}

Schema *schema_add(Schema *parent, const Part *part) {
    Schema *schema = parent ? add_node(parent->arena, parent) : NULL;
    schema_replace(schema, part);
    return schema;
}

Schema *schema_add_kind(Schema *selection, const Part *part) {
    Schema *kind = schema_add(selection, part);
    schema_add(kind, &verbose_object);
    return kind;
}

Schema *schema_add_selection(Schema *parent, const Part *part, const char *type_key,
                             const char *default_type) {
    Schema *selection = schema_add(parent, part);
    if (!selection)
        return NULL;
    selection->type_key = type_key;
    selection->default_type = default_type;
    selection->type = (Parameter){.name = type_key,
                                  .type = PARAMETER_CHOICE,
                                  .text = default_type,
                                  .help = "The kind to use. The sublist of that name sets it up."};
    return selection;
}

Schema *schema_copy(Arena *arena, Schema *parent, const Schema *original) {
    Schema *copy = add_node(arena, parent);
    if (!copy)
        return NULL;
    *copy = *original;
    copy->arena = arena;
    copy->parent = parent;
    copy->first_child = copy->next = NULL;
    if (original->part == &original->list)
        copy->part = &copy->list;
    for (const Schema *child = original->first_child; child; child = child->next)
        schema_copy(arena, copy, child);
    return copy;
}

Schema *schema_child(const Schema *parent, const char *name) {
    for (Schema *child = parent ? parent->first_child : NULL; child; child = child->next)
        if (strcmp(child->part->name, name) == 0)
            return child;
    return NULL;
}

const Schema *schema_match_child(const Schema *parent, const char *typed) {
    const Schema *exact = schema_child(parent, typed);
    for (const Schema *child = parent->first_child; child && !exact; child = child->next)
        if (names_match(typed, child->part->name))
            return child;
    return exact;
}

bool schema_is_kind(const Schema *schema) {
    return schema->parent && schema->parent->type_key && schema->part != &schema->list;
}

bool schema_is_verbose(const Schema *schema) {
    return schema->part->parameters == verbose_parameters;
}

static const Parameter *count_down(const Parameter *table, int *index) {
    for (const Parameter *parameter = table; !parameter_is_end(parameter); parameter++) {
        if (parameter->type == PARAMETER_GROUP) {
            const Parameter *found = count_down(parameter->table, index);
            if (found)
                return found;
        } else if (!is_sublist(parameter) && (*index)-- == 0) {
            return parameter;
        }
    }
    return NULL;
}

const Parameter *schema_parameter(const Schema *schema, int index) {
    if (schema->type_key && index-- == 0)
        return &schema->type;
    return count_down(schema->part->parameters, &index);
}

const Parameter *schema_match_parameter(const Schema *schema, const char *typed) {
    const Parameter *parameter, *match = NULL;
    for (int i = 0; (parameter = schema_parameter(schema, i)); i++) {
        if (strcmp(typed, parameter->name) == 0)
            return parameter;
        if (!match && names_match(typed, parameter->name))
            match = parameter;
    }
    return match;
}

const char *schema_choice(const Schema *schema, const Parameter *parameter, int index) {
    if (parameter->choices)
        return parameter->choices[index];
    if (parameter->choice)
        return parameter->choice(index);
    if (index == 0)
        return "None";
    for (const Schema *child = schema->first_child; child; child = child->next)
        if (schema_is_kind(child) && --index == 0)
            return child->part->name;
    return NULL;
}

char *schema_path(const Schema *schema, const char *key, char path[PATH_SIZE]) {
    enum { LONGEST_KEY = 80 };
    path[0] = '\0';
    if (schema && schema->parent)
        schema_path(schema->parent, schema->part->name, path);
    if (!key)
        return path;
    const size_t used = strlen(path);
    const int length = utf8_fit(key, LONGEST_KEY);
    snprintf(path + used, PATH_SIZE - used, "%s%.*s%s", used ? "/" : "", length, key,
             key[length] ? "..." : "");
    return text_blank_controls(path);
}

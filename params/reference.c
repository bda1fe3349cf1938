/* The schema as a Markdown reference. A parameter that several lists share is described once. */
#include <string.h>

#include "params/describe.h"
#include "params/value.h"

static bool has_parameter(const Schema *schema, const Parameter *wanted) {
    const Parameter *parameter;
    for (int i = 0; (parameter = schema_parameter(schema, i)); i++)
        if (parameter == wanted)
            return true;
    return false;
}

static int levels_below_kind(const Schema *schema) {
    return schema->parent && !schema_is_kind(schema) ? 1 + levels_below_kind(schema->parent) : 0;
}

static void find_home(const Schema *schema, const Parameter *parameter, const Schema **home) {
    if (has_parameter(schema, parameter) &&
        (!*home || levels_below_kind(schema) < levels_below_kind(*home)))
        *home = schema;
    for (const Schema *child = schema->first_child; child; child = child->next)
        find_home(child, parameter, home);
}

/* The list under which a parameter is described: the first of those nearest to a kind. */
static const Schema *home_of(const Schema *schema, const Parameter *parameter) {
    const Schema *root = schema, *home = NULL;
    while (root->parent)
        root = root->parent;
    find_home(root, parameter, &home);
    return home ? home : schema;
}

/* Writes the text of a table's cell, in which a bar or a line break would end it. */
static void write_cell(Text *text, const char *words) {
    for (; words && *words; words++) {
        if (*words == '|' || *words == '*' || *words == '<')
            text_append_character(text, '\\');
        text_append_bytes(text, *words == '\n' ? " " : words, 1);
    }
}

static void write_type(Text *text, const Schema *schema, const Parameter *parameter) {
    static const char *const types[] = {[PARAMETER_REAL] = "number",
                                        [PARAMETER_INTEGER] = "integer",
                                        [PARAMETER_FLAG] = "true or false",
                                        [PARAMETER_TEXT] = "text",
                                        [PARAMETER_REALS] = "list of numbers",
                                        [PARAMETER_MATRIX] = "rows of numbers",
                                        [PARAMETER_TEXTS] = "list of texts",
                                        [PARAMETER_NAMED_REALS] = "numbers by name",
                                        [PARAMETER_NAMED_TEXTS] = "texts by name"};
    const char *range = RANGE(parameter), *choice;
    if (parameter == &schema->type)
        text_append(text, "`None` or a kind below");
    else if (parameter->type == PARAMETER_CHOICE)
        for (int i = 0; (choice = schema_choice(schema, parameter, i)); i++)
            text_append(text, "%s`%s`", i ? ", " : "", choice);
    else
        text_append(text, "%s%s%s", types[parameter->type], *range ? ", " : "", range);
}

static void write_row(Text *text, const Schema *schema, const Parameter *parameter) {
    text_append(text, "| `%s` | ", parameter->name);
    write_type(text, schema, parameter);
    text_append(text, " | ");
    cJSON storage;
    if (value_default(parameter, &storage))
        text_append(text, "`%s`", BRIEF(&storage));
    text_append(text, " | ");
    write_cell(text, parameter->help);
    text_append(text, " |\n");
}

static void write_own_parameters(Text *text, const Schema *schema) {
    const Parameter *parameter;
    for (int i = 0, rows = 0; (parameter = schema_parameter(schema, i)); i++) {
        if (home_of(schema, parameter) != schema)
            continue;
        if (rows++ == 0)
            text_append(text, "\n| key | takes | default | meaning |\n| --- | --- | --- | --- |\n");
        write_row(text, schema, parameter);
    }
}

/* Names the parameters that are described elsewhere, in runs of one home. */
static void write_shared_parameters(Text *text, const Schema *schema) {
    const Schema *previous = schema;
    for (int i = 0;; i++) {
        const Parameter *parameter = schema_parameter(schema, i);
        const Schema *home = parameter ? home_of(schema, parameter) : schema;
        if (home != previous && previous != schema)
            text_append(text, ".\n");
        if (!parameter)
            return;
        if (home != schema && home != previous)
            text_append(text, "\nAs in %s: `%s`", home->part->name, parameter->name);
        else if (home != schema)
            text_append(text, ", `%s`", parameter->name);
        previous = home;
    }
}

/* Whether there is more to say of a kind than its row in the selection's table. */
static bool needs_heading(const Schema *kind) {
    const Parameter *parameter;
    for (int i = 0; (parameter = schema_parameter(kind, i)); i++)
        if (home_of(kind, parameter) == kind)
            return true;
    for (const Schema *child = kind->first_child; child; child = child->next)
        if (!schema_is_verbose(child))
            return true;
    return false;
}

static void write_kind(Text *text, const Schema *kind) {
    text_append(text, "| `%s` | ", kind->part->name);
    write_cell(text, kind->part->help);
    text_append(text, " | ");
    const Parameter *parameter;
    if (needs_heading(kind))
        text_append(text, "see below");
    else
        for (int i = 0; (parameter = schema_parameter(kind, i)); i++)
            text_append(text, "%s`%s`", i ? ", " : "", parameter->name);
    text_append(text, " |\n");
}

static void write_kinds(Text *text, const Schema *selection) {
    text_append(text, "\n| kind | what it is | keys |\n| --- | --- | --- |\n");
    for (const Schema *child = selection->first_child; child; child = child->next)
        if (schema_is_kind(child))
            write_kind(text, child);
}

static void write_list(Text *text, const Schema *schema, int level) {
    text_append(text, "\n%.*s %s\n", level, "######", schema->part->name);
    if (schema->part->help && !schema_is_kind(schema)) {
        text_append(text, "\n");
        write_cell(text, schema->part->help);
        text_append(text, "%s\n", schema->named ? " Each entry has a name and these keys." : "");
    }
    write_own_parameters(text, schema);
    write_shared_parameters(text, schema);
    if (schema->type_key)
        write_kinds(text, schema);
    for (const Schema *child = schema->first_child; child; child = child->next)
        if (schema_is_kind(child) ? needs_heading(child) : !schema_is_verbose(child))
            write_list(text, child, level + 1);
}

tactus_status describe_as_markdown(const Schema *root, char **markdown, tactus_error *error) {
    Text text = {0};
    text_append(&text,
                "# Parameters\n\n"
                "The headings nest as the lists of a run file do. A selection names a kind "
                "in its type key,\nand the sublist of that name holds the kind's keys. Every "
                "kind also takes a `VerboseObject`.\nA key that several kinds share is "
                "described at one of them.\n");
    write_own_parameters(&text, root);
    for (const Schema *child = root->first_child; child; child = child->next)
        write_list(&text, child, 2);
    write_list(&text, &(Schema){.part = &verbose_object}, 2);
    return text_finish(&text, markdown, error);
}

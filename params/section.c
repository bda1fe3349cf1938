#include "params/section.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "params/suggest.h"
#include "params/value.h"

static const cJSON *member(const cJSON *list, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(list, key);
}

Section section_child(Section section, const char *name) {
    return (Section){schema_child(section.schema, name), member(section.values, name)};
}

Section section_selected(Section selection) {
    if (!selection.schema)
        return (Section){0};
    const cJSON *type = member(selection.values, selection.schema->type_key);
    const char *name = type ? type->valuestring : selection.schema->default_type;
    return name ? section_child(selection, name) : (Section){0};
}

bool section_has(Section section, const char *key) {
    return member(section.values, key) != NULL;
}

/* Gives -1 for an absent choice that has no default. */
static int choice_index(const Parameter *parameter, const char *text) {
    const char *choice;
    for (int i = 0; text && (choice = schema_choice(NULL, parameter, i)); i++)
        if (strcmp(choice, text) == 0)
            return i;
    return -1;
}

static void read_value(const Parameter *parameter, const cJSON *value, void *field) {
    const double fallback = parameter->optional ? NAN : parameter->number;
    const double number = value ? value->valuedouble : fallback;
    const char *text = value ? value->valuestring : parameter->text;
    if (parameter->type == PARAMETER_INTEGER && !parameter->optional)
        *(int *)field = (int)number;
    else if (parameter->type == PARAMETER_INTEGER || parameter->type == PARAMETER_REAL)
        *(double *)field = number;
    else if (parameter->type == PARAMETER_FLAG)
        *(bool *)field = value ? cJSON_IsTrue(value) : number != 0;
    else if (parameter->type == PARAMETER_CHOICE)
        *(int *)field = choice_index(parameter, text);
    else if (parameter->type == PARAMETER_TEXT)
        *(const char **)field = text;
    else
        *(const cJSON **)field = value;
}

void section_read(Section section, const Parameter *parameters, void *options) {
    for (const Parameter *parameter = parameters; !parameter_is_end(parameter); parameter++) {
        void *field = (char *)options + parameter->offset;
        if (parameter->type == PARAMETER_GROUP)
            section_read(section, parameter->table, field);
        else if (parameter->type == PARAMETER_LIST)
            section_read(section_child(section, parameter->name), parameter->table, field);
        else
            read_value(parameter, member(section.values, parameter->name), field);
    }
}

void section_error(Section section, const char *key, tactus_error *error, const char *format, ...) {
    if (!error)
        return;
    tactus_error reason; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it is started above
    vsnprintf(reason.message, sizeof reason.message, format, arguments);
    va_end(arguments);
    const char *path = PATH(section.schema, key);
    error_set(error, "%s%s%s", path, *path ? ": " : "", reason.message);
}

static void log_parameters(const Log *log, Section section) {
    const Parameter *parameter;
    for (int i = 0; (parameter = schema_parameter(section.schema, i)); i++) {
        cJSON storage;
        const cJSON *value = member(section.values, parameter->name);
        if (value || (value = value_default(parameter, &storage)))
            log_line(log, "%s = %s", parameter->name, BRIEF(value));
    }
    for (const Schema *child = section.schema->first_child; child; child = child->next)
        if (!schema_is_verbose(child) && !child->named && !schema_is_kind(child))
            log_parameters(log, section_child(section, child->part->name));
}

static void close_file(void *file) {
    fclose(file);
}

tactus_status section_open_log(Section section, Arena *arena, Log *log, tactus_error *error) {
    const Section verbose = section_child(section, verbose_object.name);
    VerboseOptions options = {.file = "none"};
    section_read(verbose, verbose_object.parameters, &options);
    *log = (Log){0};
    if (!section.schema || options.level < VERBOSITY_LOW)
        return TACTUS_OK;
    FILE *stream = stderr;
    if (!names_match(options.file, "none")) {
        /* Each line is flushed, so parts that share a file append in turn. */
        stream = fopen(options.file, "ae");
        if (!stream && errno != ENOMEM)
            return REFUSE_KEY(verbose, "Output File", error, "cannot write to \"%s\": %s",
                              options.file, strerror(errno));
        if (!arena_adopt(arena, stream, close_file))
            return OUT_OF_MEMORY(error);
    }
    /* The name of a host's part goes with the settings. */
    const char *name = arena_text(arena, section.schema->part->name);
    if (!name)
        return OUT_OF_MEMORY(error);
    *log = (Log){(Verbosity)options.level, stream, name};
    log_parameters(log, section);
    return TACTUS_OK;
}

/* Adding a host's kind to the shape of the tree. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "params/host.h"
#include "params/suggest.h"

enum { MAX_NAME_LENGTH = 80, MAX_VECTORS = 1000 };

/* A '/' or a '=' would make the name ambiguous in a path or an assignment. */
static tactus_status check_name(const char *what, const char *name, tactus_error *error) {
    if (!name || names_match(name, "") || strlen(name) > MAX_NAME_LENGTH || strpbrk(name, "/="))
        return REFUSE(error, "a %s needs a name of 1 to %d characters, without '/' and '='", what,
                      MAX_NAME_LENGTH);
    return TACTUS_OK;
}

static bool has_range(const tactus_parameter *parameter) {
    return parameter->low != 0 || parameter->high != 0;
}

static bool is_taken(const tactus_parameter *parameter, const tactus_kind *kind, HostRole role) {
    bool taken = names_match(parameter->name, verbose_object.name);
    for (const tactus_parameter *other = kind->parameters; other < parameter; other++)
        taken |= names_match(parameter->name, other->name);
    for (const Parameter *other = role.common; !parameter_is_end(other); other++)
        taken |= names_match(parameter->name, other->name);
    return taken;
}

static tactus_status check_parameter(const tactus_parameter *parameter, const tactus_kind *kind,
                                     HostRole role, tactus_error *error) {
    const double value = parameter->value;
    TRY(check_name("parameter", parameter->name, error));
    if (is_taken(parameter, kind, role))
        return REFUSE(error, "'%s' has a parameter '%s' already", kind->name, parameter->name);
    if (!isfinite(value) ||
        (has_range(parameter) && !(value >= parameter->low && value <= parameter->high)))
        return REFUSE(error, "the default %s of '%s/%s' is not a finite number in its range",
                      NUMBER(value), kind->name, parameter->name);
    return TACTUS_OK;
}

static bool selects(const Schema *schema, HostRole role) {
    return schema->type_key && strcmp(schema->type_key, role.type_key) == 0;
}

static bool is_known(const Schema *schema, HostRole role, const char *name) {
    if (selects(schema, role))
        return names_match(name, "None") || schema_match_child(schema, name) ||
               schema_match_parameter(schema, name);
    for (const Schema *child = schema->first_child; child; child = child->next)
        if (is_known(child, role, name))
            return true;
    return false;
}

static tactus_status check_kind(const tactus_settings *settings, const tactus_kind *kind,
                                HostRole role, int *count, tactus_error *error) {
    TRY(check_name("kind", kind->name, error));
    if (is_known(settings->schema, role, kind->name))
        return REFUSE(error, "%s: the name '%s' is taken", role.type_key, kind->name);
    if (kind->memory < 0 || kind->vectors < 0 || kind->vectors > MAX_VECTORS)
        return REFUSE(error,
                      "'%s' asks for %d doubles and %d vectors; neither can be negative, and the "
                      "limit is %d vectors",
                      kind->name, kind->memory, kind->vectors, MAX_VECTORS);
    for (*count = 0; kind->parameters && kind->parameters[*count].name; ++*count)
        TRY(check_parameter(&kind->parameters[*count], kind, role, error));
    return TACTUS_OK;
}

/* Copies keep their origin's arena alive, but not that of the copy they were made from. So a copy
 * gets an origin of its own, which holds nothing but the new kind. NULL if memory runs out. */
static Arena *lasting_arena(tactus_settings *settings) {
    if (!settings->origin)
        return &settings->arena;
    tactus_settings *keeper = calloc(1, sizeof *keeper);
    if (!keeper)
        return NULL;
    keeper->origin = settings->origin;
    settings->origin = keeper;
    return &keeper->arena;
}

/* The common parameters as a group, if there are any, then the host's. */
static const Parameter *make_table(Arena *arena, const tactus_kind *kind, HostRole role,
                                   int count) {
    Parameter *table = NEW_ARRAY(arena, Parameter, count + 2), *next = table;
    if (table && role.common)
        *next++ = (Parameter){"Common", .type = PARAMETER_GROUP, .table = role.common};
    for (int i = 0; table && i < count; i++) {
        const tactus_parameter *given = &kind->parameters[i];
        next[i] = (Parameter){arena_text(arena, given->name),
                              .type = PARAMETER_REAL,
                              .offset = i * sizeof(double),
                              .number = given->value,
                              .range = has_range(given) ? RANGE_BETWEEN : RANGE_ANY,
                              .low = fmax(given->low, -DBL_MAX),
                              .high = fmin(given->high, DBL_MAX),
                              .help = arena_text(arena, given->help ? given->help : "")};
    }
    return table;
}

static void add_to_selections(Schema *schema, HostRole role, const Part *part) {
    if (selects(schema, role))
        schema_add_kind(schema, part);
    else
        for (Schema *child = schema->first_child; child; child = child->next)
            add_to_selections(child, role, part);
}

tactus_status host_kind_add(tactus_settings *settings, const tactus_kind *given, HostRole role,
                            Part *table, size_t size, HostKind *host, tactus_error *error) {
    tactus_kind kind;
    int count;
    if (!settings)
        return REFUSE(error, "the settings are NULL");
    TRY(table_copy(&kind, sizeof kind, given, "tactus_kind", error));
    TRY(check_kind(settings, &kind, role, &count, error));
    Arena *arena = lasting_arena(settings);
    const Parameter *parameters = arena ? make_table(arena, &kind, role, count) : NULL;
    if (!parameters)
        return OUT_OF_MEMORY(error);
    *table = (Part){arena_text(arena, kind.name), arena_text(arena, kind.help ? kind.help : ""),
                    parameters};
    *host =
        (HostKind){kind.data, parameters + (role.common != NULL), count, kind.memory, kind.vectors};
    const Part *part = arena_copy(arena, table, 1, size);
    TRY(arena_status(arena, error));
    add_to_selections(settings->schema, role, part);
    return arena_status(&settings->arena, error);
}

/* What the adapters of a host's parts share: the kind as the tree knows it, and its instances. */
#ifndef PARAMS_HOST_H
#define PARAMS_HOST_H

#include <tactus/extend.h>

#include "lib/archive.h"
#include "params/settings.h"

/* What an instance needs of a tactus_kind. */
typedef struct HostKind {
    const void *data;
    const Parameter *parameters; /* the host's own, which are read into an array of doubles */
    int parameter_count, memory, vectors;
} HostKind;

typedef struct HostPart {
    tactus_part part;
    Space *space; /* NULL for an integration control */
    int memory, vector_count;
    Vector **vectors;
} HostPart;

/* Where a role's kinds are selected, and the parameters that they all have (or NULL). */
typedef struct HostRole {
    const char *type_key;
    const Parameter *common;
} HostRole;

/* Checks a kind and adds it to the settings. They get a copy of the role's `table`, which has
 * `size` bytes and starts with a Part; that and `*host`, a member of the table, are filled here. */
tactus_status host_kind_add(tactus_settings *settings, const tactus_kind *given, HostRole role,
                            Part *table, size_t size, HostKind *host, tactus_error *error);

/* Makes an instance, with the values that `section` gives. A failure is left in the arena. */
void host_part_initialize(HostPart *self, const HostKind *kind, Section section, Arena *arena,
                          Space *space);

/* A part with the same name that does not depend on the settings. */
Part host_part_detach(const Part *part, Arena *arena);

void host_part_clear(const HostPart *self);
void host_part_archive(const HostPart *self, Archive *archive);

/* A tactus_vector is a Vector under another name. */
static inline tactus_vector *host_vector(Vector *vector) {
    return (tactus_vector *)vector;
}

static inline Vector *own_vector(const tactus_vector *vector) {
    return (Vector *)vector;
}

#endif

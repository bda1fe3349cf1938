/* The shape of the tree: lists of parameters and sublists, put together at run time from the
 * parts' tables. Everything is linked, not copied. The adding functions take and give NULL once
 * memory has run out, which the arena remembers. */
#ifndef PARAMS_SCHEMA_H
#define PARAMS_SCHEMA_H

#include "lib/arena.h"
#include "params/parameter.h"

typedef struct Schema {
    Arena *arena;
    const Part *part; /* its name, help and parameters */
    struct Schema *parent, *first_child, *next;
    /* A selection has a key that names one of its children, or "None". */
    const char *type_key, *default_type;
    bool opaque; /* its content is not checked here */
} Schema;

Schema *schema_create(Arena *arena, const Part *root);

/* Adds a sublist; to a selection, a kind. */
Schema *schema_add(Schema *parent, const Part *part);

/* Adds a kind to a selection, with the `VerboseObject` that every kind has. */
Schema *schema_add_kind(Schema *selection, const Part *part);

Schema *schema_add_selection(Schema *parent, const Part *part, const char *type_key,
                             const char *default_type);

/* The sublist with exactly this name, or NULL. */
Schema *schema_child(const Schema *parent, const char *name);

#endif

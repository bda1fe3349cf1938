/* The shape of the tree: lists of parameters and sublists, put together at run time from the
 * parts' tables. Everything is linked, not copied. The adding functions take and give NULL once
 * memory has run out, which the arena remembers. Parts must outlive the schema and its copies. */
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
    /* Its keys are the user's names, each for a list of the part's parameters. */
    bool named;
    Parameter type; /* a selection's type key, as a parameter */
    Part list;      /* the part of a sublist that stands for a parameter of the parent's table */
} Schema;

/* The list of every kind that sets its log. */
typedef struct VerboseOptions {
    int level;
    const char *file;
} VerboseOptions;
extern const Parameter verbose_parameters[];
extern const Part verbose_object;

Schema *schema_create(Arena *arena, const Part *root);

/* Adds a sublist; to a selection, a kind. The lists in the part's table become its sublists. */
Schema *schema_add(Schema *parent, const Part *part);

/* Adds a kind to a selection, with the `VerboseObject` that every kind has. */
Schema *schema_add_kind(Schema *selection, const Part *part);

Schema *schema_add_selection(Schema *parent, const Part *part, const char *type_key,
                             const char *default_type);

/* The sublist with exactly this name, or NULL. */
Schema *schema_child(const Schema *parent, const char *name);

/* The same, but for letter case and stray spaces. */
const Schema *schema_match_child(const Schema *parent, const char *typed);

/* Gives a list another part, and drops the sublists that it had. It is no longer opaque. */
void schema_replace(Schema *schema, const Part *part);

/* Copies a list and all below it. The copy becomes a sublist of `parent`, unless that is NULL. */
Schema *schema_copy(Arena *arena, Schema *parent, const Schema *original);

/* Whether it is one of the kinds of a selection. */
bool schema_is_kind(const Schema *schema);

/* Whether it is a `VerboseObject`. */
bool schema_is_verbose(const Schema *schema);

/* Counts through the keys that are not sublists: the type key, then the table with its groups
 * opened. NULL past the last. */
const Parameter *schema_parameter(const Schema *schema, int index);

/* The one of those with this name, but for letter case and stray spaces; or NULL. */
const Parameter *schema_match_parameter(const Schema *schema, const char *typed);

/* Counts through the values of one of the list's choices, or of its type key. */
const char *schema_choice(const Schema *schema, const Parameter *parameter, int index);

/* Whether this is the {0} after the last parameter of a table, or there is no table. */
static inline bool parameter_is_end(const Parameter *parameter) {
    return !parameter || (!parameter->name && parameter->type != PARAMETER_GROUP);
}

enum { PATH_SIZE = 320 };

/* Writes "path/to/list/key", without the root's name; `key` may be NULL. Returns `path`. */
char *schema_path(const Schema *schema, const char *key, char path[PATH_SIZE]);
#define PATH(schema, key) schema_path(schema, key, (char[PATH_SIZE]){0})

#endif

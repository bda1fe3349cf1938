/* What a tactus_settings holds: the tree as it was given and edited, and the shape it must have. */
#ifndef PARAMS_SETTINGS_H
#define PARAMS_SETTINGS_H

#include <stdatomic.h>

#include <tactus/settings.h>

#include "params/section.h"

struct tactus_settings {
    Arena arena;
    Schema *schema;     /* the layer that creates the settings fills it */
    cJSON *tree;        /* with any "Integrator Base" wrapper dissolved */
    const char *folder; /* of the run file, against which its paths count; "." without one */
    /* The kind that a selection stands for where the tree names none, or NULL. It counts as
     * selected for bare keys and for printing, which then write its name into the tree. */
    const char *(*implied_kind)(const tactus_settings *settings, const Schema *selection);
    cJSON *model_names; /* those of settings_declare_name, by list; NULL without any */
    /* Parts may live in the arena of the settings that were created, so their copies keep that. */
    tactus_settings *origin; /* NULL unless this is a copy */
    atomic_int copy_count;
};

#define MODEL_KEY "Model"
#define WRAPPER_KEY "Integrator Base"

/* The entry at a full path in the tree as it stands, however its keys are spelt; or NULL. */
const cJSON *settings_find(const tactus_settings *settings, const char *path);

/* Settings whose schema is an empty root. `json` NULL gives an empty tree. */
tactus_status settings_from_text(const char *json, tactus_settings **settings, tactus_error *error);
tactus_status settings_from_file(const char *path, tactus_settings **settings, tactus_error *error);

/* Validates a copy of the tree, in which keys and values then have their proper spelling and type.
 * The arena owns it. The list `Model` is left out, since it is large and has a reader of its own.
 */
tactus_status settings_resolve(const tactus_settings *settings, Arena *arena, Section *root,
                               tactus_error *error);

/* The same for one list under the root, against the schema given. Its values are NULL if absent. */
tactus_status settings_resolve_list(const tactus_settings *settings, const Schema *schema,
                                    Arena *arena, Section *list, tactus_error *error);

/* Gives the list `Model` its parameters, and forgets the names that were declared before. */
tactus_status settings_declare_model(tactus_settings *settings, const Part *model,
                                     tactus_error *error);

/* Makes a bare key stand for an entry of Model/Parameters or Model/States (`list` is the last word)
 * that the tree need not have, as for a built-in problem. The name is copied. */
tactus_status settings_declare_name(tactus_settings *settings, const char *list, const char *name,
                                    tactus_error *error);

/* The kind of a selection that is in force: named by the tree, implied, or the default; NULL for
 * "None" and for a name that is not valid. `implied`, unless NULL, tells whether it is implied. */
const Schema *settings_kind(const tactus_settings *settings, const Schema *selection,
                            bool *implied);

/* Writes the names of the kinds that `settings` implies, from `schema` down, into another tree. */
tactus_status settings_name_implied(const tactus_settings *settings, const Schema *schema,
                                    cJSON *tree, tactus_error *error);

/* A path of the tree as the process must open it, or NULL if memory has run out. */
const char *settings_file_path(const tactus_settings *settings, const char *path, Arena *arena);

#endif

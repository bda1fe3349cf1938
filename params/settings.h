/* What a tactus_settings holds: the tree as it was given and edited, and the shape it must have. */
#ifndef PARAMS_SETTINGS_H
#define PARAMS_SETTINGS_H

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
};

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

#endif

/* Reading a validated tree. Nothing here can fail on the tree's content. */
#ifndef PARAMS_SECTION_H
#define PARAMS_SECTION_H

#include <cjson/cJSON.h>

#include "lib/log.h"
#include "params/schema.h"

/* A list of the tree, with its shape. A zeroed section reads as all defaults. */
typedef struct Section {
    const Schema *schema;
    const cJSON *values; /* NULL where the tree leaves the list out */
} Section;

Section section_child(Section section, const char *name);

/* The sublist of the kind that a selection names; its schema is NULL for "None". */
Section section_selected(Section selection);

/* Whether the tree itself gives this key. */
bool section_has(Section section, const char *key);

/* Fills the struct that `parameters` describes, with the defaults where the tree is silent. */
void section_read(Section section, const Parameter *parameters, void *options);

/* Words a refusal as "path/to/key: message"; `key` may be NULL. */
void section_error(Section section, const char *key, tactus_error *error, const char *format, ...)
    PRINTF_LIKE(4);
#define REFUSE_KEY(section, key, error, ...)                                                       \
    (section_error(section, key, error, __VA_ARGS__), TACTUS_BAD_INPUT)

/* Opens the log that a kind's `VerboseObject` asks for, and from the level "low" on writes the
 * kind's resolved parameters to it. The arena owns the file. */
tactus_status section_open_log(Section section, Arena *arena, Log *log, tactus_error *error);

#endif

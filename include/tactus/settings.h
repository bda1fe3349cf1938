/* The parameter tree of a run file, from which models and integrators are built.
 * A tree is validated when something is built from it, so it can be edited in any order. */
#ifndef TACTUS_SETTINGS_H
#define TACTUS_SETTINGS_H

#include <tactus/status.h>

typedef struct tactus_settings tactus_settings;

/* Makes a tree from JSON text; NULL gives an empty one. */
TACTUS_API tactus_status tactus_settings_create(const char *json, tactus_settings **settings,
                                                tactus_error *error);

/* Makes a tree from a run file. Paths in it are relative to that file. */
TACTUS_API tactus_status tactus_settings_read(const char *path, tactus_settings **settings,
                                              tactus_error *error);

/* Makes an independent copy. */
TACTUS_API tactus_status tactus_settings_copy(const tactus_settings *settings,
                                              tactus_settings **copy, tactus_error *error);

/* Releases a tree. Models and integrators do not need it once they are built. NULL is allowed. */
TACTUS_API void tactus_settings_destroy(tactus_settings *settings);

/* Sets one parameter. `key` is a full path ("Integrator Settings/Final Time"), or a bare name that
 * fits just one parameter of the selected parts or of the model. `value` is plain text or JSON;
 * NULL removes the entry, so that its default holds. */
TACTUS_API tactus_status tactus_settings_set(tactus_settings *settings, const char *key,
                                             const char *value, tactus_error *error);

/* As tactus_settings_set, for a number. */
TACTUS_API tactus_status tactus_settings_set_number(tactus_settings *settings, const char *key,
                                                    double value, tactus_error *error);

/* Selects a method by its short name ("auto", "bdf", "rosw:rodas5p"), with the step control that
 * suits it and no limit on the step size. Tolerances that the tree gave are kept. */
TACTUS_API tactus_status tactus_settings_set_method(tactus_settings *settings, const char *method,
                                                    tactus_error *error);

/* Sets the tolerances of the selected step control. NAN leaves one as it is. */
TACTUS_API tactus_status tactus_settings_set_tolerances(tactus_settings *settings, double relative,
                                                        double absolute, tactus_error *error);

/* Fixes the step: to `size` if that is positive, otherwise to the interval divided by `count`. */
TACTUS_API tactus_status tactus_settings_set_fixed_steps(tactus_settings *settings, double size,
                                                         int count, tactus_error *error);

/* Validates the tree, and gives it as JSON with the selected parts' defaults written out.
 * Release the text with tactus_text_free. */
TACTUS_API tactus_status tactus_settings_print(const tactus_settings *settings, char **json,
                                               tactus_error *error);

typedef enum tactus_schema_format { TACTUS_JSON_SCHEMA, TACTUS_MARKDOWN } tactus_schema_format;

/* Describes every parameter that this tree accepts. Release the text with tactus_text_free. */
TACTUS_API tactus_status tactus_settings_schema(const tactus_settings *settings,
                                                tactus_schema_format format, char **text,
                                                tactus_error *error);

/* Converts the Rythmos list of a Teuchos XML deck to the JSON of a run file. `left_out` gets one
 * line for each thing that was not carried over. Release both with tactus_text_free. */
TACTUS_API tactus_status tactus_import_deck(const char *path, char **json, char **left_out,
                                            tactus_error *error);

#endif

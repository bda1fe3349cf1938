/* Teuchos XML decks: nested <ParameterList name> with <Parameter name type value>. */
#ifndef PARAMS_DECK_H
#define PARAMS_DECK_H

#include "params/json.h"
#include "params/settings.h"

/* Reads what text_decode gave into an object that holds the deck's outermost list. Values stay
 * texts, and an Array(...) becomes an array of texts. A name may stand twice. The caller deletes
 * the tree, even after a failure. */
tactus_status deck_read(const char *text, cJSON **tree, tactus_error *error);

/* Whether a list has the older layout, with "Rythmos Stepper" and "Rythmos Integration Control". */
bool deck_is_flat(const cJSON *list);

/* Moves the entries of such a list to their present places; false if memory runs out. */
bool deck_nest(cJSON *flat);

/* Converts the Rythmos list in a deck's text, as far as `schema` has its keys. */
tactus_status deck_convert(const Schema *schema, const char *text, char **json, char **left_out,
                           tactus_error *error);

/* tactus_import_deck, for the schema of these settings. */
tactus_status deck_import(const tactus_settings *settings, const char *path, char **json,
                          char **left_out, tactus_error *error);

#endif

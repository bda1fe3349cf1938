/* JSON as people type it, to and from cJSON's nodes. cJSON's own parser writes to a global and
 * gives no reasons, and its printer rounds numbers. */
#ifndef PARAMS_JSON_H
#define PARAMS_JSON_H

#include <cjson/cJSON.h>

#include "lib/arena.h"
#include "params/text.h"

enum { JSON_DEPTH_LIMIT = 64, JSON_VALUE_LIMIT = 10000000 };

/* Reads what text_decode gave. Beyond JSON it takes comments, trailing commas, typographic quotes,
 * spaces and minus signs, True and False, and numbers such as +1, .5 and 2. A key that stands twice
 * in one object is refused. The caller deletes the tree. */
tactus_status json_read(const char *text, cJSON **tree, tactus_error *error);

/* Reads a number that may start with a pasted minus sign; otherwise as number_parse. */
double json_read_number(const char *text, const char **end);

/* Appends the tree, indented, with numbers that read back exactly. */
void json_write(Text *text, const cJSON *tree);

/* Gives the same and a final newline as a text of its own, which the caller frees. */
tactus_status json_print(const cJSON *tree, char **json, tactus_error *error);

enum { BRIEF_SIZE = 96 };

/* A value in a few words, for a message. */
const char *json_brief(const cJSON *value, char text[BRIEF_SIZE]);
#define BRIEF(value) json_brief(value, (char[BRIEF_SIZE]){0})

/* Adds an item to an object, or with a NULL key to an array, and gives it back. If the item or the
 * parent is NULL or memory runs out, it deletes the item and gives NULL. */
cJSON *json_add(cJSON *parent, const char *key, cJSON *item);

/* The member with this key, but for letter case and stray spaces; an exact one comes first. */
cJSON *json_match(const cJSON *object, const char *key);

/* The last item of a container, or NULL. */
static inline cJSON *json_last(const cJSON *container) {
    return container->child ? container->child->prev : NULL;
}

/* Leaves a tree to the arena, and gives it back; NULL if that fails. */
cJSON *json_adopt(Arena *arena, cJSON *tree);

#endif

/* Finding the valid name that a user most likely meant. */
#ifndef PARAMS_SUGGEST_H
#define PARAMS_SUGGEST_H

#include <stdbool.h>

/* Start as {.typed = name}, offer every valid name, then read `nearest` (NULL if none was offered).
 */
typedef struct Suggestion {
    const char *typed;
    const char *nearest;
    int distance; /* in edits, where letter case and spaces do not count */
    int gap;      /* the difference in length, which breaks a tie */
} Suggestion;

/* True if the name is the nearest so far. It is kept by pointer. */
bool suggestion_offer(Suggestion *suggestion, const char *name);

/* Whether the nearest name is near enough to pass for what was meant. */
bool suggestion_is_close(const Suggestion *suggestion);

/* Equality but for letter case and stray spaces. */
bool names_match(const char *typed, const char *name);

/* If the path starts with this name in the same sense, gives the '/' or NUL after it; or NULL. */
const char *path_skip_name(const char *path, const char *name);

#endif

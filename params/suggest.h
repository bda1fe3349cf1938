/* Finding the valid name that a user most likely meant. */
#ifndef PARAMS_SUGGEST_H
#define PARAMS_SUGGEST_H

#include <stdbool.h>

/* Start as {.typed = name}, offer every valid name, then read `nearest` (NULL if none was offered).
 */
typedef struct Suggestion {
    const char *typed;
    const char *nearest;
    int distance;
} Suggestion;

/* True if the name is the nearest so far. It is kept by pointer. */
bool suggestion_offer(Suggestion *suggestion, const char *name);

/* Equality but for letter case and stray spaces. */
bool names_match(const char *typed, const char *name);

#endif

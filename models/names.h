/* A list of distinct names, in which a name is found in constant time. */
#ifndef MODELS_NAMES_H
#define MODELS_NAMES_H

#include "models/array.h"
#include "params/suggest.h"

/* Zero-initialise it. The names are kept by pointer. */
typedef struct Names {
    ARRAY(const char *) list;
    int *buckets; /* an index + 1, or 0 */
    size_t bucket_count;
} Names;

/* The index of the name that is the first `length` bytes of `text`, or -1. */
int names_find_text(const Names *names, const char *text, size_t length);
int names_find(const Names *names, const char *name);

/* Adds a name at the next index. False if memory has run out. */
bool names_add(Names *names, Arena *arena, const char *name);

void names_offer(const Names *names, Suggestion *suggestion);

/* Ends the message about an unknown name with the nearest of these, if there is one. */
void names_suggest(const Names *names, const char *typed, tactus_error *error);

#endif

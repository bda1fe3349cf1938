#include "models/names.h"

#include "lib/hash.h"

/* The bucket that holds the name, or the empty one where it belongs. */
static int *find_bucket(const Names *names, const char *text, size_t length) {
    const uint64_t hash = hash_bytes(HASH_START, text, length);
    for (size_t i = hash ^ hash >> 32;; i++) {
        int *bucket = &names->buckets[i & (names->bucket_count - 1)];
        const char *name = *bucket ? names->list.items[*bucket - 1] : NULL;
        if (!name || (strncmp(name, text, length) == 0 && name[length] == '\0'))
            return bucket;
    }
}

int names_find_text(const Names *names, const char *text, size_t length) {
    return names->buckets ? *find_bucket(names, text, length) - 1 : -1;
}

int names_find(const Names *names, const char *name) {
    return names_find_text(names, name, strlen(name));
}

static void enter(Names *names, int index) {
    const char *name = names->list.items[index];
    *find_bucket(names, name, strlen(name)) = index + 1;
}

bool names_add(Names *names, Arena *arena, const char *name) {
    if (2 * (size_t)names->list.count >= names->bucket_count) {
        const size_t count = names->bucket_count ? 4 * names->bucket_count : 16;
        int *buckets = NEW_ARRAY(arena, int, count);
        if (!buckets)
            return false;
        names->buckets = buckets;
        names->bucket_count = count;
        for (int i = 0; i < names->list.count; i++)
            enter(names, i);
    }
    if (!name || !APPEND(arena, names->list, name))
        return false;
    enter(names, names->list.count - 1);
    return true;
}

void names_offer(const Names *names, Suggestion *suggestion) {
    for (int i = 0; i < names->list.count; i++)
        suggestion_offer(suggestion, names->list.items[i]);
}

void names_suggest(const Names *names, const char *typed, tactus_error *error) {
    Suggestion suggestion = {.typed = typed};
    names_offer(names, &suggestion);
    if (suggestion.nearest)
        error_append(error, "; the nearest is '%s'", suggestion.nearest);
}

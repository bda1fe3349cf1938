/* An owner of memory and other resources, which are all released together. It gives each object
 * one cleanup path. A failure is remembered, so a run of allocations needs one check. */
#ifndef LIB_ARENA_H
#define LIB_ARENA_H

#include "lib/status.h"

typedef struct ArenaBlock ArenaBlock;

/* Zero-initialise it. */
typedef struct Arena {
    ArenaBlock *newest;
    bool failed;
} Arena;

/* Zeroed memory aligned to a cache line, or NULL. Pages that are never touched cost nothing. */
void *arena_allocate(Arena *arena, size_t count, size_t size);
#define NEW(arena, Type) ((Type *)arena_allocate(arena, 1, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, (size_t)(count), sizeof(Type)))

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size);
char *arena_text(Arena *arena, const char *text);
char *arena_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2);

/* Has `release(resource)` called when the arena is released, newest first. If that cannot be
 * recorded it is called at once, and the answer is false. A NULL resource counts as a failure. */
bool arena_adopt(Arena *arena, void *resource, void (*release)(void *));

/* Adds a line to `*lines`, which starts as NULL. */
void arena_add_line(Arena *arena, const char **lines, const char *line);

static inline tactus_status arena_status(const Arena *arena, tactus_error *error) {
    return arena->failed ? OUT_OF_MEMORY(error) : TACTUS_OK;
}

/* Leaves the arena empty, and fit for use. */
void arena_release(Arena *arena);

#endif

#include "models/array.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* A small block is left in the arena when it is outgrown; a large one is reallocated. */
enum { LARGE_BLOCK = 1 << 16 };

/* Stands before a large block. The arena owns `handle`, which points to this header. */
typedef union Header {
    union Header **handle;
    max_align_t alignment;
} Header;

static void release_large(void *handle) {
    free(*(Header **)handle);
}

/* `old` is NULL or a large block. */
static void *grow_large(Arena *arena, void *old, size_t size) {
    Header **handle = old ? ((Header *)old - 1)->handle : NEW(arena, Header *);
    if (!old && !arena_adopt(arena, handle, release_large))
        return NULL;
    Header *header = realloc(*handle, sizeof *header + size);
    if (!header)
        return NULL;
    header->handle = handle;
    *handle = header;
    return header + 1;
}

bool array_grow(Arena *arena, void *items, int *capacity, size_t size) {
    if (arena->failed || *capacity > INT_MAX / 2) {
        arena->failed = true;
        return false;
    }
    const int larger = *capacity ? 2 * *capacity : 8;
    void *old;
    memcpy(&old, items, sizeof old);
    const bool was_large = *capacity * size >= LARGE_BLOCK;
    void *block = larger * size < LARGE_BLOCK
                      ? arena_allocate(arena, larger, size)
                      : grow_large(arena, was_large ? old : NULL, larger * size);
    if (!block) {
        arena->failed = true;
        return false;
    }
    if (old && !was_large)
        memcpy(block, old, *capacity * size);
    memcpy(items, &block, sizeof block);
    *capacity = larger;
    return true;
}

void scratch_release(Arena *scratch, Arena *owner) {
    owner->failed |= scratch->failed;
    arena_release(scratch);
}

#include "models/array.h"

#include <limits.h>
#include <string.h>

bool array_grow(Arena *arena, void *items, int *capacity, size_t size) {
    if (arena->failed || *capacity > INT_MAX / 2) {
        arena->failed = true;
        return false;
    }
    const int larger = *capacity ? 2 * *capacity : 8;
    void *block = arena_allocate(arena, larger, size), *old;
    if (!block)
        return false;
    memcpy(&old, items, sizeof old);
    if (old)
        memcpy(block, old, *capacity * size);
    memcpy(items, &block, sizeof block);
    *capacity = larger;
    return true;
}

void scratch_release(Arena *scratch, Arena *owner) {
    owner->failed |= scratch->failed;
    arena_release(scratch);
}

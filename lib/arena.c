#include "lib/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

struct ArenaBlock {
    ArenaBlock *older;
    void *resource;
    void (*release)(void *);
};

void *arena_allocate(Arena *arena, size_t count, size_t size) {
    const size_t overhead = sizeof(ArenaBlock) + CACHE_LINE;
    const bool fits = size == 0 || count <= (PTRDIFF_MAX - overhead) / size;
    ArenaBlock *block = fits ? calloc(1, overhead + count * size) : NULL;
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->older = arena->newest;
    arena->newest = block;
    char *start = (char *)(block + 1);
    return start + CACHE_LINE - (uintptr_t)start % CACHE_LINE;
}

void *arena_copy(Arena *arena, const void *items, size_t count, size_t size) {
    void *copy = arena_allocate(arena, count, size);
    return copy && count ? memcpy(copy, items, count * size) : copy;
}

char *arena_text(Arena *arena, const char *text) {
    return arena_copy(arena, text, strlen(text) + 1, 1);
}

bool arena_adopt(Arena *arena, void *resource, void (*release)(void *)) {
    if (!resource || !arena_allocate(arena, 0, 0)) {
        arena->failed = true;
        if (resource)
            release(resource);
        return false;
    }
    arena->newest->resource = resource;
    arena->newest->release = release;
    return true;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it is started above
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = arena_allocate(arena, size, 1);
    if (!text)
        return NULL;
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void arena_add_line(Arena *arena, const char **lines, const char *line) {
    const char *joined = line ? arena_format(arena, "%s%s\n", *lines ? *lines : "", line) : NULL;
    if (joined)
        *lines = joined;
}

void arena_release(Arena *arena) {
    ArenaBlock *block = arena->newest;
    *arena = (Arena){0};
    while (block) {
        ArenaBlock *older = block->older;
        if (block->release)
            block->release(block->resource);
        free(block);
        block = older;
    }
}

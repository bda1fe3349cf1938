/* Arrays that grow inside an arena. A zeroed one is empty. Growth moves the items. */
#ifndef MODELS_ARRAY_H
#define MODELS_ARRAY_H

#include "lib/arena.h"

#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items;                                                                               \
        int count, capacity;                                                                       \
    }

typedef ARRAY(int) Integers;

/* Makes room for one more item. `items` is the address of the array's pointer. */
bool array_grow(Arena *arena, void *items, int *capacity, size_t size);

/* False, with the array unchanged, if memory has run out. The item must not alter the array. */
#define APPEND(arena, array, ...)                                                                  \
    ((array).count < (array).capacity ||                                                           \
             array_grow(arena, &(array).items, &(array).capacity, sizeof *(array).items)           \
         ? ((array).items[(array).count] = (__VA_ARGS__), (array).count++, true)                   \
         : false)

/* Releases the scratch memory of a pass, and tells `owner` if it had run out. */
void scratch_release(Arena *scratch, Arena *owner);

#endif

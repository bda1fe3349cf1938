#include "lib/archive.h"

#include <stdlib.h>
#include <string.h>

/* The next `size` bytes, or NULL if the file ends before them or memory runs out. */
static unsigned char *claim(Archive *archive, size_t size) {
    if (!archive->failed && !archive->reading && size > archive->size - archive->position) {
        const size_t capacity = 2 * archive->size + size;
        unsigned char *bytes = realloc(archive->bytes, capacity);
        if (bytes) {
            archive->bytes = bytes;
            archive->size = capacity;
        }
    }
    archive->failed |= size > archive->size - archive->position;
    if (archive->failed || size == 0)
        return NULL;
    archive->position += size;
    return archive->bytes + archive->position - size;
}

void archive_bytes(Archive *archive, void *bytes, size_t size) {
    unsigned char *place = claim(archive, size);
    if (place)
        memcpy(archive->reading ? bytes : place, archive->reading ? place : bytes, size);
}

void archive_reals(Archive *archive, double *values, size_t count) {
    archive_bytes(archive, values, count * sizeof *values);
}

void archive_count(Archive *archive, int64_t *value) {
    int64_t stored = *value;
    archive_bytes(archive, &stored, sizeof stored);
    /* No run counts so far, and counting on from there could overflow. */
    archive->failed |= stored < -INT64_MAX / 4 || stored > INT64_MAX / 4;
    if (!archive->failed)
        *value = stored;
}

void archive_integer(Archive *archive, int *value, int low, int high) {
    int64_t stored = *value;
    archive_count(archive, &stored);
    archive->failed |= archive->reading && (stored < low || stored > high);
    if (!archive->failed)
        *value = (int)stored;
}

void archive_flag(Archive *archive, bool *value) {
    int stored = *value;
    archive_integer(archive, &stored, 0, 1);
    *value = stored;
}

void archive_vector(Archive *archive, const Space *space, Vector *vector) {
    if (vector->data) {
        archive_reals(archive, vector->data, space->size);
        return;
    }
    sunindextype size = 0;
    archive->failed |= N_VBufSize(vector->handle, &size) != 0;
    unsigned char *place = claim(archive, (size_t)size);
    if (place)
        archive->failed |=
            (archive->reading ? N_VBufUnpack : N_VBufPack)(vector->handle, place) != 0;
}

void archive_space(Archive *archive, const Space *space) {
    for (SpaceEntry *entry = space->entries; entry; entry = entry->next)
        archive_vector(archive, space, &entry->vector);
}

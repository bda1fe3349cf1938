/* The content of a checkpoint. A part describes its memory once, in a function that serves both
 * for saving and for restoring. A fault is remembered, and looked at once at the end. */
#ifndef LIB_ARCHIVE_H
#define LIB_ARCHIVE_H

#include "lib/vector.h"

typedef struct Archive {
    bool reading, failed;
    unsigned char *bytes; /* when writing, grown with realloc; the caller frees it */
    size_t size, position;
} Archive;

void archive_bytes(Archive *archive, void *bytes, size_t size);
void archive_reals(Archive *archive, double *values, size_t count);
void archive_count(Archive *archive, int64_t *value);
/* Reading fails on a value outside [low, high], so no file can lead an index astray. */
void archive_integer(Archive *archive, int *value, int low, int high);
void archive_flag(Archive *archive, bool *value);
void archive_vector(Archive *archive, const Space *space, Vector *vector);
/* All vectors made with vector_create. */
void archive_space(Archive *archive, const Space *space);

static inline void archive_real(Archive *archive, double *value) {
    archive_reals(archive, value, 1);
}

#endif

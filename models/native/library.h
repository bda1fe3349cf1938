/* Shared objects that a model's callbacks live in. */
#ifndef MODELS_NATIVE_LIBRARY_H
#define MODELS_NATIVE_LIBRARY_H

#include "lib/arena.h"

/* Loads one, which the arena then keeps open. A failure has the status TACTUS_BAD_INPUT. */
tactus_status library_open(const char *path, Arena *owner, void **library, tactus_error *error);

/* A hash of a file's bytes. False if it cannot be read. */
bool file_hash(const char *path, uint64_t *hash);

#endif

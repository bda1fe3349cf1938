/* Shared objects built from C, and kept in the user's cache folder. */
#ifndef MODELS_NATIVE_CACHE_H
#define MODELS_NATIVE_CACHE_H

#include "models/native/compiler.h"

/* Loads the object for this source, after building it if need be. `owner` keeps it open. */
tactus_status cache_load(const Compiler *compiler, const char *source, Arena *owner, void **library,
                         tactus_error *error);

#endif

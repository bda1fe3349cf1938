#include "models/native/library.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

#include "lib/hash.h"

static void close_library(void *library) {
    dlclose(library);
}

tactus_status library_open(const char *path, Arena *owner, void **library, tactus_error *error) {
    *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!*library) {
        const char *reason = dlerror();
        return REFUSE(error, "%s", reason ? reason : "it cannot be loaded");
    }
    return arena_adopt(owner, *library, close_library) ? TACTUS_OK : OUT_OF_MEMORY(error);
}

bool file_hash(const char *path, uint64_t *hash) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    char block[4096];
    ssize_t size;
    for (*hash = HASH_START; (size = read(file, block, sizeof block)) > 0;)
        *hash = hash_bytes(*hash, block, size);
    close(file);
    return size == 0;
}

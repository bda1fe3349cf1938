/* An entry is named by a hash of the source and the compiler. It is the shared object, then the
 * source, then a checksum; the loader ignores what follows the object. An entry is loaded only if
 * both fit, so neither damage nor a collision of hashes runs the wrong code. It is built in a
 * private folder and renamed into place, so concurrent runs see all of it or nothing. Where there
 * is no cache folder that only the user can write to, the object is built anew for each run. */
#include "models/native/cache.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/hash.h"
#include "models/native/library.h"

/* A folder's path leaves room for the names in it. */
enum { FOLDER_SIZE = PATH_MAX - 128, ENTRY_NAME_SIZE = 24 };

typedef struct Workshop {
    char folder[PATH_MAX - 64], source[PATH_MAX], object[PATH_MAX], log[PATH_MAX];
} Workshop;

static const char *absolute_variable(const char *name) {
    const char *value = getenv(name);
    return value && value[0] == '/' ? value : NULL;
}

static bool is_private(const struct stat *file) {
    return file->st_uid == geteuid() && !(file->st_mode & (S_IWGRP | S_IWOTH));
}

static bool find_cache(char folder[FOLDER_SIZE]) {
    const char *base = absolute_variable("XDG_CACHE_HOME"), *home = absolute_variable("HOME");
    if ((!base && !home) || snprintf(folder, FOLDER_SIZE, "%s%s/tactus", base ? base : home,
                                     base ? "" : "/.cache") >= FOLDER_SIZE)
        return false;
    for (char *slash = folder; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(folder, S_IRWXU);
    }
    mkdir(folder, S_IRWXU);
    struct stat file;
    return stat(folder, &file) == 0 && S_ISDIR(file.st_mode) && is_private(&file) &&
           access(folder, W_OK) == 0;
}

static bool entry_is_sound(const char *path, const char *source) {
    struct stat file;
    const size_t length = strlen(source);
    uint64_t checksum;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode) || !is_private(&file) ||
        (size_t)file.st_size < length + sizeof checksum)
        return false;
    const size_t size = file.st_size, checked = size - sizeof checksum;
    char *bytes = malloc(size);
    FILE *stream = fopen(path, "rbe");
    bool sound = bytes && stream && fread(bytes, 1, size, stream) == size;
    if (sound) {
        memcpy(&checksum, bytes + checked, sizeof checksum);
        sound = checksum == hash_bytes(HASH_START, bytes, checked) &&
                memcmp(bytes + checked - length, source, length) == 0;
    }
    if (stream)
        fclose(stream);
    free(bytes);
    return sound;
}

static tactus_status append_to_file(const char *path, const void *bytes, size_t size,
                                    tactus_error *error) {
    FILE *stream = fopen(path, "abe");
    const bool written = stream && fwrite(bytes, 1, size, stream) == size;
    if (stream && fclose(stream) == 0 && written && chmod(path, S_IRUSR | S_IWUSR) == 0)
        return TACTUS_OK;
    return FAIL(error, TACTUS_IO_ERROR, "cannot write %.500s: %s", path, strerror(errno));
}

static tactus_status build(const Compiler *compiler, const char *source, const Workshop *shop,
                           Arena *scratch, tactus_error *error) {
    TRY(append_to_file(shop->source, source, strlen(source), error));
    TRY(compiler_run(compiler, shop->source, shop->object, shop->log, scratch, error));
    TRY(append_to_file(shop->object, source, strlen(source), error));
    uint64_t checksum;
    if (!file_hash(shop->object, &checksum))
        return FAIL(error, TACTUS_IO_ERROR, "cannot read %.500s: %s", shop->object,
                    strerror(errno));
    return append_to_file(shop->object, &checksum, sizeof checksum, error);
}

static tactus_status open_workshop(const char *parent, const char *name, Workshop *shop,
                                   tactus_error *error) {
    snprintf(shop->folder, sizeof shop->folder, "%.*s/tactus-build-XXXXXX", FOLDER_SIZE, parent);
    if (!mkdtemp(shop->folder))
        return FAIL(error, TACTUS_IO_ERROR, "cannot write in %.500s: %s", parent, strerror(errno));
    snprintf(shop->source, PATH_MAX, "%s/model.c", shop->folder);
    snprintf(shop->object, PATH_MAX, "%s/%s", shop->folder, name);
    snprintf(shop->log, PATH_MAX, "%s/log", shop->folder);
    return TACTUS_OK;
}

static void close_workshop(const Workshop *shop) {
    unlink(shop->source);
    unlink(shop->object);
    unlink(shop->log);
    rmdir(shop->folder);
}

tactus_status cache_load(const Compiler *compiler, const char *source, Arena *owner, void **library,
                         tactus_error *error) {
    char folder[FOLDER_SIZE] = "", name[ENTRY_NAME_SIZE], entry[PATH_MAX];
    const bool cached = find_cache(folder);
    snprintf(name, sizeof name, "%016" PRIx64 ".so", hash_text(compiler->identity, source));
    snprintf(entry, sizeof entry, "%s/%s", folder, name);
    if (cached && entry_is_sound(entry, source))
        return library_open(entry, owner, library, error);
    const char *temporary = absolute_variable("TMPDIR");
    Workshop shop;
    TRY(open_workshop(cached ? folder : temporary ? temporary : "/tmp", name, &shop, error));
    Arena scratch = {0};
    tactus_status status = build(compiler, source, &shop, &scratch, error);
    if (status == TACTUS_OK) {
        const bool kept = cached && rename(shop.object, entry) == 0;
        status = library_open(kept ? entry : shop.object, owner, library, error);
    }
    arena_release(&scratch);
    close_workshop(&shop);
    return status;
}

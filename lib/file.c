#include "lib/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static tactus_status read_all(int descriptor, const char *path, unsigned char **bytes, size_t *size,
                              tactus_error *error) {
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode))
        return REFUSE(error, "cannot read %s: it is not a regular file", path);
    *bytes = malloc((size_t)status.st_size + 1);
    if (!*bytes)
        return OUT_OF_MEMORY(error);
    for (*size = 0; *size < (size_t)status.st_size;) {
        const ssize_t count = read(descriptor, *bytes + *size, (size_t)status.st_size - *size);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            return REFUSE(error, "cannot read %s: %s", path, strerror(errno));
        *size += count > 0 ? (size_t)count : 0;
    }
    return TACTUS_OK;
}

tactus_status file_read(const char *path, unsigned char **bytes, size_t *size,
                        tactus_error *error) {
    *bytes = NULL;
    if (!path)
        return REFUSE(error, "the path is NULL");
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return REFUSE(error, "cannot read %s: %s", path, strerror(errno));
    const tactus_status status = read_all(descriptor, path, bytes, size, error);
    close(descriptor);
    if (status != TACTUS_OK) {
        free(*bytes);
        *bytes = NULL;
    }
    return status;
}

/* Returns the error number, or 0. */
static int write_all(const char *path, const unsigned char *bytes, size_t size) {
    unlink(path); /* what a killed run left */
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return errno;
    int fault = 0;
    for (size_t written = 0; written < size && !fault;) {
        const ssize_t count = write(descriptor, bytes + written, size - written);
        if (count < 0 && errno != EINTR)
            fault = errno;
        written += count > 0 ? (size_t)count : 0;
    }
    if (!fault && fsync(descriptor) != 0)
        fault = errno;
    if (close(descriptor) != 0 && !fault)
        fault = errno;
    return fault;
}

tactus_status file_replace(const char *path, const unsigned char *bytes, size_t size,
                           tactus_error *error) {
    if (!path)
        return REFUSE(error, "the path is NULL");
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return FAIL(error, TACTUS_IO_ERROR, "cannot write %s: it is not a regular file", path);
    char partial[PATH_MAX];
    if (snprintf(partial, sizeof partial, "%s.partial", path) >= (int)sizeof partial)
        return FAIL(error, TACTUS_IO_ERROR, "cannot write %s: %s", path, strerror(ENAMETOOLONG));
    int fault = write_all(partial, bytes, size);
    if (!fault && rename(partial, path) != 0)
        fault = errno;
    if (!fault)
        return TACTUS_OK;
    unlink(partial);
    return FAIL(error, TACTUS_IO_ERROR, "cannot write %s: %s", path, strerror(fault));
}

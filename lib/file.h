/* Whole binary files. */
#ifndef LIB_FILE_H
#define LIB_FILE_H

#include "lib/status.h"

/* Reads a regular file. The caller frees the bytes. */
tactus_status file_read(const char *path, unsigned char **bytes, size_t *size, tactus_error *error);

/* Writes "path.partial", flushes it to the disk and renames it, so that a crash at any moment
 * leaves either the old file or the new one. */
tactus_status file_replace(const char *path, const unsigned char *bytes, size_t size,
                           tactus_error *error);

#endif

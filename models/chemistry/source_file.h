/* The text of a CHEMKIN file. Its comments may hold any bytes at all. */
#ifndef MODELS_CHEMISTRY_SOURCE_FILE_H
#define MODELS_CHEMISTRY_SOURCE_FILE_H

#include <stdio.h>

#include "lib/arena.h"

typedef struct SourceFile {
    const char *path;
    char *text; /* UTF-8 in the arena; reading the mechanism cuts it up */
} SourceFile;

/* A refusal starts with the path. */
tactus_status source_file_read(const char *path, Arena *arena, SourceFile *file,
                               tactus_error *error);

/* The same for a stream, which `path` names. */
tactus_status source_file_take(FILE *stream, const char *path, Arena *arena, SourceFile *file,
                               tactus_error *error);

#endif

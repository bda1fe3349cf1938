/* Looking at the files that the options name, before any is written. */
#ifndef CLI_PATHS_H
#define CLI_PATHS_H

#include <limits.h>

#include "cli/options.h"

/* What follows the last dot of a file's name; empty if there is none. */
const char *path_extension(const char *path);

/* The file's name without its folder. */
const char *path_last_part(const char *path);

/* The same without its extension. Returns `stem`. */
const char *path_stem(const char *path, char stem[NAME_MAX]);

/* Refuses files that cannot be written, or that would overwrite the input or one another. */
tactus_status paths_check(const Options *options, tactus_error *error);

#endif

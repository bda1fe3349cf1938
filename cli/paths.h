/* Looking at the files that the options name, before any is written. */
#ifndef CLI_PATHS_H
#define CLI_PATHS_H

#include "cli/options.h"

/* What follows the last dot of a file's name; empty if there is none. */
const char *path_extension(const char *path);

/* The file's name without its folder. */
const char *path_last_part(const char *path);

/* Whether writing one would change the other. They need not exist. */
bool paths_coincide(const char *first, const char *second);

/* Refuses files that cannot be written, or that would overwrite the input or one another. */
tactus_status paths_check(const Options *options, tactus_error *error);

#endif

/* How calls report. Every call that can fail returns a status and takes a tactus_error last.
 * Handles, and pointers through which a result is given, must not be NULL unless the call says so.
 * Texts that a call returns live as long as their handle. Structs that the library fills or hands
 * to a callback may gain members at their end. */
#ifndef TACTUS_STATUS_H
#define TACTUS_STATUS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define TACTUS_API extern "C" __attribute__((visibility("default")))
#else
#define TACTUS_API extern __attribute__((visibility("default")))
#endif

typedef enum tactus_status {
    TACTUS_OK = 0,
    TACTUS_FAILED = 1,    /* the integration could not go on */
    TACTUS_BAD_INPUT = 2, /* a setting, a model, a file's content or an argument is wrong */
    TACTUS_NO_MEMORY = 3,
    TACTUS_IO_ERROR = 4 /* a file could not be written */
} tactus_status;

/* Filled by a call that fails: what failed, where in the tree or at which t, and what to try.
 * Pass NULL where the status is enough. */
typedef struct tactus_error {
    char message[1024];
} tactus_error;

/* The library's version, as "major.minor.patch". */
TACTUS_API const char *tactus_version(void);

/* Releases a text that the library handed over. NULL is allowed. */
TACTUS_API void tactus_text_free(char *text);

enum { TACTUS_NUMBER_SIZE = 32 };

/* Writes a short decimal that reads back as exactly `value`, whatever the locale; returns `text`.
 */
TACTUS_API char *tactus_format_number(double value, char text[TACTUS_NUMBER_SIZE]);

#endif

/* Verbose text, which a part writes only when its `VerboseObject` asks for it. */
#ifndef LIB_LOG_H
#define LIB_LOG_H

#include <stdio.h>

#include "lib/status.h"

typedef enum Verbosity {
    VERBOSITY_DEFAULT,
    VERBOSITY_NONE,
    VERBOSITY_LOW,
    VERBOSITY_MEDIUM,
    VERBOSITY_HIGH,
    VERBOSITY_EXTREME
} Verbosity;

/* Silent when zero-initialised. */
typedef struct Log {
    Verbosity level;
    FILE *stream;
    const char *name;
} Log;

/* Writes one line, after the part's name. The arguments are evaluated only if it is wanted. */
#define LOG(log, wanted, ...) ((log)->level >= (wanted) ? log_line(log, __VA_ARGS__) : (void)0)

void log_line(const Log *log, const char *format, ...) PRINTF_LIKE(2);

#endif

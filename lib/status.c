#include "lib/status.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *tactus_version(void) {
    return TACTUS_VERSION;
}

void tactus_text_free(char *text) {
    free(text);
}

__attribute__((format(printf, 3, 0))) static void
write_from(tactus_error *error, size_t start, const char *format, va_list arguments) {
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): the callers start the list
    vsnprintf(error->message + start, sizeof error->message - start, format, arguments);
}

void error_set(tactus_error *error, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    write_from(error, 0, format, arguments);
    va_end(arguments);
}

void error_append(tactus_error *error, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    write_from(error, strlen(error->message), format, arguments);
    va_end(arguments);
}

void error_prepend(tactus_error *error, const char *format, ...) {
    if (!error)
        return;
    const tactus_error rest = *error;
    va_list arguments;
    va_start(arguments, format);
    write_from(error, 0, format, arguments);
    va_end(arguments);
    error_append(error, "%s", rest.message);
}

tactus_status table_copy(void *copy, size_t size, const void *table, const char *type,
                         tactus_error *error) {
    if (!table)
        return REFUSE(error, "the %s is NULL", type);
    size_t given;
    memcpy(&given, table, sizeof given);
    if (given <= sizeof given || given % sizeof given != 0)
        return REFUSE(error, "the member 'size' is %zu; set it to sizeof(%s)", given, type);
    for (size_t i = size; i < given; i++)
        if (((const char *)table)[i] != 0)
            return REFUSE(error, "this %s uses members that Tactus %s does not have", type,
                          TACTUS_VERSION);
    memset(copy, 0, size);
    memcpy(copy, table, given < size ? given : size);
    return TACTUS_OK;
}

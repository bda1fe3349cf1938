/* Failing with a message, and passing a failure up. */
#ifndef LIB_STATUS_H
#define LIB_STATUS_H

#include <tactus/status.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Evaluates to `status`, after wording the message. */
#define FAIL(error, status, ...) (error_set(error, __VA_ARGS__), (status))
#define REFUSE(error, ...) FAIL(error, TACTUS_BAD_INPUT, __VA_ARGS__)
#define OUT_OF_MEMORY(error) FAIL(error, TACTUS_NO_MEMORY, "out of memory")

/* Returns from the calling function if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const tactus_status tried = (call);                                                        \
        if (tried != TACTUS_OK)                                                                    \
            return tried;                                                                          \
    } while (0)

/* A number for a "%s" in a message, valid to the end of the enclosing block. */
#define NUMBER(value) tactus_format_number(value, (char[TACTUS_NUMBER_SIZE]){0})

/* These take NULL for `error`. */
void error_set(tactus_error *error, const char *format, ...) PRINTF_LIKE(2);
void error_prepend(tactus_error *error, const char *format, ...) PRINTF_LIKE(2);
void error_append(tactus_error *error, const char *format, ...) PRINTF_LIKE(2);

/* Copies a user's table, whose first member is its size, and zeroes the members that it lacks. */
tactus_status table_copy(void *copy, size_t size, const void *table, const char *type,
                         tactus_error *error);

#endif

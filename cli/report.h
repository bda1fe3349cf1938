/* Failing with a message, and what else the command says on standard error. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include <tactus/status.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Passes a failure up. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const tactus_status tried = (call);                                                        \
        if (tried != TACTUS_OK)                                                                    \
            return tried;                                                                          \
    } while (0)

void report_cause(tactus_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each fills the error and stands for its status. */
#define FAIL(error, status, ...) (report_cause(error, __VA_ARGS__), status)
#define REFUSE(error, ...) FAIL(error, TACTUS_BAD_INPUT, __VA_ARGS__)
#define NO_MEMORY(error) FAIL(error, TACTUS_NO_MEMORY, "out of memory")

/* Prints each line, if there are any, after the label. */
void report_lines(const char *label, const char *lines);

enum { DURATION_SIZE = 24 };

/* A duration in the unit that suits it, as "1.25 ms". Returns `text`. */
const char *report_duration(double seconds, char text[DURATION_SIZE]);

/* Seconds on a clock that never goes back. Safe in a signal handler. */
double wall_seconds(void);

/* Seconds of this thread's work: what else the machine does is not counted. */
double processor_seconds(void);

#endif

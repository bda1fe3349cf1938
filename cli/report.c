#include "cli/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

void report_cause(tactus_error *error, const char *format, ...) {
    tactus_error fresh; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it is started on the line above
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void report_lines(const char *label, const char *lines) {
    while (lines && *lines) {
        const size_t length = strcspn(lines, "\n");
        fprintf(stderr, "tactus: %s: %.*s\n", label, (int)length, lines);
        lines += length + (lines[length] == '\n');
    }
}

const char *report_duration(double seconds, char text[DURATION_SIZE]) {
    if (seconds < 0.9995e-3)
        snprintf(text, DURATION_SIZE, "%.3g us", 1e6 * seconds);
    else if (seconds < 0.9995)
        snprintf(text, DURATION_SIZE, "%.3g ms", 1e3 * seconds);
    else
        snprintf(text, DURATION_SIZE, seconds < 100 ? "%.3g s" : "%.0f s", seconds);
    return text;
}

static double seconds_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wall_seconds(void) {
    return seconds_on(CLOCK_MONOTONIC);
}

double processor_seconds(void) {
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

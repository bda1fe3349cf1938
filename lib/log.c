#include "lib/log.h"

#include <stdarg.h>

void log_line(const Log *log, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(log->stream, "%s: ", log->name);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it is started above
    vfprintf(log->stream, format, arguments);
    va_end(arguments);
    fputc('\n', log->stream);
    fflush(log->stream);
}

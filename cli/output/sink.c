#include "cli/output/sink.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/report.h"

static void open_file(Sink *sink) {
    sink->descriptor = sink->path ? open(sink->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)
                                  : STDOUT_FILENO;
    sink->is_open = sink->descriptor >= 0;
    if (!sink->is_open)
        sink->failure = errno;
}

void sink_flush(Sink *sink) {
    if (sink->used > 0 && !sink->is_open && !sink->failure)
        open_file(sink);
    for (size_t done = 0; done < sink->used && !sink->failure;) {
        const ssize_t written = write(sink->descriptor, sink->buffer + done, sink->used - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            sink->failure = errno;
    }
    sink->used = 0;
}

void sink_bytes(Sink *sink, const void *bytes, size_t size) {
    for (const char *next = bytes; size > 0;) {
        if (sink->used == sizeof sink->buffer)
            sink_flush(sink);
        const size_t room = sizeof sink->buffer - sink->used;
        const size_t part = size < room ? size : room;
        memcpy(sink->buffer + sink->used, next, part);
        sink->used += part;
        next += part;
        size -= part;
    }
}

void sink_text(Sink *sink, const char *text) {
    sink_bytes(sink, text, strlen(text));
}

void sink_print(Sink *sink, const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0) {
        sink->failure = ENOMEM;
        return;
    }
    sink_bytes(sink, text, (size_t)length);
    free(text);
}

void sink_document(Sink *sink, char *text) {
    const size_t length = strlen(text);
    sink_bytes(sink, text, length);
    if (length == 0 || text[length - 1] != '\n')
        sink_character(sink, '\n');
    tactus_text_free(text);
}

void sink_number(Sink *sink, double value) {
    if (sizeof sink->buffer - sink->used < TACTUS_NUMBER_SIZE)
        sink_flush(sink);
    sink->used += strlen(tactus_format_number(value, sink->buffer + sink->used));
}

tactus_status sink_close(Sink *sink, tactus_error *error) {
    sink_flush(sink);
    if (sink->is_open && close(sink->descriptor) != 0 && !sink->failure)
        sink->failure = errno;
    sink->is_open = false;
    if (!sink->failure)
        return TACTUS_OK;
    return FAIL(error, TACTUS_IO_ERROR, "cannot write %s: %s; the result is incomplete",
                sink->path ? sink->path : "to standard output", strerror(sink->failure));
}

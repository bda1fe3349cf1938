/* A buffered file that remembers its first failure, so that writers need not check each call.
 * It is opened by the first flush: until then an existing file is left alone. */
#ifndef CLI_OUTPUT_SINK_H
#define CLI_OUTPUT_SINK_H

#include <tactus/status.h>

/* Start as {.path = path}, with NULL for standard output. */
typedef struct Sink {
    const char *path;
    bool is_open;
    int descriptor;
    int failure; /* an errno value, or 0 */
    size_t used;
    char buffer[1 << 16];
} Sink;

void sink_bytes(Sink *sink, const void *bytes, size_t size);
void sink_text(Sink *sink, const char *text);
void sink_print(Sink *sink, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* A text from the library, which is released, with a line end if it lacks one. */
void sink_document(Sink *sink, char *text);

/* A decimal that reads back exactly. */
void sink_number(Sink *sink, double value);

static inline void sink_character(Sink *sink, char character) {
    if (sink->used < sizeof sink->buffer)
        sink->buffer[sink->used++] = character;
    else
        sink_bytes(sink, &character, 1);
}

void sink_flush(Sink *sink);

/* Flushes and closes, and tells of any failure since the start. */
tactus_status sink_close(Sink *sink, tactus_error *error);

#endif

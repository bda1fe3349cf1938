/* Text on its way in and out: files in the encodings that people save, UTF-8, and a buffer. */
#ifndef PARAMS_TEXT_H
#define PARAMS_TEXT_H

#include "lib/status.h"

/* A text that grows. Zero-initialise it. Once memory has run out, appending does nothing and
 * `failed` stays set, so a run of appends needs one check. */
typedef struct Text {
    char *bytes; /* from malloc, and NUL-terminated; NULL until something is appended */
    size_t length, capacity;
    bool failed;
} Text;

/* Write a double as "%s" with NUMBER(), since "%g" depends on the locale. */
void text_append(Text *text, const char *format, ...) PRINTF_LIKE(2);
void text_append_bytes(Text *text, const char *bytes, size_t count);
void text_append_character(Text *text, uint32_t code_point);

/* Hands the bytes over, to be freed by the caller (NULL on failure), and leaves the text empty. */
tactus_status text_finish(Text *text, char **bytes, tactus_error *error);
void text_release(Text *text);

enum { TEXT_FILE_LIMIT = 256 << 20 };

/* Gives UTF-8 with no byte-order mark and no NUL, whose lines end in '\n'; the caller frees it.
 * It takes UTF-16 and UTF-8; a byte that is not UTF-8 counts as Windows-1252 unless there is a
 * byte-order mark. Lines may end in LF, CRLF or CR. */
tactus_status text_decode(const char *bytes, size_t size, char **text, tactus_error *error);

/* The same for a file of at most `limit` bytes. Messages start with the path. */
tactus_status text_read_file(const char *path, size_t limit, char **text, tactus_error *error);

/* Reads one character of a NUL-terminated text. Gives its length in bytes; 0 if it is not UTF-8. */
int utf8_read(const char *text, uint32_t *code_point);

/* The code point of a UTF-16 surrogate pair; 0 if the two are no such pair. */
uint32_t utf16_join(uint32_t high, uint32_t low);

static inline bool utf16_is_surrogate(uint32_t unit) {
    return unit >= 0xD800 && unit < 0xE000;
}

/* The length of the longest start of `text` that has whole characters and at most `limit` bytes. */
int utf8_fit(const char *text, int limit);

/* Skips white space, including the no-break, thin and invisible spaces that pasting brings. */
const char *text_skip_spaces(const char *text);

/* The length in bytes of a hyphen, a minus sign or an en dash at the start; otherwise 0. */
int text_minus_length(const char *text);

/* Replaces control characters by spaces, so that a message stays one line. Returns `text`. */
char *text_blank_controls(char *text);

/* Puts "line L, column C: " before the message, for the place `at` in `text`. */
void text_locate_error(const char *text, const char *at, tactus_error *error);

#endif

/* The growing buffer, and the characters of UTF-8. */
#include "params/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Makes room for `count` more bytes and the NUL. */
static bool reserve(Text *text, size_t count) {
    if (text->failed || count < text->capacity - text->length)
        return !text->failed;
    const size_t capacity = 2 * text->length + count + 64;
    char *bytes = realloc(text->bytes, capacity);
    text->failed = !bytes;
    if (!bytes)
        return false;
    text->bytes = bytes;
    text->capacity = capacity;
    return true;
}

void text_append(Text *text, const char *format, ...) {
    size_t count = 0;
    while (reserve(text, count)) {
        const size_t room = text->capacity - text->length;
        va_list arguments;
        va_start(arguments, format);
        // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it is started above
        const int written = vsnprintf(text->bytes + text->length, room, format, arguments);
        va_end(arguments);
        text->failed = written < 0;
        count = (size_t)written;
        if (count < room) {
            text->length += count;
            return;
        }
        text->bytes[text->length] = '\0';
    }
}

void text_append_bytes(Text *text, const char *bytes, size_t count) {
    if (!reserve(text, count))
        return;
    memcpy(text->bytes + text->length, bytes, count);
    text->length += count;
    text->bytes[text->length] = '\0';
}

void text_append_character(Text *text, uint32_t code_point) {
    static const unsigned char leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    const int trailing = (code_point >= 0x80) + (code_point >= 0x800) + (code_point >= 0x10000);
    char bytes[4];
    for (int i = trailing; i > 0; i--, code_point >>= 6)
        bytes[i] = (char)(0x80 | (code_point & 0x3F));
    bytes[0] = (char)(leads[trailing] | code_point);
    text_append_bytes(text, bytes, (size_t)trailing + 1);
}

tactus_status text_finish(Text *text, char **bytes, tactus_error *error) {
    text_append_bytes(text, "", 0);
    if (text->failed)
        text_release(text);
    *bytes = text->bytes;
    *text = (Text){0};
    return *bytes ? TACTUS_OK : OUT_OF_MEMORY(error);
}

void text_release(Text *text) {
    free(text->bytes);
    *text = (Text){0};
}

static bool is_trailing(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

int utf8_read(const char *text, uint32_t *code_point) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char lead = (unsigned char)*text;
    *code_point = lead;
    if (lead < 0x80)
        return 1;
    if (lead < 0xC0 || lead >= 0xF8)
        return 0;
    const int trailing = 1 + (lead >= 0xE0) + (lead >= 0xF0);
    uint32_t value = lead & (0x3FU >> trailing);
    for (int i = 1; i <= trailing; i++) {
        if (!is_trailing(text[i]))
            return 0;
        value = value << 6 | ((unsigned char)text[i] & 0x3FU);
    }
    if (value < least[trailing] || value > 0x10FFFF || utf16_is_surrogate(value))
        return 0;
    *code_point = value;
    return trailing + 1;
}

uint32_t utf16_join(uint32_t high, uint32_t low) {
    if (high >> 10 != 0xD800 >> 10 || low >> 10 != 0xDC00 >> 10)
        return 0;
    return 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
}

int utf8_fit(const char *text, int limit) {
    int length = (int)strnlen(text, (size_t)limit);
    while (length > 0 && is_trailing(text[length]))
        length--;
    return length;
}

static bool is_space(uint32_t c) {
    if (c < 0x80)
        return c == ' ' || (c >= '\t' && c <= '\r');
    return c == 0xA0 || (c >= 0x2000 && c <= 0x200B) || c == 0x2028 || c == 0x2029 || c == 0x202F ||
           c == 0x205F || c == 0x2060 || c == 0x3000 || c == 0xFEFF;
}

const char *text_skip_spaces(const char *text) {
    for (;;) {
        uint32_t character;
        const int length = utf8_read(text, &character);
        if (length == 0 || !is_space(character))
            return text;
        text += length;
    }
}

int text_minus_length(const char *text) {
    uint32_t c;
    const int length = utf8_read(text, &c);
    return c == '-' || c == 0x2212 || (c >= 0x2010 && c <= 0x2013) || c == 0xFF0D ? length : 0;
}

char *text_blank_controls(char *text) {
    for (char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7F)
            *at = ' ';
    return text;
}

void text_locate_error(const char *text, const char *at, tactus_error *error) {
    size_t line = 1, column = 1;
    for (; text < at; text++) {
        line += *text == '\n';
        column = *text == '\n' ? 1 : column + !is_trailing(*text);
    }
    error_prepend(error, "line %zu, column %zu: ", line, column);
}

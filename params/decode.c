/* From a file's bytes to UTF-8. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "params/text.h"

typedef enum Encoding { UTF8_OR_WINDOWS, UTF8, UTF16_LITTLE, UTF16_BIG } Encoding;

typedef struct Decoder {
    Encoding encoding;
    const unsigned char *at, *end;
} Decoder;

/* Without a mark, UTF-16 shows in the zero byte of its first character, which is ASCII. */
static Decoder detect(const unsigned char *bytes, size_t size) {
    const unsigned char *end = bytes + size;
    if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        return (Decoder){UTF8, bytes + 3, end};
    if (size >= 2 && memcmp(bytes, "\xFF\xFE", 2) == 0)
        return (Decoder){UTF16_LITTLE, bytes + 2, end};
    if (size >= 2 && memcmp(bytes, "\xFE\xFF", 2) == 0)
        return (Decoder){UTF16_BIG, bytes + 2, end};
    if (size >= 2 && (bytes[0] == 0 || bytes[1] == 0))
        return (Decoder){bytes[0] ? UTF16_LITTLE : UTF16_BIG, bytes, end};
    return (Decoder){UTF8_OR_WINDOWS, bytes, end};
}

/* These give 0 for bytes that are no character. */

static uint32_t next_unit(Decoder *decoder) {
    if (decoder->end - decoder->at < 2)
        return 0;
    const uint32_t first = *decoder->at++, second = *decoder->at++;
    return decoder->encoding == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static uint32_t from_windows(unsigned char byte) {
    /* Windows-1252 differs from Latin-1 only from 0x80 to 0x9F. */
    static const uint16_t characters[32] = {
        0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? characters[byte - 0x80] : byte;
}

static uint32_t next_character(Decoder *decoder) {
    if (decoder->encoding == UTF16_LITTLE || decoder->encoding == UTF16_BIG) {
        const uint32_t unit = next_unit(decoder);
        return utf16_is_surrogate(unit) ? utf16_join(unit, next_unit(decoder)) : unit;
    }
    if (*decoder->at < 0x80)
        return *decoder->at++;
    char window[4] = {0};
    const size_t left = (size_t)(decoder->end - decoder->at);
    memcpy(window, decoder->at, left < sizeof window ? left : sizeof window);
    uint32_t character;
    const int length = utf8_read(window, &character);
    if (length == 0)
        return decoder->encoding == UTF8 ? 0 : from_windows(*decoder->at++);
    decoder->at += length;
    return character;
}

tactus_status text_decode(const char *bytes, size_t size, char **text, tactus_error *error) {
    Decoder decoder = detect((const unsigned char *)bytes, size);
    Text decoded = {0};
    uint32_t character = ' ';
    while (decoder.at < decoder.end && character != 0) {
        const bool after_return = character == '\r';
        character = next_character(&decoder);
        if (character != 0 && !(after_return && character == '\n'))
            text_append_character(&decoded, character == '\r' ? '\n' : character);
    }
    TRY(text_finish(&decoded, text, error));
    if (character != 0)
        return TACTUS_OK;
    error_set(error, "this is not text in UTF-8, UTF-16 or Windows-1252; save the file as UTF-8");
    text_locate_error(*text, *text + strlen(*text), error);
    free(*text);
    *text = NULL;
    return TACTUS_BAD_INPUT;
}

static tactus_status refuse_unreadable(tactus_error *error) {
    if (errno == ENOMEM)
        return OUT_OF_MEMORY(error);
    return REFUSE(error, "cannot be read: %s", strerror(errno));
}

/* A pipe has no size to ask for, so the limit is also checked on the way. */
static tactus_status read_bytes(FILE *file, size_t limit, Text *bytes, tactus_error *error) {
    struct stat facts;
    bool fits = fstat(fileno(file), &facts) != 0 || (uintmax_t)facts.st_size <= limit;
    text_append_bytes(bytes, "", 0);
    while (fits && !bytes->failed && !feof(file)) {
        char block[8192];
        const size_t count = fread(block, 1, sizeof block, file);
        if (ferror(file))
            return refuse_unreadable(error);
        text_append_bytes(bytes, block, count);
        fits = bytes->length <= limit;
    }
    if (!fits)
        return REFUSE(error, "the file is larger than the limit of %s MiB",
                      NUMBER((double)limit / (1 << 20)));
    return bytes->failed ? OUT_OF_MEMORY(error) : TACTUS_OK;
}

tactus_status text_read_file(const char *path, size_t limit, char **text, tactus_error *error) {
    *text = NULL;
    Text bytes = {0};
    FILE *file = fopen(path, "rbe");
    tactus_status status = file ? read_bytes(file, limit, &bytes, error) : refuse_unreadable(error);
    if (file)
        fclose(file);
    if (status == TACTUS_OK)
        status = text_decode(bytes.bytes, bytes.length, text, error);
    text_release(&bytes);
    if (status != TACTUS_OK)
        error_prepend(error, "%s: ", path);
    return status;
}

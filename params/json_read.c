/* A recursive-descent reader. Each node hangs in the tree before its content is read, so deleting
 * the root is the one cleanup. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "params/json.h"

typedef struct KeyPlace {
    char *key;
    const char *at;
} KeyPlace;

typedef struct Reader {
    const char *at; /* after a refusal, the place to blame */
    tactus_error *error;
    Text key, string; /* the latest of each */
    KeyPlace *keys;   /* of the objects that are open */
    size_t key_count, key_capacity;
    int depth, value_count;
} Reader;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static size_t word_length(const char *text) {
    return strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
}

static tactus_status refuse_unexpected(const Reader *reader, const char *expected) {
    if (*reader->at == '\0')
        return REFUSE(reader->error, "expected %s, but the text ends", expected);
    uint32_t character;
    const int length = utf8_read(reader->at, &character);
    if (character < ' ' || character == 0x7F)
        return REFUSE(reader->error, "expected %s, not the control character U+%04X", expected,
                      character);
    if (character == '\'' || character == 0x2018 || character == 0x2019)
        return REFUSE(reader->error, "expected %s, not a single quote", expected);
    const size_t word = word_length(reader->at);
    const int shown = word == 0 ? length : word < 40 ? (int)word : 40;
    return REFUSE(reader->error, "expected %s, not '%.*s'", expected, shown, reader->at);
}

static tactus_status skip_blanks(Reader *reader) {
    for (;;) {
        const char *at = reader->at = text_skip_spaces(reader->at);
        if (at[0] != '/' || (at[1] != '/' && at[1] != '*'))
            return TACTUS_OK;
        /* Not strstr, which some libraries begin by measuring the whole text. */
        const bool block = at[1] == '*';
        for (at += 2; *at && (block ? at[0] != '*' || at[1] != '/' : *at != '\n');)
            at++;
        if (block && *at == '\0')
            return REFUSE(reader->error, "this comment is never closed with */");
        reader->at = block ? at + 2 : at;
    }
}

/* The length of a straight or typographic double quote at the start; otherwise 0. */
static int quote_length(const char *text) {
    uint32_t c;
    const int length = utf8_read(text, &c);
    return c == '"' || (c >= 0x201C && c <= 0x201F) ? length : 0;
}

/* The value of \uXXXX; 0 for anything else. */
static uint32_t escaped_unit(const char *at) {
    if (at[0] != '\\' || at[1] != 'u')
        return 0;
    uint32_t unit = 0;
    for (int i = 2; i < 6; i++) {
        const int letter = at[i] | 0x20;
        if (!is_digit(at[i]) && (letter < 'a' || letter > 'f'))
            return 0;
        unit = 16 * unit + (uint32_t)(is_digit(at[i]) ? at[i] - '0' : letter - 'a' + 10);
    }
    return unit;
}

static tactus_status read_escape(Reader *reader, Text *string) {
    static const char letters[] = "\"\\/'bfnrt", meanings[] = "\"\\/'\b\f\n\r\t";
    const char *at = reader->at, *letter = at[1] ? strchr(letters, at[1]) : NULL;
    if (letter) {
        text_append_bytes(string, &meanings[letter - letters], 1);
        reader->at += 2;
        return TACTUS_OK;
    }
    if (strncmp(at, "\\u0000", 6) == 0)
        return REFUSE(reader->error, "a text cannot hold the character \\u0000");
    const uint32_t unit = escaped_unit(at);
    if (unit == 0)
        return REFUSE(reader->error, "this backslash starts no valid escape; write \\\\ for a "
                                     "backslash, or / in a path");
    const bool pair = utf16_is_surrogate(unit);
    const uint32_t character = pair ? utf16_join(unit, escaped_unit(at + 6)) : unit;
    if (character == 0)
        return REFUSE(reader->error, "%.6s is one half of a surrogate pair", at);
    text_append_character(string, character);
    reader->at += pair ? 12 : 6;
    return TACTUS_OK;
}

/* Between straight quotes, typographic ones are content. */
static tactus_status read_string(Reader *reader, Text *string) {
    const char *start = reader->at;
    reader->at += quote_length(start);
    string->length = 0;
    text_append_bytes(string, "", 0);
    while (*start == '"' ? *reader->at != '"' : quote_length(reader->at) == 0) {
        if (*reader->at == '\0' || *reader->at == '\n') {
            reader->at = start;
            return REFUSE(reader->error, "this text is not closed with \" on its line");
        }
        if (*reader->at == '\\')
            TRY(read_escape(reader, string));
        else
            text_append_bytes(string, reader->at++, 1);
    }
    reader->at += quote_length(reader->at);
    return string->failed ? OUT_OF_MEMORY(reader->error) : TACTUS_OK;
}

double json_read_number(const char *text, const char **end) {
    const char *digits = text + text_minus_length(text);
    if (digits == text)
        return number_parse(text, end);
    const double value = number_parse(digits, end);
    if (*end == digits || *digits == '+' || *digits == '-')
        *end = text;
    return -value;
}

/* Takes a word of lower-case letters, in any case. */
static bool take_word(Reader *reader, const char *word) {
    const size_t length = strlen(word);
    for (size_t i = 0; i < length; i++)
        if ((reader->at[i] | 0x20) != word[i])
            return false;
    if (word_length(reader->at) != length)
        return false;
    reader->at += length;
    return true;
}

static tactus_status read_number(Reader *reader, double *value) {
    const char *end, *digits = reader->at + text_minus_length(reader->at);
    *value = json_read_number(reader->at, &end);
    if (end == reader->at)
        return refuse_unexpected(reader, "a value (a finite number, a text in double quotes, true, "
                                         "false, [...] or {...})");
    const int shown = end - reader->at < 40 ? (int)(end - reader->at) : 40;
    if (!isfinite(*value))
        return REFUSE(reader->error, "the number %.*s is too large", shown, reader->at);
    /* Most likely the second half of 1,000 or 0,05. */
    if (digits[0] == '0' && is_digit(digits[1]))
        return REFUSE(reader->error,
                      "the number %.*s starts with a needless 0; a number has a decimal point and "
                      "no commas",
                      shown, reader->at);
    reader->at = end;
    return TACTUS_OK;
}

/* Reads a whole scalar, but only the opening bracket of a container. */
static tactus_status start_value(Reader *reader, cJSON **node) {
    if (++reader->value_count > JSON_VALUE_LIMIT)
        return REFUSE(reader->error, "there are more values than the limit of %d",
                      JSON_VALUE_LIMIT);
    if (*reader->at == '{' || *reader->at == '[') {
        if (reader->depth == JSON_DEPTH_LIMIT)
            return REFUSE(reader->error, "the nesting is deeper than the limit of %d levels",
                          JSON_DEPTH_LIMIT);
        *node = *reader->at++ == '{' ? cJSON_CreateObject() : cJSON_CreateArray();
    } else if (quote_length(reader->at)) {
        TRY(read_string(reader, &reader->string));
        *node = cJSON_CreateString(reader->string.bytes);
    } else if (take_word(reader, "true")) {
        *node = cJSON_CreateTrue();
    } else if (take_word(reader, "false")) {
        *node = cJSON_CreateFalse();
    } else if (take_word(reader, "null")) {
        *node = cJSON_CreateNull();
    } else {
        double number;
        TRY(read_number(reader, &number));
        *node = cJSON_CreateNumber(number);
    }
    return *node ? TACTUS_OK : OUT_OF_MEMORY(reader->error);
}

static tactus_status remember_key(Reader *reader, KeyPlace place) {
    if (reader->key_count == reader->key_capacity) {
        const size_t capacity = 2 * reader->key_capacity + 32;
        KeyPlace *keys = realloc(reader->keys, capacity * sizeof *keys);
        if (!keys)
            return OUT_OF_MEMORY(reader->error);
        reader->keys = keys;
        reader->key_capacity = capacity;
    }
    reader->keys[reader->key_count++] = place;
    return TACTUS_OK;
}

static int compare_keys(const void *left, const void *right) {
    const KeyPlace *a = left, *b = right;
    const int order = strcmp(a->key, b->key);
    return order ? order : (a->at > b->at) - (a->at < b->at);
}

/* Checks and forgets the keys from `first` on. Sorting, unlike hashing, has no bad case. */
static tactus_status close_keys(Reader *reader, size_t first) {
    const size_t count = reader->key_count - first;
    reader->key_count = first;
    if (count < 2)
        return TACTUS_OK;
    KeyPlace *keys = reader->keys + first;
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 1; i < count; i++)
        if (strcmp(keys[i - 1].key, keys[i].key) == 0) {
            const cJSON key = {.type = cJSON_String, .valuestring = keys[i].key};
            reader->at = keys[i].at;
            return REFUSE(reader->error, "duplicate key %s; keep one of the two", BRIEF(&key));
        }
    return TACTUS_OK;
}

static tactus_status read_key(Reader *reader) {
    if (is_digit(*reader->at) && reader->at[-1] == ',' && is_digit(reader->at[-2]))
        return REFUSE(reader->error, "a comma inside a number is ambiguous; write a decimal point "
                                     "and no thousands separator");
    if (!quote_length(reader->at))
        return refuse_unexpected(reader, "a key in double quotes or '}'");
    TRY(read_string(reader, &reader->key));
    TRY(skip_blanks(reader));
    if (*reader->at != ':')
        return refuse_unexpected(reader, "':' after the key");
    reader->at++;
    return skip_blanks(reader);
}

static tactus_status read_content(Reader *reader, cJSON *node);

static tactus_status read_item(Reader *reader, cJSON *container) {
    const bool object = cJSON_IsObject(container);
    const char *start = reader->at;
    if (object)
        TRY(read_key(reader));
    cJSON *item;
    TRY(start_value(reader, &item));
    if (!json_add(container, object ? reader->key.bytes : NULL, item))
        return OUT_OF_MEMORY(reader->error);
    if (object)
        TRY(remember_key(reader, (KeyPlace){item->string, start}));
    return read_content(reader, item);
}

/* Reads what start_value left of a node, and the blanks after it. */
static tactus_status read_content(Reader *reader, cJSON *node) {
    TRY(skip_blanks(reader));
    if (!cJSON_IsObject(node) && !cJSON_IsArray(node))
        return TACTUS_OK;
    const char closer = cJSON_IsObject(node) ? '}' : ']';
    const size_t first_key = reader->key_count;
    reader->depth++;
    while (*reader->at != closer) {
        TRY(read_item(reader, node));
        if (*reader->at != ',' && *reader->at != closer)
            return refuse_unexpected(reader, closer == '}' ? "',' or '}'" : "',' or ']'");
        reader->at += *reader->at == ',';
        TRY(skip_blanks(reader));
    }
    reader->depth--;
    reader->at++;
    TRY(close_keys(reader, first_key));
    return skip_blanks(reader);
}

/* Refuses a flood of values before their nodes take time and memory. */
static tactus_status count_commas(Reader *reader) {
    int count = 0;
    for (const char *at = reader->at; *at; at++)
        if (*at == ',' && ++count > JSON_VALUE_LIMIT) {
            reader->at = at;
            return REFUSE(reader->error, "there are more commas than the limit of %d values",
                          JSON_VALUE_LIMIT);
        }
    return TACTUS_OK;
}

static tactus_status read_document(Reader *reader, cJSON **tree) {
    TRY(count_commas(reader));
    TRY(skip_blanks(reader));
    if (*reader->at == '\0')
        return REFUSE(reader->error, "the text is empty; expected {...}");
    if (*reader->at == '<')
        return REFUSE(reader->error, "this is XML, not JSON; `tactus import` converts a deck");
    TRY(start_value(reader, tree));
    TRY(read_content(reader, *tree));
    return *reader->at ? refuse_unexpected(reader, "the end of the text") : TACTUS_OK;
}

tactus_status json_read(const char *text, cJSON **tree, tactus_error *error) {
    Reader reader = {.at = text, .error = error};
    *tree = NULL;
    const tactus_status status = read_document(&reader, tree);
    text_release(&reader.key);
    text_release(&reader.string);
    free(reader.keys);
    if (status == TACTUS_BAD_INPUT)
        text_locate_error(text, reader.at, error);
    if (status != TACTUS_OK) {
        cJSON_Delete(*tree);
        *tree = NULL;
    }
    return status;
}

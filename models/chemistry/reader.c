#include "models/chemistry/reader.h"

#include <math.h>
#include <string.h>

#include "lib/number.h"
#include "params/text.h"

/* Control characters, such as the end-of-file mark of DOS, count as blanks. */
static char *skip_blanks(char *at) {
    for (;; at++) {
        at += text_skip_spaces(at) - at;
        if (*at == '\0' || (unsigned char)*at > ' ')
            return at;
    }
}

Reader reader_open(SourceFile file, Mechanism *mechanism, tactus_error *error) {
    Reader reader = {
        .mechanism = mechanism, .path = file.path, .unread = file.text, .error = error};
    reader_next_line(&reader);
    return reader;
}

void reader_next_line(Reader *reader) {
    while (*reader->unread) {
        char *line = reader->unread, *end = line + strcspn(line, "\n");
        reader->unread = end + (*end != '\0');
        reader->number++;
        line[strcspn(line, "!\n")] = '\0';
        reader->line = line;
        reader->at = skip_blanks(line);
        if (*reader->at)
            return;
    }
    reader->line = NULL;
    reader->at = reader->unread;
}

Word reader_peek(const Reader *reader) {
    char *end = reader->at;
    while (*end && *end != '/' && skip_blanks(end) == end)
        end++;
    return (Word){reader->at, end - reader->at};
}

Word reader_take(Reader *reader) {
    const Word word = reader_peek(reader);
    reader->at = skip_blanks(reader->at + word.length);
    return word;
}

bool reader_has_more(Reader *reader) {
    if (*reader->at == '\0')
        reader_next_line(reader);
    return reader->line != NULL;
}

bool reader_take_slash(Reader *reader) {
    if (*reader->at != '/')
        return false;
    reader->at = skip_blanks(reader->at + 1);
    return true;
}

tactus_status reader_take_numbers(Reader *reader, Word keyword, int most, double *numbers,
                                  int *count) {
    for (*count = 0; !reader_take_slash(reader); ++*count) {
        Word word = reader_take(reader);
        if (word.length == 0)
            return REFUSE_LINE(reader, "the values of '%.*s' lack their closing '/'",
                               SHOW(keyword));
        if (*count == most)
            return REFUSE_LINE(reader, "'%.*s' takes at most %d value%s", SHOW(keyword), most,
                               most > 1 ? "s" : "");
        word.length -= word.text[word.length - 1] == ',';
        if (!word_is_number(word, &numbers[*count]))
            return REFUSE_LINE(reader, "'%.*s' is not a number", SHOW(word));
    }
    return TACTUS_OK;
}

size_t fortran_number(Word word, double *value) {
    char plain[WORD_SIZE] = "";
    for (size_t i = 0; i < word.length && i < WORD_SIZE - 1; i++) {
        plain[i] = word.text[i];
        if (plain[i] == 'd' || plain[i] == 'D')
            plain[i] = 'e';
        if (plain[i] == ' ' && i > 0 && (plain[i - 1] == 'e' || plain[i - 1] == 'E'))
            plain[i] = '+';
    }
    const char *end;
    *value = number_parse(plain, &end);
    return isfinite(*value) ? end - plain : 0;
}

bool word_is_number(Word word, double *value) {
    return fortran_number(word, value) == word.length && word.length > 0;
}

static char to_upper(char c) {
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

bool word_abbreviates(Word word, const char *keyword, size_t least) {
    size_t i = 0;
    while (i < word.length && to_upper(word.text[i]) == keyword[i])
        i++;
    return i == word.length && i >= least;
}

bool word_is(Word word, const char *keyword) {
    return word_abbreviates(word, keyword, strlen(keyword));
}

bool word_to_upper(Word word, char upper[WORD_SIZE]) {
    size_t i = 0;
    for (; i < word.length && i < WORD_SIZE - 1; i++)
        upper[i] = to_upper(word.text[i]);
    upper[i] = '\0';
    return i == word.length;
}

Block word_block(Word word) {
    static const char *const keywords[] = {"ELEMENTS", "SPECIES", "THERMO", "REACTIONS"};
    Block block = ELEMENTS;
    while (block < NO_BLOCK && !word_abbreviates(word, keywords[block], 4))
        block++;
    return block;
}

bool reader_block_ends(Reader *reader) {
    if (!reader_has_more(reader) || word_block(reader_peek(reader)) != NO_BLOCK)
        return true;
    if (!word_is(reader_peek(reader), "END") && !word_is(reader_peek(reader), "ENDOFDATA"))
        return false;
    reader_take(reader);
    return true;
}

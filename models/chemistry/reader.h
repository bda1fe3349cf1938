/* What the parts of the mechanism's reader share: lines, words and numbers. */
#ifndef MODELS_CHEMISTRY_READER_H
#define MODELS_CHEMISTRY_READER_H

#include "models/chemistry/mechanism.h"

enum { WORD_SIZE = 128 };

typedef struct Reader {
    Mechanism *mechanism;
    const char *path;
    char *unread;
    char *line, *at; /* the present line without its comment, NULL past the last; a place in it */
    int number;
    tactus_error *error;
} Reader;

/* Part of a line. */
typedef struct Word {
    const char *text;
    size_t length;
} Word;

/* For a "%.*s" in a message. */
#define SHOW(word) (int)((word).length < WORD_SIZE ? (word).length : WORD_SIZE), (word).text

#define REFUSE_AT(reader, line, ...)                                                               \
    (error_set((reader)->error, __VA_ARGS__),                                                      \
     error_prepend((reader)->error, "%s, line %d: ", (reader)->path, line), TACTUS_BAD_INPUT)
#define REFUSE_LINE(reader, ...) REFUSE_AT(reader, (reader)->number, __VA_ARGS__)

/* Stands on the first line that is not blank. */
Reader reader_open(SourceFile file, Mechanism *mechanism, tactus_error *error);
void reader_next_line(Reader *reader);

/* The next word of the line, which ends at a blank or a slash. It is empty where there is none. */
Word reader_peek(const Reader *reader);
Word reader_take(Reader *reader);

/* Goes to the next line if nothing is left of this one. False past the last line. */
bool reader_has_more(Reader *reader);

/* Takes the opening slash of a list, if one follows. */
bool reader_take_slash(Reader *reader);

/* Takes up to `most` numbers and the closing slash of the list of `keyword`. */
tactus_status reader_take_numbers(Reader *reader, Word keyword, int most, double *numbers,
                                  int *count);

/* Reads a finite number as Fortran writes it, and gives its length; 0 if there is none. */
size_t fortran_number(Word word, double *value);
bool word_is_number(Word word, double *value);

/* Whether the word is `keyword`, or its first `least` letters or more, in any letter case. */
bool word_abbreviates(Word word, const char *keyword, size_t least);
bool word_is(Word word, const char *keyword);

/* False if the word is too long. */
bool word_to_upper(Word word, char upper[WORD_SIZE]);

typedef enum Block { ELEMENTS, SPECIES, THERMO, REACTIONS, NO_BLOCK } Block;

/* The block that a keyword opens. */
Block word_block(Word word);

/* Whether the present block is over: at END, which it takes, at the next block or at the end. */
bool reader_block_ends(Reader *reader);

/* The readers of the blocks; each starts after its keyword. */
tactus_status read_elements(Reader *reader);
tactus_status read_thermo(Reader *reader);
tactus_status read_reactions(Reader *reader);

/* Reads "A + B <=> C" into a new reaction; the text has no blanks. */
tactus_status read_equation(Reader *reader, Word equation, Reaction *reaction);

/* Reads a line of the keywords and efficiencies that follow a reaction, in the file's units. */
tactus_status read_auxiliary(Reader *reader, Reaction *reaction);

/* The participant for a species, which is added if it is new. */
tactus_status side_find(Reader *reader, Side *side, int species, Participant **participant);

/* Refuses an undeclared species, naming the nearest. */
tactus_status refuse_species(const Reader *reader, Word name);

#endif

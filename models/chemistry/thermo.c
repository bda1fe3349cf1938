/* The block THERMO: an optional line of three default temperatures, then four cards for each
 * species. The first has the name, the atoms (columns 25 to 44, and 74 to 78) and the temperature
 * at which the polynomials meet (from column 66). The others have fields of 15 columns: seven
 * coefficients for high temperatures, then seven for low ones. A species' first entry counts. */
#include <string.h>

#include "models/chemistry/reader.h"

enum { CARD_WIDTH = 80, TAB_WIDTH = 8, FIELD_WIDTH = 15, FIELDS_PER_CARD = 5 };
enum { ATOMS_COLUMN = 24, ATOMS_WIDTH = 5, MIDDLE_COLUMN = 65, LAST_ATOMS_COLUMN = 73 };

/* The line with one byte for each column. */
static void punch(const char *line, char card[CARD_WIDTH + 1]) {
    memset(card, ' ', CARD_WIDTH);
    card[CARD_WIDTH] = '\0';
    for (int column = 0; *line && column < CARD_WIDTH; line++) {
        const unsigned char byte = (unsigned char)*line;
        if (byte == '\t')
            column += TAB_WIDTH - column % TAB_WIDTH;
        else if (byte < 0x80 || byte >= 0xC0)
            card[column++] = (char)(byte < 0x80 ? byte : ' ');
    }
}

static Word field(const char *card, int column, int width) {
    Word word = {card + column, width};
    for (; word.length > 0 && *word.text == ' '; word.length--)
        word.text++;
    while (word.length > 0 && word.text[word.length - 1] == ' ')
        word.length--;
    return word;
}

static bool is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static tactus_status read_atoms(Reader *reader, const char *text, Atoms *atoms) {
    const Word symbol = field(text, 0, 2), count = field(text, 2, ATOMS_WIDTH - 2);
    *atoms = (Atoms){0};
    if (count.length > 0 && !word_is_number(count, &atoms->count))
        return REFUSE_LINE(
            reader, "'%.5s' is not an element and its count; are the columns in place?", text);
    if (atoms->count == 0)
        return TACTUS_OK;
    char upper[WORD_SIZE];
    word_to_upper(symbol, upper);
    atoms->element = names_find(&reader->mechanism->elements, upper);
    if (atoms->element < 0)
        return REFUSE_LINE(reader, "the element '%s' is not declared under ELEMENTS", upper);
    return TACTUS_OK;
}

static tactus_status read_first_card(Reader *reader, double usual_middle, Species *species) {
    char card[CARD_WIDTH + 1];
    punch(reader->line, card);
    const bool has_fifth = is_letter(card[LAST_ATOMS_COLUMN]);
    for (int k = 0; k < MOST_ELEMENTS_IN_SPECIES - !has_fifth; k++) {
        const int column =
            k < MOST_ELEMENTS_IN_SPECIES - 1 ? ATOMS_COLUMN + ATOMS_WIDTH * k : LAST_ATOMS_COLUMN;
        Atoms *atoms = &species->atoms[k];
        TRY(read_atoms(reader, card + column, atoms));
        if (atoms->count != 0)
            species->weight +=
                atoms->count * reader->mechanism->element_weights.items[atoms->element];
    }
    if (!(species->weight > 0))
        return REFUSE_LINE(reader, "the species has no atoms in columns 25 to 44");
    const Word middle = field(card, MIDDLE_COLUMN, has_fifth ? 8 : 10);
    species->middle_temperature = usual_middle;
    if (middle.length > 0)
        fortran_number(middle, &species->middle_temperature);
    if (!(species->middle_temperature > 0))
        return REFUSE_LINE(reader,
                           "columns 66 to 73 lack the temperature at which the polynomials meet");
    return TACTUS_OK;
}

static bool read_fixed_fields(const char *line, int count, double *values) {
    char card[CARD_WIDTH + 1];
    punch(line, card);
    for (int k = 0; k < count; k++)
        if (!word_is_number(field(card, k * FIELD_WIDTH, FIELD_WIDTH), &values[k]))
            return false;
    return true;
}

/* For cards that an editor has shifted. A bare digit is the card's number, and no coefficient. */
static bool read_free_fields(const char *line, int count, double *values) {
    for (int k = 0; k < count; k++) {
        line += strspn(line, " \t");
        const size_t length = fortran_number((Word){line, strnlen(line, WORD_SIZE)}, &values[k]);
        line += length;
        if (length == 0 || (length == 1 && values[k] != 0) || (*line && !strchr(" \t+-", *line)))
            return false;
    }
    return true;
}

/* The entries of species that the mechanism does not need are only checked for their shape. */
static tactus_status read_entry(Reader *reader, double usual_middle) {
    Mechanism *mechanism = reader->mechanism;
    const Word name = reader_peek(reader);
    const int index = mechanism_find_species(mechanism, name.text, name.length);
    Species *species = index >= 0 ? &mechanism->species.items[index] : NULL;
    const bool needed = species && species->weight == 0;
    if (needed)
        TRY(read_first_card(reader, usual_middle, species));
    double values[3 * FIELDS_PER_CARD];
    for (int card = 0; card < 3; card++) {
        reader_next_line(reader);
        const int count = needed ? FIELDS_PER_CARD - (card == 2) : 1;
        double *fields = values + card * FIELDS_PER_CARD;
        if (!reader->line || !(read_fixed_fields(reader->line, count, fields) ||
                               read_free_fields(reader->line, count, fields)))
            return REFUSE_LINE(reader, "line %d of the entry for '%.*s' lacks its %d coefficients",
                               card + 2, SHOW(name), FIELDS_PER_CARD - (card == 2));
    }
    if (needed) {
        memcpy(species->high, values, sizeof species->high);
        memcpy(species->low, values + NASA_TERMS, sizeof species->low);
    }
    reader_next_line(reader);
    return TACTUS_OK;
}

tactus_status read_thermo(Reader *reader) {
    if (word_is(reader_peek(reader), "ALL"))
        reader_take(reader);
    if (*reader->at && reader->at != reader->line + strspn(reader->line, " \t"))
        return REFUSE_LINE(reader, "THERMO does not support the option '%.*s'",
                           SHOW(reader_peek(reader)));
    double usual_middle = 0, lowest;
    if (reader_has_more(reader) && word_is_number(reader_peek(reader), &lowest)) {
        reader_take(reader);
        if (!word_is_number(reader_take(reader), &usual_middle))
            return REFUSE_LINE(reader,
                               "expected the lowest, the middle and the highest temperature");
        reader_next_line(reader);
    }
    while (!reader_block_ends(reader))
        TRY(read_entry(reader, usual_middle));
    return TACTUS_OK;
}

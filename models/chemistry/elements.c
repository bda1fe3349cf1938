/* The block ELEMENTS: symbols, each with an optional weight between slashes. */
#include <string.h>

#include "models/chemistry/reader.h"

/* IUPAC's abridged standard atomic weights in g/mol; then deuterium and the electron. */
static const struct {
    const char *symbol;
    double weight;
} known[] = {
    {"H", 1.008},   {"HE", 4.0026}, {"LI", 6.94},    {"BE", 9.0122}, {"B", 10.81},   {"C", 12.011},
    {"N", 14.007},  {"O", 15.999},  {"F", 18.998},   {"NE", 20.180}, {"NA", 22.990}, {"MG", 24.305},
    {"AL", 26.982}, {"SI", 28.085}, {"P", 30.974},   {"S", 32.06},   {"CL", 35.45},  {"AR", 39.95},
    {"K", 39.098},  {"CA", 40.078}, {"TI", 47.867},  {"V", 50.942},  {"CR", 51.996}, {"MN", 54.938},
    {"FE", 55.845}, {"CO", 58.933}, {"NI", 58.693},  {"CU", 63.546}, {"ZN", 65.38},  {"GA", 69.723},
    {"GE", 72.630}, {"AS", 74.922}, {"SE", 78.971},  {"BR", 79.904}, {"KR", 83.798}, {"ZR", 91.224},
    {"MO", 95.95},  {"IN", 114.82}, {"SN", 118.71},  {"SB", 121.76}, {"I", 126.90},  {"XE", 131.29},
    {"CS", 132.91}, {"BA", 137.33}, {"W", 183.84},   {"PT", 195.08}, {"HG", 200.59}, {"PB", 207.2},
    {"U", 238.03},  {"D", 2.0141},  {"E", 5.4858e-4}};

static double known_weight(const char *symbol) {
    for (int i = 0; i < COUNT_OF(known); i++)
        if (strcmp(known[i].symbol, symbol) == 0)
            return known[i].weight;
    return 0;
}

static tactus_status read_element(Reader *reader) {
    Mechanism *mechanism = reader->mechanism;
    const Word word = reader_take(reader);
    char symbol[WORD_SIZE];
    word_to_upper(word, symbol);
    if (word.length < 1 || word.length > 2)
        return REFUSE_LINE(reader, "'%.*s' is not the symbol of an element", SHOW(word));
    double weight = known_weight(symbol);
    int count;
    if (reader_take_slash(reader))
        TRY(reader_take_numbers(reader, word, 1, &weight, &count));
    if (!(weight > 0))
        return REFUSE_LINE(reader, "the element '%s' needs its atomic weight, as in %s/12.3/",
                           symbol, symbol);
    const int index = names_find(&mechanism->elements, symbol);
    if (index >= 0)
        mechanism->element_weights.items[index] = weight / 1000;
    else if (names_add(&mechanism->elements, mechanism->arena,
                       arena_text(mechanism->arena, symbol)))
        APPEND(mechanism->arena, mechanism->element_weights, weight / 1000);
    return arena_status(mechanism->arena, reader->error);
}

tactus_status read_elements(Reader *reader) {
    while (!reader_block_ends(reader))
        TRY(read_element(reader));
    return TACTUS_OK;
}

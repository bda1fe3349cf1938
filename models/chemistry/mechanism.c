/* The blocks of a mechanism in turn, and the checks on the whole. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "lib/hash.h"
#include "models/chemistry/reader.h"

int mechanism_find_species(const Mechanism *mechanism, const char *text, size_t length) {
    char upper[WORD_SIZE];
    if (!word_to_upper((Word){text, length}, upper))
        return -1;
    const int exact = names_find_text(&mechanism->names, text, length);
    const int folded = exact < 0 ? names_find(&mechanism->upper_names, upper) : -1;
    return folded >= 0 ? mechanism->upper_species.items[folded] : exact;
}

static tactus_status declare_species(Reader *reader) {
    Mechanism *mechanism = reader->mechanism;
    Arena *arena = mechanism->arena;
    const Word word = reader_take(reader);
    char name[WORD_SIZE], upper[WORD_SIZE];
    if (word.length == 0 || !word_to_upper(word, upper) || strchr(upper, '='))
        return REFUSE_LINE(reader, "expected the name of a species, or END, at '%.40s'", word.text);
    snprintf(name, sizeof name, "%.*s", SHOW(word));
    if (names_find(&mechanism->names, name) >= 0)
        return TACTUS_OK;
    const int folded = names_find(&mechanism->upper_names, upper);
    if (folded >= 0)
        mechanism->upper_species.items[folded] = -1;
    else if (names_add(&mechanism->upper_names, arena, arena_text(arena, upper)))
        APPEND(arena, mechanism->upper_species, mechanism->species.count);
    names_add(&mechanism->names, arena, arena_text(arena, name));
    APPEND(arena, mechanism->species, (Species){.line = reader->number});
    return arena_status(arena, reader->error);
}

static tactus_status read_species(Reader *reader) {
    while (!reader_block_ends(reader))
        TRY(declare_species(reader));
    return TACTUS_OK;
}

static tactus_status read_blocks(Reader *reader) {
    static tactus_status (*const readers[])(Reader *) = {[ELEMENTS] = read_elements,
                                                         [SPECIES] = read_species,
                                                         [THERMO] = read_thermo,
                                                         [REACTIONS] = read_reactions};
    while (reader_has_more(reader)) {
        const Word word = reader_take(reader);
        if (word_block(word) != NO_BLOCK)
            TRY(readers[word_block(word)](reader));
        else if (!word_is(word, "END"))
            return REFUSE_LINE(reader, "expected ELEMENTS, SPECIES, THERMO or REACTIONS at '%.40s'",
                               word.text);
    }
    if (reader->mechanism->species.count == 0)
        return REFUSE(reader->error, "%s: the mechanism declares no species", reader->path);
    return TACTUS_OK;
}

/* What follows its END is no part of a thermodynamic file. */
static tactus_status read_thermo_file(SourceFile file, Mechanism *mechanism, tactus_error *error) {
    Reader reader = reader_open(file, mechanism, error);
    if (word_block(reader_peek(&reader)) == THERMO)
        reader_take(&reader);
    return read_thermo(&reader);
}

static double count_atoms(const Mechanism *mechanism, Side side, int element) {
    double count = 0;
    for (int k = 0; k < side.count; k++) {
        const Atoms *atoms = mechanism->species.items[side.items[k].species].atoms;
        for (int i = 0; i < MOST_ELEMENTS_IN_SPECIES; i++)
            count += atoms[i].element == element ? side.items[k].coefficient * atoms[i].count : 0;
    }
    return count;
}

/* Lumped reactions have fractional coefficients that are rounded, so there is a tolerance. */
static tactus_status check_balance(const Reader *reader, const Reaction *reaction) {
    const Mechanism *mechanism = reader->mechanism;
    for (int element = 0; element < mechanism->elements.list.count; element++) {
        const double left = count_atoms(mechanism, reaction->sides[REACTANTS], element);
        const double right = count_atoms(mechanism, reaction->sides[PRODUCTS], element);
        if (!(fabs(left - right) <= 1e-4 * fmax(1, fabs(left))))
            return REFUSE_AT(reader, reaction->line,
                             "the reaction is unbalanced: it has %s of the element %s on the left, "
                             "and %s on the right",
                             NUMBER(left), mechanism->elements.list.items[element], NUMBER(right));
    }
    return TACTUS_OK;
}

static uint64_t mix(uint64_t hash, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    hash = (hash ^ bits) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 32;
}

static uint64_t hash_side(uint64_t hash, Side side) {
    for (int k = 0; k < side.count; k++)
        if (side.items[k].coefficient > 0)
            hash = mix(mix(hash, side.items[k].species), side.items[k].coefficient);
    return mix(hash, -1);
}

enum { KEY_SIZE = 17 };

/* The same for all reactions that run from the same species to the same species. */
static void write_key(const Reaction *reaction, int from, char key[KEY_SIZE]) {
    const uint64_t start = mix(mix(HASH_START, reaction->collision), reaction->collider);
    snprintf(key, KEY_SIZE, "%016" PRIx64,
             hash_side(hash_side(start, reaction->sides[from]), reaction->sides[1 - from]));
}

/* Warns of the first reaction that repeats another without saying so. */
static void find_unmarked_duplicate(Mechanism *mechanism, const char *path) {
    Names seen = {0};
    Integers holders = {0};
    char(*keys)[2][KEY_SIZE] =
        arena_allocate(mechanism->arena, mechanism->reactions.count, sizeof *keys);
    for (int r = 0; r < mechanism->reactions.count && !mechanism->arena->failed; r++) {
        const Reaction *reaction = &mechanism->reactions.items[r];
        for (int from = REACTANTS; from <= (reaction->reversible ? PRODUCTS : REACTANTS); from++) {
            write_key(reaction, from, keys[r][from]);
            const int index = names_find(&seen, keys[r][from]);
            const Reaction *earlier = index >= 0 && index < holders.count
                                          ? &mechanism->reactions.items[holders.items[index]]
                                          : NULL;
            if (!earlier && names_add(&seen, mechanism->arena, keys[r][from]))
                APPEND(mechanism->arena, holders, r);
            if (earlier && earlier != reaction && !(earlier->duplicate && reaction->duplicate)) {
                tactus_error warning;
                error_set(&warning,
                          "%s, line %d: the reaction repeats that of line %d, but not both are "
                          "marked DUPLICATE; their rates are added",
                          path, reaction->line, earlier->line);
                arena_add_line(mechanism->arena, &mechanism->warnings, warning.message);
                return;
            }
        }
    }
}

tactus_status mechanism_read(SourceFile file, SourceFile thermo, Arena *arena, Mechanism *mechanism,
                             tactus_error *error) {
    *mechanism = (Mechanism){.arena = arena};
    Reader reader = reader_open(file, mechanism, error);
    TRY(read_blocks(&reader));
    if (thermo.text)
        TRY(read_thermo_file(thermo, mechanism, error));
    for (int k = 0; k < mechanism->species.count; k++)
        if (mechanism->species.items[k].weight == 0)
            return REFUSE_AT(&reader, mechanism->species.items[k].line,
                             "the species '%s' has no thermodynamic data%s%s",
                             mechanism->names.list.items[k],
                             thermo.text ? " here or in " : "; name a file of them in 'Thermo'",
                             thermo.text ? thermo.path : "");
    for (int r = 0; r < mechanism->reactions.count; r++)
        TRY(check_balance(&reader, &mechanism->reactions.items[r]));
    find_unmarked_duplicate(mechanism, file.path);
    return arena_status(arena, error);
}

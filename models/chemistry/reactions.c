/* The block REACTIONS: its units, then each reaction with the lines that follow it. */
#include <math.h>
#include <string.h>

#include "models/chemistry/reader.h"

#define CALORIE 4.184
#define AVOGADRO 6.02214076e23
#define ELEMENTARY_CHARGE 1.602176634e-19

typedef struct Units {
    double energy; /* in K */
    double volume; /* the inverse of the unit of concentration, in m^3/mol */
} Units;

static const struct {
    const char *name;
    size_t least; /* letters */
    Units units;
} unit_keywords[] = {{"CAL/MOLE", 4, {CALORIE / GAS_CONSTANT, 0}},
                     {"KCAL/MOLE", 4, {1000 * CALORIE / GAS_CONSTANT, 0}},
                     {"JOULES/MOLE", 4, {1 / GAS_CONSTANT, 0}},
                     {"KJOULES/MOLE", 4, {1000 / GAS_CONSTANT, 0}},
                     {"KELVINS", 4, {1, 0}},
                     {"EVOLTS", 4, {ELEMENTARY_CHARGE * AVOGADRO / GAS_CONSTANT, 0}},
                     {"MOLES", 4, {0, 1e-6}},
                     {"MOLECULES", 5, {0, 1e-6 * AVOGADRO}}};

static tactus_status read_units(Reader *reader, Units *units) {
    *units = (Units){0};
    while (*reader->at && !word_is(reader_peek(reader), "END")) {
        Word word = reader_take(reader);
        if (reader_take_slash(reader)) {
            const Word rest = reader_take(reader);
            word.length = rest.text + rest.length - word.text;
        }
        int k = 0;
        while (k < COUNT_OF(unit_keywords) &&
               !word_abbreviates(word, unit_keywords[k].name, unit_keywords[k].least))
            k++;
        if (k == COUNT_OF(unit_keywords))
            return REFUSE_LINE(reader,
                               "'%.*s' is not a supported unit (CAL/MOLE, KCAL/MOLE, JOULES/MOLE, "
                               "KJOULES/MOLE, KELVINS, EVOLTS, MOLES, MOLECULES)",
                               SHOW(word));
        const Units named = unit_keywords[k].units;
        if (units->energy * named.energy != 0 || units->volume * named.volume != 0)
            return REFUSE_LINE(reader, "'%.*s' is a second unit of its kind", SHOW(word));
        *units = (Units){units->energy + named.energy, units->volume + named.volume};
    }
    if (units->energy == 0)
        units->energy = CALORIE / GAS_CONSTANT;
    if (units->volume == 0)
        units->volume = 1e-6;
    return TACTUS_OK;
}

/* The last three words are the rate. Those before them are joined, in place, to the equation. */
static tactus_status read_reaction_line(Reader *reader, Reaction *reaction) {
    char *equation = reader->at;
    size_t length = 0;
    Word last[3] = {{"", 0}, {"", 0}, {"", 0}};
    for (Word word; (word = reader_take(reader)).length > 0;) {
        memmove(equation + length, last[0].text, last[0].length);
        length += last[0].length;
        last[0] = last[1];
        last[1] = last[2];
        last[2] = word;
    }
    double values[3];
    for (int k = 0; k < 3; k++)
        if (*reader->at || !word_is_number(last[k], &values[k]))
            return REFUSE_LINE(
                reader, "a reaction is an equation and three numbers, but '%.*s' is not a number",
                SHOW(*reader->at ? ((Word){reader->at, 1}) : last[k]));
    *reaction =
        (Reaction){.line = reader->number, .forward = {values[0], values[1], values[2], true}};
    return read_equation(reader, (Word){equation, length}, reaction);
}

static double total_order(Side side) {
    double order = 0;
    for (int k = 0; k < side.count; k++)
        order += side.items[k].order;
    return order;
}

static void convert(Arrhenius *rate, double order, Units units) {
    rate->factor *= pow(units.volume, order - 1);
    rate->temperature *= units.energy;
}

static tactus_status check_pressure_rates(const Reader *reader, const Reaction *reaction) {
    const PressureRate *rates = reaction->pressure_rates.items;
    const int count = reaction->pressure_rates.count;
    if (count > 0 && reaction->reverse.given)
        return REFUSE_AT(reader, reaction->line, "PLOG and REV exclude each other");
    bool positive = false;
    for (int k = 0; k < count; k++) {
        positive |= rates[k].rate.factor >= 0;
        if (k + 1 < count && rates[k + 1].pressure == rates[k].pressure)
            continue;
        if (!positive)
            return REFUSE_AT(reader, reaction->line, "the PLOG rate at %s atm is negative",
                             NUMBER(rates[k].pressure / ATMOSPHERE));
        positive = false;
    }
    return TACTUS_OK;
}

/* A factor's unit depends on the orders, which FORD may have changed. */
static tactus_status finish(const Reader *reader, Reaction *reaction, Units units) {
    if (reaction->collision == FALL_OFF && reaction->low.given == reaction->high.given)
        return REFUSE_AT(reader, reaction->line, "a reaction with (+M) needs one of LOW and HIGH");
    TRY(check_pressure_rates(reader, reaction));
    const double order = total_order(reaction->sides[REACTANTS]);
    const bool third_body = reaction->collision == THIRD_BODY;
    convert(&reaction->forward, order + third_body, units);
    convert(&reaction->reverse, total_order(reaction->sides[PRODUCTS]) + third_body, units);
    convert(&reaction->low, order + 1, units);
    convert(&reaction->high, order - 1, units);
    for (int k = 0; k < reaction->pressure_rates.count; k++)
        convert(&reaction->pressure_rates.items[k].rate, order, units);
    return TACTUS_OK;
}

tactus_status read_reactions(Reader *reader) {
    Mechanism *mechanism = reader->mechanism;
    Units units;
    TRY(read_units(reader, &units));
    for (bool ended = reader_block_ends(reader); !ended;) {
        Reaction reaction;
        TRY(read_reaction_line(reader, &reaction));
        while (!(ended = reader_block_ends(reader)) && !strchr(reader->at, '='))
            TRY(read_auxiliary(reader, &reaction));
        TRY(finish(reader, &reaction, units));
        if (!APPEND(mechanism->arena, mechanism->reactions, reaction))
            return OUT_OF_MEMORY(reader->error);
    }
    return TACTUS_OK;
}

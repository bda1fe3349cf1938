/* The lines after a reaction: keywords and third-body efficiencies, with values between slashes. */
#include <string.h>

#include "models/chemistry/reader.h"

typedef struct Item {
    Word keyword;
    int count;
    double values[5];
} Item;

/* Takes the values, of which there must be `least` or `most`. */
static tactus_status take_values(Reader *reader, Item *item, int least, int most) {
    TRY(reader_take_numbers(reader, item->keyword, most, item->values, &item->count));
    if (item->count != least && item->count != most)
        return REFUSE_LINE(reader, "'%.*s' needs %d value%s, not %d", SHOW(item->keyword),
                           item->count < least ? least : most, most > 1 ? "s" : "", item->count);
    return TACTUS_OK;
}

static tactus_status require(const Reader *reader, const Item *item, bool holds, const char *need) {
    return holds ? TACTUS_OK : REFUSE_LINE(reader, "'%.*s' needs %s", SHOW(item->keyword), need);
}

static tactus_status read_rate(Reader *reader, Item *item, Arrhenius *rate) {
    TRY(take_values(reader, item, 3, 3));
    if (rate->given)
        return REFUSE_LINE(reader, "the reaction has '%.*s' twice", SHOW(item->keyword));
    *rate = (Arrhenius){item->values[0], item->values[1], item->values[2], true};
    return TACTUS_OK;
}

static tactus_status read_limit(Reader *reader, Item *item, Reaction *reaction) {
    TRY(require(reader, item, reaction->collision == FALL_OFF, "a reaction with (+M)"));
    return read_rate(reader, item,
                     word_is(item->keyword, "LOW") ? &reaction->low : &reaction->high);
}

static tactus_status read_reverse(Reader *reader, Item *item, Reaction *reaction) {
    TRY(require(reader, item, reaction->reversible && reaction->collision != FALL_OFF,
                "a reversible reaction without (+M)"));
    return read_rate(reader, item, &reaction->reverse);
}

static tactus_status read_blending(Reader *reader, Item *item, Reaction *reaction) {
    TRY(require(reader, item, reaction->collision == FALL_OFF && reaction->blending == LINDEMANN,
                "a reaction with (+M) and no other TROE or SRI"));
    reaction->blending = word_is(item->keyword, "TROE") ? TROE : SRI;
    TRY(take_values(reader, item, 3, reaction->blending == TROE ? 4 : 5));
    reaction->blending_count = item->count;
    memcpy(reaction->blending_values, item->values, sizeof item->values);
    return TACTUS_OK;
}

static tactus_status read_pressure_rate(Reader *reader, Item *item, Reaction *reaction) {
    TRY(require(reader, item, reaction->collision == NO_COLLIDER, "a reaction without M"));
    TRY(take_values(reader, item, 4, 4));
    TRY(require(reader, item, item->values[0] > 0, "a positive pressure"));
    if (reaction->pressure_rates.count == MOST_PRESSURES)
        return REFUSE_LINE(reader, "the reaction has more than %d PLOG lines", MOST_PRESSURES);
    const double *values = item->values;
    const PressureRate added = {values[0] * ATMOSPHERE, {values[1], values[2], values[3], true}};
    if (!APPEND(reader->mechanism->arena, reaction->pressure_rates, added))
        return OUT_OF_MEMORY(reader->error);
    PressureRate *rates = reaction->pressure_rates.items;
    int k = reaction->pressure_rates.count - 1;
    for (; k > 0 && rates[k - 1].pressure > added.pressure; k--)
        rates[k] = rates[k - 1];
    rates[k] = added;
    return TACTUS_OK;
}

static tactus_status read_order(Reader *reader, Item *item, Reaction *reaction) {
    const int side = word_is(item->keyword, "FORD") ? REACTANTS : PRODUCTS;
    TRY(require(reader, item, side == REACTANTS || reaction->reversible, "a reversible reaction"));
    const Word name = reader_take(reader);
    const int species = mechanism_find_species(reader->mechanism, name.text, name.length);
    if (species < 0)
        return refuse_species(reader, name);
    TRY(take_values(reader, item, 1, 1));
    Participant *participant;
    TRY(side_find(reader, &reaction->sides[side], species, &participant));
    participant->order = item->values[0];
    return TACTUS_OK;
}

static tactus_status read_efficiency(Reader *reader, Item *item, Reaction *reaction, int species) {
    TRY(require(reader, item, reaction->collision != NO_COLLIDER && reaction->collider == MIXTURE,
                "a reaction with +M or (+M) to have an efficiency"));
    TRY(take_values(reader, item, 1, 1));
    for (int k = 0; k < reaction->efficiencies.count; k++)
        if (reaction->efficiencies.items[k].species == species)
            return reaction->efficiencies.items[k].value == item->values[0]
                       ? TACTUS_OK
                       : REFUSE_LINE(reader, "'%.*s' has two efficiencies", SHOW(item->keyword));
    APPEND(reader->mechanism->arena, reaction->efficiencies,
           (Efficiency){species, item->values[0]});
    return arena_status(reader->mechanism->arena, reader->error);
}

static const struct {
    const char *name;
    tactus_status (*read)(Reader *reader, Item *item, Reaction *reaction);
} keywords[] = {{"LOW", read_limit},    {"HIGH", read_limit},         {"TROE", read_blending},
                {"SRI", read_blending}, {"PLOG", read_pressure_rate}, {"REV", read_reverse},
                {"FORD", read_order},   {"RORD", read_order}};

static tactus_status read_item(Reader *reader, Reaction *reaction) {
    Item item = {.keyword = reader_take(reader)};
    if (word_abbreviates(item.keyword, "DUPLICATE", 3)) {
        reaction->duplicate = true;
        return TACTUS_OK;
    }
    int k = 0;
    while (k < COUNT_OF(keywords) && !word_is(item.keyword, keywords[k].name))
        k++;
    const int species =
        mechanism_find_species(reader->mechanism, item.keyword.text, item.keyword.length);
    if (k == COUNT_OF(keywords) && species < 0)
        return REFUSE_LINE(reader,
                           "'%.*s' is neither a declared species nor a supported keyword (LOW, "
                           "HIGH, TROE, SRI, PLOG, REV, FORD, RORD, DUPLICATE)",
                           SHOW(item.keyword));
    TRY(require(reader, &item, reader_take_slash(reader), "its values between slashes"));
    return k < COUNT_OF(keywords) ? keywords[k].read(reader, &item, reaction)
                                  : read_efficiency(reader, &item, reaction, species);
}

tactus_status read_auxiliary(Reader *reader, Reaction *reaction) {
    while (*reader->at && !word_is(reader_peek(reader), "END"))
        TRY(read_item(reader, reaction));
    return TACTUS_OK;
}

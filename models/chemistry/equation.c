/* A reaction's equation, such as 2OH(+M)<=>H2O2(+M). A name may start with a digit, hold brackets
 * or end in the '+' of an ion. */
#include <stdio.h>
#include <string.h>

#include "models/chemistry/reader.h"

typedef struct Collider {
    Collision collision;
    int species;
} Collider;

tactus_status refuse_species(const Reader *reader, Word name) {
    char typed[WORD_SIZE + 1];
    snprintf(typed, sizeof typed, "%.*s", SHOW(name));
    const tactus_status status = REFUSE_LINE(reader, "the species '%s' is not declared", typed);
    names_suggest(&reader->mechanism->names, typed, reader->error);
    return status;
}

tactus_status side_find(Reader *reader, Side *side, int species, Participant **participant) {
    int k = 0;
    while (k < side->count && side->items[k].species < species)
        k++;
    if (k == side->count || side->items[k].species != species) {
        if (side->count == MOST_PARTICIPANTS)
            return REFUSE_LINE(reader, "a side has more than %d species", MOST_PARTICIPANTS);
        if (!APPEND(reader->mechanism->arena, *side, (Participant){0}))
            return OUT_OF_MEMORY(reader->error);
        memmove(side->items + k + 1, side->items + k, (side->count - 1 - k) * sizeof *side->items);
        side->items[k] = (Participant){.species = species};
    }
    *participant = &side->items[k];
    return TACTUS_OK;
}

/* The longest declared name counts, so 21-C4H8 is two of 1-C4H8. */
static tactus_status read_term(Reader *reader, Word term, Side *side) {
    if (term.length == 0)
        return REFUSE_LINE(reader, "the equation lacks a species beside a '+' or the arrow");
    size_t digits = 0;
    int species;
    while ((species = mechanism_find_species(reader->mechanism, term.text + digits,
                                             term.length - digits)) < 0) {
        if (digits + 1 == term.length || digits == WORD_SIZE ||
            !strchr("0123456789.", term.text[digits]))
            return refuse_species(reader, (Word){term.text + digits, term.length - digits});
        digits++;
    }
    double coefficient = 1;
    if (digits > 0 && !(word_is_number((Word){term.text, digits}, &coefficient) && coefficient > 0))
        return REFUSE_LINE(reader, "the coefficient of '%.*s' is not a positive number",
                           SHOW(term));
    Participant *participant;
    TRY(side_find(reader, side, species, &participant));
    participant->coefficient += coefficient;
    participant->order += coefficient;
    return TACTUS_OK;
}

/* Takes "(+M)" or "(+name)" off the end of the text. */
static tactus_status take_fall_off(Reader *reader, Word *text, Collider *collider) {
    if (text->length == 0 || text->text[text->length - 1] != ')')
        return TACTUS_OK;
    for (size_t i = 0; i + 3 < text->length; i++) {
        if (text->text[i] != '(' || text->text[i + 1] != '+' || text->text[i + 2] == ')')
            continue;
        const Word name = {text->text + i + 2, text->length - i - 3};
        const int species = mechanism_find_species(reader->mechanism, name.text, name.length);
        if (species < 0 && !word_is(name, "M"))
            return refuse_species(reader, name);
        *collider = (Collider){FALL_OFF, word_is(name, "M") ? MIXTURE : species};
        text->length = i;
        break;
    }
    return TACTUS_OK;
}

static bool separates(Word text, size_t i) {
    return text.text[i] == '+' && i + 1 < text.length && text.text[i + 1] != '+' &&
           text.text[i + 1] != ')';
}

static tactus_status read_side(Reader *reader, Word text, Side *side, Collider *collider) {
    *collider = (Collider){NO_COLLIDER, MIXTURE};
    TRY(take_fall_off(reader, &text, collider));
    for (size_t start = 0, i = 0; i <= text.length; i++) {
        if (i < text.length && !separates(text, i))
            continue;
        const Word term = {text.text + start, i - start};
        start = i + 1;
        if (!word_is(term, "M"))
            TRY(read_term(reader, term, side));
        else if (collider->collision == NO_COLLIDER)
            collider->collision = THIRD_BODY;
        else
            return REFUSE_LINE(reader, "a side of the equation has two third bodies");
    }
    return side->count > 0 ? TACTUS_OK
                           : REFUSE_LINE(reader, "a side of the equation has no species");
}

tactus_status read_equation(Reader *reader, Word equation, Reaction *reaction) {
    const char *start = equation.text, *end = start + equation.length;
    const char *sign = memchr(start, '=', equation.length);
    if (!sign)
        return REFUSE_LINE(reader, "a reaction is an equation and three numbers");
    const bool back = sign > start && sign[-1] == '<', forth = sign + 1 < end && sign[1] == '>';
    if (back && !forth)
        return REFUSE_LINE(reader, "the arrow must be '=', '<=>' or '=>'");
    reaction->reversible = back == forth;
    const Word texts[] = {{start, sign - back - start},
                          {sign + 1 + forth, end - (sign + 1 + forth)}};
    Collider colliders[2];
    for (int side = REACTANTS; side <= PRODUCTS; side++)
        TRY(read_side(reader, texts[side], &reaction->sides[side], &colliders[side]));
    if (colliders[0].collision != colliders[1].collision ||
        colliders[0].species != colliders[1].species)
        return REFUSE_LINE(reader, "the third body must be the same on both sides");
    reaction->collision = colliders[0].collision;
    reaction->collider = colliders[0].species;
    return TACTUS_OK;
}

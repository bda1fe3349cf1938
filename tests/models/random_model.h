/* Seeded smooth models whose definitions share sub-expressions in every way. */
#ifndef TESTS_MODELS_RANDOM_MODEL_H
#define TESTS_MODELS_RANDOM_MODEL_H

#include "tests/models/probe.h"

enum { RANDOM_STATES = 24, RANDOM_DEFINITIONS = 40 };

static inline int random_below(uint64_t *seed, int count) {
    return (int)random_between(seed, 0, count);
}

/* It may name the first `defined` definitions. */
static inline void random_expression(Text *text, uint64_t *seed, int depth, int defined) {
    static const char *const shapes[] = {"(# + #)",       "(# - #)",          "#*#",
                                         "#/(2 + (#)^2)", "sin(#)",           "cos(#)*#",
                                         "(-# - 0.3*#)",  "sqrt(1 + (#)^2)",  "tanh(#)",
                                         "#/q",           "if(t > 0.2, #, #)"};
    const int leaf = random_below(seed, 10);
    if (depth > 0) {
        for (const char *at = shapes[random_below(seed, COUNT_OF(shapes))]; *at; at++)
            if (*at == '#')
                random_expression(text, seed, depth - 1, defined);
            else
                text_append_bytes(text, at, 1);
    } else if (leaf < 3) {
        text_append(text, "%c", "tpq"[leaf]);
    } else if (leaf < 7 || defined == 0) {
        text_append(text, "x%d", random_below(seed, RANDOM_STATES));
    } else {
        text_append(text, "d%d", random_below(seed, defined));
    }
}

/* `more` is further text for the list `Model`, and ends with a comma. */
static inline Probe random_model(uint64_t seed, const char *more) {
    Text text = {0};
    text_append(&text, "{`Model`: {%s `Parameters`: {`p`: 0.7, `q`: 1.3}, `States`: {", more);
    for (int i = 0; i < RANDOM_STATES; i++)
        text_append(&text, "`x%d`: %s,", i, NUMBER(random_between(&seed, -1, 1)));
    text_append(&text, "}, `Definitions`: {");
    for (int k = 0; k < RANDOM_DEFINITIONS; k++) {
        text_append(&text, "`d%d`: `sin(", k);
        for (int i = 0; k % 10 == 0 && i < RANDOM_STATES; i++)
            text_append(&text, "x%d/%d + ", i, k + i + 2);
        random_expression(&text, &seed, 2, k);
        text_append(&text, ")`,");
    }
    text_append(&text, "}, `Equations`: [");
    for (int i = 0; i < RANDOM_STATES; i++) {
        text_append(&text, "`x%d' = ", i);
        random_expression(&text, &seed, 3, RANDOM_DEFINITIONS);
        text_append(&text, "`,");
    }
    text_append(&text, "]}}");
    return probe_open_text(&text);
}

#endif

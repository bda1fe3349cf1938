#include "params/suggest.h"

#include <stdlib.h>
#include <string.h>

#include "params/text.h"

enum { LONGEST = 80 }; /* bytes of a name that are compared */

static char lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* Gives the length of the name in lower case and without spaces. */
static int fold(const char *name, char folded[LONGEST + 1]) {
    int length = 0;
    for (; length < LONGEST && *(name = text_skip_spaces(name)); name++)
        folded[length++] = lower(*name);
    folded[length] = '\0';
    return length;
}

/* Insertions, deletions, substitutions and swaps of neighbours (optimal string alignment). */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int rows[3][LONGEST + 1] = {{0}};
    for (int j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (int i = 1; i <= a_length; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (int j = 1; j <= b_length; j++) {
            row[j] = least(least(row[j - 1], above[j]) + 1, above[j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = least(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

bool suggestion_offer(Suggestion *suggestion, const char *name) {
    char typed[LONGEST + 1], offered[LONGEST + 1];
    const int typed_length = fold(suggestion->typed, typed), length = fold(name, offered);
    const int gap = abs(length - typed_length);
    int distance = edit_distance(typed, typed_length, offered, length);
    /* A part of a name, as "BDF" of "Implicit BDF", is nearer than its missing letters say. */
    if (typed_length >= 3 && strstr(offered, typed))
        distance = least(distance, 2);
    if (suggestion->nearest && (distance > suggestion->distance ||
                                (distance == suggestion->distance && gap >= suggestion->gap)))
        return false;
    *suggestion = (Suggestion){suggestion->typed, name, distance, gap};
    return true;
}

bool suggestion_is_close(const Suggestion *suggestion) {
    return suggestion->nearest &&
           suggestion->distance <= 1 + (int)strnlen(suggestion->typed, LONGEST) / 3;
}

const char *path_skip_name(const char *path, const char *name) {
    for (;; path++, name++) {
        path = text_skip_spaces(path);
        name = text_skip_spaces(name);
        if (*name == '\0')
            return *path == '\0' || *path == '/' ? path : NULL;
        if (lower(*path) != lower(*name))
            return NULL;
    }
}

bool names_match(const char *typed, const char *name) {
    const char *rest = path_skip_name(typed, name);
    return rest && *rest == '\0';
}

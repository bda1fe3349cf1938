#include "cli/spelling.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST = 32 };

static int least(int a, int b) {
    return a < b ? a : b;
}

/* The letters to insert, drop or change. What follows a typed beginning of the name is free. */
static int edits(const char *typed, const char *name) {
    const int length = (int)strnlen(typed, LONGEST);
    int row[LONGEST + 1];
    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (int i = 0; name[i]; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            const int changed = diagonal + (tolower((unsigned char)typed[j - 1]) != name[i]);
            diagonal = row[j];
            row[j] = least(changed, 1 + least(row[j], row[j - 1]));
        }
        if (row[length] == 0)
            break;
    }
    return row[length];
}

const char *nearer_spelling(const char *typed, const char *best, const char *name) {
    return best && edits(typed, best) <= edits(typed, name) ? best : name;
}

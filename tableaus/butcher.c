#include "tableaus/butcher.h"

#include <string.h>

#include "tableaus/catalogue.h"

const ButcherTableau *butcher_at(int index) {
    static const ButcherGroup *const groups[] = {
        &classic_explicit_tableaus, &explicit_pair_tableaus, &verner_tableaus, &implicit_tableaus};
    for (int i = 0; i < COUNT_OF(groups) && index >= 0; index -= groups[i++]->count)
        if (index < groups[i]->count)
            return &groups[i]->tableaus[index];
    return NULL;
}

const ButcherTableau *butcher_find(const char *name) {
    for (int i = 0; butcher_at(i); i++)
        if (strcmp(butcher_at(i)->name, name) == 0)
            return butcher_at(i);
    return NULL;
}

TableauShape butcher_shape(const ButcherTableau *tableau) {
    TableauShape shape = TABLEAU_EXPLICIT;
    for (int i = 0; i < tableau->stages; i++) {
        const double *row = butcher_row(tableau, i);
        if (row[i] != 0)
            shape = TABLEAU_DIAGONALLY_IMPLICIT;
        for (int j = i + 1; j < tableau->stages; j++)
            if (row[j] != 0)
                return TABLEAU_FULLY_IMPLICIT;
    }
    return shape;
}

bool butcher_stiffly_accurate(const ButcherTableau *tableau) {
    const int last = tableau->stages - 1;
    for (int j = 0; j <= last; j++)
        if (butcher_row(tableau, last)[j] != tableau->b[j])
            return false;
    return tableau->c[last] == 1;
}

bool butcher_first_same_as_last(const ButcherTableau *tableau) {
    for (int j = 0; j < tableau->stages; j++)
        if (tableau->a[j] != 0)
            return false;
    return tableau->c[0] == 0 && butcher_stiffly_accurate(tableau);
}

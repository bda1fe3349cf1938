/* The groups of named Runge-Kutta tableaus, a file each. In their matrices, `[i * n] =` opens row i
 * of n columns, and trailing zeros are left out. Each number is rounded once, from full precision.
 */
#ifndef TABLEAUS_CATALOGUE_H
#define TABLEAUS_CATALOGUE_H

#include "tableaus/butcher.h"

typedef struct ButcherGroup {
    const ButcherTableau *tableaus;
    int count;
} ButcherGroup;

extern const ButcherGroup classic_explicit_tableaus, explicit_pair_tableaus, verner_tableaus,
    implicit_tableaus;

#endif

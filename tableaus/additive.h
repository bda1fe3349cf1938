/* Additive Runge-Kutta methods: a diagonally implicit tableau for the stiff terms, and an explicit
 * one for the others. The orders that both state are those of the pair, coupling included. */
#ifndef TABLEAUS_ADDITIVE_H
#define TABLEAUS_ADDITIVE_H

#include "tableaus/butcher.h"

typedef struct AdditiveTableau {
    const char *name;
    const char *source;
    const char *weak_estimate; /* why the error estimate cannot be trusted, or NULL */
    ButcherTableau implicit_part, explicit_part;
} AdditiveTableau;

/* NULL past the last. */
const AdditiveTableau *additive_at(int index);

#endif

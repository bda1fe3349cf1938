/* The order of a Runge-Kutta formula, derived from its numbers. */
#ifndef TABLEAUS_ORDER_H
#define TABLEAUS_ORDER_H

#include "tableaus/butcher.h"

enum { MAX_PARTS = 2 };

/* The value x + h sum_parts sum_i weights_i k_i, which is to approximate x(t + theta h). */
typedef struct Formula {
    int parts; /* more than one in an additive method */
    const ButcherTableau *tableaus[MAX_PARTS];
    const double *weights[MAX_PARTS]; /* for all stages, the extra ones too */
    double theta;
} Formula;

/* The highest order, up to MAX_TREE_ORDER, whose conditions all hold within `tolerance`, also on
 * time-dependent problems. -1 if memory runs out. */
int formula_order(const Formula *formula, double tolerance);

#endif

/* Runge-Kutta tableaus. Matrices are stored row by row. */
#ifndef TABLEAUS_BUTCHER_H
#define TABLEAUS_BUTCHER_H

#include <tactus/methods.h>

#include "params/section.h"

enum { BUTCHER_MAX_STAGES = 30 };

typedef enum TableauShape {
    TABLEAU_EXPLICIT,
    TABLEAU_DIAGONALLY_IMPLICIT,
    TABLEAU_FULLY_IMPLICIT
} TableauShape;

typedef struct ButcherTableau {
    const char *name;
    const char *source;
    int stages, order;
    int embedded_order; /* 0 without an error estimate */
    int extra_stages;   /* that only the dense output needs; `a`, `c` and `dense` include them */
    int dense_order, dense_degree; /* 0 without a dense output */
    const double *a;               /* square, of stages + extra_stages rows */
    const double *b, *c;
    const double *error;        /* b minus the embedded weights, or NULL */
    const double *coarse_error; /* the same for a second estimate of order 3 (dop853), or NULL */
    const double *dense;        /* b_i(theta) = sum_k dense[i dense_degree + k] theta^(k + 1) */
    double stability_interval;  /* explicit: stable for -interval <= h lambda <= 0 */
} ButcherTableau;

/* The named tableaus, with default options: NULL past the last, or for an unknown name. */
const ButcherTableau *butcher_at(int index);
const ButcherTableau *butcher_find(const char *name);

TableauShape butcher_shape(const ButcherTableau *tableau);

/* Whether the last stage is f at the new state, and so the next step's first. */
bool butcher_first_same_as_last(const ButcherTableau *tableau);

/* Whether b is the last row of A, at the node 1, so that the last stage is the new state. */
bool butcher_stiffly_accurate(const ButcherTableau *tableau);

/* Row i of A. */
static inline const double *butcher_row(const ButcherTableau *tableau, int i) {
    return tableau->a + (ptrdiff_t)i * (tableau->stages + tableau->extra_stages);
}

/* Adds "Runge Kutta Butcher Tableau Selection" to the list `Stepper Settings`. */
void butcher_declare(Schema *stepper_settings);

/* The tableau that the list `Stepper Settings` selects, valid as long as the arena. Refuses "None".
 */
tactus_status butcher_select(Section stepper_settings, Arena *arena, const ButcherTableau **tableau,
                             tactus_error *error);

#endif

/* The null space of a mass matrix: the directions in which a DAE's state is algebraic.
 *
 * Columns that share a row form a group. A small group is reduced to echelon form, which finds a
 * basis also where M is not diagonal. In a large one only zero columns are found. */
#ifndef LIB_NULL_SPACE_H
#define LIB_NULL_SPACE_H

#include "lib/matrix.h"

typedef struct NullSpace {
    const Matrix *mass;
    int dimension;
    bool *algebraic; /* the columns of M that depend on the others */
    /* For such a column j, a null vector with a 1 in row j and 0 in the other algebraic rows.
     * The other columns are zero. */
    Matrix basis;
    double *echelon;
    int *local_rows, *pivot_columns;
} NullSpace;

/* Lays out the groups from the pattern of M. A failure is left in the arena. */
void null_space_initialize(NullSpace *self, Arena *arena, const Matrix *mass);

/* Analyses the present values of M. */
void null_space_update(NullSpace *self);

#endif

/* A plan for the LU factorization of a small sparse matrix with pivots on the diagonal, as flat
 * lists of operations. Factoring and solving then search nothing and hardly branch. */
#ifndef LIB_ELIMINATION_H
#define LIB_ELIMINATION_H

#include "lib/matrix.h"

/* An off-diagonal entry of L or U. The entries are stored in the order of their list, after the
 * diagonal, which stands by state. */
typedef struct Position {
    int row, column;
} Position;

/* storage[target] -= storage[left] storage[right] */
typedef struct Update {
    int target, left, right;
} Update;

typedef struct Pivot {
    int state;
    int lower_end, update_end; /* where its entries of L, and its updates, end in their lists */
} Pivot;

typedef struct Elimination {
    int lower_count, count; /* of `positions`: L by columns forward, then U by columns backward */
    int update_count;
    Pivot *pivots;
    Position *positions;
    Update *updates;
    int *a_places, *b_places;
} Elimination;

/* Plans for A + B, in the order of Markowitz. False if a diagonal entry is missing, if a dense
 * factorization would be quicker, or if memory runs out (which is left in the arena). */
bool elimination_plan(Arena *arena, const Matrix *a, const Matrix *b, Elimination *plan);

#endif

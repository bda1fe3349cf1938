/* Matrices by differences, in one evaluation for each group of columns that share no row
 * (Curtis, Powell and Reid 1974). */
#ifndef LIB_DIFFERENCES_H
#define LIB_DIFFERENCES_H

#include "lib/system.h"

struct Colouring {
    int count;
    int *starts, *columns; /* group g is columns[starts[g]] to columns[starts[g + 1] - 1] */
    Vector *moved, *base, *changed;
};

/* NULL, with the failure left in the arena, if memory runs out. */
const Colouring *colouring_create(System *system, const Matrix *matrix);

typedef enum Argument { BY_STATE, BY_DERIVATIVE } Argument;

/* Fills the matrix with J = -dR/dx or with M = dR/dx'. `xdot` may be NULL where M is constant. */
void differences_fill(System *system, const Colouring *colouring, Terms terms, Argument argument,
                      double t, const Vector *x, Vector *xdot, Matrix *matrix);

/* F is linear in x' where M is constant. A huge step in x' then drowns the rounding of the rest. */
#define HUGE_DERIVATIVE 0x1p100

#endif

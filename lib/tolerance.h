/* The error weights 1 / (absolute + relative |x|), shared by step control and Newton's method. */
#ifndef LIB_TOLERANCE_H
#define LIB_TOLERANCE_H

#include "lib/vector.h"

typedef enum NormType { NORM_ROOT_MEAN_SQUARE, NORM_MAXIMUM } NormType;

typedef struct Tolerance {
    Space *space;
    double relative, absolute; /* a step control sets these and `norm` when it is created */
    NormType norm;
    Vector *relative_by_state, *absolute_by_state; /* both or neither; they replace the scalars */
    /* Whether the present step is under error control. If not, Newton goes on to round-off. */
    bool in_play;
    /* About the state at the start of the step. Current during an attempt of an implicit stepper,
     * or of one whose control chooses the order. */
    Vector *weights;
    /* Errors in states of index 2 are one order lower, so their weights get a factor. */
    int index_two_count;
    const int *index_two;
    double index_two_factor;
    Vector *scratch, *product;
} Tolerance;

void tolerance_initialize(Tolerance *tolerance, Space *space);

/* The weights about max(|a|, |b|). */
void tolerance_weigh(Tolerance *tolerance, Vector *weights, const Vector *a, const Vector *b);

/* Scales the weights of the states of index 2. */
void tolerance_relax_index_two(const Tolerance *tolerance, Vector *weights);

/* The size of `error` in units of the tolerance about max(|a|, |b|), in the chosen norm. */
double tolerance_norm(Tolerance *tolerance, Vector *error, const Vector *a, const Vector *b);

/* The same about the same states as the last time. */
double tolerance_norm_again(Tolerance *tolerance, Vector *error);

#endif

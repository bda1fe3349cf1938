/* The error weights 1 / (absolute + relative |x|), shared by step control and Newton's method. */
#ifndef LIB_TOLERANCE_H
#define LIB_TOLERANCE_H

#include "lib/vector.h"

typedef enum NormType { NORM_ROOT_MEAN_SQUARE, NORM_MAXIMUM } NormType;

typedef struct Tolerance {
    Space *space;
    double relative, absolute; /* a step control sets these and `norm` when it is created */
    NormType norm;
    Vector *relative_by_state, *absolute_by_state; /* or NULL; negative where the scalar holds */
    /* Whether the present step is under error control. If not, Newton goes on to round-off. */
    bool in_play;
    /* About the state at the start of the step. Current during an attempt of an implicit stepper,
     * or of one with order estimates, if the control `has_tolerance`. */
    Vector *weights;
    /* Errors in states of index 2 are one order lower, so their weights get a factor. */
    int index_two_count;
    const int *index_two;
    double index_two_factor;
    Vector *scratch;
} Tolerance;

void tolerance_initialize(Tolerance *tolerance, Space *space);

/* The weights about max(|a|, |b|). */
void tolerance_weigh(Tolerance *tolerance, Vector *weights, const Vector *a, const Vector *b);

/* The size of `error` in units of the tolerance about max(|a|, |b|), in the chosen norm. */
double tolerance_norm(Tolerance *tolerance, Vector *error, const Vector *a, const Vector *b);

#endif

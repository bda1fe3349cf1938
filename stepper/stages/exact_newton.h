/* The Newton update of all stages with each stage's own Jacobian, for steps so long that no single
 * Jacobian serves them. It is found by a minimal-residual iteration that the stage matrix
 * preconditions, so there is still no matrix larger than the state. */
#ifndef STEPPER_STAGES_EXACT_NEWTON_H
#define STEPPER_STAGES_EXACT_NEWTON_H

#include "stepper/stages/stage_matrix.h"

enum { EXACT_NEWTON_DIRECTIONS = 8 };

/* One vector for each stage. */
typedef Vector *StageVectors[BUTCHER_MAX_STAGES];

typedef struct ExactNewton {
    Space *space;
    const ButcherTableau *tableau;
    Linearization *const *linearizations; /* by stage */
    StageMatrix *matrix;
    /* Search directions, and their images under the preconditioned matrix. */
    StageVectors directions[EXACT_NEWTON_DIRECTIONS], images[EXACT_NEWTON_DIRECTIONS];
    StageVectors residual;
    Vector *spare[2];
} ExactNewton;

/* Creates the vectors, once the first four members are set. */
void exact_newton_allocate(ExactNewton *newton);

/* `update` comes as the stage matrix's answer to the defects, and is improved. */
void exact_newton_improve(ExactNewton *newton, double h, const Vector *weights,
                          Vector *const *update);

#endif

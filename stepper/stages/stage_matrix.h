/* The Newton matrix I (x) M - h A (x) J of all stages together, solved with matrices of the size of
 * the state. The Schur form A = Q T Q^-1 makes it block triangular, also if A is singular or
 * defective: a real eigenvalue leaves one real system, and a conjugate pair one complex system. */
#ifndef STEPPER_STAGES_STAGE_MATRIX_H
#define STEPPER_STAGES_STAGE_MATRIX_H

#include "lib/linear_solver.h"
#include "tableaus/butcher.h"

typedef struct StageMatrix StageMatrix;

/* NULL if the Schur form cannot be found, or if memory runs out, which is left in the arena. */
StageMatrix *stage_matrix_create(Linearization *linearization, const ButcherTableau *tableau);

/* False if it is singular. */
bool stage_matrix_factor(StageMatrix *matrix, double h);

/* Replaces the right sides, one for each stage, by the solution. */
void stage_matrix_solve(StageMatrix *matrix, Vector *const *vectors);

/* Call it after linearization_archive. */
void stage_matrix_archive(StageMatrix *matrix, Archive *archive);

#endif

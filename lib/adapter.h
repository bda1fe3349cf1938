/* Any SUNLinearSolver behind a LinearSolver: the model's own, or one of the Krylov family. */
#ifndef LIB_ADAPTER_H
#define LIB_ADAPTER_H

#include "lib/linear_solver.h"

/* NULL, with the failure left in the arena, if the solver cannot be made. */
Adapter *adapter_create(LinearSolver *owner, Field field);

/* For the owner's shift. False if the matrix is singular. */
bool adapter_setup(Adapter *adapter);
void adapter_solve(Adapter *self, Vector *real, Vector *imaginary);
void adapter_archive(Adapter *self, Archive *archive);

#endif

/* SUNDIALS's Krylov solvers, run on an N_Vector whose operations are this library's kernels. */
#ifndef LIB_KRYLOV_H
#define LIB_KRYLOV_H

#include "lib/system.h"

/* The arena owns it and its clones. NULL, with the failure left in it, if memory runs out. */
N_Vector krylov_prototype(Space *space);

/* NULL if memory runs out. Free it before the clones that it has made. */
SUNLinearSolver krylov_create(N_Vector prototype, LinearSolverType type, bool preconditioned,
                              const SolverOptions *options);

/* The vector inside a clone of the prototype. It may be swapped with another. */
Vector *krylov_vector(N_Vector wrapper);

#endif

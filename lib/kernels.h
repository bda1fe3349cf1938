/* The kernels that are not plain passes over one thread's array. */
#ifndef LIB_KERNELS_H
#define LIB_KERNELS_H

#include "lib/vector.h"

/* Through the operations of an N_Vector: for vectors without an array, and the plain twin against
 * which the tuned kernels are tested. They use the space's scratch vectors. */
extern const Kernels handle_kernels;

#ifdef _OPENMP
/* Each thread runs the space's serial kernels on a slice. */
extern const Kernels threaded_kernels;
#endif

#endif

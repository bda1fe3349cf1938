/* What the library needs to know about a host's N_Vector. */
#include <limits.h>

#include "lib/vector.h"

static void destroy_handle(void *handle) {
    N_VDestroy(handle);
}

N_Vector handle_clone(Arena *arena, N_Vector prototype) {
    N_Vector clone = N_VClone(prototype);
    return arena_adopt(arena, clone, destroy_handle) ? clone : NULL;
}

double *handle_array(N_Vector handle) {
    switch (handle->ops->nvgetvectorid ? N_VGetVectorID(handle) : SUNDIALS_NVEC_CUSTOM) {
    case SUNDIALS_NVEC_SERIAL:
    case SUNDIALS_NVEC_OPENMP:
    case SUNDIALS_NVEC_PTHREADS:
    case SUNDIALS_NVEC_PARALLEL:
        return N_VGetArrayPointer(handle);
    default:
        return NULL;
    }
}

int handle_local_size(N_Vector handle) {
    sunindextype size = N_VGetLength(handle);
    if (handle->ops->nvgetvectorid && N_VGetVectorID(handle) == SUNDIALS_NVEC_PARALLEL) {
        /* The buffer size is the one way to the local length that needs no MPI header. */
        N_VBufSize(handle, &size);
        size /= (sunindextype)sizeof(double);
    }
    return size < INT_MAX ? (int)size : INT_MAX;
}

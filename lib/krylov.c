#include "lib/krylov.h"

#include <sunlinsol/sunlinsol_spbcgs.h>
#include <sunlinsol/sunlinsol_spfgmr.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunlinsol/sunlinsol_sptfqmr.h>

typedef struct Wrapper {
    struct _generic_N_Vector generic;
    Space *space;
    Vector *vector;
} Wrapper;

static Space *space_of(N_Vector wrapper) {
    return ((Wrapper *)wrapper)->space;
}

Vector *krylov_vector(N_Vector wrapper) {
    return ((Wrapper *)wrapper)->vector;
}

/* SUNDIALS does not survive a failed clone, so it gets the original; the arena knows better. */
static N_Vector clone(N_Vector original) {
    Space *space = space_of(original);
    Wrapper *wrapper = arena_copy(space->arena, original, 1, sizeof(Wrapper));
    if (!wrapper)
        return original;
    wrapper->vector = vector_create_scratch(space);
    return &wrapper->generic;
}

static void leave_to_arena(N_Vector wrapper) {
    (void)wrapper;
}

static sunindextype length(N_Vector x) {
    return (sunindextype)space_of(x)->global_size;
}

static void linear_sum(sunrealtype a, N_Vector x, sunrealtype b, N_Vector y, N_Vector z) {
    vector_mix(space_of(z), krylov_vector(z), a, krylov_vector(x), b, krylov_vector(y));
}

static void constant(sunrealtype value, N_Vector z) {
    vector_fill(space_of(z), krylov_vector(z), value);
}

static void product(N_Vector x, N_Vector y, N_Vector z) {
    space_of(z)->kernels.multiply(space_of(z), krylov_vector(z), krylov_vector(x),
                                  krylov_vector(y));
}

static void quotient(N_Vector x, N_Vector y, N_Vector z) {
    space_of(z)->kernels.divide(space_of(z), krylov_vector(z), krylov_vector(x), krylov_vector(y));
}

static void scale(sunrealtype factor, N_Vector x, N_Vector z) {
    if (factor != 1 || x != z)
        vector_add(space_of(z), krylov_vector(z), NULL, factor, krylov_vector(x));
}

static sunrealtype dot(N_Vector x, N_Vector y) {
    return vector_dot(space_of(x), krylov_vector(x), krylov_vector(y));
}

static int batch_size(int remaining) {
    return remaining < MAX_TERMS ? remaining : MAX_TERMS;
}

static int linear_combination(int count, sunrealtype *weights, N_Vector *terms, N_Vector z) {
    Vector *out = krylov_vector(z), *batch[MAX_TERMS];
    for (int first = 0; first < count; first += MAX_TERMS) {
        const int size = batch_size(count - first);
        for (int j = 0; j < size; j++)
            batch[j] = krylov_vector(terms[first + j]);
        vector_combine(space_of(z), out, first ? out : NULL, 1, size, weights + first, batch);
    }
    return 0;
}

/* Classical Gram-Schmidt gets all its products in one reduction. */
static int dots(int count, N_Vector x, N_Vector *others, sunrealtype *products) {
    Space *space = space_of(x);
    for (int j = 0; j < count; j++)
        products[j] = space->kernels.dot(space, krylov_vector(x), krylov_vector(others[j]));
    for (int first = 0; first < count; first += MAX_TERMS)
        space_sum(space, batch_size(count - first), products + first);
    return 0;
}

static void release_context(void *resource) {
    SUNContext context = resource;
    SUNContext_Free(&context);
}

static SUNContext context_create(Arena *arena) {
    SUNContext context = NULL;
#if SUNDIALS_VERSION_MAJOR >= 7
    const bool made = SUNContext_Create(SUN_COMM_NULL, &context) == 0;
#else
    const bool made = SUNContext_Create(NULL, &context) == 0;
#endif
    return arena_adopt(arena, made ? context : NULL, release_context) ? context : NULL;
}

N_Vector krylov_prototype(Space *space) {
    const struct _generic_N_Vector_Ops operations = {.nvclone = clone,
                                                     .nvdestroy = leave_to_arena,
                                                     .nvgetlength = length,
                                                     .nvlinearsum = linear_sum,
                                                     .nvconst = constant,
                                                     .nvprod = product,
                                                     .nvdiv = quotient,
                                                     .nvscale = scale,
                                                     .nvdotprod = dot,
                                                     .nvlinearcombination = linear_combination,
                                                     .nvdotprodmulti = dots};
    Wrapper *wrapper = NEW(space->arena, Wrapper);
    if (!wrapper)
        return NULL;
    wrapper->generic.ops = arena_copy(space->arena, &operations, 1, sizeof operations);
    wrapper->generic.sunctx =
        space->prototype ? space->prototype->sunctx : context_create(space->arena);
    wrapper->space = space;
    wrapper->vector = vector_create_scratch(space);
    return space->arena->failed ? NULL : &wrapper->generic;
}

SUNLinearSolver krylov_create(N_Vector prototype, LinearSolverType type, bool preconditioned,
                              const SolverOptions *options) {
    SUNLinearSolver (*const constructors[])(N_Vector, int, int, SUNContext) = {
        SUNLinSol_SPGMR, SUNLinSol_SPFGMR, SUNLinSol_SPBCGS, SUNLinSol_SPTFQMR};
    const int side = !preconditioned         ? SUN_PREC_NONE
                     : type == SOLVER_FGMRES ? SUN_PREC_RIGHT
                                             : SUN_PREC_LEFT;
    const bool restarts = type == SOLVER_GMRES || type == SOLVER_FGMRES;
    const int limit = options->krylov_dimension * (restarts ? 1 : options->krylov_restarts + 1);
    SUNLinearSolver solver =
        constructors[type - SOLVER_GMRES](prototype, side, limit, prototype->sunctx);
    if (!solver)
        return NULL;
    const int gram_schmidt = options->gram_schmidt ? SUN_CLASSICAL_GS : SUN_MODIFIED_GS;
    if (restarts) {
        (type == SOLVER_GMRES ? SUNLinSol_SPGMRSetGSType : SUNLinSol_SPFGMRSetGSType)(solver,
                                                                                      gram_schmidt);
        (type == SOLVER_GMRES ? SUNLinSol_SPGMRSetMaxRestarts
                              : SUNLinSol_SPFGMRSetMaxRestarts)(solver, options->krylov_restarts);
    }
    return solver;
}

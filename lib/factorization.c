#include "lib/factorization.h"

#include "lib/tuned/tuned.h"

static int *regular_places(Arena *arena, const Matrix *matrix, int first, int stride) {
    int *places = NEW_ARRAY(arena, int, matrix_entries(matrix));
    for (int j = 0; places && j < matrix->size; j++)
        for (int k = matrix->starts[j]; k < matrix->starts[j + 1]; k++)
            places[k] = first + matrix->rows[k] + j * stride;
    return places;
}

void factorization_place(Factorization *factorization, Arena *arena, int first, int stride) {
    factorization->a_places = regular_places(arena, factorization->a, first, stride);
    factorization->b_places = regular_places(arena, factorization->b, first, stride);
}

static LinearSolverType choose_type(const Matrix *a, const Matrix *b) {
    const double size = a->size, entries = matrix_entries(b) > matrix_entries(a)
                                               ? matrix_entries(b)
                                               : matrix_entries(a);
    if (size <= 5 || entries > 0.6 * size * size)
        return SOLVER_DENSE;
    const Bandwidths widths = matrix_bandwidths(a, matrix_bandwidths(b, (Bandwidths){0}));
    const double width = widths.lower + widths.upper + 1;
    if (size > 30 && width < size / 4 && width * size < 4 * entries)
        return SOLVER_BAND;
    if (size <= MAX_SPARSE_SIZE)
        return SOLVER_SPARSE;
    if (HAVE_KLU)
        return entries > 0.1 * size * size ? SOLVER_DENSE : SOLVER_KLU;
    return width < size / 3 ? SOLVER_BAND : SOLVER_DENSE;
}

Factorization *factorization_create(Arena *arena, const int64_t *run, LinearSolverType type,
                                    Field field, const Matrix *a, const Matrix *b) {
    if (arena->failed)
        return NULL;
    (void)run; /* without KLU */
    const TunedCode *code = tuned_code();
    switch (type == SOLVER_AUTOMATIC ? choose_type(a, b) : type) {
    case SOLVER_BAND:
        return code->band(arena, field, a, b);
    case SOLVER_SPARSE:
        return code->sparse(arena, field, a, b);
#if HAVE_KLU
    case SOLVER_KLU:
        return klu_create(arena, run, field, a, b);
#endif
    default:
        return code->dense(arena, field, a, b);
    }
}

/* LU of a small sparse matrix by a fixed plan. Its pivots are not chosen by size, so a matrix for
 * which they prove too small goes to the dense solver, as does a pattern that suits no plan. */
#include "lib/elimination.h"
#include "lib/tuned/tuned.h"

/* Newton's method and the error test tolerate the six digits that this can cost. */
#define LARGEST_MULTIPLIER 1e6

typedef struct Sparse {
    Factorization base;
    Elimination plan;
    double *factors, *work; /* of the field's scalars */
    Factorization *dense;
    bool gave_way; /* the dense solver holds the factors */
} Sparse;

#define COMPLEX 0
#include "lib/tuned/sparse_field.h"
#undef COMPLEX
#define COMPLEX 1
#include "lib/tuned/sparse_field.h"

Factorization *TUNED(sparse_create)(Arena *arena, Field field, const Matrix *a, const Matrix *b) {
    const int size = a->size, parts = field == COMPLEX_FIELD ? 2 : 1;
    Factorization *dense = TUNED(dense_create)(arena, field, a, b);
    Sparse *self = NEW(arena, Sparse);
    if (!dense || !self)
        return NULL;
    const Elimination *plan = &self->plan;
    if (!elimination_plan(arena, a, b, &self->plan))
        return arena->failed ? NULL : dense;
    self->base = (Factorization){.factor = field == COMPLEX_FIELD ? factor_complex : factor_real,
                                 .solve = field == COMPLEX_FIELD ? solve_complex : solve_real,
                                 .a = a,
                                 .b = b,
                                 .a_places = plan->a_places,
                                 .b_places = plan->b_places,
                                 .factor_work = plan->update_count + 3.0 * (size + plan->count),
                                 .solve_work = size + plan->count};
    self->factors = NEW_ARRAY(arena, double, (size + plan->count) * parts);
    self->work = NEW_ARRAY(arena, double, size *parts);
    self->dense = dense;
    return arena->failed ? NULL : &self->base;
}

#include "lib/tolerance.h"

void tolerance_initialize(Tolerance *tolerance, Space *space) {
    /* Where no control sets them, these still give the scale of difference quotients. */
    *tolerance = (Tolerance){.space = space, .relative = 1e-6, .absolute = 1e-9};
    tolerance->weights = vector_create(space);
    tolerance->scratch = vector_create_scratch(space);
    tolerance->product = vector_create_scratch(space);
}

void tolerance_relax_index_two(const Tolerance *tolerance, Vector *weights) {
    for (int k = 0; k < tolerance->index_two_count; k++)
        weights->data[tolerance->index_two[k]] *= tolerance->index_two_factor;
}

void tolerance_weigh(Tolerance *tolerance, Vector *weights, const Vector *a, const Vector *b) {
    const Space *space = tolerance->space;
    if (tolerance->absolute_by_state) {
        const double *relative = tolerance->relative_by_state->data,
                     *absolute = tolerance->absolute_by_state->data;
        for (int i = 0; i < space->size; i++)
            weights->data[i] = error_weight(a->data[i], b->data[i], relative[i], absolute[i]);
    } else {
        space->kernels.weigh(space, weights, a, b, tolerance->relative, tolerance->absolute);
    }
    tolerance_relax_index_two(tolerance, weights);
}

double tolerance_norm(Tolerance *tolerance, Vector *error, const Vector *a, const Vector *b) {
    tolerance_weigh(tolerance, tolerance->scratch, a, b);
    return tolerance_norm_again(tolerance, error);
}

double tolerance_norm_again(Tolerance *tolerance, Vector *error) {
    Space *space = tolerance->space;
    if (tolerance->norm == NORM_ROOT_MEAN_SQUARE)
        return vector_norm(space, error, tolerance->scratch);
    space->kernels.multiply(space, tolerance->product, tolerance->scratch, error);
    return vector_max_norm(space, tolerance->product);
}

/* Runs a loaded model's callbacks on arrays of just the sizes that they may use. */
#ifndef TESTS_FUZZ_EXERCISE_H
#define TESTS_FUZZ_EXERCISE_H

#include "lib/model.h"
#include "tests/fuzz/fuzz.h"

static inline double *exact_array(Arena *arena, size_t count) {
    double *array = calloc(count + (count == 0), sizeof *array);
    if (!arena_adopt(arena, array, free))
        abort();
    return array;
}

static inline double *matrix_array(Arena *arena, const tactus_model *model, tactus_matrix matrix) {
    const int columns = matrix == TACTUS_PARAMETER_JACOBIAN ? model->parameter_count : model->size;
    return exact_array(arena, model->patterns[matrix].starts[columns]);
}

static inline void exercise(tactus_model *model) {
    Arena arena = {0};
    const tactus_model_functions *call = &model->functions;
    const tactus_context context = {model->data, model->parameters,
                                    NEW_ARRAY(&arena, bool, model->switch_count),
                                    exact_array(&arena, model->workspace)};
    double *x = model->x, *out = exact_array(&arena, model->size);
    call->prepare(&context);
    const tactus_function vectors[] = {call->rhs, call->rhs_time_derivative, call->explicit_part,
                                       call->explicit_time_derivative};
    for (int k = 0; k < COUNT_OF(vectors); k++)
        if (vectors[k])
            vectors[k](1, x, out, &context);
    if (call->residual)
        call->residual(1, x, x, out, &context);
    if (call->jacobian)
        call->jacobian(&(tactus_point){1, x, x, 1, 1}, matrix_array(&arena, model, TACTUS_JACOBIAN),
                       &context);
    if (call->rhs_jacobian)
        call->rhs_jacobian(1, x, matrix_array(&arena, model, TACTUS_JACOBIAN), &context);
    if (call->explicit_jacobian)
        call->explicit_jacobian(1, x, matrix_array(&arena, model, TACTUS_JACOBIAN), &context);
    if (call->mass)
        call->mass(matrix_array(&arena, model, TACTUS_MASS), &context);
    if (call->parameter_jacobian)
        call->parameter_jacobian(1, x, x, matrix_array(&arena, model, TACTUS_PARAMETER_JACOBIAN),
                                 &context);
    if (call->events)
        call->events(1, x, exact_array(&arena, model->event_count + model->switch_count), &context);
    if (call->event_action)
        call->event_action(0, 1, x, model->parameters, &context);
    arena_release(&arena);
}

#endif

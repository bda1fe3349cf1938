#include "stepper/extrapolation.h"

double extrapolation_weight(int first, int last, int row) {
    if (row < first)
        return 0;
    double numerator = 1, denominator = 1;
    for (int j = first; j <= last; j++)
        if (j != row) {
            numerator *= row;
            denominator *= row - j;
        }
    return numerator / denominator;
}

bool extrapolation_survey(const Context *context, Newton *newton, const Step *step, int count,
                          Vector *const *changes, Vector *known, Vector *from) {
    const Space *space = context->space;
    Vector *y = context->trial;
    vector_fill(space, changes[0], 0);
    for (int part = 0; part < count; part++) {
        if (part > 0)
            vector_copy(space, changes[part], changes[part - 1]);
        vector_add(space, from, context->x, 1, changes[part]);
        for (int row = 1; row <= count; row++) {
            const double substeps = count * row; /* of this size in the whole step */
            vector_copy(space, y, from);
            for (int i = 1; i <= row; i++) {
                vector_copy(space, known, y);
                if (!newton_solve(newton, step_time(step, (part * row + i) / substeps), known,
                                  substeps / step->h, y))
                    return false;
            }
            vector_add(space, y, y, -1, from);
            vector_add(space, changes[part], changes[part], extrapolation_weight(1, count, row), y);
        }
    }
    return true;
}

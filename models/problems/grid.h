/* What the problems on a grid share. */
#ifndef MODELS_PROBLEMS_GRID_H
#define MODELS_PROBLEMS_GRID_H

#include "lib/model.h"
#include "models/problems/problem.h"

/* Makes an autonomous model on the grid, whose data is the model's own copy of that grid. */
tactus_status grid_model_create(const tactus_model_functions *functions, const tactus_grid *grid,
                                const double *x, tactus_model **model, tactus_error *error);

/* The number of points along the first axis. */
static inline int grid_points(const tactus_context *context) {
    return ((const tactus_grid *)context->data)->points[0];
}

#endif

#include "models/problems/grid.h"

tactus_status grid_model_create(const tactus_model_functions *functions, const tactus_grid *grid,
                                const double *x, tactus_model **model, tactus_error *error) {
    const int size = grid->field_count * grid->points[0] * grid->points[1] * grid->points[2];
    TRY(tactus_model_create(functions, NULL, size, x, model, error));
    TRY(tactus_model_set_grid(*model, grid, error));
    (*model)->data = (void *)(*model)->grid;
    return tactus_model_set_flags(*model, TACTUS_AUTONOMOUS, error);
}

/* The built-in problems. Each is either equations in text, or C code on a grid. */
#ifndef MODELS_PROBLEMS_PROBLEM_H
#define MODELS_PROBLEMS_PROBLEM_H

#include "models/draft.h"

typedef struct NamedValue {
    const char *name;
    double value;
} NamedValue;

typedef struct TextProblem {
    const NamedValue *states, *parameters; /* each ends with {0} */
    const char *const *equations;          /* ending with NULL */
    tactus_reply (*exact_solution)(double t0, const double *x0, double t, double *x,
                                   const tactus_context *context);
} TextProblem;

/* Its one parameter, GRID_SIZE_NAME, sets the number of states and is no parameter of the model. */
typedef struct GridProblem {
    int usual_size, least_size, largest_size;
    /* After a failure `*model` may still have to be destroyed. `scratch` is the caller's. */
    tactus_status (*create)(int size, Arena *scratch, tactus_model **model, tactus_error *error);
} GridProblem;

#define GRID_SIZE_NAME "N"

typedef struct Problem {
    const char *name;
    const TextProblem *text; /* or */
    const GridProblem *grid;
} Problem;

extern const TextProblem sin_cos, log_time, dahlquist;
extern const GridProblem brusselator_1d, brusselator_2d, advection_1d;

/* NULL past the last one. */
const Problem *problem_at(int index);
const char *problem_name(int index);

tactus_status problem_draft(const TextProblem *problem, Draft *draft, tactus_error *error);

#endif

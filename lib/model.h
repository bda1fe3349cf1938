/* What a tactus_model holds. */
#ifndef LIB_MODEL_H
#define LIB_MODEL_H

#include <tactus/methods.h>
#include <tactus/vector.h>

#include "lib/arena.h"

/* Compressed columns. `starts` is NULL for a full matrix. */
typedef struct Pattern {
    const int *starts, *rows;
} Pattern;

typedef struct Event {
    const char *name;
    tactus_direction direction;
    bool terminates;
} Event;

struct tactus_model {
    Arena arena;
    tactus_model_functions functions;         /* of a model on arrays */
    tactus_vector_functions vector_functions; /* of a model on an N_Vector */
    void *data;
    unsigned flags;

    int size;
    double *x;                /* the initial state; NULL for a vector that has no array */
    N_Vector vector;          /* the initial state of a model on an N_Vector, otherwise NULL */
    double *xdot;             /* or NULL */
    const char *const *names; /* or NULL */
    const tactus_grid *grid;

    int parameter_count;
    const char *const *parameter_names;
    double *parameters;

    Pattern patterns[TACTUS_PARAMETER_JACOBIAN + 1];
    int nonnegative_count;
    const int *nonnegative;
    int event_count, event_capacity, switch_count;
    Event *events;
    const char *const *switch_names;
    size_t workspace;
    double period; /* the shortest of the terms that drive it; 0 if none is known */

    /* Above 1, the state is this many blocks of equal length, and the matrices and their patterns
     * are those of the first block, which serve every block. Sensitivities have this shape. */
    int blocks;
    const char *const *block_names; /* by what each block after the first is a derivative */
    /* What that leaves out: adds to the other blocks of `u` the derivative of their f by the first
     * block of x, times the first block of `u`. Methods that do not iterate need it. */
    tactus_reply (*add_coupling)(double t, const double *x, double *u,
                                 const tactus_context *context);

    uint64_t identity; /* a hash of the equations where they are known, for checkpoints */
    const char *warnings;
};

tactus_form model_form(const tactus_model *model);
bool model_has_explicit_part(const tactus_model *model);

/* Raises the nonnegative states to zero. True if any was below. */
bool model_clip_nonnegative(const tactus_model *model, double *x);

#endif

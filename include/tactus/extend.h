/* Parts of your own: a stepper, a step control, an integration control or an interpolator.
 *
 * Add one to a tactus_settings, and the tree can select it by its name, like a built-in kind.
 * Tables, names and parameters are copied, and copies of the settings know the kind too.
 *
 * A part allocates nothing. All that it remembers belongs in the memory and the vectors that it is
 * handed: each integrator has its own, clears them when it starts, and saves them in checkpoints.
 * On a distributed vector a part must take the same decisions on every rank. */
#ifndef TACTUS_EXTEND_H
#define TACTUS_EXTEND_H

#include <tactus/tactus.h>
#include <tactus/vector.h>

/* A real parameter, which the tree can set in the sublist that has the kind's name. */
typedef struct tactus_parameter {
    const char *name;
    double value;     /* the default */
    double low, high; /* the range, with its ends; both 0 for any number */
    const char *help; /* may be NULL */
} tactus_parameter;

/* What the kinds of all roles have. Only `size` and `name` are required. */
typedef struct tactus_kind {
    size_t size; /* sizeof(tactus_kind) */
    const char *name, *help;
    const tactus_parameter *parameters; /* ending with one whose name is NULL */
    const void *data;                   /* shared by all integrators, which it must outlive */
    int memory;                         /* the number of doubles that a part gets */
    int vectors;                        /* and of vectors; an integration control has none */
} tactus_kind;

/* A vector of the state's kind, which the integrator owns. */
typedef struct tactus_vector tactus_vector;

/* One integrator's instance of a kind. */
typedef struct tactus_part {
    const void *data;
    const double *p; /* the values of the kind's parameters, in their order */
    double *memory;
    tactus_vector *const *vectors;
} tactus_part;

enum { TACTUS_MAX_TERMS = 32 };

/* out = base + scale sum_j weights[j] terms[j], in one pass, for up to TACTUS_MAX_TERMS terms (more
 * give NaN). `base` may be NULL, and `out` may be any of the inputs. */
TACTUS_API void tactus_part_combine(const tactus_part *part, tactus_vector *out,
                                    const tactus_vector *base, double scale, int count,
                                    const double *weights, const tactus_vector *const *terms);

/* The scalar product, over all ranks. */
TACTUS_API double tactus_part_dot(const tactus_part *part, const tactus_vector *a,
                                  const tactus_vector *b);

/* The entries held on this rank, and their number in `size` unless that is NULL; NULL for a vector
 * that has no array. Valid until the callback returns, or tactus_attempt_solve is called. Write
 * only to a vector that you were not handed as const. */
TACTUS_API double *tactus_part_array(const tactus_part *part, const tactus_vector *vector,
                                     int *size);

/* The same as an N_Vector; NULL for a model on arrays. */
TACTUS_API N_Vector tactus_part_n_vector(const tactus_part *part, const tactus_vector *vector);

/* Steppers */

/* A step from t to t + h, where h is negative backward in time. */
typedef struct tactus_attempt {
    double t, h;
    const tactus_vector *x; /* the state at t */
    tactus_vector *result;  /* the state at t + h */
    tactus_vector *error;   /* an estimate of its error; NULL if none is wanted */
} tactus_attempt;

/* Give `size`, `order` and `attempt`. Memory and vectors are zero at the initial time and after
 * each event, breakpoint and new state. */
typedef struct tactus_stepper {
    size_t size; /* sizeof(tactus_stepper) */
    int order;   /* from 1 to 32 */
    /* The error estimate is O(h^error_order). With 0 there is none, and steps must be fixed. */
    int error_order;
    bool implicit; /* it calls tactus_attempt_solve */
    bool imex;     /* it is implicit, and those solves leave out the part G */
    bool dae;      /* it is implicit, and takes DAEs of index 1 */

    /* Fills `result`, and `error` if that is wanted. The attempt may be rejected, so any history
     * has to stay as it is. */
    tactus_reply (*attempt)(const tactus_part *part, const tactus_attempt *attempt);
    /* The last attempt has passed: take it into the history. May be NULL. */
    void (*accept)(const tactus_part *part, const tactus_attempt *attempt);
    /* The state at t + theta h in the step just accepted, for 0 < theta < 1. It must not change
     * later steps. NULL: a Hermite curve through the states and their derivatives. */
    void (*interpolate)(const tactus_part *part, const tactus_attempt *attempt, double theta,
                        tactus_vector *x);
} tactus_stepper;

/* Which terms of the equations take part. Without a part G the first two are the same. */
typedef enum tactus_terms {
    TACTUS_ALL_TERMS,
    TACTUS_IMPLICIT_TERMS,
    TACTUS_EXPLICIT_TERMS /* G alone; for models whose mass matrix is constant */
} tactus_terms;

/* The x' that these terms give for the state x at the time t + node h; any mass matrix is solved
 * for. The algebraic components of a DAE are not determined. `xdot` is not `x`.
 *
 * Neither this nor the next call needs a check. A failure gives NaN and rejects the attempt. */
TACTUS_API void tactus_attempt_slope(const tactus_attempt *attempt, tactus_terms terms, double node,
                                     const tactus_vector *x, tactus_vector *xdot);

/* Solves the stage equation y = z + gamma h y' at the time t + node h, by Newton's method with the
 * linear solver of `Solver Settings`. `y` holds a first guess, and is not `z`; gamma is not 0.
 * Afterwards y' = (y - z) / (gamma h). Only the `attempt` of an implicit stepper may call it. */
TACTUS_API void tactus_attempt_solve(const tactus_attempt *attempt, double node, double gamma,
                                     const tactus_vector *z, tactus_vector *y);

/* Adds a `Stepper Type`. Its name also serves for tactus_settings_set_method. */
TACTUS_API tactus_status tactus_settings_add_stepper(tactus_settings *settings,
                                                     const tactus_kind *kind,
                                                     const tactus_stepper *stepper,
                                                     tactus_error *error);

/* Step controls */

/* An attempt whose equations were solved. */
typedef struct tactus_estimate {
    double t, h;
    double error;    /* in units of the tolerance */
    int error_order; /* it is O(h^error_order) */
    int rejections;  /* of this step so far */
} tactus_estimate;

/* The kind gets the built-in controls' parameters for tolerances and limits beside its own. The
 * integrator chooses the first step, keeps to the limits, and shrinks a step whose solve fails.
 * Memory and vectors are cleared with the stepper's. */
typedef struct tactus_step_control {
    size_t size; /* sizeof(tactus_step_control) */
    /* Whether the attempt passes. `*ratio` gets the next size divided by |h|; after a rejection,
     * 0.95 at most is used. Fixed steps are not judged. */
    bool (*judge)(const tactus_part *part, const tactus_estimate *estimate, double *ratio);
} tactus_step_control;

/* Adds a `Step Control Strategy Type`, for any stepper of one order that estimates its error. */
TACTUS_API tactus_status tactus_settings_add_step_control(tactus_settings *settings,
                                                          const tactus_kind *kind,
                                                          const tactus_step_control *control,
                                                          tactus_error *error);

/* Integration controls */

/* Its memory is zero at the initial time. */
typedef struct tactus_integration_control {
    size_t size;       /* sizeof(tactus_integration_control) */
    bool always_fixed; /* it prescribes every step, so the stepper needs no error estimate */
    /* The positive size of the step from t, after `steps` accepted ones: exactly that if it sets
     * `*fixed`, otherwise at most that. The integrator shortens it to land on a time. */
    double (*request)(const tactus_part *part, double t, int64_t steps, bool *fixed);
    /* After a step that failed: true to be asked for it again. May be NULL. */
    bool (*retry)(const tactus_part *part);
} tactus_integration_control;

/* Adds an `Integration Control Strategy Type`. */
TACTUS_API tactus_status tactus_settings_add_integration_control(
    tactus_settings *settings, const tactus_kind *kind, const tactus_integration_control *control,
    tactus_error *error);

/* Interpolators */

typedef struct tactus_node {
    double t;
    const tactus_vector *x, *xdot;
} tactus_node;

/* Its memory and vectors are scratch space, and carry nothing from one call to the next. */
typedef struct tactus_interpolator {
    size_t size; /* sizeof(tactus_interpolator) */
    int reach;   /* how many more nodes it wants on either side of an interval's own two */
    /* The value at t, which lies between nodes[interval] and the next. The times are strictly
     * monotonic, in either direction. Near an end or a jump there are fewer nodes than wanted. */
    void (*evaluate)(const tactus_part *part, const tactus_node *nodes, int count, int interval,
                     double t, tactus_vector *x);
} tactus_interpolator;

/* Adds an `Interpolator Type`, for the trailing buffer and for Backward Euler. */
TACTUS_API tactus_status tactus_settings_add_interpolator(tactus_settings *settings,
                                                          const tactus_kind *kind,
                                                          const tactus_interpolator *interpolator,
                                                          tactus_error *error);

#endif

/* A model: the equations, their initial state and their parameters. It is one of
 *
 *     M x' = f(t, x, p) + G(t, x, p)       `rhs`, with an optional constant `mass` matrix M
 *     F(t, x, x', p) = G(t, x, p)          `residual`; for the first kind F means M x' - f
 *
 * where G, the part that IMEX methods treat explicitly, is optional. Finish a model before you
 * build an integrator on it. From then on it is only read, so integrators in several threads can
 * share it. It must outlive them. */
#ifndef TACTUS_MODEL_H
#define TACTUS_MODEL_H

#include <tactus/settings.h>

typedef struct tactus_model tactus_model;

/* What a callback answers. */
typedef enum tactus_reply {
    TACTUS_CONTINUE = 0,
    TACTUS_RETRY = 1, /* failed here; try a smaller step */
    TACTUS_STOP = 2   /* end the run */
} tactus_reply;

/* What each callback is handed. All but `data` belong to the calling integrator. */
typedef struct tactus_context {
    void *data;           /* as given to tactus_model_create */
    const double *p;      /* the parameters */
    const bool *switches; /* see tactus_model_set_switches */
    double *work;         /* see tactus_model_set_workspace */
} tactus_context;

/* A function of (t, x, p) that fills all of `out`. */
typedef tactus_reply (*tactus_function)(double t, const double *x, double *out,
                                        const tactus_context *context);

/* A function of (t, x, x', p) that fills all of `out`. */
typedef tactus_reply (*tactus_implicit_function)(double t, const double *x, const double *xdot,
                                                 double *out, const tactus_context *context);

/* Where the matrix W = alpha dF/dx' + beta dF/dx is wanted. */
typedef struct tactus_point {
    double t;
    const double *x, *xdot;
    double alpha, beta;
} tactus_point;

/* The callbacks. Give `size` and one of `rhs` and `residual`; any other may be NULL. A missing
 * derivative is taken by differences. Matrices are written as the values of their pattern (see
 * tactus_model_set_pattern), or column by column in full where they have none. */
typedef struct tactus_model_functions {
    size_t size; /* sizeof(tactus_model_functions) */

    tactus_function rhs;                                                 /* f */
    tactus_function rhs_jacobian;                                        /* df/dx */
    tactus_function rhs_time_derivative;                                 /* df/dt */
    tactus_reply (*mass)(double *values, const tactus_context *context); /* M; NULL: identity */

    tactus_implicit_function residual; /* F */
    tactus_reply (*jacobian)(const tactus_point *at, double *values,
                             const tactus_context *context); /* W */

    tactus_function explicit_part;            /* G */
    tactus_function explicit_jacobian;        /* dG/dx, on the pattern of the Jacobian */
    tactus_function explicit_time_derivative; /* dG/dt */

    /* For Krylov solvers: out = W v; and z = P^-1 r for some P near the W of the last setup. */
    tactus_reply (*jacobian_times)(const tactus_point *at, const double *v, double *out,
                                   const tactus_context *context);
    tactus_reply (*preconditioner_setup)(const tactus_point *at, const tactus_context *context);
    tactus_reply (*preconditioner_solve)(const double *r, double *z, const tactus_context *context);

    /* One value for each event, then one for each switch. */
    tactus_function events;
    /* Called when an event fires; may change the state `x` and the parameters `p`. */
    tactus_reply (*event_action)(int event, double t, double *x, double *p,
                                 const tactus_context *context);

    /* d(F - G)/dp, with a column for each parameter. For an `rhs` model that is -d(f + G)/dp plus
     * (dM/dp) x'. */
    tactus_implicit_function parameter_jacobian;
    /* The two terms of an objective. Each writes its value, then its derivative by each state,
     * then that by each parameter. */
    tactus_function objective_final, objective_integrand;

    /* The solution at t of the run that has the state x0 at t0, where a formula is known. */
    tactus_reply (*exact_solution)(double t0, const double *x0, double t, double *x,
                                   const tactus_context *context);

    /* Called before the first evaluation, and after parameters or switches have changed. */
    tactus_reply (*prepare)(const tactus_context *context);
    /* Called on `data` when the model is destroyed. */
    void (*destroy)(void *data);
} tactus_model_functions;

/* Makes a model of `size` states. The table and the initial state `x` are copied. */
TACTUS_API tactus_status tactus_model_create(const tactus_model_functions *functions, void *data,
                                             int size, const double *x, tactus_model **model,
                                             tactus_error *error);

/* Makes the model that the `Model` list of a run file describes. */
TACTUS_API tactus_status tactus_model_load(const tactus_settings *settings, tactus_model **model,
                                           tactus_error *error);

/* Teaches a tree the keys of `Model` and a built-in problem's parameters, so that
 * tactus_settings_set, _print and _schema know them. */
TACTUS_API tactus_status tactus_model_declare(tactus_settings *settings, tactus_error *error);

/* Gives the C source of a plugin that defines the equations or the mechanism of a run file.
 * Release it with tactus_text_free. */
TACTUS_API tactus_status tactus_model_export(const tactus_settings *settings, char **source,
                                             tactus_error *error);

/* Releases a model. NULL is allowed. */
TACTUS_API void tactus_model_destroy(tactus_model *model);

/* Promises about a model, which save work. */
typedef enum tactus_model_flag {
    TACTUS_AUTONOMOUS = 1,       /* nothing depends on t itself */
    TACTUS_CONSTANT_MASS = 2,    /* F is linear in x', and dF/dx' is constant */
    TACTUS_LINEAR = 4,           /* F and G are linear in x and x' */
    TACTUS_CONSTANT_JACOBIAN = 8 /* linear, and the matrices do not depend on t */
} tactus_model_flag;

/* Sets the promises, as a sum of tactus_model_flag. */
TACTUS_API tactus_status tactus_model_set_flags(tactus_model *model, unsigned flags,
                                                tactus_error *error);

typedef enum tactus_matrix {
    TACTUS_JACOBIAN,          /* of df/dx or W, and of dG/dx */
    TACTUS_MASS,              /* of `mass` */
    TACTUS_PARAMETER_JACOBIAN /* set the parameters first */
} tactus_matrix;

/* Says where a matrix can be nonzero, in compressed columns: column j has the ascending rows
 * rows[starts[j]] to rows[starts[j + 1] - 1]. The arrays are copied. */
TACTUS_API tactus_status tactus_model_set_pattern(tactus_model *model, tactus_matrix matrix,
                                                  const int *starts, const int *rows,
                                                  tactus_error *error);

/* Names the states, for messages, output and settings. The names are copied. */
TACTUS_API tactus_status tactus_model_set_names(tactus_model *model, const char *const *names,
                                                tactus_error *error);

/* Gives the model parameters, which callbacks find in context->p. Both arrays are copied. */
TACTUS_API tactus_status tactus_model_set_parameters(tactus_model *model, int count,
                                                     const char *const *names, const double *values,
                                                     tactus_error *error);

/* Gives an initial x'. It is a first guess: the consistent value is computed from it. */
TACTUS_API tactus_status tactus_model_set_derivatives(tactus_model *model, const double *xdot,
                                                      tactus_error *error);

/* Lists the states that must not go below zero. `rhs` is never given a negative one. */
TACTUS_API tactus_status tactus_model_set_nonnegative(tactus_model *model, int count,
                                                      const int *states, tactus_error *error);

/* Whether an event fires when its function rises or falls through zero as the run proceeds. */
typedef enum tactus_direction {
    TACTUS_FALLING = -1,
    TACTUS_BOTH = 0,
    TACTUS_RISING = 1
} tactus_direction;

/* Adds an event: a change of sign in the next value of the `events` callback. */
TACTUS_API tactus_status tactus_model_add_event(tactus_model *model, const char *name,
                                                tactus_direction direction, bool terminates,
                                                tactus_error *error);

/* Declares the model's discontinuities. context->switches[k] tells whether the value of switch k
 * in the `events` callback is positive. It holds still during a step, so that the equations stay
 * smooth; the integrator finds where it changes, and restarts there. */
TACTUS_API tactus_status tactus_model_set_switches(tactus_model *model, int count,
                                                   const char *const *names, tactus_error *error);

/* Asks for `count` doubles in context->work. They start as zeros and keep their values. */
TACTUS_API tactus_status tactus_model_set_workspace(tactus_model *model, size_t count,
                                                    tactus_error *error);

/* States that are fields on a regular grid: field f at point (i, j, k) is state
 * f + field_count (i + points[0] (j + points[1] k)). */
typedef struct tactus_grid {
    int points[3];
    double origin[3], spacing[3];
    int field_count;
    const char *const *fields;
} tactus_grid;

/* Lays the states on a grid, which is copied. Unnamed states are then called "field[point]". */
TACTUS_API tactus_status tactus_model_set_grid(tactus_model *model, const tactus_grid *grid,
                                               tactus_error *error);

/* The grid, or NULL. */
TACTUS_API const tactus_grid *tactus_model_grid(const tactus_model *model);

/* The number of states (of a distributed vector, those held here). */
TACTUS_API int tactus_model_size(const tactus_model *model);

enum { TACTUS_NAME_SIZE = 64 };

/* The name of a state. Where it has none, one is made up in `spare`. */
TACTUS_API const char *tactus_model_state_name(const tactus_model *model, int state,
                                               char spare[TACTUS_NAME_SIZE]);

/* The number of parameters. */
TACTUS_API int tactus_model_parameter_count(const tactus_model *model);

/* A parameter's name, and its value in `value` unless that is NULL. NULL past the last one. */
TACTUS_API const char *tactus_model_parameter(const tactus_model *model, int parameter,
                                              double *value);

/* What tactus_model_load wants the user to know, a line for each thing; or NULL. */
TACTUS_API const char *tactus_model_warnings(const tactus_model *model);

#endif

/* The role of a stepper: one attempt at one step, and the solution within it.
 *
 * The driver calls `start`, then `attempt` until the step control accepts one, then `accept`.
 * A stepper has no retry loop, no stop times and no output, and allocates only in `create`.
 * A rejected attempt must leave its history as it was. The step h is negative backward in time. */
#ifndef STEPPER_STEPPER_H
#define STEPPER_STEPPER_H

#include "lib/archive.h"
#include "lib/system.h"
#include "params/section.h"

/* What the steppers and controls of one integrator share. */
typedef struct Context {
    Arena *arena;
    System *system;
    Space *space;
    Tolerance *tolerance;
    Vector *x;     /* the state */
    Vector *trial; /* an attempt's result; from `accept` to the next attempt, the state before */
    Vector *xdot; /* a consistent x' at the last start, until the first step after it is accepted */
    Vector *error; /* an attempt's error estimate */
    double initial_time, final_time;
    int direction;            /* of time: 1 or -1 */
    bool first_start;         /* the method has not started since the run was reset */
    bool fixed_steps;         /* every step of the run is prescribed */
    Section stepper_settings; /* the list `Stepper Settings`; valid during `create` */
    const char **warnings;    /* for arena_add_line */
} Context;

typedef struct Step {
    double t, h;
    double t_end;  /* t + h, on the near side of any breakpoint */
    int order;     /* chosen by the control; 0 if it chooses none */
    bool estimate; /* an error estimate is wanted */
    int attempts;  /* earlier ones at this step */
    bool nudged;   /* reuse nothing evaluated at x: x was clipped, or the model failed */
} Step;

/* The time of the stage with node c. */
static inline double step_time(const Step *step, double c) {
    return c == 1 ? step->t_end : step->t + c * step->h;
}

/* What an attempt tells the control. The driver sets the defaults named here beforehand. */
typedef struct Correction {
    bool converged;       /* the result of `attempt`, and finite; set by the driver */
    int iterations;       /* Newton's, in all; counted by the driver */
    int order;            /* of the result; default traits.order */
    int error_order;      /* the estimate is O(h^error_order); default traits.error_order */
    double error_scale;   /* the estimate is error_scale times context->error; default 1 */
    Vector *coarse_error; /* a second estimate of low order that tempers the first; default NULL */
    double shrink;        /* the factor for h after a failure to converge; default 1/4 */
    double caution;       /* a factor up to 1 on the next h, when Newton laboured; default 1 */
    bool keep_size;       /* an unchanged h would save a factorization; default false */
    bool steady;          /* a steady state is reached, which ends the run; default false */
} Correction;

/* What a stepper can give a step control. */
typedef enum Supply {
    SUPPLY_ERROR = 1,         /* context->error */
    SUPPLY_MULTISTEP = 2,     /* order_error of orders k - 2 to k + 1, as BDF and Adams have it */
    SUPPLY_NORDSIECK = 4,     /* order_error of orders p - 1 to p + 1, of general linear methods */
    SUPPLY_EXTRAPOLATION = 8, /* order_error of each row of an extrapolation table */
    SUPPLY_GLOBAL_ERROR = 16, /* get_global_error */
    SUPPLY_RESIDUAL = 32      /* residual_norm */
} Supply;

typedef struct StepControlKind StepControlKind;

/* What a stepper is and can do. The builder refuses the rest by name. */
typedef struct Traits {
    const char *name;     /* its short method name, as "rk:5dp"; must outlive the integrator */
    int order, min_order; /* the highest and, if it varies, the lowest; otherwise min_order is 0 */
    int start_order;      /* of the first step, if the order varies; 0 stands for min_order */
    int error_order;      /* the estimate of a first step is O(h^error_order) */
    tactus_stability stability;
    tactus_form form;       /* the most general that it takes */
    int dae_index;          /* the highest that it takes */
    unsigned supplies;      /* a sum of Supply */
    bool implicit;          /* it solves equations, and so needs the tolerance's weights */
    bool imex, multistep;   /* as in tactus_method */
    bool needs_order;       /* its control must choose the order */
    bool needs_derivative;  /* `start` reads context->xdot */
    bool judged_when_fixed; /* its control also sees prescribed steps */
    /* Its dense output is poor in stiff or algebraic components, so the integrator corrects it. */
    bool polish_output;
    const char *weak_estimate; /* why the error estimate cannot be trusted, or NULL */
} Traits;

typedef struct Stepper Stepper;

typedef struct StepperKind {
    Part part;
    /* Its name for `--method`. A choice with ROLE_SCHEME makes it a family, "name:scheme". */
    const char *method;
    const StepControlKind *control; /* the one that suits it, and that "None" stands for */

    /* Allocates from the arena and fills the traits, for a model of any form. Allocation failures
     * that it does not trip over may be left in the arena. */
    tactus_status (*create)(const struct StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error);
    /* Drops all history: at the initial time, and after each event and breakpoint. May be NULL. */
    void (*start)(Stepper *stepper, double t);
    /* Fills context->trial, and context->error if asked. False if a solve failed. */
    bool (*attempt)(Stepper *stepper, const Step *step, Correction *correction);
    /* Takes the attempt into its history. x and trial have been exchanged. May be NULL. */
    void (*accept)(Stepper *stepper, const Step *step);
    /* The state at t + theta h in the step just accepted, 0 < theta < 1. Whether and how often it
     * is called must not change later steps. */
    void (*interpolate)(Stepper *stepper, const Step *step, double theta, Vector *x);
    /* Its numbers, and its solvers, between two steps; vectors are saved for it. May be NULL. */
    void (*archive)(Stepper *stepper, Archive *archive);

    /* The rest go with a Supply; each may be NULL. */

    /* The local error that the last attempt would have had at another order, in units of the
     * tolerance; NAN if that is not known. Called before `accept`. */
    double (*order_error)(Stepper *stepper, int order);
    void (*get_global_error)(Stepper *stepper, Vector *estimate, Vector *auxiliary);
    void (*set_global_error)(Stepper *stepper, Vector *estimate);
    /* |R(t, x, 0)| at the state last reached: the trial's after an attempt, else the start's. */
    double (*residual_norm)(Stepper *stepper);

    /* A stepper that stands for several has these two in place of all that take steps. */

    /* NULL past the last. Each gets a step control of its own. */
    Stepper *(*member)(Stepper *stepper, int index);
    /* The member that takes the next step: at a start (`step` is NULL), and after each step. */
    int (*choose)(Stepper *stepper, int current, double t, const Step *step);
} StepperKind;

/* The first member of every stepper. */
struct Stepper {
    const StepperKind *kind;
    Context *context;
    Traits traits;
    Log log;
};

#endif

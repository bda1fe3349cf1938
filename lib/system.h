/* A model as the steppers see it. With R = F - G, and f = -R(t, x, 0) where M = dF/dx' is
 * constant, the equations are R(t, x, x') = 0, or M x' = f(t, x).
 *
 * Evaluations return nothing. One that fails sets space->fault and fills its output with NaN,
 * which the next norm or the driver notices. */
#ifndef LIB_SYSTEM_H
#define LIB_SYSTEM_H

#include "lib/factorization.h"
#include "lib/model.h"
#include "lib/tolerance.h"

/* Which terms of the equations take part. Without a part G the first two are the same. */
typedef enum Terms { ALL_TERMS, IMPLICIT_TERMS, EXPLICIT_TERMS } Terms;

typedef struct SolverOptions {
    int linear_solver;        /* a LinearSolverType */
    double newton_tolerance;  /* NAN: chosen by the method */
    double newton_iterations; /* NAN: chosen by the method */
    int krylov_dimension, krylov_restarts;
    int gram_schmidt; /* 0 modified, 1 classical */
    double krylov_tolerance;
    int threads;
} SolverOptions;

typedef struct Colouring Colouring;
typedef struct Consistency Consistency;
typedef struct LinearSolver LinearSolver;

typedef struct System {
    Space space;
    Tolerance tolerance;
    const tactus_model *model;
    tactus_context context;
    tactus_function plain_rhs; /* the model's callback, where it is all of f */
    tactus_form form;
    bool split;  /* there is a part G */
    int index;   /* of the DAE, 0 for an ODE; known once the run has started */
    double span; /* the length of the interval: the scale of time */
    double initial_time;
    int64_t runs;        /* counts resets */
    int direction;       /* of time: 1 or -1 */
    const Vector *state; /* at the start of the step */
    SolverOptions options;
    tactus_statistics statistics;
    double *parameters;
    bool *switches;
    int epoch;                       /* counts changes of the parameters and switches */
    Matrix mass;                     /* M, where it is constant and assembled */
    Vector *mass_diagonal;           /* M again, where its pattern is diagonal */
    const Colouring *mass_colouring; /* where M comes from differences of F */
    Consistency *consistency;
    const LinearSolver *preconditioned; /* whose matrix the host's preconditioner was set up for */
    bool singular;                      /* a factorization failed in this attempt */
    bool linear_failure;                /* an iterative linear solver failed in this attempt */
    const char *refusal; /* why a solver could not be made, or a host's stepper is stopped */
    Vector *scratch[3], *zero;
    Vector *mirrored; /* with nonnegative states: room for f at |x|, */
    bool *held;       /* and the states that the last evaluation held at zero */
    bool keeps_slope; /* below zero, as an implicit method needs */
} System;

tactus_status system_initialize(System *system, Arena *arena, const tactus_model *model,
                                const SolverOptions *options, tactus_error *error);

/* Whether matrices can be formed: the state is one array, and is not too long for its pattern. */
bool system_can_assemble(const System *system);

/* The length of the first block of the state, which is all of it but for sensitivities. */
static inline int system_block_size(const System *system) {
    return system->model->size / system->model->blocks;
}

/* Tells the model of new parameters or switches, and evaluates M anew. */
void system_prepare(System *system);

/* Whether to call the model: not after a fault. */
static inline bool system_may_call(const System *system) {
    return !system->space.fault;
}

/* Records any answer of a callback; `out`, unless NULL, is spoilt if it failed. */
void system_note(System *system, tactus_reply reply, Vector *out);

/* Lets a nonnegative state of x' = f that is within its tolerance of zero fall to zero at most. */
void system_limit_decrease(const System *system, const Vector *x, Vector *change);

void system_rhs_general(System *system, Terms terms, double t, const Vector *x, Vector *f);

/* f(t, x), for a constant M. With EXPLICIT_TERMS it is G, in any form. */
static inline void system_rhs(System *system, Terms terms, double t, const Vector *x, Vector *f) {
    if (!system->plain_rhs || terms == EXPLICIT_TERMS || system->space.fault) {
        system_rhs_general(system, terms, t, x, f);
        return;
    }
    system->statistics.evaluations++;
    const tactus_reply reply = system->plain_rhs(t, x->data, f->data, &system->context);
    if (reply != TACTUS_CONTINUE)
        system_note(system, reply, f);
}

/* out = -R(t, x, x'), which is f - M x'. With IMPLICIT_TERMS it is -F. */
void system_defect(System *system, Terms terms, double t, const Vector *x, Vector *xdot,
                   Vector *out);

/* out += scale M v, for a constant M. `out` is not `v`. */
void system_add_mass(System *system, Vector *out, double scale, Vector *v);

/* out = M v, likewise. */
void system_mass_product(System *system, Vector *out, Vector *v);

/* df/dt, for a constant M; `f` is the value at (t, x), and `h` the step about to be taken. False,
 * with `out` untouched, if the model is autonomous. */
bool system_time_derivative(System *system, Terms terms, double t, double h, const Vector *x,
                            Vector *f, Vector *out);

/* Replaces v by M^-1 v, for a constant M. If M is singular the algebraic components are zero. */
void system_solve_mass(System *system, Vector *v);

void system_slope_general(System *system, Terms terms, double t, const Vector *x, Vector *xdot);

/* The x' that these terms give at (t, x), in any form; the algebraic components of a DAE are not
 * determined. In the implicit form `xdot` is also Newton's first guess. */
static inline void system_slope(System *system, Terms terms, double t, const Vector *x,
                                Vector *xdot) {
    if (system->form == TACTUS_EXPLICIT_FORM)
        system_rhs(system, terms, t, x, xdot);
    else
        system_slope_general(system, terms, t, x, xdot);
}

/* Removes from v its part in the null space of M, so that the algebraic components are zero. */
void system_drop_algebraic(System *system, Vector *v);

#endif

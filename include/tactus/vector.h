/* Models and states on SUNDIALS's N_Vector, and linear solvers of your own.
 *
 * Serial, OpenMP and MPI vectors are worked on through their arrays; any other through its
 * operations. On a distributed vector every rank makes the same calls, adds the same observers,
 * and gets the same status. When a callback fails on one rank, callbacks go on (with NaN in their
 * arguments) until all ranks know of it, so they may communicate. */
#ifndef TACTUS_VECTOR_H
#define TACTUS_VECTOR_H

#include <sundials/sundials_linearsolver.h>
#include <sundials/sundials_matrix.h>
#include <sundials/sundials_nvector.h>
#include <tactus/integrator.h>

/* A function of (t, x, p) that fills all of `out`. */
typedef tactus_reply (*tactus_vector_function)(double t, N_Vector x, N_Vector out,
                                               const tactus_context *context);

/* Where the matrix W = alpha dF/dx' + beta dF/dx is wanted. */
typedef struct tactus_vector_point {
    double t;
    N_Vector x, xdot;
    double alpha, beta;
} tactus_vector_point;

/* As tactus_model_functions. Give `size` and one of `rhs` and `residual`. */
typedef struct tactus_vector_functions {
    size_t size; /* sizeof(tactus_vector_functions) */
    tactus_vector_function rhs;
    tactus_reply (*residual)(double t, N_Vector x, N_Vector xdot, N_Vector out,
                             const tactus_context *context);
    tactus_vector_function explicit_part;

    /* Makes a linear solver, and its matrix if it needs one. A method may ask for several, and
     * the integrator frees them. Without this, a serial vector gets the built-in direct solvers
     * and any other a Krylov solver. */
    tactus_reply (*create_linear_solver)(N_Vector prototype, SUNLinearSolver *solver,
                                         SUNMatrix *matrix, const tactus_context *context);
    /* Fills such a matrix with W; in a method that treats G implicitly, best with -beta dG/dx too.
     */
    tactus_reply (*jacobian)(const tactus_vector_point *at, SUNMatrix matrix,
                             const tactus_context *context);

    tactus_reply (*jacobian_times)(const tactus_vector_point *at, N_Vector v, N_Vector out,
                                   const tactus_context *context);
    tactus_reply (*preconditioner_setup)(const tactus_vector_point *at,
                                         const tactus_context *context);
    tactus_reply (*preconditioner_solve)(N_Vector r, N_Vector z, const tactus_context *context);

    /* The values must be the same on all ranks. */
    tactus_reply (*events)(double t, N_Vector x, double *values, const tactus_context *context);
    tactus_reply (*event_action)(int event, double t, N_Vector x, double *p,
                                 const tactus_context *context);
} tactus_vector_functions;

/* Makes a model whose states are clones of `x`. The table and the initial state are copied; the
 * SUNContext of `x` must outlive the model. */
TACTUS_API tactus_status tactus_model_create_on_vector(const tactus_vector_functions *functions,
                                                       void *data, N_Vector x, tactus_model **model,
                                                       tactus_error *error);

/* For such a model, as tactus_integrator_reset. */
TACTUS_API tactus_status tactus_integrator_reset_vector(tactus_integrator *integrator, N_Vector x,
                                                        const double *p, tactus_error *error);

/* For such a model, as tactus_integrator_advance. */
TACTUS_API tactus_status tactus_integrator_advance_vector(tactus_integrator *integrator, double t,
                                                          N_Vector x, tactus_error *error);

/* For such a model, as tactus_integrator_set_state. */
TACTUS_API tactus_status tactus_integrator_set_state_vector(tactus_integrator *integrator,
                                                            N_Vector x, tactus_error *error);

/* For such a model, as tactus_integrator_state. Do not change or destroy the vector. */
TACTUS_API N_Vector tactus_integrator_state_vector(const tactus_integrator *integrator);

#endif

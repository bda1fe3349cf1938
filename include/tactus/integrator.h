/* The integrator: it drives a model through time. One thread at a time may use it. */
#ifndef TACTUS_INTEGRATOR_H
#define TACTUS_INTEGRATOR_H

#include <tactus/model.h>

typedef struct tactus_integrator tactus_integrator;

/* Builds an integrator from a tree (NULL: `auto` from t = 0 to 1, with the tolerances 1e-6 and
 * 1e-9). It stands at the initial time. The tree is only read, so threads may share it. */
TACTUS_API tactus_status tactus_integrator_create(const tactus_model *model,
                                                  const tactus_settings *settings,
                                                  tactus_integrator **integrator,
                                                  tactus_error *error);

/* Releases an integrator. NULL is allowed. */
TACTUS_API void tactus_integrator_destroy(tactus_integrator *integrator);

/* What the user should know about the choice of parts, a line for each thing; or NULL. */
TACTUS_API const char *tactus_integrator_warnings(const tactus_integrator *integrator);

/* Goes back to the initial time and forgets the last run, without allocating. The initial state
 * `x` and the parameters `p` are copied; NULL stands for the model's own. */
TACTUS_API tactus_status tactus_integrator_reset(tactus_integrator *integrator, const double *x,
                                                 const double *p, tactus_error *error);

/* Integrates until the run ends, or an observer stops it. After a failure the time and the state
 * are the last good ones, and only a reset or a resume goes on. */
TACTUS_API tactus_status tactus_integrator_run(tactus_integrator *integrator, tactus_error *error);

/* Takes one accepted step, or none if the run has ended. */
TACTUS_API tactus_status tactus_integrator_step(tactus_integrator *integrator, tactus_error *error);

/* Gives the state at time t in `x` (unless that is NULL). Steps are taken until t is passed, and
 * never shortened for it. An earlier t must lie in the last step or in the trailing buffer; a
 * rejection, or a restart at an event or a breakpoint, ends the last step. If an
 * event or an observer ends the run before t, `x` is the state there: see the outcome. */
TACTUS_API tactus_status tactus_integrator_advance(tactus_integrator *integrator, double t,
                                                   double *x, tactus_error *error);

/* Gives the states at `count` times in any order, as the rows of `states`. Fails if the run ends
 * before one of them. */
TACTUS_API tactus_status tactus_integrator_states_at(tactus_integrator *integrator, int count,
                                                     const double *times, double *states,
                                                     tactus_error *error);

/* Replaces the state at the present time, and restarts the method from it. */
TACTUS_API tactus_status tactus_integrator_set_state(tactus_integrator *integrator, const double *x,
                                                     tactus_error *error);

/* Moves the final time to one that is not yet passed; a run that had reached the old one goes on.
 * The new time holds until the next reset. Fixed steps and output times stay as they were built. */
TACTUS_API tactus_status tactus_integrator_set_final_time(tactus_integrator *integrator, double t,
                                                          tactus_error *error);

typedef enum tactus_outcome {
    TACTUS_RUNNING,
    TACTUS_REACHED_FINAL_TIME,
    TACTUS_REACHED_STEADY_STATE,
    TACTUS_ENDED_BY_EVENT,
    TACTUS_STOPPED_BY_OBSERVER, /* the run can be taken up again */
    TACTUS_ENDED_BY_FAILURE
} tactus_outcome;

/* Why the run stands where it does. */
TACTUS_API tactus_outcome tactus_integrator_outcome(const tactus_integrator *integrator);

/* The time that the run has reached. */
TACTUS_API double tactus_integrator_time(const tactus_integrator *integrator);

/* The state at that time, valid until the next call that changes the integrator. NULL for an
 * N_Vector that has no array. A DAE's initial guess is corrected when the run starts. */
TACTUS_API const double *tactus_integrator_state(const tactus_integrator *integrator);

/* The initial and the final time. */
TACTUS_API void tactus_integrator_interval(const tactus_integrator *integrator,
                                           double *initial_time, double *final_time);

/* The states that `Output/States` asks for: their number, and their indices in `states` (NULL if
 * they are all states, in order). */
TACTUS_API int tactus_integrator_columns(const tactus_integrator *integrator, const int **states);

/* Gives the model's exact solution at t, for its own initial state. Fails if it has none. */
TACTUS_API tactus_status tactus_integrator_exact_solution(tactus_integrator *integrator, double t,
                                                          double *x, tactus_error *error);

/* The work since the last reset. */
typedef struct tactus_statistics {
    int64_t steps; /* accepted */
    int64_t rejected_steps, evaluations, jacobians, factorizations, newton_iterations;
    int64_t linear_iterations; /* of Krylov solvers */
    int64_t reductions;        /* sums over the ranks of a distributed vector */
    int64_t events;
    int64_t method_switches;
} tactus_statistics;

/* The statistics. The integrator owns them and keeps them current. */
TACTUS_API const tactus_statistics *
tactus_integrator_statistics(const tactus_integrator *integrator);

/* The name of a method that this integrator can use (`auto` has several), and its accepted steps
 * in `steps` unless that is NULL. NULL past the last one. */
TACTUS_API const char *tactus_integrator_method(const tactus_integrator *integrator, int index,
                                                int64_t *steps);

/* GLEE methods: reads the estimate of the global error (exact minus computed) and the auxiliary
 * solution. Either may be NULL. Fails for other methods. */
TACTUS_API tactus_status tactus_integrator_global_error(tactus_integrator *integrator,
                                                        double *estimate, double *auxiliary,
                                                        tactus_error *error);

/* GLEE methods: sets the estimate of the global error. */
TACTUS_API tactus_status tactus_integrator_set_global_error(tactus_integrator *integrator,
                                                            const double *estimate,
                                                            tactus_error *error);

/* Observers */

/* A step, as an observer sees it. */
typedef struct tactus_step {
    double t, h;  /* from t to t + h */
    double error; /* in units of the tolerance; NAN if there is no estimate */
    int order;
    const char *method;
} tactus_step;

/* Any function may be NULL. One that does not answer TACTUS_CONTINUE halts the run after the
 * present step. They may read the integrator, but not change it. From `accepted_step` they can ask
 * for any state within that step. */
typedef struct tactus_observer {
    size_t size; /* sizeof(tactus_observer) */
    tactus_reply (*start)(tactus_integrator *integrator, void *data);
    tactus_reply (*accepted_step)(tactus_integrator *integrator, const tactus_step *step,
                                  void *data);
    tactus_reply (*rejected_step)(tactus_integrator *integrator, const tactus_step *step,
                                  void *data);
    tactus_reply (*event)(tactus_integrator *integrator, const char *name, double t, void *data);
    /* A row of `Output`: the whole state at t. Forward sensitivities follow it in `x`, one state's
     * length for each parameter. For a vector without an array `x` is NULL. */
    tactus_reply (*output)(tactus_integrator *integrator, double t, const double *x, void *data);
    void (*end)(tactus_integrator *integrator, void *data); /* after a failure too */
} tactus_observer;

/* Adds an observer; the table is copied. Observers are called in the order of adding. */
TACTUS_API tactus_status tactus_integrator_observe(tactus_integrator *integrator,
                                                   const tactus_observer *observer, void *data,
                                                   tactus_error *error);

/* The trailing buffer */

/* The number of nodes; 0 without a trailing buffer. */
TACTUS_API int tactus_integrator_node_count(const tactus_integrator *integrator);

/* Reads a node, counting from the oldest. Any of `t`, `x` and `xdot` may be NULL. */
TACTUS_API tactus_status tactus_integrator_node(const tactus_integrator *integrator, int index,
                                                double *t, double *x, double *xdot,
                                                tactus_error *error);

/* Adds a node, in place of any at the same time. */
TACTUS_API tactus_status tactus_integrator_add_node(tactus_integrator *integrator, double t,
                                                    const double *x, const double *xdot,
                                                    tactus_error *error);

/* Removes the node at time t. */
TACTUS_API tactus_status tactus_integrator_remove_node(tactus_integrator *integrator, double t,
                                                       tactus_error *error);

/* Checkpoints */

/* Saves the run between two steps, with `note_size` bytes of the caller's own. The file is
 * replaced atomically. Each rank of a distributed run saves to a path of its own. */
TACTUS_API tactus_status tactus_integrator_save(tactus_integrator *integrator, const char *path,
                                                const char *note, size_t note_size,
                                                tactus_error *error);

/* Takes up a saved run, in an integrator built from the same model and settings; it goes on with
 * the same bits as an unbroken run. Unless `note` is NULL it gets the caller's bytes, to be
 * released with tactus_text_free. A damaged or foreign file is refused; if that shows only part way
 * through, the integrator is left reset. With other settings or another release, the method
 * restarts from the saved state, and a warning says so. */
TACTUS_API tactus_status tactus_integrator_resume(tactus_integrator *integrator, const char *path,
                                                  char **note, size_t *note_size,
                                                  tactus_error *error);

/* Sensitivities, as the `Sensitivity` list asks for them */

/* The name of a parameter (or of a state, for its initial value) by which the run differentiates.
 * NULL past the last one. */
TACTUS_API const char *tactus_integrator_sensitivity_name(const tactus_integrator *integrator,
                                                          int index);

/* The forward method's dx/dp for that parameter at the present time; NULL with no such method. */
TACTUS_API const double *tactus_integrator_sensitivity(const tactus_integrator *integrator,
                                                       int index);

/* The objective of a finished run, and its derivative by each of those parameters. Either may be
 * NULL. Fails with TACTUS_BAD_INPUT if the model has no objective. */
TACTUS_API tactus_status tactus_integrator_objective(const tactus_integrator *integrator,
                                                     double *value, double *gradient,
                                                     tactus_error *error);

#endif

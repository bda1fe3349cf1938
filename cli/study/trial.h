/* Solving one model again and again under other settings, and judging the results. */
#ifndef CLI_STUDY_TRIAL_H
#define CLI_STUDY_TRIAL_H

#include "cli/job.h"

/* Start as {0}, and release it whatever has failed. It must not move once it is built. */
typedef struct Trial {
    tactus_integrator *integrator;
    double seconds;  /* of processor time, in the last solve */
    double deadline; /* on that clock */
    int64_t steps, next_look;
} Trial;

/* Builds an integrator from a copy of the tree, with these edits. */
tactus_status trial_build(Trial *trial, const tactus_model *model, const tactus_settings *settings,
                          const Options *edits, tactus_error *error);

/* Solves from the start. Past the limit in seconds it gives up, and fails. */
tactus_status trial_solve(Trial *trial, double limit, tactus_error *error);

static inline bool trial_gave_up(const Trial *trial) {
    return tactus_integrator_outcome(trial->integrator) == TACTUS_STOPPED_BY_OBSERVER;
}

void trial_release(Trial *trial);

/* The edits that select a method and its tolerances. */
Options method_edits(const char *method, double rtol, double atol);

/* The final state that trials are held against. Start as {0}. */
typedef struct Reference {
    int size;
    double *x;
    double floor;       /* see reference_error */
    double uncertainty; /* of x, in the same measure */
    double seconds;     /* that the fine run took; 0 if x is exact */
    char source[128];
} Reference;

/* Takes the exact solution if the model has one, and otherwise a fine adaptive run. */
tactus_status reference_find(Reference *reference, const Job *job, double floor,
                             tactus_error *error);

/* max |x_i - reference_i| / (floor + |reference_i|); without the divisor if the floor is NAN. */
double reference_error(const Reference *reference, const double *x);

void reference_release(Reference *reference);

#endif

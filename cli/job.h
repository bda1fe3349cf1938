/* From a run file and the options that edit it to a model and an integrator. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include <tactus/tactus.h>

#include "cli/options.h"

/* Start as {0}, and release it whatever has failed. */
typedef struct Job {
    tactus_settings *settings;
    tactus_model *model;
    tactus_integrator *integrator;
} Job;

/* Reads the run file as it stands; without one the tree is empty. */
tactus_status job_read(Job *job, const char *file, tactus_error *error);

/* Applies each "KEY=VALUE" of a list that ends with NULL, or is NULL. */
tactus_status job_assign(tactus_settings *settings, const char *const *assignments,
                         tactus_error *error);

/* Edits a tree: first the method, then fixed steps, tolerances and each --set. */
tactus_status job_edit(tactus_settings *settings, const Options *options, tactus_error *error);

/* Reads and edits the tree, and builds the model and the integrator. Prints the model's warnings.
 */
tactus_status job_build(Job *job, const Options *options, tactus_error *error);

void job_release(Job *job);

/* The number of parameters by which a run differentiates. */
int sensitivity_name_count(const tactus_integrator *integrator);

typedef struct Objective {
    double value;
    int count;
    double *gradient; /* to be freed; NULL if the run has no objective */
} Objective;

tactus_status objective_read(const tactus_integrator *integrator, Objective *objective,
                             tactus_error *error);

#endif

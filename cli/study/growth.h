/* How much a method's steps of size 1 magnify the solution of x' = z x, found by taking them. */
#ifndef CLI_STUDY_GROWTH_H
#define CLI_STUDY_GROWTH_H

#include <complex.h>

#include "cli/job.h"

/* Start as {0}, and release it whatever has failed. */
typedef struct Probe {
    Job job;
    const char *method;
    bool multistep;
    int order;            /* the highest of any step so far */
    tactus_error failure; /* of the last step that failed; empty if none has */
} Probe;

/* Builds the method that the options, or their run file, select. It must not move afterwards. */
tactus_status probe_build(Probe *probe, const Options *options, tactus_error *error);

enum { FEW_STEPS = 64, MANY_STEPS = 512 };

/* |R(z)| of a one-step method. Of a multistep method, the growth for each step late in a run of up
 * to `steps`, which tends to its largest root. Infinite where a step fails. */
double probe_growth(Probe *probe, double complex z, int steps);

#endif

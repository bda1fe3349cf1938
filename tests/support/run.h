/* Running a whole run file inside a test. */
#ifndef TESTS_SUPPORT_RUN_H
#define TESTS_SUPPORT_RUN_H

#include "tests/support/check.h"

/* As the command's options; members left zero change nothing. */
typedef struct RunOptions {
    const char *method;
    double rtol, atol;
    int steps;
    const char *set[8]; /* "key=value" */
} RunOptions;

typedef struct Run {
    tactus_settings *settings;
    tactus_model *model;
    tactus_integrator *integrator;
    tactus_status status; /* of the last of these calls */
    tactus_error error;
} Run;

/* Builds from JSON text in which ` stands for ", or from a path below the source folder. */
Run run_try_build(const char *source, RunOptions options);
/* The same; a refusal fails the test. */
Run run_build(const char *source, RunOptions options);
/* Builds and integrates; the integration may fail. */
Run run_try_solve(const char *source, RunOptions options);
/* The same; a failure fails the test. */
Run run_solve(const char *source, RunOptions options);
void run_release(Run *run);

static inline const double *run_state(const Run *run) {
    return tactus_integrator_state(run->integrator);
}
static inline const tactus_statistics *run_statistics(const Run *run) {
    return tactus_integrator_statistics(run->integrator);
}

/* max_i |x_i - expected_i| / (floor + |expected_i|) at the time reached. */
double run_error(const Run *run, const double *expected, double floor);

#endif

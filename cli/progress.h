/* What a run tells on standard error: a progress line while it lasts, and a summary at its end. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <tactus/integrator.h>

typedef struct Progress {
    double start, due; /* by wall_seconds */
    bool shown;
} Progress;

/* Shows a progress line once the run has lasted a while, if standard error is a terminal. */
tactus_status progress_attach(Progress *progress, tactus_integrator *integrator,
                              tactus_error *error);

/* Takes the line off the terminal. */
void progress_clear(Progress *progress);

/* How the run ended, the work that it took, and its objective if it has one. */
tactus_status progress_summarize(const tactus_integrator *integrator, double solve_seconds,
                                 tactus_error *error);

#endif

/* When a run is saved, and what the command adds to the library's checkpoint. */
#ifndef CLI_CHECKPOINTS_H
#define CLI_CHECKPOINTS_H

#include "cli/output/recorder.h"

typedef struct Checkpoints {
    const char *path;
    double interval; /* NAN: the default */
    double due;      /* by wall_seconds */
} Checkpoints;

/* From now on the integrator stops when a checkpoint is due, and on SIGINT or SIGTERM. */
tactus_status checkpoints_attach(Checkpoints *checkpoints, tactus_integrator *integrator,
                                 const Options *options, tactus_error *error);

/* The name of the signal that asks the run to end, or NULL. */
const char *checkpoints_signal(void);

/* Saves the run with its rows and the time that it has taken. */
tactus_status checkpoints_save(Checkpoints *checkpoints, Recorder *recorder, double solve_seconds,
                               tactus_error *error);

/* Brings the integrator, the recorder and the time back to where they were saved. */
tactus_status checkpoints_resume(const Options *options, Recorder *recorder, double *solve_seconds,
                                 tactus_error *error);

#endif

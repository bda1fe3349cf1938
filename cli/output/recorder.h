/* Watches a run, and hands its rows and events to an output format and to the journal. */
#ifndef CLI_OUTPUT_RECORDER_H
#define CLI_OUTPUT_RECORDER_H

#include "cli/job.h"
#include "cli/output/format.h"

typedef struct Recorder {
    const OutputFormat *format;
    Results results;
    double *row; /* room for one, where it is not simply the state */
    bool begun;
    double seconds;       /* spent in its callbacks */
    double last_flush;    /* by wall_seconds */
    tactus_status status; /* of the first row that could not be written */
    tactus_error error;
} Recorder;

/* Chooses the format, and writes nothing yet. Release the recorder even if this fails. */
tactus_status recorder_prepare(Recorder *recorder, const Job *job, const Options *options,
                               Sink *sink, tactus_error *error);
void recorder_release(Recorder *recorder);

/* From now on the integrator's rows are recorded. It stops if they cannot be written. */
tactus_status recorder_attach(Recorder *recorder, tactus_error *error);

/* Whether a resumed run writes the rows from before its checkpoint again. */
bool recorder_repeats_rows(const Recorder *recorder);

/* Takes up a resumed run, whose rows so far are in the journal. */
tactus_status recorder_catch_up(Recorder *recorder, tactus_error *error);

/* Whether everything so far has been written. */
bool recorder_is_sound(const Recorder *recorder);

/* Ends the output and closes it. `failure` is the message of a run that failed, or NULL. */
tactus_status recorder_finish(Recorder *recorder, double solve_seconds, const char *failure,
                              tactus_error *error);

#endif

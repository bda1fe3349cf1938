#include "cli/checkpoints.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/report.h"

/* The note in a checkpoint is this, followed by the journal's latest block. Stored files must stay
 * readable: a new layout takes a new version, and leaves the reading of this one in place. */
typedef struct NoteHead {
    char tag[8];
    uint64_t version;
    uint64_t columns; /* a hash of what the rows hold */
    uint64_t filed, checksum;
    double solve_seconds;
} NoteHead;

static const char note_tag[8] = "command";
enum { NOTE_VERSION = 1 };

/* By default saving takes a hundredth of the time at most, and this many seconds lie between. */
static const double default_share = 0.01, default_interval = 10;

static volatile sig_atomic_t caught_signal;

/* Asking again ends even a step that is stuck. Not at once, since `timeout` signals twice. */
static void on_signal(int number) {
    static double first_time;
    if (!caught_signal) {
        first_time = wall_seconds();
        caught_signal = number;
    } else if (wall_seconds() > first_time + 1) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

const char *checkpoints_signal(void) {
    return !caught_signal ? NULL : caught_signal == SIGINT ? "SIGINT" : "SIGTERM";
}

static tactus_reply on_step(tactus_integrator *integrator, const tactus_step *step, void *data) {
    (void)integrator, (void)step;
    const Checkpoints *checkpoints = data;
    return caught_signal || wall_seconds() >= checkpoints->due ? TACTUS_STOP : TACTUS_CONTINUE;
}

tactus_status checkpoints_attach(Checkpoints *checkpoints, tactus_integrator *integrator,
                                 const Options *options, tactus_error *error) {
    *checkpoints =
        (Checkpoints){.path = options->checkpoint, .interval = options->checkpoint_interval};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    const tactus_observer observer = {.size = sizeof observer, .accepted_step = on_step};
    return tactus_integrator_observe(integrator, &observer, checkpoints, error);
}

static uint64_t hash_columns(const Results *results) {
    uint64_t hash = results->width;
    for (int i = 0; i < results->column_count; i++)
        hash = (hash ^ (uint64_t)(results->states ? results->states[i] : i)) * 0x100000001b3U;
    return hash;
}

tactus_status checkpoints_save(Checkpoints *checkpoints, Recorder *recorder, double solve_seconds,
                               tactus_error *error) {
    const double start = wall_seconds();
    const Results *results = &recorder->results;
    JournalMark mark;
    TRY(journal_mark(results->journal, &mark, error));
    NoteHead head = {.version = NOTE_VERSION,
                     .columns = hash_columns(results),
                     .filed = mark.filed,
                     .checksum = mark.checksum,
                     .solve_seconds = solve_seconds};
    memcpy(head.tag, note_tag, sizeof note_tag);
    char *note = malloc(sizeof head + mark.block_size);
    if (!note)
        return NO_MEMORY(error);
    memcpy(note, &head, sizeof head);
    memcpy(note + sizeof head, mark.block, mark.block_size);
    const tactus_status status = tactus_integrator_save(results->integrator, checkpoints->path,
                                                        note, sizeof head + mark.block_size, error);
    free(note);
    const double now = wall_seconds();
    checkpoints->due =
        now + (isnan(checkpoints->interval) ? fmax(default_interval, (now - start) / default_share)
                                            : checkpoints->interval);
    return status;
}

static tactus_status read_note(const char *note, size_t size, const Options *options,
                               Recorder *recorder, double *solve_seconds, tactus_error *error) {
    NoteHead head;
    if (size < sizeof head || memcmp(note, note_tag, sizeof note_tag) != 0) {
        report_lines("warning", "another program saved this checkpoint, without its rows; the "
                                "output starts where it left off");
        return TACTUS_OK;
    }
    memcpy(&head, note, sizeof head);
    if (head.version != NOTE_VERSION)
        return REFUSE(error, "the checkpoint %s is from a later release than Tactus %s",
                      options->resume, tactus_version());
    if (head.columns != hash_columns(&recorder->results))
        return REFUSE(error, "the checkpoint %s was saved with other Output/States",
                      options->resume);
    *solve_seconds = head.solve_seconds;
    if (!recorder_repeats_rows(recorder) && !options->checkpoint)
        return TACTUS_OK;
    const JournalMark mark = {head.filed, head.checksum, note + sizeof head, size - sizeof head};
    const tactus_status status =
        journal_restore(recorder->results.journal, &mark, options->resume, error);
    if (status == TACTUS_BAD_INPUT)
        return REFUSE(error,
                      "%s; without --output, --format and --checkpoint the run can still go "
                      "on, printing the later rows",
                      error->message);
    return status;
}

tactus_status checkpoints_resume(const Options *options, Recorder *recorder, double *solve_seconds,
                                 tactus_error *error) {
    char *note;
    size_t size;
    TRY(tactus_integrator_resume(recorder->results.integrator, options->resume, &note, &size,
                                 error));
    const tactus_status status = read_note(note, size, options, recorder, solve_seconds, error);
    tactus_text_free(note);
    return status;
}

/* `tactus run`, and `tactus check`, which goes the same way up to the first step. */
#include <math.h>
#include <unistd.h>

#include "cli/checkpoints.h"
#include "cli/commands.h"
#include "cli/paths.h"
#include "cli/plot/history.h"
#include "cli/progress.h"
#include "cli/report.h"

typedef struct Run {
    const Options *options;
    Job job;
    Recorder recorder;
    Checkpoints checkpoints;
    Progress progress;
    History history;
    double seconds; /* of solving and of the callbacks, with those before any checkpoint */
} Run;

/* Everything that can refuse the input. No file is touched. */
static tactus_status prepare(Run *run, Sink *out, tactus_error *error) {
    const Options *options = run->options;
    TRY(job_build(&run->job, options, error));
    TRY(recorder_prepare(&run->recorder, &run->job, options, out, error));
    if (options->resume)
        TRY(checkpoints_resume(options, &run->recorder, &run->seconds, error));
    report_lines("warning", tactus_integrator_warnings(run->job.integrator));
    return TACTUS_OK;
}

static void release(Run *run) {
    history_release(&run->history);
    recorder_release(&run->recorder);
    job_release(&run->job);
}

/* The least time of some solves that nothing observes; infinite if there are none, or they fail. */
static double time_bare_solves(tactus_integrator *integrator, int count) {
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        const double start = wall_seconds();
        if (tactus_integrator_reset(integrator, NULL, NULL, NULL) != TACTUS_OK ||
            tactus_integrator_run(integrator, NULL) != TACTUS_OK)
            break;
        least = fmin(least, wall_seconds() - start);
    }
    return least;
}

static tactus_status attach_observers(Run *run, tactus_error *error) {
    const Options *options = run->options;
    tactus_integrator *integrator = run->job.integrator;
    TRY(recorder_attach(&run->recorder, error));
    if (options->checkpoint)
        TRY(checkpoints_attach(&run->checkpoints, integrator, options, error));
    if (options->plot)
        TRY(history_attach(&run->history, &run->recorder.results, error));
    const bool rows_on_terminal =
        run->recorder.format->row && !options->output && isatty(STDOUT_FILENO);
    return rows_on_terminal ? TACTUS_OK : progress_attach(&run->progress, integrator, error);
}

static double solve_seconds(const Run *run) {
    return fmax(0, run->seconds - run->recorder.seconds - run->history.seconds);
}

static tactus_status save(Run *run, tactus_error *error) {
    if (!run->options->checkpoint)
        return TACTUS_OK;
    return checkpoints_save(&run->checkpoints, &run->recorder, solve_seconds(run), error);
}

/* Integrates until the run ends or an observer stops it. */
static tactus_status proceed(Run *run, tactus_error *error) {
    const double start = wall_seconds();
    const tactus_status status = tactus_integrator_run(run->job.integrator, error);
    run->seconds += wall_seconds() - start;
    return status;
}

static tactus_status reset(Run *run, tactus_error *error) {
    const double start = wall_seconds();
    const tactus_status status = tactus_integrator_reset(run->job.integrator, NULL, NULL, error);
    run->seconds = wall_seconds() - start;
    return status;
}

/* A failure to write is left for the recorder to tell. */
static tactus_status integrate(Run *run, tactus_error *error) {
    if (run->options->resume)
        TRY(recorder_catch_up(&run->recorder, error));
    TRY(save(run, error));
    for (;;) {
        TRY(proceed(run, error));
        if (run->options->checkpoint) /* no row before a checkpoint may wait in a buffer */
            sink_flush(run->recorder.results.sink);
        if (!recorder_is_sound(&run->recorder))
            return TACTUS_OK;
        TRY(save(run, error));
        if (tactus_integrator_outcome(run->job.integrator) != TACTUS_STOPPED_BY_OBSERVER)
            return TACTUS_OK;
        if (checkpoints_signal())
            return FAIL(error, TACTUS_FAILED,
                        "interrupted by %s at t = %.10g; the run is saved, and the same command "
                        "with --resume %s goes on from there",
                        checkpoints_signal(), tactus_integrator_time(run->job.integrator),
                        run->options->checkpoint);
    }
}

static tactus_status write_results(Run *run, double seconds, const char *failure,
                                   tactus_error *error) {
    TRY(recorder_finish(&run->recorder, seconds, failure, error));
    char name[NAME_MAX];
    if (run->options->plot)
        TRY(history_draw(&run->history, path_stem(run->options->file, name), run->options->plot,
                         error));
    return progress_summarize(run->job.integrator, seconds, error);
}

static tactus_status solve(Run *run, tactus_error *error) {
    const double least = time_bare_solves(run->job.integrator, run->options->repeat - 1);
    if (!run->options->resume)
        TRY(reset(run, error));
    TRY(attach_observers(run, error));
    const tactus_status status = integrate(run, error);
    progress_clear(&run->progress);
    if (status == TACTUS_BAD_INPUT && tactus_integrator_statistics(run->job.integrator)->steps == 0)
        return status;
    tactus_error late;
    const tactus_status written =
        write_results(run, fmin(least, solve_seconds(run)), status ? error->message : NULL, &late);
    if (written == TACTUS_OK)
        return status;
    if (status != TACTUS_OK)
        report_lines("error", error->message);
    *error = late;
    return written;
}

tactus_status perform_run(const Options *options, Sink *out, tactus_error *error) {
    Run run = {.options = options};
    tactus_status status = prepare(&run, out, error);
    if (status == TACTUS_OK)
        status = solve(&run, error);
    release(&run);
    return status;
}

tactus_status perform_check(const Options *options, Sink *out, tactus_error *error) {
    Options harmless = *options;
    harmless.checkpoint = NULL;
    Run run = {.options = &harmless};
    char *tree;
    tactus_status status = prepare(&run, out, error);
    if (status == TACTUS_OK)
        status = tactus_settings_print(run.job.settings, &tree, error);
    if (status == TACTUS_OK) {
        out->path = NULL; /* --output is where the run would write */
        sink_document(out, tree);
    }
    release(&run);
    return status;
}

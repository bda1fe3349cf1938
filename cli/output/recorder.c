#include "cli/output/recorder.h"

#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/paths.h"
#include "cli/report.h"

static const OutputFormat *const formats[] = {&csv_output, &json_output, &npy_output, &vtk_output,
                                              NULL};

/* So that the rows of a slow run can be watched. */
static const double flush_interval = 0.25;

static tactus_status choose_format(const Options *options, const OutputFormat **format,
                                   tactus_error *error) {
    const char *name = options->format   ? options->format
                       : options->output ? path_extension(options->output)
                                         : "";
    *format = &csv_output;
    for (int i = 0; formats[i]; i++)
        if (strcasecmp(name, formats[i]->name) == 0) {
            *format = formats[i];
            return TACTUS_OK;
        }
    if (options->format)
        return REFUSE(error, "--format takes csv, json, npy or pvd, not '%s'", name);
    return TACTUS_OK;
}

tactus_status recorder_prepare(Recorder *recorder, const Job *job, const Options *options,
                               Sink *sink, tactus_error *error) {
    *recorder =
        (Recorder){.results = {.model = job->model, .integrator = job->integrator, .sink = sink}};
    Results *results = &recorder->results;
    results->column_count = tactus_integrator_columns(job->integrator, &results->states);
    if (tactus_integrator_sensitivity(job->integrator, 0))
        results->parameter_count = sensitivity_name_count(job->integrator);
    results->width = (size_t)results->column_count * (1 + results->parameter_count);

    TRY(choose_format(options, &recorder->format, error));
    if (recorder->format->check)
        TRY(recorder->format->check(results, error));
    if (results->states || options->resume) {
        recorder->row = calloc(results->width + 1, sizeof(double));
        if (!recorder->row)
            return NO_MEMORY(error);
    }
    if (recorder->format->needs_journal || options->checkpoint ||
        (options->resume && recorder_repeats_rows(recorder))) {
        results->journal = journal_create(results->width, options->checkpoint);
        if (!results->journal)
            return NO_MEMORY(error);
    }
    return TACTUS_OK;
}

void recorder_release(Recorder *recorder) {
    journal_destroy(recorder->results.journal);
    free(recorder->row);
}

bool recorder_is_sound(const Recorder *recorder) {
    tactus_error ignored;
    const Results *results = &recorder->results;
    return !recorder->status && !results->sink->failure &&
           !(results->journal && journal_status(results->journal, &ignored));
}

static void begin(Recorder *recorder) {
    if (!recorder->begun && recorder->format->begin)
        recorder->format->begin(&recorder->results);
    recorder->begun = true;
}

static void write_row(Recorder *recorder, double t, const double *values) {
    begin(recorder);
    if (recorder->format->row && !recorder->status)
        recorder->status = recorder->format->row(&recorder->results, t, values, &recorder->error);
    recorder->results.row_count++;
}

static const double *pick_columns(Recorder *recorder, const double *x) {
    const Results *results = &recorder->results;
    if (!results->states)
        return x;
    double *next = recorder->row;
    for (int p = 0; p <= results->parameter_count; p++, x += tactus_model_size(results->model))
        for (int i = 0; i < results->column_count; i++)
            *next++ = x[results->states[i]];
    return recorder->row;
}

static tactus_reply on_output(tactus_integrator *integrator, double t, const double *x,
                              void *data) {
    Recorder *recorder = data;
    const double start = wall_seconds();
    const double *values = pick_columns(recorder, x);
    if (recorder->results.journal)
        journal_add_row(recorder->results.journal, t, values);
    write_row(recorder, t, values);
    if (start > recorder->last_flush + flush_interval &&
        tactus_integrator_statistics(integrator)->steps > 0) {
        sink_flush(recorder->results.sink);
        recorder->last_flush = start;
    }
    recorder->seconds += wall_seconds() - start;
    return recorder_is_sound(recorder) ? TACTUS_CONTINUE : TACTUS_STOP;
}

static tactus_reply on_event(tactus_integrator *integrator, const char *name, double t,
                             void *data) {
    (void)integrator;
    const Recorder *recorder = data;
    if (recorder->results.journal)
        journal_add_event(recorder->results.journal, t, name);
    return recorder_is_sound(recorder) ? TACTUS_CONTINUE : TACTUS_STOP;
}

tactus_status recorder_attach(Recorder *recorder, tactus_error *error) {
    const tactus_observer observer = {
        .size = sizeof observer, .event = on_event, .output = on_output};
    recorder->last_flush = wall_seconds();
    return tactus_integrator_observe(recorder->results.integrator, &observer, recorder, error);
}

bool recorder_repeats_rows(const Recorder *recorder) {
    return recorder->results.sink->path || recorder->format->needs_journal;
}

static bool output_is_appended(void) {
    struct stat file;
    return fstat(STDOUT_FILENO, &file) == 0 && S_ISREG(file.st_mode) && file.st_size > 0;
}

tactus_status recorder_catch_up(Recorder *recorder, tactus_error *error) {
    Journal *journal = recorder->results.journal;
    if (!recorder_repeats_rows(recorder)) {
        recorder->begun = output_is_appended(); /* then it has its header */
        return TACTUS_OK;
    }
    double t;
    const char *event;
    journal_rewind(journal);
    while (recorder_is_sound(recorder) && journal_next(journal, &t, &event)) {
        if (event)
            continue;
        for (size_t i = 0; recorder->format->row && i < recorder->results.width; i++)
            recorder->row[i] = journal_value(journal, i);
        write_row(recorder, t, recorder->row);
    }
    return journal_status(journal, error);
}

static tactus_status write_ending(Recorder *recorder, tactus_error *error) {
    const Results *results = &recorder->results;
    if (recorder->status)
        return FAIL(error, recorder->status, "%s", recorder->error.message);
    if (results->journal)
        TRY(journal_status(results->journal, error));
    begin(recorder);
    if (recorder->format->finish)
        TRY(recorder->format->finish(results, error));
    return results->journal ? journal_status(results->journal, error) : TACTUS_OK;
}

tactus_status recorder_finish(Recorder *recorder, double solve_seconds, const char *failure,
                              tactus_error *error) {
    recorder->results.solve_seconds = solve_seconds;
    recorder->results.failure = failure;
    const tactus_status status = write_ending(recorder, error);
    TRY(sink_close(recorder->results.sink, error));
    return status;
}

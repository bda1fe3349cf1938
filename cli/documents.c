/* The commands that print a text of the library's: `schema`, `import` and `export`. */
#include "cli/commands.h"
#include "cli/job.h"
#include "cli/report.h"

tactus_status perform_schema(const Options *options, Sink *out, tactus_error *error) {
    Job job = {0};
    char *text;
    tactus_status status = job_read(&job, options->file, error);
    if (status == TACTUS_OK)
        status = tactus_settings_schema(
            job.settings, options->markdown ? TACTUS_MARKDOWN : TACTUS_JSON_SCHEMA, &text, error);
    if (status == TACTUS_OK)
        sink_document(out, text);
    job_release(&job);
    return status;
}

tactus_status perform_import(const Options *options, Sink *out, tactus_error *error) {
    char *run_file, *left_out;
    TRY(tactus_import_deck(options->file, &run_file, &left_out, error));
    sink_document(out, run_file);
    report_lines("left out", left_out);
    tactus_text_free(left_out);
    return TACTUS_OK;
}

tactus_status perform_export(const Options *options, Sink *out, tactus_error *error) {
    Job job = {0};
    char *source;
    tactus_status status = job_read(&job, options->file, error);
    if (status == TACTUS_OK)
        status = job_edit(job.settings, options, error);
    if (status == TACTUS_OK)
        status = tactus_model_export(job.settings, &source, error);
    if (status == TACTUS_OK)
        sink_document(out, source);
    job_release(&job);
    return status;
}

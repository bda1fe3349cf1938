/* Comma-separated values (RFC 4180, with Unix line ends), written as the run goes. */
#include "cli/output/escape.h"
#include "cli/output/format.h"

static void begin(const Results *results) {
    Sink *sink = results->sink;
    sink_character(sink, 't');
    for (int p = -1; p < results->parameter_count; p++) {
        const char *parameter =
            p < 0 ? NULL : tactus_integrator_sensitivity_name(results->integrator, p);
        for (int i = 0; i < results->column_count; i++) {
            char spare[TACTUS_NAME_SIZE];
            const char *name = column_name(results, i, spare);
            sink_character(sink, ',');
            sink_csv_field(sink, parameter ? (const char *[]){"d", name, "/d", parameter, NULL}
                                           : (const char *[]){name, NULL});
        }
    }
    sink_character(sink, '\n');
}

static tactus_status row(const Results *results, double t, const double *values,
                         tactus_error *error) {
    (void)error;
    sink_number(results->sink, t);
    for (size_t i = 0; i < results->width; i++) {
        sink_character(results->sink, ',');
        sink_number(results->sink, values[i]);
    }
    sink_character(results->sink, '\n');
    return TACTUS_OK;
}

const OutputFormat csv_output = {.name = "csv", .begin = begin, .row = row};

/* The role of an output format. */
#ifndef CLI_OUTPUT_FORMAT_H
#define CLI_OUTPUT_FORMAT_H

#include <tactus/integrator.h>

#include "cli/output/journal.h"
#include "cli/output/sink.h"

#define BIG_ENDIAN_HOST (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* What a format writes from, and to. */
typedef struct Results {
    const tactus_model *model;
    tactus_integrator *integrator;
    /* A row is the columns, followed by their derivatives by each parameter in turn. */
    int column_count, parameter_count;
    const int *states; /* of the columns; NULL if they are all states */
    size_t width;

    Sink *sink;
    Journal *journal; /* all rows and events so far, if the format asks for them */
    int64_t row_count;
    double solve_seconds;
    const char *failure; /* the message of a run that failed, or NULL */
} Results;

static inline const char *column_name(const Results *results, int column,
                                      char spare[TACTUS_NAME_SIZE]) {
    return tactus_model_state_name(results->model,
                                   results->states ? results->states[column] : column, spare);
}

/* Any function may be NULL. */
typedef struct OutputFormat {
    const char *name; /* and the extension of its files */
    bool needs_journal;
    /* Refuses results that it cannot hold. */
    tactus_status (*check)(const Results *results, tactus_error *error);
    /* Called before the first row. */
    void (*begin)(const Results *results);
    /* Writes the row with the index `row_count`. */
    tactus_status (*row)(const Results *results, double t, const double *values,
                         tactus_error *error);
    /* Called after the run, even a failed one. */
    tactus_status (*finish)(const Results *results, tactus_error *error);
} OutputFormat;

extern const OutputFormat csv_output, json_output, npy_output, vtk_output;

#endif

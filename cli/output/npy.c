/* NumPy's .npy, version 1.0: the table of the CSV as one array of doubles, without the names.
 * Its header counts the rows, so it is written at the end. */
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/output/format.h"
#include "cli/report.h"

static tactus_status check(const Results *results, tactus_error *error) {
    if (!results->sink->path && isatty(STDOUT_FILENO))
        return REFUSE(error, "npy is a binary format; give --output FILE.npy");
    return TACTUS_OK;
}

/* Ten fixed bytes and a padded text, 128 bytes in all. */
static void write_header(const Results *results) {
    enum { TEXT_SIZE = 118 };
    char text[TEXT_SIZE];
    snprintf(text, sizeof text,
             "{'descr': '%cf8', 'fortran_order': False, 'shape': (%" PRId64 ", %zu), }",
             BIG_ENDIAN_HOST ? '>' : '<', results->row_count, 1 + results->width);
    sink_text(results->sink, "\x93NUMPY");
    sink_bytes(results->sink, (const char[]){1, 0, TEXT_SIZE, 0}, 4);
    sink_print(results->sink, "%-*s\n", TEXT_SIZE - 1, text);
}

static tactus_status finish(const Results *results, tactus_error *error) {
    (void)error;
    double t;
    const char *event;
    write_header(results);
    journal_rewind(results->journal);
    while (journal_next(results->journal, &t, &event)) {
        if (event)
            continue;
        sink_bytes(results->sink, &t, sizeof t);
        for (size_t i = 0; i < results->width; i++)
            sink_bytes(results->sink, &(double){journal_value(results->journal, i)}, sizeof t);
    }
    return TACTUS_OK;
}

const OutputFormat npy_output = {
    .name = "npy", .needs_journal = true, .check = check, .finish = finish};

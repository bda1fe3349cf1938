/* One JSON object, written at the end: each of its arrays takes one pass over the journal. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "cli/job.h"
#include "cli/output/escape.h"
#include "cli/output/format.h"
#include "cli/report.h"

static void write_number(Sink *sink, double value) {
    if (isfinite(value))
        sink_number(sink, value);
    else
        sink_text(sink, "null");
}

static void separate(Sink *sink, int64_t index) {
    if (index > 0)
        sink_bytes(sink, ", ", 2);
}

static void write_key(Sink *sink, int index, const char *name) {
    separate(sink, index);
    sink_json_string(sink, name);
    sink_text(sink, ": ");
}

static void write_vector(Sink *sink, const double *values, int count) {
    sink_character(sink, '[');
    for (int i = 0; i < count; i++) {
        separate(sink, i);
        write_number(sink, values[i]);
    }
    sink_character(sink, ']');
}

static void write_status(const Results *results) {
    static const char *const endings[TACTUS_ENDED_BY_FAILURE + 1] = {
        [TACTUS_REACHED_FINAL_TIME] = "final time",
        [TACTUS_REACHED_STEADY_STATE] = "steady state",
        [TACTUS_ENDED_BY_EVENT] = "event"};
    const char *ending = endings[tactus_integrator_outcome(results->integrator)];
    sink_print(results->sink, "{\n  \"status\": \"%s\"", results->failure ? "failed" : "ok");
    if (results->failure) {
        sink_text(results->sink, ",\n  \"message\": ");
        sink_json_string(results->sink, results->failure);
    } else if (ending)
        sink_print(results->sink, ",\n  \"ended_by\": \"%s\"", ending);
}

static void write_names(const Results *results) {
    sink_text(results->sink, ",\n  \"names\": [");
    for (int i = 0; i < results->column_count; i++) {
        char spare[TACTUS_NAME_SIZE];
        separate(results->sink, i);
        sink_json_string(results->sink, column_name(results, i, spare));
    }
    sink_character(results->sink, ']');
}

static void write_times(const Results *results) {
    double t;
    const char *event;
    sink_text(results->sink, ",\n  \"t\": [");
    journal_rewind(results->journal);
    for (int64_t index = 0; journal_next(results->journal, &t, &event);) {
        if (event)
            continue;
        separate(results->sink, index++);
        write_number(results->sink, t);
    }
    sink_character(results->sink, ']');
}

/* Part 0 of the rows is the states, and part 1 + p their derivatives by parameter p. */
static void write_rows(const Results *results, size_t part) {
    Sink *sink = results->sink;
    double t;
    const char *event;
    sink_character(sink, '[');
    journal_rewind(results->journal);
    for (int64_t index = 0; !sink->failure && journal_next(results->journal, &t, &event);) {
        if (event)
            continue;
        sink_text(sink, index++ ? ",\n    [" : "\n    [");
        for (int i = 0; i < results->column_count; i++) {
            separate(sink, i);
            write_number(sink, journal_value(results->journal, part * results->column_count + i));
        }
        sink_character(sink, ']');
    }
    sink_text(sink, "\n  ]");
}

static tactus_status write_final(const Results *results, tactus_error *error) {
    Sink *sink = results->sink;
    const int size = tactus_model_size(results->model);
    sink_text(sink, ",\n  \"final\": {\"t\": ");
    write_number(sink, tactus_integrator_time(results->integrator));
    sink_text(sink, ", \"x\": ");
    write_vector(sink, tactus_integrator_state(results->integrator), size);
    if (tactus_integrator_global_error(results->integrator, NULL, NULL, NULL) == TACTUS_OK) {
        double *estimate = calloc(size, sizeof *estimate);
        if (!estimate)
            return NO_MEMORY(error);
        tactus_integrator_global_error(results->integrator, estimate, NULL, NULL);
        sink_text(sink, ", \"global_error\": ");
        write_vector(sink, estimate, size);
        free(estimate);
    }
    sink_character(sink, '}');
    return TACTUS_OK;
}

static void write_events(const Results *results) {
    Sink *sink = results->sink;
    double t;
    const char *event;
    int64_t count = 0;
    sink_text(sink, ",\n  \"events\": [");
    journal_rewind(results->journal);
    while (journal_next(results->journal, &t, &event)) {
        if (!event)
            continue;
        sink_text(sink, count++ ? ",\n    {\"name\": " : "\n    {\"name\": ");
        sink_json_string(sink, event);
        sink_text(sink, ", \"t\": ");
        write_number(sink, t);
        sink_character(sink, '}');
    }
    sink_text(sink, count ? "\n  ]" : "]");
}

static void write_sensitivities(const Results *results) {
    Sink *sink = results->sink;
    sink_text(sink, ",\n  \"sensitivities\": {");
    for (int p = 0; p < results->parameter_count; p++) {
        write_key(sink, p, tactus_integrator_sensitivity_name(results->integrator, p));
        write_vector(sink, tactus_integrator_sensitivity(results->integrator, p),
                     tactus_model_size(results->model));
    }
    sink_text(sink, "},\n  \"dx_dp\": {");
    for (int p = 0; p < results->parameter_count; p++) {
        write_key(sink, p, tactus_integrator_sensitivity_name(results->integrator, p));
        write_rows(results, 1 + p);
    }
    sink_character(sink, '}');
}

static tactus_status write_objective(const Results *results, tactus_error *error) {
    Sink *sink = results->sink;
    Objective objective;
    TRY(objective_read(results->integrator, &objective, error));
    if (!objective.gradient)
        return TACTUS_OK;
    sink_text(sink, ",\n  \"objective\": {\"value\": ");
    write_number(sink, objective.value);
    sink_text(sink, ", \"gradient\": {");
    for (int p = 0; p < objective.count; p++) {
        write_key(sink, p, tactus_integrator_sensitivity_name(results->integrator, p));
        write_number(sink, objective.gradient[p]);
    }
    sink_text(sink, "}}");
    free(objective.gradient);
    return TACTUS_OK;
}

static void write_statistics(const Results *results) {
    Sink *sink = results->sink;
    const tactus_statistics *work = tactus_integrator_statistics(results->integrator);
    sink_text(sink, ",\n  \"statistics\": {\n");
#define WRITE_COUNT(name) sink_print(sink, "    \"" #name "\": %" PRId64 ",\n", work->name)
    WRITE_COUNT(steps);
    WRITE_COUNT(rejected_steps);
    WRITE_COUNT(evaluations);
    WRITE_COUNT(jacobians);
    WRITE_COUNT(factorizations);
    WRITE_COUNT(newton_iterations);
    WRITE_COUNT(linear_iterations);
    WRITE_COUNT(reductions);
    WRITE_COUNT(events);
    WRITE_COUNT(method_switches);
    sink_text(sink, "    \"methods\": {");
    int64_t steps;
    const char *name;
    for (int i = 0, listed = 0; (name = tactus_integrator_method(results->integrator, i, &steps));
         i++) {
        if (steps == 0)
            continue;
        write_key(sink, listed++, name);
        sink_print(sink, "%" PRId64, steps);
    }
    sink_print(sink, "},\n    \"solve_seconds\": %.6g\n  }", results->solve_seconds);
}

static tactus_status finish(const Results *results, tactus_error *error) {
    write_status(results);
    write_names(results);
    write_times(results);
    sink_text(results->sink, ",\n  \"x\": ");
    write_rows(results, 0);
    TRY(write_final(results, error));
    write_events(results);
    if (results->parameter_count > 0)
        write_sensitivities(results);
    if (!results->failure)
        TRY(write_objective(results, error));
    write_statistics(results);
    sink_text(results->sink, "\n}\n");
    return TACTUS_OK;
}

const OutputFormat json_output = {.name = "json", .needs_journal = true, .finish = finish};

#include "cli/plot/history.h"

#include <stdlib.h>
#include <string.h>

#include "cli/report.h"

/* A step is sampled so that the elapsed time grows by this share at most between samples. That
 * suits a linear and a logarithmic axis alike, and costs nothing once the steps are many. */
static const double sample_share = 1.0 / 256;

static double elapsed_at(const History *history, double t) {
    return history->direction * (t - history->origin);
}

static double column_value(const History *history, const double *x, int column) {
    const int *states = history->results->states;
    return x[states ? states[column] : column];
}

static int kind_index(Kinds *kinds, const char *name) {
    for (int i = 0; i < kinds->count; i++)
        if (strcmp(kinds->names[i], name) == 0)
            return i;
    if (kinds->count < MOST_KINDS)
        kinds->names[kinds->count++] = name;
    else
        kinds->names[MOST_KINDS - 1] = "others";
    return kinds->count - 1;
}

/* Gives the state at a share of the step in history->x. */
static bool sample(History *history, const tactus_step *step, double share) {
    tactus_integrator *integrator = history->results->integrator;
    const double end = tactus_integrator_time(integrator), t = step->t + share * (end - step->t);
    return tactus_integrator_advance(integrator, history->direction * (t - end) < 0 ? t : end,
                                     history->x, NULL) == TACTUS_OK;
}

static void add_curves(History *history, double elapsed, const double *x) {
    for (int i = 0; i < history->curve_count; i++)
        trace_add(&history->traces[FIRST_CURVE + i], elapsed, column_value(history, x, i));
}

static void add_sample(History *history, const tactus_step *step, double share, double from,
                       double to) {
    if (sample(history, step, share))
        add_curves(history, from + share * (to - from), history->x);
}

static void sample_curves(History *history, const tactus_step *step, double from, double to) {
    const int count = (int)ceil((to - from) / (to * sample_share));
    if (history->may_jump)
        add_sample(history, step, 0, from, to);
    /* A logarithmic axis spreads the start of the first step over decades. */
    for (int k = from == 0 ? 24 : 0; k > 0; k--)
        add_sample(history, step, exp2(-k / 4.0) / count, from, to);
    for (int i = 1; i < count; i++)
        add_sample(history, step, (double)i / count, from, to);
    history->may_jump = false;
    add_curves(history, to, tactus_integrator_state(history->results->integrator));
}

static void sample_fields(History *history, const tactus_step *step, double from, double to) {
    Fields *fields = &history->fields;
    if (fields->spacing == 0) {
        double initial_time, final_time;
        tactus_integrator_interval(history->results->integrator, &initial_time, &final_time);
        fields_start(fields, elapsed_at(history, final_time), to - from);
    }
    while (fields->spacing > 0 && fields_next(fields) <= to * (1 + 1e-12) &&
           sample(history, step, (fields_next(fields) - from) / (to - from)))
        fields_add(fields, history->x);
}

static void add_error(History *history) {
    tactus_integrator *integrator = history->results->integrator;
    if (tactus_integrator_exact_solution(integrator, tactus_integrator_time(integrator),
                                         history->exact, NULL) != TACTUS_OK)
        return;
    const double *x = tactus_integrator_state(integrator);
    double worst = 0;
    for (int i = 0; i < history->results->column_count; i++)
        worst = fmax(worst,
                     fabs(column_value(history, x, i) - column_value(history, history->exact, i)));
    if (worst > 0)
        trace_add(&history->traces[ERRORS], history->elapsed, worst);
}

static tactus_reply on_accepted(tactus_integrator *integrator, const tactus_step *step,
                                void *data) {
    History *history = data;
    const double start = wall_seconds();
    const double from = history->elapsed;
    const double to = elapsed_at(history, tactus_integrator_time(integrator));
    if (!(to > from))
        return TACTUS_CONTINUE;
    history->elapsed = to;
    if (history->curve_count > 0)
        sample_curves(history, step, from, to);
    else
        sample_fields(history, step, from, to);
    const int method = kind_index(&history->methods, step->method);
    trace_add(&history->traces[STEP_SIZES], to, fabs(step->h));
    trace_add(&history->traces[FIRST_METHOD + method], to, fabs(step->h));
    trace_add(&history->traces[ORDERS], from, step->order);
    trace_add(&history->traces[ORDERS], to, step->order);
    if (history->exact)
        add_error(history);
    history->seconds += wall_seconds() - start;
    return TACTUS_CONTINUE;
}

static tactus_reply on_rejected(tactus_integrator *integrator, const tactus_step *step,
                                void *data) {
    (void)integrator;
    History *history = data;
    trace_add(&history->traces[REJECTIONS], history->elapsed, fabs(step->h));
    return TACTUS_CONTINUE;
}

static tactus_reply on_event(tactus_integrator *integrator, const char *name, double t,
                             void *data) {
    (void)integrator;
    History *history = data;
    history->may_jump = true;
    trace_add(&history->traces[FIRST_EVENT + kind_index(&history->events, name)],
              elapsed_at(history, t), 0);
    return TACTUS_CONTINUE;
}

/* The first state, once it is consistent; a resumed run is past that. */
static tactus_reply on_start(tactus_integrator *integrator, void *data) {
    History *history = data;
    if (history->elapsed > 0)
        return TACTUS_CONTINUE;
    const double *x = tactus_integrator_state(integrator);
    for (int i = 0; i < history->curve_count; i++)
        history->traces[FIRST_CURVE + i].count = 0;
    add_curves(history, 0, x);
    if (history->curve_count == 0) {
        history->fields.slices = 0;
        fields_add(&history->fields, x);
    }
    return TACTUS_CONTINUE;
}

static tactus_status allocate(History *history, tactus_error *error) {
    const Results *results = history->results;
    const int size = tactus_model_size(results->model);
    history->x = calloc(2 * (size_t)size, sizeof(double));
    if (!history->x)
        return NO_MEMORY(error);
    if (tactus_integrator_exact_solution(results->integrator, history->origin, history->x + size,
                                         NULL) == TACTUS_OK)
        history->exact = history->x + size;
    const bool on_grid = !results->states && tactus_model_grid(results->model);
    if (results->column_count > (on_grid ? SERIES_PENS : MOST_CURVES))
        return fields_create(&history->fields, results->model, results->column_count,
                             results->states, error);
    history->curve_count = results->column_count;
    return TACTUS_OK;
}

tactus_status history_attach(History *history, const Results *results, tactus_error *error) {
    double initial_time, final_time;
    tactus_integrator_interval(results->integrator, &initial_time, &final_time);
    history->results = results;
    history->origin = tactus_integrator_time(results->integrator);
    history->direction = final_time < initial_time ? -1 : 1;
    TRY(allocate(history, error));
    on_start(results->integrator, history);
    const tactus_observer observer = {.size = sizeof observer,
                                      .start = on_start,
                                      .accepted_step = on_accepted,
                                      .rejected_step = on_rejected,
                                      .event = on_event};
    return tactus_integrator_observe(results->integrator, &observer, history, error);
}

void history_release(History *history) {
    for (int i = 0; i < TRACE_COUNT; i++)
        trace_release(&history->traces[i]);
    fields_release(&history->fields);
    free(history->x);
}

/* `tactus converge`: the error at the final time as the step is halved, and the order it shows. */
#include <float.h>
#include <inttypes.h>
#include <stdio.h>

#include "cli/commands.h"
#include "cli/paths.h"
#include "cli/plot/figure.h"
#include "cli/report.h"
#include "cli/study/trial.h"

enum { DEFAULT_LEVELS = 6, MOST_LEVELS = 24, DEFAULT_STEPS = 10, MOST_DOUBLINGS = 14 };

typedef struct Level {
    double h, error; /* the error is NAN if the run failed */
    int64_t steps, evaluations;
    bool is_noise; /* the error is near round-off, or near that of the reference */
} Level;

typedef struct Convergence {
    Options edits; /* of the next level */
    Job job, unedited;
    Reference reference;
    double span, size; /* of the interval, and of the largest final state */
    Level levels[MOST_LEVELS];
    int count;
    tactus_error failure; /* of the last run that failed */
} Convergence;

static void judge(const Convergence *study, const tactus_integrator *integrator, Level *level) {
    const tactus_statistics *work = tactus_integrator_statistics(integrator);
    const double round_off = 4 * DBL_EPSILON * study->size * sqrt((double)work->steps);
    level->steps = work->steps;
    level->evaluations = work->evaluations;
    level->error = reference_error(&study->reference, tactus_integrator_state(integrator));
    level->is_noise = level->error <= 3 * fmax(round_off, study->reference.uncertainty);
}

/* Runs the next level, and halves the step. A failed integration is a result like any other. */
static tactus_status run_level(Convergence *study, Level *level, tactus_error *error) {
    Options *edits = &study->edits;
    *level = (Level){.h = edits->steps ? study->span / edits->steps : edits->dt, .error = NAN};
    Trial trial = {0};
    const tactus_status status =
        trial_build(&trial, study->job.model, study->unedited.settings, edits, error);
    if (status == TACTUS_OK && trial_solve(&trial, INFINITY, &study->failure) == TACTUS_OK)
        judge(study, trial.integrator, level);
    trial_release(&trial);
    edits->steps = edits->steps > INT_MAX / 2 ? INT_MAX : 2 * edits->steps;
    edits->dt /= 2;
    return status;
}

/* Where the user names no step, those too coarse to give any correct digit are passed over. */
static tactus_status run_levels(Convergence *study, bool may_skip, tactus_error *error) {
    for (int i = 0; i <= (may_skip ? MOST_DOUBLINGS : 0); i++) {
        study->failure.message[0] = '\0';
        TRY(run_level(study, &study->levels[0], error));
        if (study->levels[0].error <= (study->size > 0 ? study->size : 1))
            break;
    }
    for (int i = 1; i < study->count; i++)
        TRY(run_level(study, &study->levels[i], error));
    return TACTUS_OK;
}

/* From the level before this one; NAN where either gives no clean error. */
static double order_at(const Convergence *study, int index) {
    const Level *level = &study->levels[index];
    if (index == 0 || level->is_noise || level[-1].is_noise)
        return NAN;
    return log(level[-1].error / level->error) / log(level[-1].h / level->h);
}

/* The finest level that shows an order; 0 if none does. */
static int last_clean_level(const Convergence *study) {
    int index = study->count - 1;
    while (index > 0 && !isfinite(order_at(study, index)))
        index--;
    return index;
}

static const char *method_name(const Convergence *study) {
    return study->edits.method ? study->edits.method
                               : tactus_integrator_method(study->job.integrator, 0, NULL);
}

static void print_table(const Convergence *study, Sink *out) {
    sink_print(out, "%s: the largest error at the final time, against %s\n\n", method_name(study),
               study->reference.source);
    sink_print(out, "%10s %12s %12s %11s %7s\n", "steps", "step size", "evaluations", "error",
               "order");
    for (int i = 0; i < study->count; i++) {
        const Level *level = &study->levels[i];
        if (isnan(level->error)) {
            sink_print(out, "%10s %12.5g %12s %11s\n", "-", level->h, "-", "failed");
            continue;
        }
        sink_print(out, "%10" PRId64 " %12.5g %12" PRId64 " %11.3e", level->steps, level->h,
                   level->evaluations, level->error);
        if (isfinite(order_at(study, i)))
            sink_print(out, " %7.2f", order_at(study, i));
        sink_text(out, level->is_noise ? "   too small to measure\n" : "\n");
    }
    const int clean = last_clean_level(study);
    if (clean > 0)
        sink_print(out, "\nobserved order: %.2f\n", order_at(study, clean));
    else
        sink_text(out, "\nobserved order: unknown; that takes two measurable errors in a row, so "
                       "try other --steps\n");
}

static tactus_status draw(const Convergence *study, tactus_error *error) {
    enum { WIDTH = 420, HEIGHT = 320 };
    Point points[MOST_LEVELS];
    int count = 0;
    Range sizes = NO_RANGE, errors = NO_RANGE;
    for (const Level *level = study->levels; level < study->levels + study->count; level++)
        if (level->error > 0 && isfinite(level->error)) {
            points[count++] = (Point){level->h, level->error};
            range_include(&sizes, level->h);
            range_include(&errors, level->error);
        }
    Sink svg = {.path = study->edits.plot};
    Panel panel = {&svg,
                   FIGURE_LEFT,
                   FIGURE_TOP,
                   WIDTH,
                   HEIGHT,
                   .x = axis_around(sizes, true, "step size"),
                   .y = axis_around(errors, true, "error at the final time")};
    Pen measured = series_pen(0);
    measured.mark = CIRCLE;
    const Pen guide = {.color = "#444", .width = 1, .dashed = true};
    const int clean = last_clean_level(study);
    const double slope = round(order_at(study, clean));
    char text[NAME_MAX];
    figure_begin(&svg, FIGURE_LEFT + WIDTH + LEGEND_WIDTH, FIGURE_TOP + HEIGHT + FIGURE_BOTTOM,
                 path_stem(study->edits.file, text));
    panel_begin(&panel);
    panel_curve(&panel, points, count, measured);
    Point line[] = {{sizes.low, 0}, {sizes.high, 0}};
    for (int i = 0; i < 2; i++) /* a little below the measured line */
        line[i].y =
            study->levels[clean].error * pow(line[i].x / study->levels[clean].h / 1.3, slope);
    if (slope > 0)
        panel_curve(&panel, line, 2, guide);
    panel_end(&panel);
    panel_legend(&panel, measured, method_name(study));
    snprintf(text, sizeof text, "slope %g", slope);
    if (slope > 0)
        panel_legend(&panel, guide, text);
    return figure_end(&svg, error);
}

static tactus_status conduct(Convergence *study, Sink *out, tactus_error *error) {
    const bool names_step = study->edits.steps || study->edits.dt > 0;
    if (!names_step)
        study->edits.steps = DEFAULT_STEPS;
    if (study->count < 2 || study->count > MOST_LEVELS)
        return REFUSE(error, "--levels must be from 2 to %d, not %d", MOST_LEVELS, study->count);
    TRY(job_build(&study->job, &study->edits, error));
    report_lines("warning", tactus_integrator_warnings(study->job.integrator));
    TRY(job_read(&study->unedited, study->edits.file, error));
    double initial_time, final_time;
    tactus_integrator_interval(study->job.integrator, &initial_time, &final_time);
    study->span = fabs(final_time - initial_time);
    TRY(reference_find(&study->reference, &study->job, NAN, error));
    for (int i = 0; i < study->reference.size; i++)
        study->size = fmax(study->size, fabs(study->reference.x[i]));
    TRY(run_levels(study, !names_step, error));
    print_table(study, out);
    sink_flush(out);
    if (study->edits.plot)
        TRY(draw(study, error));
    if (isnan(study->levels[study->count - 1].error))
        return FAIL(error, TACTUS_FAILED, "even the finest step failed: %s",
                    study->failure.message);
    report_lines("a coarse step failed", study->failure.message);
    return TACTUS_OK;
}

tactus_status perform_converge(const Options *options, Sink *out, tactus_error *error) {
    Convergence study = {.edits = *options,
                         .count = options->levels ? options->levels : DEFAULT_LEVELS};
    const tactus_status status = conduct(&study, out, error);
    reference_release(&study.reference);
    job_release(&study.unedited);
    job_release(&study.job);
    return status;
}

/* `tactus compare`: work against precision for the adaptive methods that take the model.
 *
 * Each method is run at ever smaller tolerances. A solve that takes many times as long as the best
 * method so far needs for the target error is given up, and so are that method's finer ones. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/paths.h"
#include "cli/plot/figure.h"
#include "cli/report.h"
#include "cli/study/trial.h"

enum { LOOSEST_DIGITS = 2, FINEST_DIGITS = 13, MOST_SOLVES = FINEST_DIGITS - LOOSEST_DIGITS + 1 };
enum { MOST_REPEATS = 5, LISTED = 15, DRAWN = 6 };

static const double default_target = 1e-6, default_floor = 1e-3;
static const double patience = 10;        /* times the best time */
static const double least_limit = 2e-3;   /* seconds; also how long short solves are repeated */
static const double first_limit = 10;     /* seconds, until some method has reached the target */
static const double beyond_target = 1e-3; /* the curves go on to this share of the target error */

typedef struct Solve {
    double rtol, error, seconds;
    tactus_statistics work;
} Solve;

typedef struct Entry {
    tactus_method method;
    Solve solves[MOST_SOLVES];
    int count;
    Solve best; /* the fastest within the target; infinitely slow if there is none */
} Entry;

typedef struct Comparison {
    const Options *options;
    double target, floor, fastest;
    Job job;
    Reference reference;
    Entry *entries;
    int count;
    tactus_error refusal; /* of the last method that was left out */
} Comparison;

/* Whether a list such as "bdf,rosw" names the method or its family. */
static bool is_listed(const char *list, const char *name) {
    for (const char *item = list; *item; item += *item == ',') {
        item += strspn(item, " ");
        const size_t length = strcspn(item, ",");
        if (strncasecmp(item, name, length) == 0 && (!name[length] || name[length] == ':'))
            return true;
        item += length;
    }
    return false;
}

static double time_limit(const Comparison *study) {
    if (isinf(study->fastest))
        return fmax(first_limit, patience * study->reference.seconds);
    return fmax(least_limit, patience * study->fastest);
}

static void measure(Comparison *study, Entry *entry, Trial *trial, double rtol) {
    Solve *solve = &entry->solves[entry->count++];
    *solve = (Solve){rtol,
                     reference_error(&study->reference, tactus_integrator_state(trial->integrator)),
                     trial->seconds, *tactus_integrator_statistics(trial->integrator)};
    tactus_error ignored;
    for (int i = 1; i < MOST_REPEATS && i * solve->seconds < least_limit; i++)
        if (trial_solve(trial, INFINITY, &ignored) == TACTUS_OK)
            solve->seconds = fmin(solve->seconds, trial->seconds);
    if (solve->error <= study->target && solve->seconds < entry->best.seconds)
        entry->best = *solve;
    study->fastest = fmin(study->fastest, entry->best.seconds);
}

/* One that auto gets too is about the run file, not about the method. */
static bool has_own_warning(const Comparison *study, const Trial *trial) {
    const char *own = tactus_integrator_warnings(trial->integrator);
    const char *common = tactus_integrator_warnings(study->job.integrator);
    return own && (!common || strcmp(own, common) != 0);
}

typedef enum Verdict { GO_FINER, FINISHED, UNSUITED } Verdict;

static Verdict try_tolerance(Comparison *study, Entry *entry, double rtol, Trial *trial) {
    const Options edits = method_edits(entry->method.name, rtol, rtol * study->floor);
    if (trial_build(trial, study->job.model, study->job.settings, &edits, &study->refusal))
        return UNSUITED;
    if (!study->options->method && has_own_warning(study, trial))
        return UNSUITED;
    tactus_error ignored;
    if (trial_solve(trial, time_limit(study), &ignored) != TACTUS_OK)
        return trial_gave_up(trial) ? FINISHED : GO_FINER;
    if (tactus_integrator_outcome(trial->integrator) == TACTUS_REACHED_STEADY_STATE)
        return UNSUITED;
    measure(study, entry, trial, rtol);
    const double enough = fmax(beyond_target * study->target, study->reference.uncertainty);
    return entry->solves[entry->count - 1].error <= enough ? FINISHED : GO_FINER;
}

static void try_method(Comparison *study, const tactus_method *method) {
    Entry *entry = &study->entries[study->count];
    *entry = (Entry){.method = *method, .best = {.seconds = INFINITY}};
    if (isatty(STDERR_FILENO))
        fprintf(stderr, "trying %.60s\033[K\r", method->name);
    Verdict verdict = GO_FINER;
    for (int digits = LOOSEST_DIGITS; digits <= FINEST_DIGITS && verdict == GO_FINER; digits++) {
        Trial trial = {0};
        verdict = try_tolerance(study, entry, 1 / pow(10, digits), &trial);
        trial_release(&trial);
    }
    study->count += verdict != UNSUITED || entry->count > 0;
}

/* The most stable go first: they do fairly on any model, and so set the limit for the rest. */
static tactus_status try_catalogue(Comparison *study, tactus_error *error) {
    const char *list = study->options->method;
    for (int turn = TACTUS_L_STABLE + 1; turn >= TACTUS_CONDITIONALLY_STABLE; turn--)
        for (int i = 0; i < tactus_method_count(); i++) {
            tactus_method method = {.size = sizeof method};
            TRY(tactus_method_describe(i, &method, error));
            const int own_turn =
                strcmp(method.name, "auto") == 0 ? TACTUS_L_STABLE + 1 : (int)method.stability;
            if (own_turn == turn && method.adaptive && (!list || is_listed(list, method.name)))
                try_method(study, &method);
        }
    if (isatty(STDERR_FILENO))
        fputs("\033[K", stderr);
    if (study->count > 0)
        return TACTUS_OK;
    return REFUSE(error, "there is no method to compare: %s", study->refusal.message);
}

static int by_time(const void *first, const void *second) {
    const Entry *a = first, *b = second;
    if (a->best.seconds == b->best.seconds)
        return strcmp(a->method.name, b->method.name);
    return a->best.seconds < b->best.seconds ? -1 : 1;
}

static bool stands_out(const Comparison *study, int rank, int count) {
    return rank < count || study->options->method ||
           strcmp(study->entries[rank].method.name, "auto") == 0;
}

static void print_table(const Comparison *study, Sink *out) {
    sink_print(out,
               "The time to an error of %g at the final time, relative to %g + |x|,\n"
               "against %s\n\n",
               study->target, study->floor, study->reference.source);
    sink_print(out, "%-20s %9s %8s %6s %8s %8s %11s %14s\n", "method", "time", "ratio", "rtol",
               "error", "steps", "evaluations", "factorizations");
    int slower = 0, short_of_target = 0;
    for (int i = 0; i < study->count; i++) {
        const Entry *entry = &study->entries[i];
        const Solve *best = &entry->best;
        char duration[DURATION_SIZE];
        if (isinf(best->seconds) && study->options->method)
            sink_print(out, "%-20s failed, or too slow\n", entry->method.name);
        else if (isinf(best->seconds))
            short_of_target++;
        else if (!stands_out(study, i, LISTED))
            slower++;
        else
            sink_print(out,
                       "%-20s %9s %8.2f %6.0e %8.1e %8" PRId64 " %11" PRId64 " %14" PRId64 "\n",
                       entry->method.name, report_duration(best->seconds, duration),
                       best->seconds / study->fastest, best->rtol, best->error, best->work.steps,
                       best->work.evaluations, best->work.factorizations);
    }
    if (slower + short_of_target > 0)
        sink_print(out,
                   "\nOf the other methods %d were slower, and %d failed or were too slow to "
                   "finish.\n",
                   slower, short_of_target);
}

static void print_advice(const Comparison *study, Sink *out) {
    const Entry *winner = &study->entries[0];
    const char *quote = strchr(winner->method.name, ' ') ? "\"" : "";
    sink_print(out, "\nUse: --method %s%s%s --rtol %.0e --atol %g\n", quote, winner->method.name,
               quote, winner->best.rtol, winner->best.rtol * study->floor);
}

static void draw_entry(const Panel *panel, const Entry *entry, Pen pen) {
    Point points[MOST_SOLVES];
    int count = 0;
    for (int i = 0; i < entry->count; i++)
        if (entry->solves[i].error > 0)
            points[count++] = (Point){entry->solves[i].error, entry->solves[i].seconds};
    panel_curve(panel, points, count, pen);
}

static Pen entry_pen(int index) {
    Pen pen = series_pen(index);
    pen.mark = (Mark)(CIRCLE + index % 4);
    return pen;
}

/* Fills the ranks of the entries that the legend names, and returns their number. */
static int choose_drawn(const Comparison *study, int ranks[SERIES_PENS], Panel *panel) {
    Range errors = {study->target, study->target}, times = NO_RANGE;
    int count = 0;
    for (int rank = 0; rank < study->count && count < SERIES_PENS; rank++) {
        const Entry *entry = &study->entries[rank];
        if (entry->count == 0 || !stands_out(study, rank, DRAWN))
            continue;
        ranks[count++] = rank;
        for (const Solve *solve = entry->solves; solve < entry->solves + entry->count; solve++) {
            range_include(&errors, solve->error > 0 ? fmin(solve->error, 1) : NAN);
            range_include(&times, solve->seconds);
        }
    }
    panel->x = axis_around(errors, true, "error at the final time");
    panel->y = axis_around(times, true, "time in seconds");
    return count;
}

static tactus_status draw(const Comparison *study, tactus_error *error) {
    enum { HEIGHT = 360 };
    static const Pen target_pen = {.color = "#444", .width = 1, .dashed = true};
    Sink svg = {.path = study->options->plot};
    Panel panel = {.svg = &svg,
                   .left = FIGURE_LEFT,
                   .top = FIGURE_TOP,
                   .width = PANEL_WIDTH,
                   .height = HEIGHT};
    int ranks[SERIES_PENS];
    const int count = choose_drawn(study, ranks, &panel);
    char title[NAME_MAX];
    figure_begin(&svg, FIGURE_LEFT + PANEL_WIDTH + LEGEND_WIDTH,
                 FIGURE_TOP + HEIGHT + FIGURE_BOTTOM, path_stem(study->options->file, title));
    panel_begin(&panel);
    for (int i = 0; i < study->count; i++)
        draw_entry(&panel, &study->entries[i], faint_pen);
    panel_curve(&panel, (Point[]){{study->target, panel.y.start}, {study->target, panel.y.end}}, 2,
                target_pen);
    for (int i = count; i-- > 0;)
        draw_entry(&panel, &study->entries[ranks[i]], entry_pen(i));
    panel_end(&panel);
    for (int i = 0; i < count; i++)
        panel_legend(&panel, entry_pen(i), study->entries[ranks[i]].method.name);
    if (count < study->count && !study->options->method)
        panel_legend(&panel, faint_pen, "others");
    panel_legend(&panel, target_pen, "target");
    return figure_end(&svg, error);
}

/* Refuses an item of the list that names nothing. */
static tactus_status check_list(const char *list, tactus_error *error) {
    for (const char *rest = list; rest && *rest; rest += *rest == ',') {
        tactus_method method = {.size = sizeof method};
        char item[sizeof method.name];
        snprintf(item, sizeof item, "%.*s", (int)strcspn(rest, ","), rest);
        rest += strcspn(rest, ",");
        bool found = false;
        for (int i = 0; i < tactus_method_count() && !found; i++) {
            TRY(tactus_method_describe(i, &method, error));
            found = method.adaptive && is_listed(item, method.name);
        }
        if (!found)
            return REFUSE(error, "'%s' is no adaptive method or family; see 'tactus list'", item);
    }
    return TACTUS_OK;
}

static tactus_status conduct(Comparison *study, Sink *out, tactus_error *error) {
    Options edits = *study->options;
    edits.method = "auto";
    TRY(check_list(study->options->method, error));
    TRY(job_build(&study->job, &edits, error));
    TRY(reference_find(&study->reference, &study->job, study->floor, error));
    if (study->reference.uncertainty > study->target)
        return FAIL(error, TACTUS_FAILED,
                    "even the finest runs differ by %.0e, so give a --target above that",
                    study->reference.uncertainty);
    study->entries = calloc(tactus_method_count(), sizeof *study->entries);
    if (!study->entries)
        return NO_MEMORY(error);
    TRY(try_catalogue(study, error));
    qsort(study->entries, study->count, sizeof *study->entries, by_time);
    print_table(study, out);
    if (isfinite(study->fastest))
        print_advice(study, out);
    sink_flush(out);
    if (study->options->plot)
        TRY(draw(study, error));
    if (isinf(study->fastest))
        return FAIL(error, TACTUS_FAILED,
                    "no method reached an error of %g; give a larger --target", study->target);
    return TACTUS_OK;
}

tactus_status perform_compare(const Options *options, Sink *out, tactus_error *error) {
    Comparison study = {.options = options,
                        .target = isnan(options->target) ? default_target : options->target,
                        .floor = isnan(options->floor) ? default_floor : options->floor,
                        .fastest = INFINITY};
    const tactus_status status = conduct(&study, out, error);
    free(study.entries);
    reference_release(&study.reference);
    job_release(&study.job);
    return status;
}

#include "cli/progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/job.h"
#include "cli/report.h"

static const double first_delay = 0.5, refresh_interval = 0.1;
enum { LISTED_DERIVATIVES = 20 };

static tactus_reply on_step(tactus_integrator *integrator, const tactus_step *step, void *data) {
    Progress *progress = data;
    const double now = wall_seconds();
    if (now < progress->due)
        return TACTUS_CONTINUE;
    double initial_time, final_time;
    tactus_integrator_interval(integrator, &initial_time, &final_time);
    const double t = step->t + step->h;
    fprintf(stderr, "\r%5.1f%%  t = %-11.5g h = %-9.2g %" PRId64 " steps, %.0f s, %.16s\033[K",
            100 * (t - initial_time) / (final_time - initial_time), t, step->h,
            tactus_integrator_statistics(integrator)->steps, now - progress->start, step->method);
    progress->shown = true;
    progress->due = now + refresh_interval;
    return TACTUS_CONTINUE;
}

tactus_status progress_attach(Progress *progress, tactus_integrator *integrator,
                              tactus_error *error) {
    if (!isatty(STDERR_FILENO))
        return TACTUS_OK;
    progress->start = wall_seconds();
    progress->due = progress->start + first_delay;
    const tactus_observer observer = {.size = sizeof observer, .accepted_step = on_step};
    return tactus_integrator_observe(integrator, &observer, progress, error);
}

void progress_clear(Progress *progress) {
    if (progress->shown)
        fputs("\r\033[K", stderr);
    progress->shown = false;
}

static void print_count(int64_t count, const char *noun) {
    if (count > 0)
        fprintf(stderr, ", %" PRId64 " %s%s", count, noun, count == 1 ? "" : "s");
}

static void print_methods(const tactus_integrator *integrator) {
    const char *name, *joint = " with ";
    int64_t steps;
    for (int i = 0; (name = tactus_integrator_method(integrator, i, &steps)); i++) {
        if (steps == 0)
            continue;
        fprintf(stderr, "%s%s", joint, name);
        joint = " and ";
    }
}

static tactus_status print_objective(const tactus_integrator *integrator, tactus_error *error) {
    Objective objective;
    char text[TACTUS_NUMBER_SIZE];
    TRY(objective_read(integrator, &objective, error));
    if (!objective.gradient)
        return TACTUS_OK;
    fprintf(stderr, "  objective = %s\n", tactus_format_number(objective.value, text));
    for (int p = 0; p < objective.count && p < LISTED_DERIVATIVES; p++)
        fprintf(stderr, "  dobjective/d%s = %s\n",
                tactus_integrator_sensitivity_name(integrator, p),
                tactus_format_number(objective.gradient[p], text));
    if (objective.count > LISTED_DERIVATIVES)
        fprintf(stderr, "  and %d more, which --format json gives\n",
                objective.count - LISTED_DERIVATIVES);
    free(objective.gradient);
    return TACTUS_OK;
}

tactus_status progress_summarize(const tactus_integrator *integrator, double solve_seconds,
                                 tactus_error *error) {
    static const char *const endings[] = {[TACTUS_RUNNING] = "stopped at",
                                          [TACTUS_REACHED_FINAL_TIME] = "reached",
                                          [TACTUS_REACHED_STEADY_STATE] =
                                              "reached a steady state at",
                                          [TACTUS_ENDED_BY_EVENT] = "ended by an event at",
                                          [TACTUS_STOPPED_BY_OBSERVER] = "stopped at",
                                          [TACTUS_ENDED_BY_FAILURE] = "failed at"};
    const tactus_statistics *work = tactus_integrator_statistics(integrator);
    char duration[DURATION_SIZE];
    fprintf(stderr, "tactus: %s t = %.10g in %s", endings[tactus_integrator_outcome(integrator)],
            tactus_integrator_time(integrator), report_duration(solve_seconds, duration));
    print_methods(integrator);
    fprintf(stderr, "\n  %" PRId64 " step%s", work->steps, work->steps == 1 ? "" : "s");
    print_count(work->rejected_steps, "rejection");
    print_count(work->evaluations, "evaluation");
    print_count(work->jacobians, "Jacobian");
    print_count(work->factorizations, "factorization");
    print_count(work->events, "event");
    fputc('\n', stderr);
    return print_objective(integrator, error);
}

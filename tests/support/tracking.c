#include "tests/support/tracking.h"

#include <stdio.h>

#include "tests/support/problems.h"

enum { MOST_STATES = 3 };

static double swing(double t, int state) {
    return state == 0 ? exp(sin(t)) : state == 1 ? cos(t) : sin(t);
}

static double cosine(double t, int state) {
    (void)state;
    return cos(t);
}

#define SWING(states, equations, end)                                                              \
    {                                                                                              \
        "{`Model`: {`States`: {`u`: 1, `v`: 1" states "}, `Equations`: [" equations "]},"          \
        " `Integrator Settings`: {`Final Time`: " end "}}",                                        \
            swing                                                                                  \
    }

const KnownRun swing_explicit =
    SWING("", "`u' = u*v`, `v' = -sin(t)/2 + explicit(-log(u)/2)`", "2");
const KnownRun swing_mass =
    SWING("", "`2*u' + v' = 2*u*v - log(u)`, `v' - u' = -sin(t) - u*v`", "2");
const KnownRun swing_implicit = SWING("", "`u'/u = v`, `v' + v'^3 = -log(u) - sin(t)^3`", "2");
const KnownRun swing_dae =
    SWING(", `w`: 0", "`u' = u*v`, `v' = -w`, `0 = exp(w) + w - u - sin(t)`", "2");
const KnownRun swing_backward = SWING("", "`u' = u*v`, `v' = -(sin(t) + log(u))/2`", "-2");

const KnownRun stiff_cosine = {
    "{`Model`: {`States`: {`x`: 1}, `Equations`: [`x' = -1e5*(x - cos(t)) - sin(t)`]},"
    " `Integrator Settings`: {`Final Time`: 10}}",
    cosine};

static double error_at(const KnownRun *known, Run *run, double t) {
    tactus_error error;
    double x[MOST_STATES], worst = 0;
    assert_ok(tactus_integrator_advance(run->integrator, t, x, &error));
    for (int i = 0; i < tactus_model_size(run->model); i++) {
        CHECK(isfinite(x[i]), "state %d is not finite at t = %g", i, t);
        worst = fmax(worst, fabs(x[i] - known->solution(t, i)));
    }
    return worst;
}

Tracked track_errors(const KnownRun *known, RunOptions options) {
    tactus_error error;
    Tracked errors = {0};
    Run run = run_build(known->source, options);
    assert_in_range(tactus_model_size(run.model), 1, MOST_STATES);
    while (tactus_integrator_outcome(run.integrator) == TACTUS_RUNNING) {
        const double from = tactus_integrator_time(run.integrator);
        assert_ok(tactus_integrator_step(run.integrator, &error));
        const double to = tactus_integrator_time(run.integrator);
        for (int i = 1; i < 4; i++)
            errors.between =
                fmax(errors.between, error_at(known, &run, from + (to - from) * i / 4));
        errors.at_steps = fmax(errors.at_steps, error_at(known, &run, to));
    }
    run_release(&run);
    return errors;
}

Tracked track_orders(const KnownRun *known, RunOptions options) {
    const Tracked coarse = track_errors(known, options);
    options.steps *= 2;
    const Tracked fine = track_errors(known, options);
    return (Tracked){log2(coarse.at_steps / fine.at_steps), log2(coarse.between / fine.between)};
}

Tracked track_fixed_order(const KnownRun *known, const char *method, int order, int steps) {
    char lowest[32], highest[32];
    snprintf(lowest, sizeof lowest, "Min Order=%d", order);
    snprintf(highest, sizeof highest, "Max Order=%d", order);
    return track_orders(known, (RunOptions){method, .steps = steps, .set = {lowest, highest}});
}

static tactus_reply note_order(tactus_integrator *integrator, const tactus_step *step, void *data) {
    (void)integrator;
    int *highest = data;
    if (step->order > *highest)
        *highest = step->order;
    return TACTUS_CONTINUE;
}

int track_highest_order(Run *run) {
    tactus_error error;
    int highest = 0;
    const tactus_observer observer = {.size = sizeof observer, .accepted_step = note_order};
    assert_ok(tactus_integrator_observe(run->integrator, &observer, &highest, &error));
    assert_ok(tactus_integrator_run(run->integrator, &error));
    return highest;
}

static double standard_error(const Problem *problem, RunOptions options) {
    options.atol = options.rtol * problem->atol_factor;
    Run run = run_solve(problem->run_file, options);
    const double error = problem_error(problem, run_state(&run));
    run_release(&run);
    return error;
}

void assert_tolerance_pays(const char *problem, RunOptions options, double tighter, double bound) {
    const double loose = standard_error(problem_named(problem), options);
    const double gain = cbrt(options.rtol / tighter), expected = fmax(loose, options.rtol);
    options.rtol = tighter;
    const double tight = standard_error(problem_named(problem), options);
    CHECK(tight < loose && tight * gain <= expected && tight <= bound,
          "%s on %s: the error went from %g to %g", options.method, problem, loose, tight);
}

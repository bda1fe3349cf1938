/* One nonlinear, time-dependent problem in several forms. Its solution is u = cos t, v = sin t, and
 * as a DAE also w = cos t + 2 sin t. */
#ifndef TESTS_STEPPER_CIRCLE_H
#define TESTS_STEPPER_CIRCLE_H

#include "tests/support/run.h"

#define CIRCLE(states, equations)                                                                  \
    "{`Model`: {`States`: {`u`: 1, `v`: 0" states "}, `Definitions`: {"                            \
    "`p`: `u*(1 - u^2 - v^2)`, `q`: `v*(1 - u^2 - v^2) + cos(t) - u`}, "                           \
    "`Equations`: [" equations "]}, `Integrator Settings`: {`Final Time`: 2}}"

static const char circle[] = CIRCLE("", "`u' = p - explicit(v)`, `v' = q + explicit(u)`");

static const char circle_with_mass[] =
    CIRCLE("", "`2*u' + v' = 2*p + q + explicit(u - 2*v)`, `u' - v' = p - q - explicit(u + v)`");

static const char circle_implicit[] =
    CIRCLE("", "`(1 + v^2)*(u' - p + v) = 0`, `v' + v'^3/9 = q + u + (q + u)^3/9`");

#define CIRCLE_DAE(constraint)                                                                     \
    CIRCLE(", `w`: 1", "`u' = p - explicit((w - u)/2)`, `v' = q + explicit(u)`, " constraint)

static const char circle_dae[] = CIRCLE_DAE("`0 = w + w^3/9 - (u + 2*v) - (u + 2*v)^3/9`");

static inline double circle_distance(const Run *run, double t, const double *x) {
    const double exact[] = {cos(t), sin(t), cos(t) + 2 * sin(t)};
    double sum = 0;
    for (int i = 0; i < 3 && i < tactus_model_size(run->model); i++)
        sum += fabs(x[i] - exact[i]);
    return sum;
}

/* The error at the final time. */
static inline double circle_error(const char *source, RunOptions options) {
    Run run = run_solve(source, options);
    const double error = circle_distance(&run, 2, run_state(&run));
    run_release(&run);
    return error;
}

/* The largest error at many times, most of them between the steps. */
static inline double circle_dense_error(const char *source, RunOptions options) {
    Run run = run_build(source, options);
    tactus_error error;
    double x[3], worst = 0;
    for (int i = 1; i <= 97; i++) {
        assert_ok(tactus_integrator_advance(run.integrator, i / 48.5, x, &error));
        assert_true(isfinite(x[0]));
        worst = fmax(worst, circle_distance(&run, i / 48.5, x));
    }
    run_release(&run);
    return worst;
}

/* Two runs end at the same values of the states that the first has. */
static inline void assert_same_end(const char *source, RunOptions options, const char *other_source,
                                   RunOptions other_options, double tolerance) {
    Run run = run_solve(source, options), other = run_solve(other_source, other_options);
    const double difference = run_error(&run, run_state(&other), 1);
    CHECK(difference <= tolerance, "%s differs by %g on %s", other_options.method, difference,
          other_source);
    run_release(&run);
    run_release(&other);
}

static inline void assert_refused(const char *source, RunOptions options, const char *text) {
    Run run = run_try_build(source, options);
    if (run.status == TACTUS_OK)
        run.status = tactus_integrator_run(run.integrator, &run.error);
    CHECK(run.status == TACTUS_BAD_INPUT && strstr(run.error.message, text), "%s: %s",
          options.method, run.error.message);
    run_release(&run);
}

#endif

/* Pieces of run files in Rythmos's words, and a record of the steps of a run. */
#ifndef TESTS_INTEGRATOR_RYTHMOS_H
#define TESTS_INTEGRATOR_RYTHMOS_H

#include <stdio.h>

#include "lib/status.h"
#include "tests/support/run.h"

/* A run file is a model, then any of the other pieces, then "}". */
#define SINCOS "{`Model`: {`Problem`: `SinCos`}"
#define ODE(states, equations) "{`Model`: {`States`: {" states "}, `Equations`: [" equations "]}"
#define INTEGRATOR(keys) ", `Integrator Settings`: {" keys "}"
#define UNTIL(time) INTEGRATOR("`Final Time`: " #time)

#define SELECT(type_key, kind, keys) "`" type_key "`: `" kind "`, `" kind "`: {" keys "}"
#define REQUESTS(kind, keys)                                                                       \
    ", `Integration Control Strategy Selection`: {" SELECT(                                        \
        "Integration Control Strategy Type", kind " Integration Control Strategy", keys) "}"
#define FIXED(keys) REQUESTS("Simple", "`Take Variable Steps`: false, " keys)

#define STEPPER_AND(kind, lists)                                                                   \
    ", `Stepper Settings`: {`Stepper Selection`: {`Stepper Type`: `" kind "`}" lists "}"
#define STEPPER(kind) STEPPER_AND(kind, "")
#define CONTROLLED(stepper, kind, keys)                                                            \
    STEPPER_AND(stepper,                                                                           \
                ", `Step Control Settings`: {`Step Control Strategy Selection`: {" SELECT(         \
                    "Step Control Strategy Type", kind " Step Control Strategy", keys) "}}")
#define EULER(kind, keys) CONTROLLED("Backward Euler", kind, keys)
#define BDF(keys) CONTROLLED("Implicit BDF", "Implicit BDF Stepper", keys)
#define BDF_RAMPING(keys) CONTROLLED("Implicit BDF", "Implicit BDF Stepper Ramping", keys)
#define RUNGE_KUTTA(stepper, tableau)                                                              \
    STEPPER_AND(stepper, ", `Runge Kutta Butcher Tableau Selection`: {"                            \
                         "`Runge Kutta Butcher Tableau Type`: `" tableau "`}")

#define INTERPOLATOR(kind)                                                                         \
    ", `Interpolator Selection`: {`Interpolator Type`: `" kind " Interpolator`}"
#define BUFFER(interpolator, keys)                                                                 \
    ", `Interpolation Buffer Settings`: {`Trailing Interpolation Buffer Selection`: {" SELECT(     \
        "Interpolation Buffer Type", "Interpolation Buffer",                                       \
        keys) "}" INTERPOLATOR(interpolator) "}"

/* The text that printf would write, valid to the end of the enclosing block. */
#define FORMAT(...) format_into((char[FORMAT_SIZE]){0}, __VA_ARGS__)
enum { FORMAT_SIZE = 2048 };

PRINTF_LIKE(2) static inline const char *format_into(char *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it is started above
    const int length = vsnprintf(text, FORMAT_SIZE, format, arguments);
    va_end(arguments);
    CHECK(length < FORMAT_SIZE, "the text is too long");
    return text;
}

enum { TRACE_LENGTH = 5000 };

typedef struct Trace {
    tactus_status status;
    tactus_error error;
    int count, rejected_count;
    tactus_step steps[TRACE_LENGTH], rejected[TRACE_LENGTH];
    double x[TRACE_LENGTH]; /* the first state after each step */
} Trace;

static inline tactus_reply trace_accepted(tactus_integrator *integrator, const tactus_step *step,
                                          void *data) {
    Trace *trace = data;
    CHECK(trace->count < TRACE_LENGTH, "too many steps, at t = %g", step->t);
    trace->x[trace->count] = tactus_integrator_state(integrator)[0];
    trace->steps[trace->count++] = *step;
    return TACTUS_CONTINUE;
}

static inline tactus_reply trace_rejected(tactus_integrator *integrator, const tactus_step *step,
                                          void *data) {
    (void)integrator;
    Trace *trace = data;
    CHECK(trace->rejected_count < TRACE_LENGTH, "too many failures, at t = %g", step->t);
    trace->rejected[trace->rejected_count++] = *step;
    return TACTUS_CONTINUE;
}

/* Integrates, which may fail. The record lasts until the next call. */
static inline const Trace *trace_try(const char *source, RunOptions options) {
    static Trace trace;
    const tactus_observer observer = {
        .size = sizeof observer, .accepted_step = trace_accepted, .rejected_step = trace_rejected};
    tactus_error error;
    trace.count = trace.rejected_count = 0;
    Run run = run_build(source, options);
    assert_ok(tactus_integrator_observe(run.integrator, &observer, &trace, &error));
    trace.status = tactus_integrator_run(run.integrator, &trace.error);
    run_release(&run);
    return &trace;
}

static inline const Trace *trace_run(const char *source) {
    const Trace *trace = trace_try(source, (RunOptions){0});
    CHECK(trace->status == TACTUS_OK, "%s", trace->error.message);
    return trace;
}

static inline double trace_last(const Trace *trace) {
    return trace->x[trace->count - 1];
}

/* The list starts with steps of these sizes. */
#define assert_sizes(steps, ...)                                                                   \
    check_sizes(__FILE__, __LINE__, steps, (const double[]){__VA_ARGS__},                          \
                COUNT_OF(((double[]){__VA_ARGS__})))

static inline void check_sizes(const char *file, int line, const tactus_step *steps,
                               const double *sizes, int count) {
    for (int i = 0; i < count; i++)
        check_close(file, line, steps[i].h, sizes[i], 1e-12 * fabs(sizes[i]));
}

static inline void assert_refused(const char *source, const char *text, const char *more_text) {
    Run run = run_try_build(source, (RunOptions){0});
    CHECK(run.status == TACTUS_BAD_INPUT, "not refused for '%s'", text);
    CHECK(strstr(run.error.message, text) && strstr(run.error.message, more_text),
          "'%s' and '%s' are not in: %s", text, more_text, run.error.message);
    run_release(&run);
}

#endif

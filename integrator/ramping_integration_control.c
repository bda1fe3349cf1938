/* Constant steps, then steps that change by a factor, then the size so reached. A step that fails
 * is requested again, divided by that factor. */
#include <float.h>

#include "integrator/integration_control.h"

typedef struct Options {
    bool variable;
    int constant_steps, ramping_steps, max_failures;
    double initial_size, min_size, max_size, factor;
} Options;

typedef struct Ramping {
    IntegrationControl base;
    Options options;
    double size;
    int64_t sized_step; /* the step that `size` is for */
    int64_t failures;
} Ramping;

static const Parameter parameters[] = {
    {"Take Variable Steps", FLAG(Options, variable, true),
     .help = "Whether the steps after the ramp are variable. They never exceed its last size."},
    {"Number of Initial Constant Steps", INTEGER(Options, constant_steps, 0), NONNEGATIVE,
     .help = "Fixed steps of `Initial dt` before the ramp."},
    {"Number of Ramping Steps", INTEGER(Options, ramping_steps, 6), NONNEGATIVE,
     .help = "Fixed steps, each `Ramping Factor` times the size before it."},
    {"Initial dt", REAL(Options, initial_size, -1),
     .help = "The size that the ramp starts from. It must be positive, unless `Min dt` is given."},
    {"Min dt", REAL(Options, min_size, DBL_MIN), NONNEGATIVE,
     .help = "The smallest request. A failure at this size ends the run."},
    {"Max dt", REAL(Options, max_size, DBL_MAX),
     .help = "The largest request. A negative value stands for the whole interval."},
    {"Ramping Factor", REAL(Options, factor, 1), POSITIVE,
     .help = "Multiplies the size along the ramp. If it is above 1, a step that fails is tried "
             "again with its size divided by it."},
    {"Maximum Number of Step Failures", INTEGER(Options, max_failures, 100), NONNEGATIVE,
     .help = "How often in a run a failed step may be tried again."},
    {0}};

static void reset(IntegrationControl *control) {
    Ramping *ramping = (Ramping *)control;
    ramping->size = ramping->options.initial_size;
    ramping->sized_step = -1;
    ramping->failures = 0;
}

static tactus_status create(const IntegrationControlKind *kind, Arena *arena, Section section,
                            double span, IntegrationControl **control, tactus_error *error) {
    Options options;
    section_read(section, parameters, &options);
    if (options.initial_size <= 0 && options.min_size <= DBL_MIN)
        return REFUSE_KEY(section, "Initial dt", error,
                          "is %s, but the ramp needs a positive size to start from",
                          NUMBER(options.initial_size));
    if (options.max_size >= 0 && options.max_size < fmax(options.min_size, DBL_MIN))
        return REFUSE_KEY(section, "Max dt", error, "is %s, which leaves no step from Min dt = %s",
                          NUMBER(options.max_size), NUMBER(options.min_size));
    if (options.max_size < 0)
        options.max_size = span;
    Ramping *ramping = NEW(arena, Ramping);
    if (!ramping)
        return OUT_OF_MEMORY(error);
    ramping->base = (IntegrationControl){.kind = kind, .always_fixed = !options.variable};
    ramping->options = options;
    *control = &ramping->base;
    reset(*control);
    return TACTUS_OK;
}

static void make_request(IntegrationControl *control, int64_t steps, Request *request) {
    Ramping *ramping = (Ramping *)control;
    const Options *options = &ramping->options;
    const bool prescribed = steps - options->constant_steps < options->ramping_steps;
    if (prescribed && steps != ramping->sized_step)
        ramping->size = steps < options->constant_steps ? options->initial_size
                                                        : ramping->size * options->factor;
    ramping->size = fmax(options->min_size, fmin(options->max_size, ramping->size));
    ramping->sized_step = steps;
    request->size = ramping->size;
    request->fixed = prescribed || control->always_fixed;
}

static bool retry(IntegrationControl *control) {
    Ramping *ramping = (Ramping *)control;
    const Options *options = &ramping->options;
    const double smaller = fmax(options->min_size, ramping->size / options->factor);
    if (smaller >= ramping->size || ramping->failures >= options->max_failures)
        return false;
    ramping->failures++;
    ramping->size = smaller;
    LOG(&control->log, VERBOSITY_MEDIUM, "tries the failed step again with dt = %s",
        NUMBER(smaller));
    return true;
}

static void archive_ramping(IntegrationControl *control, Archive *archive) {
    Ramping *ramping = (Ramping *)control;
    archive_real(archive, &ramping->size);
    archive_count(archive, &ramping->sized_step);
    archive_count(archive, &ramping->failures);
}

const IntegrationControlKind ramping_integration_control = {
    .part = {.name = "Ramping Integration Control Strategy",
             .help = "Starts with fixed steps that grow by a factor, and tries a failed step "
                     "again with a smaller size.",
             .parameters = parameters},
    .create = create,
    .reset = reset,
    .request = make_request,
    .retry = retry,
    .archive = archive_ramping,
};

/* The same request for every step. */
#include <float.h>

#include "integrator/integration_control.h"

typedef struct Options {
    bool variable;
    double max_size, fixed_size;
    int step_count;
} Options;

typedef struct Simple {
    IntegrationControl base;
    double size;
} Simple;

static const Parameter parameters[] = {
    {"Take Variable Steps", FLAG(Options, variable, true),
     .help = "Whether the step control chooses the steps. If not, give `Fixed dt` or `Number of "
             "Time Steps`."},
    {"Max dt", REAL(Options, max_size, DBL_MAX),
     .help = "The largest variable step. A negative value stands for the whole interval."},
    {"Number of Time Steps", INTEGER(Options, step_count, -1),
     .help = "Divides the interval into this many fixed steps, unless `Fixed dt` is positive."},
    {"Fixed dt", REAL(Options, fixed_size, -1),
     .help = "If positive, the size of the fixed steps, in either direction of time."},
    {0}};

static tactus_status create(const IntegrationControlKind *kind, Arena *arena, Section section,
                            double span, IntegrationControl **control, tactus_error *error) {
    Options options;
    section_read(section, parameters, &options);
    if (options.variable && options.max_size == 0)
        return REFUSE_KEY(section, "Max dt", error, "must not be 0");
    if (!options.variable && options.fixed_size <= 0 && options.step_count <= 0)
        return REFUSE_KEY(section, NULL, error,
                          "fixed steps need a positive \"Fixed dt\" or \"Number of Time Steps\"");
    Simple *simple = NEW(arena, Simple);
    if (!simple)
        return OUT_OF_MEMORY(error);
    simple->base = (IntegrationControl){.kind = kind, .always_fixed = !options.variable};
    if (options.variable)
        simple->size = options.max_size > 0 ? options.max_size : span;
    else
        simple->size = options.fixed_size > 0 ? options.fixed_size : span / options.step_count;
    *control = &simple->base;
    return TACTUS_OK;
}

static void make_request(IntegrationControl *control, int64_t steps, Request *request) {
    (void)steps;
    request->size = ((const Simple *)control)->size;
    request->fixed = control->always_fixed;
}

const IntegrationControlKind simple_integration_control = {
    .part = {.name = "Simple Integration Control Strategy",
             .help = "Asks for equal fixed steps, or for variable steps up to one limit.",
             .parameters = parameters},
    .create = create,
    .request = make_request,
};

/* A multistep method on a schedule: some steps of order 1, then one order more with each step, and
 * at the highest order steps that grow by a factor. A failure shrinks the step, and holds the
 * schedule up for one step more. */
#include <stdlib.h>
#include <string.h>

#include "lib/number.h"
#include "stepper/control/bdf.h"
#include "stepper/control/stop.h"
#include "stepper/registry.h"

typedef struct Options {
    int first_order_steps, min_order, max_order;
    double initial_size, min_size, max_size, increase, decrease;
    double relative_tolerance, absolute_tolerance;
    int tests_error, restricts_growth; /* indices into `truth` */
    int restricting_iterations;
    const char *break_points;
} Options;

typedef struct Ramping {
    StepControl base;
    Options options;
    double *stops; /* in the order of the run */
    int stop_count, next_stop;
    int64_t steps;
    int64_t hold; /* steps for which size and order stay */
} Ramping;

static const char *const truth[] = {"FALSE", "TRUE", NULL};

static const Parameter parameters[] = {
    {"Number of Constant First Order Steps", INTEGER(Options, first_order_steps, 10), NONNEGATIVE,
     .help = "The steps before the order starts to rise."},
    {"Initial Step Size", REAL(Options, initial_size, 1e-3), POSITIVE,
     .help = "The size of variable steps until the highest order is reached."},
    {"Min Step Size", REAL(Options, min_size, 1e-7), NONNEGATIVE,
     .help = "Failures shrink the step down to this. A failure at this size ends the step."},
    {"Max Step Size", REAL(Options, max_size, 1), POSITIVE,
     .help = "The size up to which the step grows."},
    {"Step Size Increase Factor", REAL(Options, increase, 1.2), POSITIVE,
     .help = "Multiplies the size after each step at the highest order. It is at least 1."},
    {"Step Size Decrease Factor", REAL(Options, decrease, 0.5), POSITIVE,
     .help = "Multiplies the size after a failure. It is below 1."},
    {"Min Order", INTEGER(Options, min_order, 1), BETWEEN(1, BDF_CONTROL_MAX_ORDER),
     .help = "The order rises to this with the first steps, whatever the schedule says."},
    {"Max Order", INTEGER(Options, max_order, 5), BETWEEN(1, BDF_CONTROL_MAX_ORDER),
     .help = "The order at which the ramp ends."},
    {"Absolute Error Tolerance", REAL(Options, absolute_tolerance, 1e-5), NONNEGATIVE,
     .role = ROLE_ABSOLUTE_TOLERANCE,
     .help = "The local error that the error test allows in states near zero."},
    {"Relative Error Tolerance", REAL(Options, relative_tolerance, 1e-3), NONNEGATIVE,
     .role = ROLE_RELATIVE_TOLERANCE,
     .help = "The local error that the error test allows, relative to each state."},
    {"Use LET To Determine Step Acceptance", CHOICE(Options, tests_error, "FALSE"),
     .choices = truth,
     .help = "Whether a step must pass the local error test. If not, the tolerances only scale the "
             "error that observers are told."},
    {"Restrict Step Size Increase by Number of Nonlinear Iterations",
     CHOICE(Options, restricts_growth, "FALSE"), .choices = truth,
     .help = "Whether the size stays after a step that took many Newton iterations."},
    {"Number of Nonlinear Iterations for Step Size Restriction",
     INTEGER(Options, restricting_iterations, 2), NONNEGATIVE,
     .help =
         "How many count as many. Newton goes on to round-off unless `Solver Settings` gives it "
         "a tolerance."},
    {"Break Points", TEXT(Options, break_points, ""),
     .help = "Times to land on, separated by commas. The method does not restart there."},
    {0}};

static int ascending(const void *a, const void *b) {
    const double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static int descending(const void *a, const void *b) {
    return ascending(b, a);
}

static tactus_status read_stops(Ramping *ramping, Section section, tactus_error *error) {
    static const char blanks[] = " \t\r\n", separators[] = ", \t\r\n";
    const Context *context = ramping->base.stepper->context;
    const char *text = ramping->options.break_points;
    ramping->stops = NEW_ARRAY(context->arena, double, strlen(text) / 2 + 1);
    if (!ramping->stops)
        return OUT_OF_MEMORY(error);
    while (*(text += strspn(text, separators))) {
        const char *end;
        const double stop = number_parse(text, &end);
        const char *after = end + strspn(end, blanks);
        if (end == text || !isfinite(stop) || (*after && *after != ','))
            return REFUSE_KEY(section, "Break Points", error,
                              "must be numbers separated by commas, but has \"%.*s\"",
                              (int)strcspn(text, ","), text);
        ramping->stops[ramping->stop_count++] = stop;
        text = after;
    }
    qsort(ramping->stops, ramping->stop_count, sizeof(double),
          context->direction > 0 ? ascending : descending);
    return TACTUS_OK;
}

static tactus_status check_options(const Options *options, Section section, tactus_error *error) {
    if (options->min_order > options->max_order)
        return REFUSE_KEY(section, "Min Order", error, "is %d, but the highest order is %d",
                          options->min_order, options->max_order);
    if (options->min_size > options->max_size)
        return REFUSE_KEY(section, "Min Step Size", error, "is %s, above Max Step Size = %s",
                          NUMBER(options->min_size), NUMBER(options->max_size));
    if (options->increase < 1)
        return REFUSE_KEY(section, "Step Size Increase Factor", error, "must be at least 1, not %s",
                          NUMBER(options->increase));
    if (options->decrease >= 1)
        return REFUSE_KEY(section, "Step Size Decrease Factor", error, "must be below 1, not %s",
                          NUMBER(options->decrease));
    if (options->tests_error && options->relative_tolerance + options->absolute_tolerance == 0)
        return REFUSE_KEY(section, NULL, error, "the error test needs a tolerance that is not 0");
    return TACTUS_OK;
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    Ramping *ramping = NEW(stepper->context->arena, Ramping);
    if (!ramping)
        return OUT_OF_MEMORY(error);
    ramping->base = (StepControl){.kind = kind, .stepper = stepper};
    Options *options = &ramping->options;
    section_read(section, parameters, options);
    if (options->max_order > stepper->traits.order)
        options->max_order = stepper->traits.order;
    TRY(check_options(options, section, error));
    stepper->context->tolerance->relative = options->relative_tolerance;
    stepper->context->tolerance->absolute = options->absolute_tolerance;
    *control = &ramping->base;
    return read_stops(ramping, section, error);
}

static void initialize(StepControl *control) {
    Ramping *ramping = (Ramping *)control;
    control->size = ramping->options.initial_size;
    control->order = 1;
    ramping->next_stop = 0;
    ramping->steps = ramping->hold = 0;
}

static tactus_status set_requested_size(StepControl *control, tactus_error *error) {
    (void)error;
    Ramping *ramping = (Ramping *)control;
    while (ramping->next_stop < ramping->stop_count &&
           !control_stop_at(control, ramping->stops[ramping->next_stop]))
        ramping->next_stop++;
    return TACTUS_OK;
}

static void set_correction(StepControl *control) {
    const Context *context = control->stepper->context;
    control->error = control->correction.error_scale *
                     tolerance_norm(context->tolerance, context->error, context->x, context->x);
}

static bool accept(StepControl *control) {
    return !((const Ramping *)control)->options.tests_error || control->error < 1;
}

static void complete(StepControl *control) {
    Ramping *ramping = (Ramping *)control;
    const Options *options = &ramping->options;
    const double size = fabs(control->step.h), grown = options->increase * size;
    bool raise = control->order < options->min_order;
    ramping->steps++;
    if (ramping->hold > 0) {
        ramping->hold--;
        control->size = size;
    } else if (ramping->steps < options->first_order_steps) {
        if (size < options->initial_size)
            control->size = fmin(options->initial_size, grown);
    } else if (control->order < options->max_order) {
        raise = true;
        control->size = fmax(size, fmin(options->initial_size, grown));
    } else {
        control->size = fmin(options->max_size, grown);
    }
    control->order += raise;
    if (options->restricts_growth &&
        control->correction.iterations >= options->restricting_iterations)
        control->size = size;
}

static bool reject(StepControl *control) {
    Ramping *ramping = (Ramping *)control;
    const double size = fabs(control->step.h);
    if (size <= ramping->options.min_size)
        return false;
    ramping->hold++;
    control->size = fmax(ramping->options.min_size, size * ramping->options.decrease);
    return true;
}

static void archive_ramping(StepControl *control, Archive *archive) {
    Ramping *ramping = (Ramping *)control;
    archive_integer(archive, &ramping->next_stop, 0, ramping->stop_count);
    archive_count(archive, &ramping->steps);
    archive_count(archive, &ramping->hold);
}

const StepControlKind bdf_ramping_control = {
    .part = {.name = "Implicit BDF Stepper Ramping Step Control Strategy",
             .help = "Raises the order of a multistep method and then its step on a schedule. By "
                     "default it has no error test.",
             .parameters = parameters},
    .needs = SUPPLY_ERROR | SUPPLY_MULTISTEP,
    .chooses_order = true,
    .create = create,
    .initialize = initialize,
    .set_requested_size = set_requested_size,
    .set_correction = set_correction,
    .accept = accept,
    .complete = complete,
    .reject = reject,
    .archive = archive_ramping,
};

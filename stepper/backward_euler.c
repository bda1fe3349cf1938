/* Backward Euler: R(t + h, y, (y - x) / h) = 0.
 *
 * With the slopes d_n = (x_n - x_(n-1)) / h_n, and d_0 = d_(-1) = x'(t_0), the predictor is
 * p = x_n + h d_n, or in Rythmos's lagged form p = x_n + h d_(n-1). The estimate is e = y - p.
 * The local error h^2 x'' / 2 is then e / 2, or e h / (2 (h + h_n)) with the lag. */
#include "interp/interpolator.h"
#include "lib/newton.h"
#include "stepper/registry.h"

typedef enum Predictor { LAGGED, NATURAL } Predictor;

typedef struct Options {
    int predictor; /* a Predictor */
} Options;

typedef struct BackwardEuler {
    Stepper base;
    Options options;
    Newton *newton;
    Interpolator *interpolator;
    Vector *slope, *older_slope;
    double lag; /* the time between the predictor's slope and the latest one */
} BackwardEuler;

static const char *const predictors[] = {"Lagged", "Natural", NULL};
static const Parameter no_parameters[] = {{0}};

static const Parameter parameters[] = {
    {"Predictor", CHOICE(Options, predictor, "Lagged"), .choices = predictors,
     .help = "The natural predictor extends the last step. The lagged one, which Rythmos has, "
             "takes the slope of the step before that, and so asks for more steps."},
    {"Step Control Settings", .type = PARAMETER_LIST, .table = no_parameters,
     .help =
         "An empty list, which has no effect. The step control is chosen in `Stepper Settings`."},
    {0}};

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    BackwardEuler *euler = NEW(context->arena, BackwardEuler);
    if (!euler)
        return OUT_OF_MEMORY(error);
    euler->base = (Stepper){.kind = kind,
                            .context = context,
                            .traits = {.name = kind->method,
                                       .order = 1,
                                       .error_order = 2,
                                       .stability = TACTUS_L_STABLE,
                                       .form = TACTUS_IMPLICIT_FORM,
                                       .dae_index = 1,
                                       .supplies = SUPPLY_ERROR,
                                       .implicit = true,
                                       .needs_derivative = true,
                                       .judged_when_fixed = true}};
    section_read(section, parameters, &euler->options);
    euler->newton = newton_create(context->system, ALL_TERMS, 0.1);
    euler->slope = vector_create(context->space);
    euler->older_slope = vector_create(context->space);
    *stepper = &euler->base;
    return interpolator_select(context->stepper_settings, context->space, 2, &euler->interpolator,
                               error);
}

static void start(Stepper *stepper, double t) {
    (void)t;
    BackwardEuler *euler = (BackwardEuler *)stepper;
    const Context *context = stepper->context;
    vector_copy(context->space, euler->slope, context->xdot);
    vector_copy(context->space, euler->older_slope, context->xdot);
    euler->lag = 0;
    newton_restart(euler->newton);
}

static bool solve(BackwardEuler *euler, const Step *step) {
    const Context *context = euler->base.context;
    return newton_solve(euler->newton, step->t_end, context->x, 1 / step->h, context->trial);
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    BackwardEuler *euler = (BackwardEuler *)stepper;
    const Context *context = stepper->context;
    Vector *slope = euler->options.predictor == LAGGED ? euler->older_slope : euler->slope;
    vector_add(context->space, context->trial, context->x, step->h, slope);
    if (step->estimate)
        vector_copy(context->space, context->error, context->trial);
    if (!solve(euler, step)) {
        if (context->tolerance->in_play)
            return false;
        /* A long step on a stiff problem predicts badly, and the state is the better guess. */
        vector_copy(context->space, context->trial, context->x);
        if (!solve(euler, step))
            return false;
    }
    if (step->estimate)
        vector_add(context->space, context->error, context->trial, -1, context->error);
    correction->error_scale = step->h / (2 * (step->h + euler->lag));
    return true;
}

static void accept(Stepper *stepper, const Step *step) {
    BackwardEuler *euler = (BackwardEuler *)stepper;
    const Context *context = stepper->context;
    vector_swap(euler->slope, euler->older_slope);
    /* The difference is taken first, so that a constant state has no slope at all. */
    vector_add(context->space, euler->slope, context->x, -1, context->trial);
    vector_add(context->space, euler->slope, NULL, 1 / step->h, euler->slope);
    euler->lag = euler->options.predictor == LAGGED ? step->h : 0;
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    BackwardEuler *euler = (BackwardEuler *)stepper;
    const Node ends[] = {{0, stepper->context->trial, euler->older_slope},
                         {step->h, stepper->context->x, euler->slope}};
    interpolator_evaluate(euler->interpolator, ends, 2, 0, theta * step->h, x);
}

static void archive_euler(Stepper *stepper, Archive *archive) {
    BackwardEuler *euler = (BackwardEuler *)stepper;
    archive_real(archive, &euler->lag);
    newton_archive(euler->newton, archive);
}

const StepperKind backward_euler_stepper = {
    .part = {.name = "Backward Euler",
             .help = "The implicit Euler method: order 1, L-stable, for ODEs and DAEs of index 1. "
                     "`Interpolator Selection` gives its states within a step.",
             .parameters = parameters},
    .method = "beuler",
    .control = &fixed_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive_euler,
};

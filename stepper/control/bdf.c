/* Step size and order for a multistep method, in the manner of DASSL.
 *
 * E_j is the local error that the attempt would have had at order j, and T_j = (j + 1) E_j
 * estimates |h^(j+1) x^(j+1)|. The order is lowered when the T_j stop decreasing, and raised when
 * T_(k+1) goes on decreasing after k + 2 steps of one size. During start-up the order rises and the
 * step doubles each time. Later the step doubles, stays or shrinks, so factorizations last. */
#include "stepper/control/bdf.h"

#include <float.h>

#include "stepper/control/stop.h"
#include "stepper/registry.h"

enum { MAX_SETBACKS = 9, HELD_STEPS = 5 };

typedef struct BdfControl {
    StepControl base;
    BdfOptions options; /* with the stop time and the largest size filled in */
    double span;        /* the scale of the first step */
    /* By order: the step grows if r_safety E + r_fudge is at most this. */
    double growth_bounds[BDF_CONTROL_MAX_ORDER + 1];
    Log decisions;
    bool starting;
    double last_size;
    int last_order;
    int run_length; /* of steps with that size and order */
    int failures;   /* in this step */
    /* Doubling and rejection can alternate for ever, and so keep the order from rising. Rejections
     * count up and steps down; a high count raises a low order and holds it for some steps. */
    int setbacks, hold;
} BdfControl;

/* An order, and the local error to expect from it. */
typedef struct Choice {
    int order;
    double error;
} Choice;

static tactus_status check_options(const BdfOptions *options, Section section,
                                   tactus_error *error) {
    const BdfConstants *constants = &options->constants;
    if (options->min_order > options->max_order)
        return REFUSE_KEY(section, "minOrder", error, "is %d, but the highest order is %d",
                          options->min_order, options->max_order);
    if (options->relative_tolerance == 0 && options->absolute_tolerance == 0)
        return REFUSE_KEY(section, NULL, error, "relErrTol and absErrTol must not both be 0");
    if (constants->min_size > constants->max_size)
        return REFUSE_KEY(section, "magicNumbers/minTimeStep", error,
                          "is %s, but maxTimeStep or h_max_inv limits the step to %s",
                          NUMBER(constants->min_size), NUMBER(constants->max_size));
    return TACTUS_OK;
}

static BdfOptions read_options(const Stepper *stepper, Section section) {
    BdfOptions options;
    section_read(section, bdf_control_parameters, &options);
    BdfConstants *constants = &options.constants;
    constants->max_size =
        fmin(constants->max_size,
             constants->inverse_max_size > 0 ? 1 / constants->inverse_max_size : INFINITY);
    if (isnan(options.stop_time))
        options.stop_time = stepper->context->final_time;
    if (options.max_order > stepper->traits.order)
        options.max_order = stepper->traits.order;
    return options;
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    const Context *context = stepper->context;
    const BdfOptions options = read_options(stepper, section);
    TRY(check_options(&options, section, error));
    BdfControl *bdf = NEW(context->arena, BdfControl);
    if (!bdf)
        return OUT_OF_MEMORY(error);
    bdf->base =
        (StepControl){.kind = kind, .stepper = stepper, .tight_solves = options.tight_solves};
    bdf->options = options;
    bdf->span = context->direction * (options.stop_time - context->initial_time);
    if (bdf->span <= 0)
        bdf->span = fabs(context->final_time - context->initial_time);
    for (int order = 1; order <= options.max_order; order++)
        bdf->growth_bounds[order] = pow(options.constants.growth_threshold, -(order + 1));
    context->tolerance->relative = options.relative_tolerance;
    context->tolerance->absolute = options.absolute_tolerance;
    *control = &bdf->base;
    return section_open_log(section_child(section, "magicNumbers"), context->arena, &bdf->decisions,
                            error);
}

static void initialize(StepControl *control) {
    BdfControl *bdf = (BdfControl *)control;
    control->order = bdf->last_order = 1;
    bdf->starting = true;
    bdf->last_size = 0;
    bdf->run_length = bdf->failures = bdf->setbacks = bdf->hold = 0;
}

static double first_size(const BdfControl *bdf) {
    const BdfConstants *constants = &bdf->options.constants;
    const Context *context = bdf->base.stepper->context;
    Tolerance *tolerance = context->tolerance;
    tolerance_weigh(tolerance, tolerance->weights, context->x, context->x);
    const double speed = vector_norm(context->space, context->xdot, tolerance->weights);
    double size = constants->first_fraction * bdf->span;
    /* A state that starts at zero then has no weight, and the first step goes untested in it. */
    if (tolerance->absolute == 0)
        size = fmin(size, tolerance->relative * bdf->span);
    /* The norm overflows from 1 / sqrt(DBL_MIN) on. */
    if (speed > 0)
        size = fmin(size, sqrt(2) / (constants->first_safety * fmin(speed, 1 / sqrt(DBL_MIN))));
    return fmax(size, 16 * DBL_EPSILON * fabs(bdf->base.request.t));
}

/* A request that sets no limit of its own continues with the size that is in use. */
static void make_constant(BdfControl *bdf) {
    StepControl *control = &bdf->base;
    Request *request = &control->request;
    if (request->size < fmin(request->remaining, control->stepper->context->system->span))
        control->size = request->size;
    else if (control->state == BEFORE_FIRST_STEP)
        control->size = bdf->options.constants.first_fraction * bdf->span;
    request->size = fmin(request->size, control->size);
    request->fixed = true;
}

static tactus_status set_requested_size(StepControl *control, tactus_error *error) {
    (void)error;
    BdfControl *bdf = (BdfControl *)control;
    Request *request = &control->request;
    bdf->failures = 0;
    if (request->fixed) {
        control->size = request->size;
        return TACTUS_OK;
    }
    if (request->size > bdf->options.constants.max_size)
        request->size = bdf->options.constants.max_size;
    if (bdf->options.constant_size) {
        make_constant(bdf);
        return TACTUS_OK;
    }
    control_stop_at(control, bdf->options.stop_time);
    if (control->state == BEFORE_FIRST_STEP)
        control->size = first_size(bdf);
    return TACTUS_OK;
}

static void set_correction(StepControl *control) {
    const Context *context = control->stepper->context;
    control->error = control->correction.error_scale *
                     vector_norm(context->space, context->error, context->tolerance->weights);
}

/* A fixed step is kept after its one failure, if that is not already too many. */
static bool accept(StepControl *control) {
    const BdfConstants *constants = &((const BdfControl *)control)->options.constants;
    return control->error < 1 || (control->request.fixed && constants->max_failures > 1);
}

static double error_at(const BdfControl *bdf, int order) {
    Stepper *stepper = bdf->base.stepper;
    return stepper->kind->order_error(stepper, order);
}

static double term(Choice choice) {
    return (choice.order + 1) * choice.error;
}

/* The attempt's own order, or the one below if the terms do not decrease up to it.
 * That one goes to `lower` in any case. */
static Choice suggest(const BdfControl *bdf, Choice *lower) {
    const int k = bdf->base.order;
    const Choice same = {k, error_at(bdf, k)};
    *lower = (Choice){k - 1, k > 1 ? error_at(bdf, k - 1) : INFINITY};
    if (k == 2)
        return term(*lower) <= bdf->options.constants.lowering_safety * term(same) ? *lower : same;
    if (k > 2 && term(*lower) <= term(same) && (k - 1) * error_at(bdf, k - 2) <= term(same))
        return *lower;
    return same;
}

/* After a run of equal steps, which makes the estimate for the next order reliable. */
static Choice compare_neighbours(const BdfControl *bdf, Choice lower, Choice same) {
    const int k = same.order;
    const Choice higher = {k + 1, error_at(bdf, k + 1)};
    if (k > bdf->options.min_order && term(lower) <= term(same) && term(lower) <= term(higher))
        return lower;
    const double safety = k == 1 ? bdf->options.constants.raising_safety : 1;
    return term(higher) < safety * term(same) ? higher : same;
}

static Choice choose_order(const BdfControl *bdf, Choice suggested, Choice lower) {
    const BdfOptions *options = &bdf->options;
    const int k = bdf->base.order;
    if (k < options->min_order)
        return (Choice){k + 1, 0};
    if (suggested.order < k)
        return (Choice){k > options->min_order ? k - 1 : k, suggested.error};
    if (k == options->max_order || bdf->run_length <= k + 1)
        return suggested;
    return compare_neighbours(bdf, lower, suggested);
}

static double excess(const BdfConstants *constants, Choice choice) {
    return constants->error_safety * choice.error + constants->error_floor;
}

static double shrinking_ratio(const BdfConstants *constants, Choice choice, double factor) {
    const double ratio = factor * pow(excess(constants, choice), -1.0 / (choice.order + 1));
    return fmin(fmax(ratio, constants->min_ratio), constants->max_shrinking_ratio);
}

static double next_ratio(const BdfControl *bdf, Choice choice) {
    const BdfConstants *constants = &bdf->options.constants;
    if (excess(constants, choice) <= bdf->growth_bounds[choice.order])
        return constants->growth;
    return excess(constants, choice) < 1 ? 1 : shrinking_ratio(constants, choice, 1);
}

static void propose(BdfControl *bdf, int order, double ratio) {
    StepControl *control = &bdf->base;
    LOG(&bdf->decisions, VERBOSITY_MEDIUM, "at t = %s: order %d to %d, step ratio %s%s",
        NUMBER(control->step.t), control->order, order, NUMBER(ratio),
        bdf->starting ? " (start-up)" : "");
    control->order = order;
    if (!control->request.fixed) {
        const double size = ratio * fabs(control->step.h), least = bdf->options.constants.min_size;
        control->size = size > least ? size : least;
    }
}

static bool break_cycle(BdfControl *bdf) {
    const int k = bdf->base.order;
    const bool caught = bdf->setbacks >= MAX_SETBACKS && k <= 2 && k < bdf->options.max_order;
    bdf->setbacks = bdf->setbacks >= MAX_SETBACKS ? 0 : bdf->setbacks - (bdf->setbacks > 0);
    bdf->hold = caught ? HELD_STEPS : bdf->hold - (bdf->hold > 0);
    if (bdf->hold > 0)
        propose(bdf, k + caught, 1);
    return bdf->hold > 0;
}

static void complete(StepControl *control) {
    BdfControl *bdf = (BdfControl *)control;
    const int k = control->order;
    const double size = fabs(control->step.h);
    if (size != bdf->last_size || k != bdf->last_order)
        bdf->run_length = 0;
    bdf->run_length += bdf->run_length < k + 2;
    bdf->last_size = size;
    bdf->last_order = k;

    Choice lower;
    const Choice suggested = suggest(bdf, &lower);
    if (suggested.order < k || k == bdf->options.max_order || !(control->error < 1))
        bdf->starting = false;
    if (bdf->starting) {
        propose(bdf, k + 1, bdf->options.constants.start_up_growth);
        return;
    }
    if (break_cycle(bdf))
        return;
    const Choice choice = choose_order(bdf, suggested, lower);
    propose(bdf, choice.order, next_ratio(bdf, choice));
}

static bool reject(StepControl *control) {
    BdfControl *bdf = (BdfControl *)control;
    const BdfConstants *constants = &bdf->options.constants;
    bdf->starting = false;
    bdf->run_length = 0;
    bdf->setbacks += bdf->failures == 0 ? 3 : 0;
    if (++bdf->failures >= constants->max_failures)
        return false;
    Choice choice = {control->order, NAN}, lower;
    if (control->correction.converged)
        choice = suggest(bdf, &lower);
    const double ratio = bdf->failures == 1 && control->correction.converged
                             ? shrinking_ratio(constants, choice, constants->retry_factor)
                             : constants->min_ratio;
    const int order = bdf->failures >= 3 ? 1 : choice.order;
    propose(bdf, order < bdf->options.min_order ? control->order : order, ratio);
    return true;
}

static void archive_bdf(StepControl *control, Archive *archive) {
    BdfControl *bdf = (BdfControl *)control;
    archive_integer(archive, &control->order, 0, bdf->options.max_order);
    archive_flag(archive, &bdf->starting);
    archive_real(archive, &bdf->last_size);
    archive_integer(archive, &bdf->setbacks, 0, INT32_MAX / 2);
    archive_integer(archive, &bdf->hold, 0, HELD_STEPS);
    archive_integer(archive, &bdf->last_order, 0, bdf->options.max_order);
    archive_integer(archive, &bdf->run_length, 0, bdf->options.max_order + 2);
}

const StepControlKind bdf_control = {
    .part = {.name = "Implicit BDF Stepper Step Control Strategy",
             .help = "Chooses step size and order of a multistep method from its local error.",
             .parameters = bdf_control_parameters},
    .needs = SUPPLY_ERROR | SUPPLY_MULTISTEP,
    .chooses_order = true,
    .has_tolerance = true,
    .create = create,
    .initialize = initialize,
    .set_requested_size = set_requested_size,
    .set_correction = set_correction,
    .accept = accept,
    .complete = complete,
    .reject = reject,
    .archive = archive_bdf,
};

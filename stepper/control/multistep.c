/* Step and order for multistep methods. Both are held for k + 1 steps, so that the history settles
 * and factorizations are reused; only a step that is about to fail shrinks sooner. Then the
 * neighbouring order that allows the largest step is taken. While starting, the order rises and the
 * step doubles for as long as that pays. Prescribed steps raise the order to the highest. */
#include "stepper/control/adaptive.h"
#include "stepper/registry.h"

enum { HIGHEST_ORDER = 12 };

/* Steps aim at the tolerance over this, since a rejection also costs a factorization. */
#define MARGIN 6.0

typedef struct Options {
    AdaptiveOptions adaptive;
    double max_order;
} Options;

typedef struct Multistep {
    AdaptiveControl adaptive;
    int max_order;
    int held; /* steps since the last change */
    bool starting;
} Multistep;

static const Parameter parameters[] = {
    {"Tolerances and limits", GROUP(Options, adaptive, adaptive_parameters)},
    {"Max Order", OPTIONAL_INTEGER(Options, max_order), BETWEEN(1, HIGHEST_ORDER),
     .help = "The highest order. If absent, the stepper's own; or 5 if all steps are fixed, since "
             "nothing then guards stability."},
    {0}};

static void initialize(StepControl *control) {
    Multistep *self = (Multistep *)control;
    control->order = 1;
    self->held = 0;
    self->starting = true;
}

/* The factor on h that aims at a fraction of the tolerance; 0 if the order is not available. */
static double ratio_at(StepControl *control, int order) {
    const int present = control->correction.order;
    /* Order 2 is as stable as order 1, in which a run can get caught. */
    if (order < (present > 1 ? 2 : 1) || order > ((Multistep *)control)->max_order)
        return 0;
    const double error = control->stepper->kind->order_error(control->stepper, order);
    const double margin = MARGIN * (order == present ? 1 : order > present ? 1.5 : 1.1);
    return isnan(error) ? 0 : error_ratio(margin * error, order + 1);
}

static void change(StepControl *control, int order, double ratio) {
    ((Multistep *)control)->held = 0;
    control->order = order;
    adaptive_propose(control, ratio);
}

static void reconsider(StepControl *control, int order) {
    int best = order;
    double ratio = ratio_at(control, order);
    for (int other = order - 1; other <= order + 1; other += 2) {
        const double other_ratio = ratio_at(control, other);
        if (other_ratio > ratio) {
            best = other;
            ratio = other_ratio;
        }
    }
    if (ratio >= 1.2 || best != order)
        change(control, best, clip(ratio, 0.5, best > 2 ? 3 : 10));
    else
        ((Multistep *)control)->held = order; /* look again in two steps */
}

static void complete(StepControl *control) {
    Multistep *self = (Multistep *)control;
    const int order = control->correction.order;
    if (control->request.fixed) {
        control->order = order < self->max_order ? order + 1 : order;
        return;
    }
    if (self->starting) {
        const double ratio = ratio_at(control, order);
        self->starting =
            order < self->max_order && ratio >= 1 && ratio_at(control, order - 1) <= ratio;
        if (self->starting) {
            change(control, order + 1, clip(ratio, 1, 2));
            return;
        }
    }
    if (control->error > 0.5)
        change(control, ratio_at(control, order - 1) > ratio_at(control, order) ? order - 1 : order,
               clip(error_ratio(MARGIN * control->error, order + 1), 0.5, 0.9));
    else if (self->held++ > order)
        reconsider(control, order);
    else
        adaptive_propose(control, 1);
}

static bool reject(StepControl *control) {
    Multistep *self = (Multistep *)control;
    const int order = control->correction.order, attempts = control->step.attempts;
    self->starting &= order == 1;
    self->held = 0;
    if (!control->correction.converged)
        return adaptive_retry(control, control->correction.shrink);
    const double ratio = error_ratio(MARGIN * control->error, order + 1);
    control->order = attempts >= 5 ? 1
                     : order > 2 && (attempts > 0 || ratio_at(control, order - 1) > ratio)
                         ? order - 1
                         : order;
    return adaptive_retry(control, clip(ratio, 0.1, attempts > 0 ? 0.3 : 0.9));
}

static void archive_hold(StepControl *control, Archive *archive) {
    Multistep *self = (Multistep *)control;
    archive_integer(archive, &self->held, 0, HIGHEST_ORDER + 2);
    archive_flag(archive, &self->starting);
}

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    Options options;
    section_read(section, parameters, &options);
    Multistep *self = NEW(stepper->context->arena, Multistep);
    if (!self)
        return OUT_OF_MEMORY(error);
    const double unless_given = stepper->context->fixed_steps ? 5 : HIGHEST_ORDER;
    self->max_order = (int)fmin(isnan(options.max_order) ? unless_given : options.max_order,
                                stepper->traits.order);
    *control = &self->adaptive.base;
    return adaptive_setup(&self->adaptive, kind, stepper, section, &options.adaptive, error);
}

const StepControlKind multistep_control = {
    .part = {"Multistep Step Control Strategy",
             "Chooses the step and the order of BDF and Adams methods.", parameters},
    .needs = SUPPLY_ERROR | SUPPLY_MULTISTEP,
    .chooses_order = true,
    .has_tolerance = true,
    .create = create,
    .initialize = initialize,
    .set_requested_size = adaptive_set_requested_size,
    .next_size = adaptive_next_size,
    .set_correction = adaptive_set_correction,
    .accept = adaptive_accept,
    .complete = complete,
    .reject = reject,
    .archive = archive_hold,
};

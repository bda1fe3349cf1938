#include "stepper/one_stage.h"

/* What Newton leaves in a stiff component is not damped, and the estimate sees it. */
static const double NEWTON_ACCURACY = 0.01;

enum { REVERSALS_BEFORE_DAMPING = 3 };

void one_stage_setup(OneStage *method, const StepperKind *kind, Context *context) {
    method->base = (Stepper){.kind = kind,
                             .context = context,
                             .traits = {.name = kind->method,
                                        .error_order = 2,
                                        .form = TACTUS_IMPLICIT_FORM,
                                        .dae_index = 1,
                                        .supplies = SUPPLY_ERROR,
                                        .implicit = true,
                                        .needs_derivative = true}};
    method->newton = newton_create(context->system, ALL_TERMS, NEWTON_ACCURACY);
    method->derivative = vector_create(context->space);
    method->known = vector_create_scratch(context->space);
    method->secant = vector_create(context->space);
    method->bend = vector_create(context->space);
}

void one_stage_start(Stepper *stepper, double t) {
    (void)t;
    OneStage *method = (OneStage *)stepper;
    const Context *context = stepper->context;
    vector_copy(context->space, method->derivative, context->xdot);
    vector_copy(context->space, method->secant, context->xdot);
    method->last_step = 0;
    method->reversals = 0;
    newton_restart(method->newton);
}

static void compute_bend(const OneStage *method, double h, Vector *first, Vector *last,
                         Vector *bend) {
    vector_combine(method->base.context->space, bend, NULL, h / (h + method->last_step), 3,
                   (const double[]){1, -1, -h}, (Vector *const[]){last, first, method->secant});
}

bool one_stage_solve(OneStage *method, const Step *step, double node, double shift,
                     Correction *correction) {
    const Context *context = method->base.context;
    Vector *y = context->trial;
    method->damped = context->tolerance->in_play && method->reversals == REVERSALS_BEFORE_DAMPING;
    if (method->damped) {
        vector_copy(context->space, method->known, context->x);
        node = 1;
        shift = 1 / step->h;
        correction->order = 1;
    }
    /* Only error control makes it safe to guess along the secant. */
    vector_add(context->space, y, context->x, context->tolerance->in_play ? node * step->h : 0,
               method->secant);
    if (!newton_solve(method->newton, step_time(step, node), method->known, shift, y))
        return false;
    if (node != 1)
        vector_combine(context->space, y, context->x, 1 / node, 2, (const double[]){1, -1},
                       (Vector *const[]){y, context->x});
    if (step->estimate)
        compute_bend(method, step->h, context->x, y, context->error);
    return true;
}

/* Whether the new bend is mostly the opposite of the last, which it spoils. */
static bool reverses(const OneStage *method, Vector *bend) {
    const Context *context = method->base.context;
    Vector *spare = method->bend;
    vector_add(context->space, spare, spare, -1, bend);
    const double swing = vector_norm(context->space, spare, context->tolerance->weights);
    vector_add(context->space, spare, spare, 2, bend);
    return swing > vector_norm(context->space, spare, context->tolerance->weights);
}

void one_stage_accept(Stepper *stepper, const Step *step) {
    OneStage *method = (OneStage *)stepper;
    const Context *context = stepper->context;
    Vector *bend = method->known;
    /* An unchecked first step gets the chord: h x' may be huge in a stiff component. */
    if (method->last_step == 0 && !context->tolerance->in_play)
        vector_fill(context->space, bend, 0);
    else
        compute_bend(method, step->h, context->trial, context->x, bend);
    const bool watched = context->tolerance->in_play && method->last_step != 0 && !method->damped;
    method->reversals = watched && reverses(method, bend) ? method->reversals + 1 : 0;
    vector_swap(method->bend, bend);
    vector_combine(context->space, method->secant, NULL, 1 / step->h, 2, (const double[]){1, -1},
                   (Vector *const[]){context->x, context->trial});
    method->last_step = step->h;
}

void one_stage_advance_derivative(OneStage *method, double weight) {
    if (method->damped)
        weight = 1;
    vector_mix(method->base.context->space, method->derivative, 1 / weight, method->secant,
               1 - 1 / weight, method->derivative);
}

void one_stage_interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    const OneStage *method = (const OneStage *)stepper;
    vector_combine(stepper->context->space, x, stepper->context->trial, theta, 2,
                   (const double[]){step->h, theta - 1},
                   (Vector *const[]){method->secant, method->bend});
}

void one_stage_archive(Stepper *stepper, Archive *archive) {
    OneStage *method = (OneStage *)stepper;
    archive_real(archive, &method->last_step);
    archive_integer(archive, &method->reversals, 0, REVERSALS_BEFORE_DAMPING);
    newton_archive(method->newton, archive);
}

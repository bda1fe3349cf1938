#include "stepper/stages/staged.h"

#include <stdio.h>

#include "tableaus/stability.h"

static Stages *create_stages(System *system, Scheme scheme) {
    return butcher_shape(scheme.tableau) == TABLEAU_FULLY_IMPLICIT
               ? coupled_stages_create(system, scheme.tableau)
               : diagonal_stages_create(system, scheme);
}

/* An interpolant of order p - 1 is as accurate as the steps of a method of order p, unless these
 * are chosen by an estimate of a still higher order. */
static void create_dense_output(Staged *self, Scheme scheme) {
    Context *context = self->base.context;
    const int order = scheme.tableau->order;
    const int degree = order == 1 || scheme.tableau->embedded_order == order ? order : order - 1;
    if (scheme.tableau->dense_order >= degree && scheme.tableau->extra_stages == 0)
        return;
    if (!self->base.traits.implicit)
        self->bootstrap = bootstrap_create(context, order < 9 ? order : 9);
    else
        substeps_initialize(&self->substeps, context,
                            degree > 1 ? create_stages(context->system, scheme) : NULL, degree);
}

/* A stiffly accurate method makes next to no error in a stiff component. If its embedded solution
 * magnifies those, the estimate is damped (Hairer and Wanner, Solving ODEs II, IV.8). */
static bool overstates_stiff_errors(Scheme scheme) {
    ButcherTableau embedded = *scheme.tableau;
    const int last = embedded.stages - 1;
    if (!embedded.error || scheme.explicit_part || !butcher_stiffly_accurate(&embedded) ||
        embedded.b[last] == 0)
        return false;
    double weights[BUTCHER_MAX_STAGES];
    for (int i = 0; i <= last; i++)
        weights[i] = embedded.b[i] - embedded.error[i];
    embedded.b = weights;
    const StabilityFunction function = stability_function(&embedded);
    return stability_at_infinity(&function) > 1;
}

tactus_status staged_setup(Staged *self, const StepperKind *kind, Context *context, Scheme scheme,
                           tactus_error *error) {
    const ButcherTableau *tableau = scheme.tableau;
    const bool implicit = butcher_shape(tableau) != TABLEAU_EXPLICIT;
    if (!self)
        return OUT_OF_MEMORY(error);
    self->base = (Stepper){kind, context,
                           .traits = {.order = tableau->order,
                                      .error_order = tableau->embedded_order + 1,
                                      .stability = butcher_stability(tableau),
                                      .form = TACTUS_IMPLICIT_FORM,
                                      .supplies = tableau->error ? SUPPLY_ERROR : 0,
                                      .implicit = implicit,
                                      .needs_derivative = true,
                                      .polish_output = implicit}};
    self->stages = create_stages(context->system, scheme);
    create_dense_output(self, scheme);
    TRY(arena_status(context->arena, error));
    if (!self->stages)
        return REFUSE(error, "the eigenvalues of the tableau's matrix A cannot be found");
    self->damps = self->stages->kind->damp && overstates_stiff_errors(scheme);
    return TACTUS_OK;
}

void staged_name(Staged *self, const char *family, const char *name) {
    char text[96];
    (void)snprintf(text, sizeof text, "%s:%s", family, name);
    self->base.traits.name = arena_text(self->base.context->arena, text);
}

void staged_start(Stepper *stepper, double t) {
    (void)t;
    stages_start(((Staged *)stepper)->stages, stepper->context->xdot, true);
}

bool staged_attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Stages *stages = ((Staged *)stepper)->stages;
    const Context *context = stepper->context;
    const ButcherTableau *tableau = stages->scheme.tableau, *other = stages->scheme.explicit_part;
    if (!stages->kind->solve(stages, step, context->x, context->trial))
        return false;
    correction->keep_size = stepper->traits.implicit;
    if (!step->estimate || !tableau->error)
        return true;
    stages_combine(stages, context->error, NULL, step->h, tableau->stages,
                   (StageWeights){tableau->error, other ? other->error : NULL});
    if (((Staged *)stepper)->damps)
        stages->kind->damp(stages, context->error);
    else /* The embedded solution misses the constraints, and says nothing of algebraic states. */
        system_drop_algebraic(context->system, context->error);
    return true;
}

static void forget_dense_output(Staged *self) {
    self->substeps.ready = false;
    if (self->bootstrap)
        bootstrap_forget(self->bootstrap);
}

void staged_accept(Stepper *stepper, const Step *step) {
    (void)step;
    stages_advance(((Staged *)stepper)->stages);
    forget_dense_output((Staged *)stepper);
}

static void interpolate_by_tableau(const Staged *self, const Step *step, double theta, Vector *x) {
    const ButcherTableau *tableau = self->stages->scheme.tableau;
    const ButcherTableau *other = self->stages->scheme.explicit_part;
    double weights[BUTCHER_MAX_STAGES], other_weights[BUTCHER_MAX_STAGES];
    dense_weights(tableau->stages, tableau->dense_degree, tableau->dense, theta, weights);
    if (other)
        dense_weights(other->stages, other->dense_degree, other->dense, theta, other_weights);
    stages_combine(self->stages, x, self->base.context->trial, step->h, tableau->stages,
                   (StageWeights){weights, other ? other_weights : NULL});
}

void staged_interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    Staged *self = (Staged *)stepper;
    if (self->bootstrap) {
        bootstrap_interpolate(self->bootstrap, step, theta, x);
    } else if (self->substeps.degree > 0) {

        substeps_interpolate(&self->substeps, step, self->stages->slopes[0], theta, x);
    } else {
        interpolate_by_tableau(self, step, theta, x);
    }
}

void staged_archive(Stepper *stepper, Archive *archive) {
    Staged *self = (Staged *)stepper;
    stages_archive(self->stages, archive);
    if (self->substeps.stages) /* for the point at which its preconditioner was set up */
        stages_archive(self->substeps.stages, archive);
    forget_dense_output(self);
}

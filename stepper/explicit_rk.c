/* Explicit Runge-Kutta methods:
 *
 *     k_i = f(t + c_i h, x + h sum_(j<i) a_ij k_j),    x+ = x + h sum_i b_i k_i
 *
 * With a constant mass matrix, f stands for M^-1 f. The dense output is the tableau's own, whose
 * extra stages are evaluated only when it is asked for, or else a bootstrapped one. */
#include "stepper/dense.h"
#include "stepper/members.h"
#include "stepper/registry.h"

/* Where f at the present state is to be had. */
typedef enum FirstStage { TO_EVALUATE, IN_FIRST_STAGE, IN_LAST_STAGE } FirstStage;

typedef struct ExplicitRk {
    Stepper base;
    const ButcherTableau *tableau;
    bool first_same_as_last, in_place;
    Vector **k;
    Combination *rows; /* of A, extra stages included */
    Combination solution, error, coarse_error;
    Vector *coarse;
    Bootstrap *bootstrap;
    int first_stage; /* a FirstStage */
    bool has_extra_stages;
} ExplicitRk;

static void start(Stepper *stepper, double t) {
    (void)t;
    ((ExplicitRk *)stepper)->first_stage = TO_EVALUATE;
}

static void evaluate_stages(ExplicitRk *self, const Step *step, int first, int end, const Vector *x,
                            Vector *point) {
    System *system = self->base.context->system;
    const double *c = self->tableau->c;
    for (int i = first; i < end; i++) {
        combination_apply(&system->space, point, x, step->h, &self->rows[i]);
        system_slope(system, ALL_TERMS, step_time(step, c[i]), point, self->k[i]);
    }
}

/* Where each stage needs only the one before, as in the classical method, one pass adds a stage to
 * the solution and overwrites it with the next point. Four long vectors then do for any number of
 * stages, and more of them stay in the cache. */
static void step_in_place(ExplicitRk *self, const Step *step) {
    const ButcherTableau *tableau = self->tableau;
    const Context *context = self->base.context;
    const Space *space = context->space;
    const int stages = tableau->stages;
    for (int i = 0; i < stages; i++) {
        Vector *k = self->k[i % 2], *sum = i == 0 ? context->x : context->trial;
        system_slope(context->system, ALL_TERMS, step_time(step, tableau->c[i]),
                     i == 0 ? context->x : self->k[(i + 1) % 2], k);
        if (i + 1 == stages)
            vector_add(space, context->trial, sum, step->h * tableau->b[i], k);
        else
            space->kernels.transform(space, 2, 3,
                                     (const double[]){1, 0, step->h * tableau->b[i], 0, 1,
                                                      step->h * tableau->a[(i + 1) * stages + i]},
                                     (Vector *const[]){sum, context->x, k},
                                     (Vector *const[]){context->trial, k});
    }
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    ExplicitRk *self = (ExplicitRk *)stepper;
    const Context *context = stepper->context;
    const Space *space = context->space;
    const int stages = self->tableau->stages;
    if (self->in_place) {
        step_in_place(self, step);
        return true;
    }
    if (self->first_stage == TO_EVALUATE || step->nudged)
        system_slope(context->system, ALL_TERMS, step_time(step, self->tableau->c[0]), context->x,
                     self->k[0]);
    else if (self->first_stage == IN_LAST_STAGE)
        vector_swap(self->k[0], self->k[stages - 1]);
    self->first_stage = self->tableau->c[0] == 0 ? IN_FIRST_STAGE : TO_EVALUATE;
    evaluate_stages(self, step, 1, stages, context->x, context->trial);
    if (!self->first_same_as_last)
        combination_apply(space, context->trial, context->x, step->h, &self->solution);
    if (!step->estimate)
        return true;
    combination_apply(space, context->error, NULL, step->h, &self->error);
    if (self->coarse)
        combination_apply(space, self->coarse, NULL, step->h, &self->coarse_error);
    correction->coarse_error = self->coarse;
    return true;
}

static void forget_dense_output(ExplicitRk *self) {
    self->has_extra_stages = false;
    if (self->bootstrap)
        bootstrap_forget(self->bootstrap);
}

static void accept(Stepper *stepper, const Step *step) {
    (void)step;
    ExplicitRk *self = (ExplicitRk *)stepper;
    self->first_stage = self->first_same_as_last ? IN_LAST_STAGE : TO_EVALUATE;
    forget_dense_output(self);
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    ExplicitRk *self = (ExplicitRk *)stepper;
    const ButcherTableau *tableau = self->tableau;
    if (self->bootstrap) {
        bootstrap_interpolate(self->bootstrap, step, theta, x);
        return;
    }
    const int stages = tableau->stages + tableau->extra_stages;
    if (!self->has_extra_stages)
        evaluate_stages(self, step, tableau->stages, stages, stepper->context->trial, x);
    self->has_extra_stages = true;
    double weights[MAX_TERMS];
    dense_weights(stages, tableau->dense_degree, tableau->dense, theta, weights);
    /* The weights add up to theta. Enforcing that cancels most of their rounding errors. */
    weights[0] = theta;
    for (int i = 1; i < stages; i++)
        weights[0] -= weights[i];
    vector_combine(stepper->context->space, x, stepper->context->trial, step->h, stages, weights,
                   self->k);
}

static void archive_stages(Stepper *stepper, Archive *archive) {
    ExplicitRk *self = (ExplicitRk *)stepper;
    archive_integer(archive, &self->first_stage, TO_EVALUATE, IN_LAST_STAGE);
    forget_dense_output(self);
}

static Traits describe(const ButcherTableau *tableau, const char *name) {
    /* Tempered by the coarse estimate, that of dop853 behaves as h^8. */
    const int error_order =
        tableau->coarse_error ? tableau->order
                              : (tableau->embedded_order < tableau->order ? tableau->embedded_order
                                                                          : tableau->order) +
                                    1;
    return (Traits){.name = name,
                    .order = tableau->order,
                    .error_order = error_order,
                    .stability = TACTUS_CONDITIONALLY_STABLE,
                    .form = TACTUS_MASS_FORM,
                    .supplies = tableau->error ? SUPPLY_ERROR : 0};
}

static bool suits_in_place(const ButcherTableau *tableau, const Space *space) {
    enum { BEYOND_CACHE = 100000 };
    bool chained = !tableau->error && tableau->extra_stages == 0 && tableau->stages > 2;
    for (int i = 2; i < tableau->stages; i++)
        for (int j = 0; j < i - 1; j++)
            chained &= tableau->a[i * tableau->stages + j] == 0;
    return chained && space->global_size >= BEYOND_CACHE;
}

Stepper *explicit_rk_create(Context *context, const ButcherTableau *tableau) {
    const int stages = tableau->stages, total = stages + tableau->extra_stages;
    ExplicitRk *self = NEW(context->arena, ExplicitRk);
    Combination *rows = NEW_ARRAY(context->arena, Combination, total);
    if (!self || !rows)
        return NULL;
    *self = (ExplicitRk){
        .base = {&explicit_rk_stepper,
                 context,
                 describe(tableau, arena_format(context->arena, "rk:%s", tableau->name)),
                 {0}},
        .tableau = tableau,
        .first_same_as_last = butcher_first_same_as_last(tableau),
        .k = vectors_create(context->space, total),
        .rows = rows};
    for (int i = 0; i < total; i++)
        combination_append(&rows[i], i, tableau->a + i * total, self->k);
    combination_append(&self->solution, stages, tableau->b, self->k);
    if (tableau->error)
        combination_append(&self->error, stages, tableau->error, self->k);
    if (tableau->coarse_error) {
        combination_append(&self->coarse_error, stages, tableau->coarse_error, self->k);
        self->coarse = vector_create_scratch(context->space);
    }
    self->in_place = suits_in_place(tableau, context->space);
    if (!tableau->dense || self->in_place)
        self->bootstrap = bootstrap_create(context, tableau->order);
    return &self->base;
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    const ButcherTableau *tableau;
    TRY(butcher_select(context->stepper_settings, context->arena, &tableau, error));
    if (butcher_shape(tableau) != TABLEAU_EXPLICIT)
        return REFUSE_KEY(
            section, NULL, error,
            "%s cannot run the implicit tableau '%s'; use the Stepper Type 'Implicit RK'",
            kind->part.name, tableau->name);
    return stepper_deliver(explicit_rk_create(context, tableau), stepper, error);
}

static tactus_status create_forward_euler(const StepperKind *kind, Context *context,
                                          Section section, Stepper **stepper, tactus_error *error) {
    (void)section;
    TRY(stepper_deliver(explicit_rk_create(context, butcher_find("1fe")), stepper, error));
    (*stepper)->kind = kind;
    (*stepper)->traits.name = kind->method;
    return TACTUS_OK;
}

const StepperKind explicit_rk_stepper = {
    .part = {"Explicit RK",
             "An explicit Runge-Kutta method, with the tableau that is selected beside it.", NULL},
    .control = &basic_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive_stages,
};

const StepperKind forward_euler_stepper = {
    .part = {"Forward Euler", "The explicit Euler method, in fixed steps.", NULL},
    .method = "euler",
    .control = &basic_control,
    .create = create_forward_euler,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive_stages,
};

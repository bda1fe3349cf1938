/* General linear methods with global error estimation (Constantinescu 2018). Beside x they carry
 * e, an estimate of the exact solution minus x:
 *
 *     R(t + c_i h, x + u_i e + h sum_j a_ij K_j, K_i) = 0
 *     new x = x + h sum_i b_i K_i,     new e = e + h sum_i d_i K_i
 *
 * The change of e serves as the local error estimate. */
#include "stepper/glee.h"

#include "stepper/registry.h"
#include "stepper/stages/staged.h"
#include "tableaus/glee.h"

typedef struct Options {
    int scheme;
} Options;

static const char *scheme_name(int index) {
    return glee_at(index) ? glee_at(index)->name : NULL;
}

static const Parameter parameters[] = {
    {"Scheme", CHOICE(Options, scheme, "35"), .choice = scheme_name, .role = ROLE_SCHEME,
     .help = "The tableau. be1 is implicit and of order 1; the others are explicit, 35 and rk32g1 "
             "of order 3 and the rest of order 2."},
    {0}};

typedef struct Glee {
    Staged staged;
    const GleeTableau *tableau;
    Vector *estimate, *trial_estimate;
} Glee;

static void find_change(const Glee *self, const Step *step, Vector *out) {
    const ButcherTableau *method = &self->tableau->method;
    stages_combine(self->staged.stages, out, NULL, step->h, method->stages,
                   (StageWeights){.main = method->error});
}

/* An event or a breakpoint does not undo the error made so far. */
static void start(Stepper *stepper, double t) {
    const Glee *self = (Glee *)stepper;
    if (stepper->context->first_start)
        vector_fill(stepper->context->space, self->estimate, 0);
    staged_start(stepper, t);
}

/* Newton goes on to round-off, because the estimate would not know of what it left. */
static bool solve(const Glee *self, const Step *step, Vector *estimate, Vector *result) {
    const Context *context = self->staged.base.context;
    Stages *stages = self->staged.stages;
    const bool in_play = context->tolerance->in_play;
    context->tolerance->in_play = false;
    stages->offset = estimate;
    const bool solved = stages->kind->solve(stages, step, context->x, result);
    context->tolerance->in_play = in_play;
    return solved;
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    (void)correction;
    const Glee *self = (Glee *)stepper;
    const Context *context = stepper->context;
    if (!solve(self, step, self->estimate, context->trial))
        return false;
    find_change(self, step, context->error);
    vector_add(context->space, self->trial_estimate, self->estimate, 1, context->error);
    system_drop_algebraic(context->system, context->error);
    return vector_is_finite(context->space, self->trial_estimate);
}

static void accept(Stepper *stepper, const Step *step) {
    Glee *self = (Glee *)stepper;
    vector_swap(self->estimate, self->trial_estimate);
    staged_accept(stepper, step);
}

static void get_global_error(Stepper *stepper, Vector *estimate, Vector *auxiliary) {
    const Glee *self = (Glee *)stepper;
    const Context *context = stepper->context;
    if (estimate)
        vector_copy(context->space, estimate, self->estimate);
    if (auxiliary)
        vector_add(context->space, auxiliary, context->x, 1 - self->tableau->gamma, self->estimate);
}

static void set_global_error(Stepper *stepper, Vector *estimate) {
    Glee *self = (Glee *)stepper;
    vector_copy(stepper->context->space, self->estimate, estimate);
}

Vector *glee_trial_estimate(Stepper *stepper) {
    return ((Glee *)stepper)->trial_estimate;
}

bool glee_own_error(Stepper *stepper, const Step *step, Vector *error) {
    const Glee *self = (Glee *)stepper;
    const bool solved = solve(self, step, NULL, error);
    find_change(self, step, error);
    system_drop_algebraic(stepper->context->system, error);
    return solved;
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Options options;
    section_read(section, parameters, &options);
    Glee *self = NEW(context->arena, Glee);
    if (!self)
        return OUT_OF_MEMORY(error);
    const GleeTableau *tableau = self->tableau = glee_at(options.scheme);
    const Scheme scheme = {.tableau = &tableau->method, .offsets = tableau->u};
    TRY(staged_setup(&self->staged, kind, context, scheme, error));
    staged_name(&self->staged, kind->method, tableau->name);
    self->estimate = vector_create(context->space);
    self->trial_estimate = vector_create_scratch(context->space);
    *stepper = &self->staged.base;
    Traits *traits = &(*stepper)->traits;
    traits->error_order = traits->order + 1;
    traits->supplies |= SUPPLY_GLOBAL_ERROR;
    traits->dae_index = traits->implicit ? 1 : 0;
    traits->multistep = true;
    traits->weak_estimate = tableau->weak_estimate;
    traits->judged_when_fixed = true; /* so that its control can refuse to bound the global error */
    return arena_status(context->arena, error);
}

const StepperKind glee_stepper = {
    .part = {"GLEE", "General linear methods that also estimate the global error of their result.",
             parameters},
    .method = "glee",
    .control = &glee_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = staged_interpolate,
    .archive = staged_archive,
    .get_global_error = get_global_error,
    .set_global_error = set_global_error};

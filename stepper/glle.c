/* Implicit general linear methods with inherent Runge-Kutta stability (tableaus/glle.h).
 *
 * The history is not the Nordsieck vector X itself, whose error depends on the order and the step,
 * but the derivatives Z_k = h^k x^(k), k = 1..p + 2, freed of that error by the estimates E_m of
 * its three terms. An attempt of order q and size r h puts in the error that the method expects
 * there
 * ("rescale and modify": Butcher, Jackiewicz and Wright 2007):
 *
 *     X_k = r^k Z_k - alpha_k r^(q+1) Z_(q+1) - r^(q+2) (beta_k Z_(q+2) + gamma_k E_2)
 *
 * It then solves for one stage after another, all with the same Newton matrix. So a rejection has
 * nothing to undo. Without a history, Z comes from differences of states within the step, which
 * extrapolated backward Euler supplies; that needs no derivative, and so serves DAEs too.
 *
 * The history is also dropped after three rejections with no calm spell between them. They need not
 * be in a row: a disturbance of a stiff component can live on a step that halves every other time.
 */
#include "tableaus/glle.h"

#include "lib/newton.h"
#include "stepper/extrapolation.h"
#include "stepper/nordsieck.h"
#include "stepper/orders.h"
#include "stepper/registry.h"

/* The estimators magnify what Newton leaves in a stiff component several hundred times. */
static const double NEWTON_ACCURACY = 0.002;

enum {
    FAILURES_BEFORE_START_UP = 3,
    HIGHEST_SAFE_ORDER = 3, /* in variable steps */
    MAX_HISTORY = GLLE_MAX_ORDER + GLLE_TERMS,
    MAX_INPUTS = GLLE_MAX_ORDER + GLLE_MAX_STAGES
};

typedef enum Rescaling { RESCALE_AND_MODIFY, RESCALE } Rescaling;

typedef struct Options {
    int min_order, max_order;
    double start_order;
    int rescaling;
} Options;

/* The method of one order p, bound to the vectors. */
typedef struct Method {
    const GlleTableau *tableau;
    GlleConstants constants;            /* the pattern is zero for plain rescaling */
    Combination known[GLLE_MAX_STAGES]; /* of each stage, apart from x */
    Vector *inputs[MAX_INPUTS];         /* X_1..X_p, K_0..K_p */
    /* The new history from the inputs, by rows of 2 p + 1 weights. */
    double update[MAX_HISTORY * MAX_INPUTS];
    Combination last_carried; /* the new X_p */
} Method;

typedef struct Glle {
    Stepper base;
    Newton *newton;
    Method methods[GLLE_MAX_ORDER + 1]; /* by order */
    Vector **history;                   /* Z_1..Z_p, Z_(p+1) = E_0, Z_(p+2) = E_1, E_2 */
    int history_order;                  /* p; 0 if there is no history */
    double history_step;
    int calm;                   /* steps since the last rejection, up to p + 1 */
    int failures;               /* rejections since it last got that far */
    Vector **carried, **slopes; /* X_1.. and K of the attempt */
    int order;                  /* of the attempt */
    double ratio;               /* of its step to the history's */
    Vector *known, *spare;
} Glle;

/* The true error constants are so small that the next terms rule at practical step sizes. In
 * their place stands the empirical 1 / (4 (p + 1)!). */
static double error_factor(int order) {
    double factor = 0.25;
    for (int i = 2; i <= order + 1; i++)
        factor /= i;
    return factor;
}

static void bind_stages(Glle *self, Method *method) {
    const GlleTableau *tableau = method->tableau;
    const int p = tableau->order;
    for (int i = 0; i <= p; i++) {
        combination_append(&method->known[i], p, tableau->u[i] + 1, self->carried);
        combination_append(&method->known[i], i, tableau->a[i], self->slopes);
        method->inputs[p + i] = self->slopes[i];
    }
    for (int k = 0; k < p; k++)
        method->inputs[k] = self->carried[k];
    combination_append(&method->last_carried, p, tableau->v[p] + 1, self->carried);
    combination_append(&method->last_carried, p + 1, tableau->b[p], self->slopes);
}

/* Adds scale (of_carried . X + of_slopes . K) to a row of `update`. X_0 has no part in any. */
static void add_to_update(Method *method, int row, double scale, const GlleRow of_carried,
                          const GlleRow of_slopes) {
    const int p = method->tableau->order;
    double *weights = &method->update[row * (2 * p + 1)];
    for (int k = 1; k <= p; k++)
        weights[k - 1] += scale * of_carried[k];
    for (int i = 0; i <= p; i++)
        weights[p + i] += scale * of_slopes[i];
}

static void prepare_method(Glle *self, int p, Rescaling rescaling) {
    Method *method = &self->methods[p];
    const GlleTableau *tableau = method->tableau = &glle_tableaus[p - 1];
    GlleConstants *constants = &method->constants;
    *constants = glle_constants(tableau);
    bind_stages(self, method);
    for (int k = 1; k <= p; k++)
        add_to_update(method, k - 1, 1, tableau->v[k], tableau->b[k]);
    for (int m = 0; m < GLLE_TERMS; m++) {
        add_to_update(method, p + m, 1, constants->psi[m], constants->phi[m]);
        for (int k = 1; k <= p; k++) {
            if (rescaling == RESCALE)
                constants->pattern[m][k] = 0;
            add_to_update(method, k - 1, constants->pattern[m][k], constants->psi[m],
                          constants->phi[m]);
        }
    }
}

/* out = base + the entry of the history that the attempt would leave. */
static void new_history(Glle *self, int row, const Vector *base, Vector *out) {
    const Method *method = &self->methods[self->order];
    const int count = 2 * self->order + 1;
    vector_combine(self->base.context->space, out, base, 1, count, &method->update[row * count],
                   method->inputs);
}

/* Makes a history for the order and the size of this attempt. */
static bool start_up(Glle *self, const Step *step) {
    const Context *context = self->base.context;
    const int count = self->order + 1;
    Vector **changes = self->slopes;
    if (!extrapolation_survey(context, self->newton, step, count, changes, self->known,
                              self->spare))
        return false;
    const GlleConstants *constants = &self->methods[self->order].constants;
    for (int k = 0; k < count; k++)
        vector_combine(context->space, self->history[k], NULL, 1, count, constants->differences[k],
                       changes);
    vector_fill(context->space, self->history[count], 0);
    vector_fill(context->space, self->history[count + 1], 0);
    return true;
}

/* Builds X from a history of order p. Z_(p+3) is not known, and E_2 holds for order p only. */
static void rescale(Glle *self, int p) {
    const int q = self->order, terms = q == p ? GLLE_TERMS : q < p ? 2 : 1;
    const GlleConstants *constants = &self->methods[q].constants;
    double powers[GLLE_MAX_ORDER + 3] = {1};
    for (int k = 1; k <= q + 2; k++)
        powers[k] = powers[k - 1] * self->ratio;
    for (int k = 1; k <= q; k++) {
        const double weights[] = {powers[k], -constants->pattern[0][k] * powers[q + 1],
                                  -constants->pattern[1][k] * powers[q + 2],
                                  -constants->pattern[2][k] * powers[q + 2]};
        Vector *const vectors[] = {self->history[k - 1], self->history[q], self->history[q + 1],
                                   self->history[q + 2]};
        vector_combine(self->base.context->space, self->carried[k - 1], NULL, 1, 1 + terms, weights,
                       vectors);
    }
}

/* Under error control Taylor's polynomial is a safe first guess; otherwise the last stage is. */
static void guess_stage(Glle *self, int stage) {
    const Context *context = self->base.context;
    if (!context->tolerance->in_play) {
        if (stage == 0)
            vector_copy(context->space, context->trial, context->x);
        return;
    }
    const double c = self->methods[self->order].tableau->c[stage];
    GlleRow weights = {c};
    for (int k = 1; k < self->order; k++)
        weights[k] = weights[k - 1] * c / (k + 1);
    vector_combine(context->space, context->trial, context->x, 1, self->order, weights,
                   self->carried);
}

static bool solve_stages(Glle *self, const Step *step) {
    const Context *context = self->base.context;
    const Method *method = &self->methods[self->order];
    const double inverse = 1 / method->tableau->diagonal;
    for (int i = 0; i <= self->order; i++) {
        combination_apply(context->space, self->known, context->x, 1, &method->known[i]);
        guess_stage(self, i);
        if (!newton_solve(self->newton, step_time(step, method->tableau->c[i]), self->known,
                          inverse / step->h, context->trial))
            return false;
        vector_combine(context->space, self->slopes[i], NULL, inverse, 2, (const double[]){1, -1},
                       (Vector *const[]){context->trial, self->known});
    }
    return true;
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Glle *self = (Glle *)stepper;
    if (step->attempts > 0 && self->failures + step->attempts >= FAILURES_BEFORE_START_UP)
        self->history_order = 0;
    const int p = self->history_order;
    self->order = orders_clip(step->order, stepper->traits.min_order, stepper->traits.order);
    if (p > 0 && self->order > p + 1)
        self->order = p + 1;
    self->ratio = p > 0 ? step->h / self->history_step : 1;
    correction->order = self->order;
    correction->error_order = self->order + 1;
    correction->error_scale = error_factor(self->order);
    if (p == 0 && !start_up(self, step))
        return false;
    rescale(self, p > 0 ? p : self->order);
    if (!solve_stages(self, step))
        return false;
    if (step->estimate)
        new_history(self, self->order, NULL, stepper->context->error);
    return true;
}

static double measure(const Glle *self, Vector *vector) {
    const Context *context = self->base.context;
    return tolerance_norm(context->tolerance, vector, context->x, context->trial);
}

/* The size of h^(p+2) x^(p+2). In stiff components E_1 does not shrink relative to E_0, as it
 * should, so the change of E_0 over the step is consulted too. */
static double next_derivative(Glle *self) {
    const int p = self->order;
    new_history(self, p + 1, NULL, self->spare);
    const double estimate = measure(self, self->spare);
    if (self->history_order != p)
        return estimate;
    vector_add(self->base.context->space, self->spare, NULL, -pow(self->ratio, p + 1),
               self->history[p]);
    new_history(self, p, self->spare, self->spare);
    return fmin(estimate, measure(self, self->spare));
}

static double order_error(Stepper *stepper, int order) {
    Glle *self = (Glle *)stepper;
    const int p = self->order;
    if (order == p + 1)
        return error_factor(order) * next_derivative(self);
    if (order == p)
        new_history(self, p, NULL, self->spare);
    else if (order == p - 1)
        combination_apply(stepper->context->space, self->spare, NULL, 1,
                          &self->methods[p].last_carried);
    else
        return NAN;
    return error_factor(order) * measure(self, self->spare);
}

static void accept(Stepper *stepper, const Step *step) {
    Glle *self = (Glle *)stepper;
    const Space *space = stepper->context->space;
    const Method *method = &self->methods[self->order];
    space->kernels.transform(space, self->order + GLLE_TERMS, 2 * self->order + 1, method->update,
                             method->inputs, self->history);
    self->calm = step->attempts > 0 ? 1 : self->calm + (self->calm <= self->order);
    const bool settled = self->history_order == 0 || self->calm > self->order;
    self->failures = settled ? 0 : self->failures + step->attempts;
    self->history_order = self->order;
    self->history_step = step->h;
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    (void)step;
    const Glle *self = (const Glle *)stepper;
    nordsieck_interpolate(stepper->context, self->history_order + 1, self->history, theta, x);
}

static void start(Stepper *stepper, double t) {
    (void)t;
    Glle *self = (Glle *)stepper;
    self->history_order = self->failures = self->calm = 0;
    newton_restart(self->newton);
}

static void archive(Stepper *stepper, Archive *archive) {
    Glle *self = (Glle *)stepper;
    archive_integer(archive, &self->history_order, 0, stepper->traits.order);
    archive_real(archive, &self->history_step);
    archive_integer(archive, &self->failures, 0, FAILURES_BEFORE_START_UP);
    archive_integer(archive, &self->calm, 0, GLLE_MAX_STAGES);
    newton_archive(self->newton, archive);
}

static Traits describe(const Options *options, int start_order) {
    const bool varies = options->min_order < options->max_order;
    return (Traits){.name = "glle",
                    .order = options->max_order,
                    .min_order = options->min_order,
                    .start_order = start_order,
                    .error_order = start_order + 1,
                    .stability = TACTUS_L_STABLE,
                    .form = TACTUS_IMPLICIT_FORM,
                    .dae_index = 1,
                    .supplies = SUPPLY_ERROR | SUPPLY_NORDSIECK,
                    .implicit = true,
                    .multistep = true,
                    .needs_order = varies,
                    .judged_when_fixed = varies,
                    .weak_estimate = options->max_order > HIGHEST_SAFE_ORDER
                                         ? "above order 3 each change of the step disturbs it, and "
                                           "the run may stall; lower Max Order or fix the step"
                                         : NULL};
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Options options;
    section_read(section, kind->part.parameters, &options);
    const int lowest = options.min_order, highest = options.max_order;
    const int first = isnan(options.start_order) ? lowest : (int)options.start_order;
    TRY(orders_check(section, lowest, highest, error));
    if (first < lowest || first > highest)
        return REFUSE_KEY(section, "Start Order", error,
                          "%d is not between Min Order %d and Max Order %d", first, lowest,
                          highest);
    Glle *self = NEW(context->arena, Glle);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->base = (Stepper){.kind = kind, .context = context, .traits = describe(&options, first)};
    self->newton = newton_create(context->system, ALL_TERMS, NEWTON_ACCURACY);
    self->history = vectors_create(context->space, highest + GLLE_TERMS);
    self->carried = vectors_create(context->space, highest);
    self->slopes = vectors_create(context->space, highest + 1);
    self->known = vector_create_scratch(context->space);
    self->spare = vector_create_scratch(context->space);
    TRY(arena_status(context->arena, error));
    for (int order = lowest; order <= highest; order++)
        prepare_method(self, order, (Rescaling)options.rescaling);
    *stepper = &self->base;
    return TACTUS_OK;
}

static const Parameter parameters[] = {
    {"Min Order", INTEGER(Options, min_order, 1), BETWEEN(1, GLLE_MAX_ORDER),
     .help = "The lowest order."},
    {"Max Order", INTEGER(Options, max_order, HIGHEST_SAFE_ORDER), BETWEEN(1, GLLE_MAX_ORDER),
     .help = "The highest order. Orders 4 and 5 are meant for fixed steps, and order 5 needs short "
             "ones wherever the Jacobian changes."},
    {"Start Order", OPTIONAL_INTEGER(Options, start_order), BETWEEN(1, GLLE_MAX_ORDER),
     .help = "The order at the start and after each restart. Default: Min Order."},
    {"Rescaling", CHOICE(Options, rescaling, "Rescale and Modify"),
     .choices = (const char *const[]){"Rescale and Modify", "Rescale", NULL},
     .help = "How the Nordsieck vector follows a change of step or order. Rescaling alone keeps "
             "the order, but spoils the error estimates of the next steps."},
    {0}};

const StepperKind glle_stepper = {
    .part = {"GLLE", "Implicit general linear methods of variable order, with high stage order.",
             parameters},
    .method = "glle",
    .control = &glle_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive,
    .order_error = order_error,
};

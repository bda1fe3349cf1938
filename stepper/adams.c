/* Adams-Moulton methods of variable order and step, on modified divided differences of x' (Krogh
 * 1974; Shampine and Gordon 1975). With the spans psi_i = t_n - t_(n-i), the history is
 *
 *     phi_i = psi_1 ... psi_i x'[t_n, ..., t_(n-i)]
 *
 * An attempt of order k extends the polynomial through the last k derivatives. With beta_i, the
 * ratio of the new product of spans to the old, and the integrals g_i of Newton's basis:
 *
 *     p = x + h sum_(i<k) g_i beta_i phi_i,    p' = sum_(i<k) beta_i phi_i
 *     x+ = p + h g_(k-1) d,    R(t + h, x+, p' + d) = 0
 *
 * The correction d is the new phi_k. At any order j the local error is h (g_j - g_(j-1)) times the
 * new phi_j. Above order 2 the methods are unstable on infinitely stiff components: no DAEs. */
#include "lib/newton.h"
#include "stepper/orders.h"
#include "stepper/registry.h"

enum { MAX_ORDER = 12, LEVELS = MAX_ORDER + 2 };
/* Of fixed-point iterations. Under error control, a smaller step is the cheaper cure. */
enum { CONTROLLED_ITERATIONS = 4, TIGHT_ITERATIONS = 200 };

static const double ITERATION_ACCURACY = 0.1;

typedef enum Iteration { FIXED_POINT, NEWTON } Iteration;

typedef struct Options {
    int iteration;
} Options;

typedef struct Adams {
    Stepper base;
    Newton *newton;       /* NULL for fixed-point iteration */
    Vector **differences; /* phi */
    int known;            /* how many of them; after a step, one more than its order */
    double spans[LEVELS]; /* psi_0 to psi_(known-1) */
    /* Of the attempt */
    int order;
    double h, new_spans[LEVELS], beta[LEVELS], g[LEVELS];
    Vector *slope, *anchor;  /* p', and p - h g_(k-1) p' */
    Vector *iterate, *spare; /* x'+ */
} Adams;

/* integrals_i = the integral over [from, 0] of prod_(j=1..i) (offsets_j + u h) / spans_j, for
 * i < count. Each factor turns the moments of one product into those of the next. */
static void integrate_basis(int count, double from, double h, const double *offsets,
                            const double *spans, double *integrals) {
    double moments[LEVELS] = {0}, power = -from;
    for (int q = 0; q < count; q++) {
        moments[q] = power / (q + 1);
        power *= from;
    }
    integrals[0] = moments[0];
    for (int i = 1; i < count; i++) {
        const double constant = offsets[i - 1] / spans[i - 1], linear = h / spans[i - 1];
        for (int q = 0; q < count - i; q++)
            moments[q] = constant * moments[q] + linear * moments[q + 1];
        integrals[i] = moments[0];
    }
}

/* One level more than the order needs, if the history has it, serves the next order's error. */
static void compute_coefficients(Adams *self) {
    const int levels = self->known > self->order ? self->order + 1 : self->order;
    self->beta[0] = 1;
    for (int i = 1; i <= levels; i++) {
        self->new_spans[i] = self->spans[i - 1] + self->h;
        if (i < levels)
            self->beta[i] = self->beta[i - 1] * self->new_spans[i] / self->spans[i];
    }
    integrate_basis(levels + 1, -1, self->h, self->new_spans + 1, self->new_spans + 1, self->g);
}

static void predict(Adams *self, double gain) {
    const Context *context = self->base.context;
    double weights[LEVELS];
    for (int i = 0; i < self->order; i++)
        weights[i] = self->g[i] * self->beta[i];
    vector_combine(context->space, context->trial, context->x, self->h, self->order, weights,
                   self->differences);
    vector_combine(context->space, self->slope, NULL, 1, self->order, self->beta,
                   self->differences);
    vector_add(context->space, self->anchor, context->trial, -gain, self->slope);
}

/* Repeats x'+ = x'(x+), x+ = anchor + gain x'+. */
static bool iterate_to_fixed_point(Adams *self, double t, double gain) {
    const Context *context = self->base.context;
    System *system = context->system;
    const int limit = system->tolerance.in_play ? CONTROLLED_ITERATIONS : TIGHT_ITERATIONS;
    Convergence convergence = convergence_begin(system, ITERATION_ACCURACY, limit, 1);
    const Vector *weights = convergence_weights(system, context->trial, context->error);
    system->keeps_slope = false;
    vector_copy(context->space, self->iterate, self->slope);
    Verdict verdict = ITERATE;
    int rounds = 0;
    while (verdict == ITERATE) {
        vector_copy(context->space, self->spare, self->iterate);
        system_slope(system, ALL_TERMS, t, context->trial, self->iterate);
        vector_add(context->space, context->trial, self->anchor, gain, self->iterate);
        vector_mix(context->space, self->spare, gain, self->iterate, -gain, self->spare);
        verdict =
            convergence_judge(&convergence, vector_norm(context->space, self->spare, weights));
        /* Between states of unlike scale, the updates can rise and fall on their way down. */
        if (verdict != CONVERGED && !system->tolerance.in_play && ++rounds < convergence.limit)
            verdict = ITERATE;
    }
    return verdict == CONVERGED;
}

/* Finds x+, and x'+ in `iterate`. */
static bool correct(Adams *self, double t, double gain) {
    const Context *context = self->base.context;
    if (!self->newton)
        return iterate_to_fixed_point(self, t, gain);
    if (!newton_solve(self->newton, t, self->anchor, 1 / gain, context->trial))
        return false;
    vector_combine(context->space, self->iterate, NULL, 1 / gain, 2, (const double[]){1, -1},
                   (Vector *const[]){context->trial, self->anchor});
    return true;
}

static double error_constant(const Adams *self, int order) {
    return fabs(self->h * (self->g[order] - self->g[order - 1]));
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Adams *self = (Adams *)stepper;
    const Context *context = stepper->context;
    const int k = orders_clip(step->order, 1, self->known < MAX_ORDER ? self->known : MAX_ORDER);
    self->order = correction->order = k;
    correction->error_order = k + 1;
    self->h = step->h;
    compute_coefficients(self);
    const double gain = step->h * self->g[k - 1];
    predict(self, gain);
    if (!correct(self, step->t_end, gain))
        return false;
    vector_add(context->space, self->iterate, self->iterate, -1, self->slope);
    if (step->estimate)
        vector_add(context->space, context->error, NULL, error_constant(self, k), self->iterate);
    return true;
}

static double order_error(Stepper *stepper, int order) {
    Adams *self = (Adams *)stepper;
    const Context *context = stepper->context;
    const int k = self->order;
    if (order < 1 || order > k + 1 || order > self->known)
        return NAN;
    /* The new phi_j is d + beta_j phi_j + ... + beta_(k-1) phi_(k-1), or d - beta_k phi_k. */
    const int first = order > k ? k : order;
    vector_combine(context->space, self->spare, self->iterate, order > k ? -1 : 1,
                   order > k ? 1 : k - order, self->beta + first, self->differences + first);
    return error_constant(self, order) *
           tolerance_norm(context->tolerance, self->spare, context->x, context->trial);
}

static void accept(Stepper *stepper, const Step *step) {
    (void)step;
    Adams *self = (Adams *)stepper;
    Vector **phi = self->differences;
    vector_swap(phi[self->order], self->iterate);
    for (int i = self->order - 1; i >= 0; i--) {
        vector_add(stepper->context->space, phi[i], phi[i + 1], self->beta[i], phi[i]);
        self->spans[i + 1] = self->new_spans[i + 1];
    }
    self->known = self->order + 1;
}

/* The corrector's polynomial, integrated back from the end of the step. */
static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    const Adams *self = (const Adams *)stepper;
    const int order = self->known - 1;
    double weights[LEVELS];
    integrate_basis(order, theta - 1, step->h, self->spans, self->spans + 1, weights);
    vector_combine(stepper->context->space, x, stepper->context->x, -step->h, order, weights,
                   self->differences);
}

static void start(Stepper *stepper, double t) {
    (void)t;
    Adams *self = (Adams *)stepper;
    vector_copy(stepper->context->space, self->differences[0], stepper->context->xdot);
    self->known = 1;
    if (self->newton)
        newton_restart(self->newton);
}

static void archive(Stepper *stepper, Archive *archive) {
    Adams *self = (Adams *)stepper;
    archive_integer(archive, &self->known, 1, MAX_ORDER + 1);
    archive_reals(archive, self->spans, LEVELS);
    if (self->newton)
        newton_archive(self->newton, archive);
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Options options;
    section_read(section, kind->part.parameters, &options);
    Adams *self = NEW(context->arena, Adams);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->base = (Stepper){.kind = kind,
                           .context = context,
                           .traits = {.name = "adams",
                                      .order = MAX_ORDER,
                                      .min_order = 1,
                                      .error_order = 2,
                                      .stability = TACTUS_CONDITIONALLY_STABLE,
                                      .form = TACTUS_IMPLICIT_FORM,
                                      .supplies = SUPPLY_ERROR | SUPPLY_MULTISTEP,
                                      .implicit = true,
                                      .multistep = true,
                                      .needs_order = true,
                                      .needs_derivative = true,
                                      .judged_when_fixed = true}};
    self->known = 1;
    if (options.iteration == NEWTON)
        self->newton = newton_create(context->system, ALL_TERMS, ITERATION_ACCURACY);
    self->differences = vectors_create(context->space, MAX_ORDER + 1);
    self->slope = vector_create_scratch(context->space);
    self->anchor = vector_create_scratch(context->space);
    self->iterate = vector_create_scratch(context->space);
    self->spare = vector_create_scratch(context->space);
    *stepper = &self->base;
    return TACTUS_OK;
}

static const Parameter parameters[] = {
    {"Iteration", CHOICE(Options, iteration, "Fixed Point"),
     .choices = (const char *const[]){"Fixed Point", "Newton", NULL},
     .help = "How the corrector is solved. Fixed-point iteration needs no Jacobian; Newton's "
             "allows longer steps on mildly stiff problems."},
    {0}};

const StepperKind adams_stepper = {
    .part = {"Adams", "Adams-Moulton methods of orders 1 to 12, for non-stiff ODEs.", parameters},
    .method = "adams",
    .control = &multistep_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive,
    .order_error = order_error,
};

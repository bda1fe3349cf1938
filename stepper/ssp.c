/* Strong-stability-preserving methods in low storage (Ketcheson 2008). With E a forward Euler step
 * of size k, and s stages:
 *
 *     rks2    k = h / (s - 1)    new x = (x + (s - 1) E^s x) / s
 *     rks3    k = h / (s - n)    w = E^((n-1)(n-2)/2) x,  y = (n w + (n - 1) E^(2n-1) w) / (2n -
 * 1), s = n^2            new x = E^(n(n-1)/2) y rk104   k = h / 6          y = E^5 x,  new x = (x +
 * 9 y) / 25 + 3/5 E^5 ((3 x + 2 y) / 5)
 *
 * All weights are positive, so a step keeps any convex bound that E keeps. */
#include <math.h>

#include "stepper/dense.h"
#include "stepper/registry.h"

typedef enum Scheme { RKS2, RKS3, RK104 } Scheme;

static const char *const scheme_names[] = {"rks2", "rks3", "rk104", NULL};

static const struct {
    const char *method;
    int order, stages;
} schemes[] = {{"ssp:rks2", 2, 5}, {"ssp:rks3", 3, 9}, {"ssp:rk104", 4, 10}};

typedef struct Options {
    int scheme;
    double stages;
} Options;

static const Parameter parameters[] = {
    {"Scheme", CHOICE(Options, scheme, "rks2"), .choices = scheme_names, .role = ROLE_SCHEME,
     .help = "rks2 has order 2, rks3 order 3, and rk104 order 4."},
    {"Stages", OPTIONAL_INTEGER(Options, stages), BETWEEN(2, 10000),
     .help = "Any number for rks2 (default 5), a square for rks3 (default 9), and 10 for rk104. "
             "A step may be s - 1, s - sqrt(s) or 6 times as long as one of forward Euler."},
    {0}};

typedef struct Ssp {
    Stepper base;
    Scheme scheme;
    int stages, root; /* s and n */
    int ticks;        /* h / k */
    Vector *slope, *kept;
    Vector *guess; /* at x', which the implicit form needs; otherwise NULL */
    Bootstrap *bootstrap;
} Ssp;

/* out = E^count y, where y belongs to the time t + tick k, and count > 0. */
static void euler_steps(Ssp *self, const Step *step, int tick, int count, const Vector *y,
                        Vector *out) {
    const Context *context = self->base.context;
    for (int i = 0; i < count; i++) {
        const double t = step_time(step, (double)(tick + i) / self->ticks);
        system_slope(context->system, ALL_TERMS, t, y, self->slope);
        vector_add(context->space, out, y, step->h / self->ticks, self->slope);
        y = out;
    }
}

/* out = a + share (b - a), which leaves a constant as it is. */
static void average(const Ssp *self, Vector *out, Vector *a, double share, Vector *b) {
    vector_combine(self->base.context->space, out, a, share, 2, (const double[]){1, -1},
                   (Vector *const[]){b, a});
}

static void step_rks3(Ssp *self, const Step *step, Vector *x, Vector *y) {
    const int n = self->root, lead = (n - 1) * (n - 2) / 2;
    Vector *w = lead > 0 ? self->kept : x;
    euler_steps(self, step, 0, lead, x, w);
    euler_steps(self, step, lead, 2 * n - 1, w, y);
    average(self, y, w, (n - 1.0) / (2 * n - 1), y);
    euler_steps(self, step, lead + n - 1, n * (n - 1) / 2, y, y);
}

static void step_rk104(Ssp *self, const Step *step, Vector *x, Vector *y) {
    euler_steps(self, step, 0, 5, x, y);
    average(self, self->kept, x, 9.0 / 10, y);
    average(self, y, x, 2.0 / 5, y);
    euler_steps(self, step, 2, 5, y, y);
    average(self, y, self->kept, 3.0 / 5, y);
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    (void)correction;
    Ssp *self = (Ssp *)stepper;
    Vector *x = stepper->context->x, *y = stepper->context->trial;
    if (self->guess)
        vector_copy(stepper->context->space, self->slope, self->guess);
    if (self->scheme == RKS2) {
        euler_steps(self, step, 0, self->stages, x, y);
        average(self, y, x, (self->stages - 1.0) / self->stages, y);
    } else if (self->scheme == RKS3) {
        step_rks3(self, step, x, y);
    } else {
        step_rk104(self, step, x, y);
    }
    return true;
}

static void start(Stepper *stepper, double t) {
    (void)t;
    const Ssp *self = (Ssp *)stepper;
    if (self->guess)
        vector_copy(stepper->context->space, self->guess, stepper->context->xdot);
}

static void accept(Stepper *stepper, const Step *step) {
    (void)step;
    const Ssp *self = (Ssp *)stepper;
    if (self->guess)
        vector_swap(self->guess, self->slope);
    bootstrap_forget(self->bootstrap);
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    bootstrap_interpolate(((Ssp *)stepper)->bootstrap, step, theta, x);
}

static void archive(Stepper *stepper, Archive *archive) {
    (void)archive;
    bootstrap_forget(((Ssp *)stepper)->bootstrap);
}

static tactus_status read_scheme(Ssp *self, Section section, tactus_error *error) {
    Options options;
    section_read(section, parameters, &options);
    self->scheme = options.scheme;
    self->stages = isnan(options.stages) ? schemes[self->scheme].stages : (int)options.stages;
    const int root = self->root = (int)sqrt(self->stages);
    if (self->scheme == RKS3 && root * root != self->stages)
        return REFUSE_KEY(section, "Stages", error, "rks3 needs a square, such as %d, not %d",
                          (root + 1) * (root + 1), self->stages);
    if (self->scheme == RK104 && self->stages != 10)
        return REFUSE_KEY(section, "Stages", error, "rk104 has 10 stages, not %d", self->stages);
    self->ticks = self->stages - (self->scheme == RKS2 ? 1 : self->scheme == RKS3 ? root : 4);
    return TACTUS_OK;
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Ssp *self = NEW(context->arena, Ssp);
    if (!self)
        return OUT_OF_MEMORY(error);
    TRY(read_scheme(self, section, error));
    const bool implicit_form = context->system->form == TACTUS_IMPLICIT_FORM;
    self->base = (Stepper){kind, context,
                           .traits = {.name = schemes[self->scheme].method,
                                      .order = schemes[self->scheme].order,
                                      .form = TACTUS_IMPLICIT_FORM,
                                      .needs_derivative = implicit_form}};
    self->slope = vector_create_scratch(context->space);
    self->kept = self->scheme == RKS2 ? NULL : vector_create_scratch(context->space);
    self->guess = implicit_form ? vector_create(context->space) : NULL;
    self->bootstrap = bootstrap_create(context, self->base.traits.order);
    *stepper = &self->base;
    return TACTUS_OK;
}

const StepperKind ssp_stepper = {
    .part = {"SSP",
             "Explicit methods in low storage that keep the bounds of forward Euler, for "
             "conservation laws. They take fixed steps.",
             parameters},
    .method = "ssp",
    .control = &basic_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive};

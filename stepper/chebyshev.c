/* The Runge-Kutta-Chebyshev method of order 2 (Sommeijer, Shampine and Verwer 1997): explicit, yet
 * stable for h lambda down to -0.65 s^2 with s stages. It suits diffusion, whose eigenvalues lie
 * near the negative real axis. With T_j the Chebyshev polynomials at w0 = 1 + 2 / (13 s^2),
 * w1 = T_s' / T_s'', b_j = T_j'' / T_j'^2 (b_0 = b_1 = b_2) and a_j = 1 - b_j T_j:
 *
 *     Y_0 = x,   Y_1 = x + b_1 w1 h f_0,
 *     Y_j = x + mu (Y_(j-1) - x) + nu (Y_(j-2) - x) + mu (w1 / w0) h (f_(j-1) - a_(j-1) f_0),
 *     mu = 2 w0 b_j / b_(j-1),   nu = -b_j / b_(j-2). */
#include "stepper/dense.h"
#include "stepper/members.h"
#include "stepper/registry.h"
#include "stepper/spectrum.h"

/* Rounding errors grow as the square of the number of stages. */
enum { MAX_STAGES = 1000, STEPS_PER_ESTIMATE = 25 };

typedef struct Chebyshev {
    Stepper base;
    Spectrum spectrum;
    Vector *first_slope, *last_slope, *older;
    double radius;
    int radius_age; /* in steps */
    bool has_slope; /* last_slope is f at the state */
} Chebyshev;

/* T_j and its first two derivatives. */
typedef struct Polynomial {
    double value, first, second;
} Polynomial;

static Polynomial next_polynomial(double w, Polynomial last, Polynomial before) {
    return (Polynomial){2 * w * last.value - before.value,
                        2 * w * last.first - before.first + 2 * last.value,
                        2 * w * last.second - before.second + 4 * last.first};
}

static double end_ratio(int stages, double w0) {
    Polynomial before = {1, 0, 0}, last = {w0, 1, 0};
    for (int j = 2; j <= stages; j++) {
        const Polynomial next = next_polynomial(w0, last, before);
        before = last;
        last = next;
    }
    return last.first / last.second;
}

static void start(Stepper *stepper, double t) {
    (void)t;
    Chebyshev *self = (Chebyshev *)stepper;
    self->has_slope = false;
    self->radius_age = STEPS_PER_ESTIMATE;
    vector_fill(stepper->context->space, self->spectrum.direction, 0);
}

static void take_stages(Chebyshev *self, const Step *step, int stages) {
    const Context *context = self->base.context;
    const double w0 = 1 + 2 / (13.0 * stages * stages), w1 = end_ratio(stages, w0);
    Polynomial before = {1, 0, 0}, last = {w0, 1, 0};
    double b_before = 1 / (4 * w0 * w0), b_last = b_before;
    vector_copy(context->space, self->older, context->x);
    vector_add(context->space, context->trial, context->x, b_last * w1 * step->h,
               self->first_slope);
    for (int j = 2; j <= stages; j++) {
        const Polynomial next = next_polynomial(w0, last, before);
        const double b = next.second / (next.first * next.first), mu = 2 * w0 * b / b_last,
                     nu = -b / b_before, push = mu * w1 / w0 * step->h;
        system_slope(context->system, ALL_TERMS, step_time(step, w1 * b_last * last.first),
                     context->trial, self->last_slope);
        vector_combine(
            context->space, self->older, NULL, 1, 5,
            (const double[]){1 - mu - nu, mu, nu, push, -push * (1 - b_last * last.value)},
            (Vector *const[]){context->x, context->trial, self->older, self->last_slope,
                              self->first_slope});
        vector_swap(self->older, context->trial);
        before = last;
        last = next;
        b_before = b_last;
        b_last = b;
    }
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Chebyshev *self = (Chebyshev *)stepper;
    const Context *context = stepper->context;
    if (self->has_slope && !step->nudged)
        vector_swap(self->first_slope, self->last_slope);
    else
        system_slope(context->system, ALL_TERMS, step->t, context->x, self->first_slope);
    self->has_slope = false;
    if (self->radius_age >= STEPS_PER_ESTIMATE || (step->attempts > 0 && self->radius_age > 0)) {
        self->radius = 1.2 * spectrum_radius(&self->spectrum, step->t, self->first_slope, 50);
        self->radius_age = 0;
    }
    const double stages = 1 + sqrt(1 + 1.54 * fabs(step->h) * self->radius);
    if (!(stages <= MAX_STAGES)) {
        correction->shrink = fmax(0.1, 0.8 * MAX_STAGES * MAX_STAGES / (stages * stages));
        return false;
    }
    take_stages(self, step, (int)stages);
    system_slope(context->system, ALL_TERMS, step->t_end, context->trial, self->last_slope);
    if (step->estimate)
        vector_combine(
            context->space, context->error, NULL, 0.4, 4, (const double[]){2, -2, step->h, step->h},
            (Vector *const[]){context->x, context->trial, self->first_slope, self->last_slope});
    return true;
}

static void accept(Stepper *stepper, const Step *step) {
    (void)step;
    Chebyshev *self = (Chebyshev *)stepper;
    self->has_slope = true;
    self->radius_age++;
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    const Chebyshev *self = (Chebyshev *)stepper;
    dense_hermite(stepper->context, step, self->first_slope, self->last_slope, theta, x);
}

static void archive_radius(Stepper *stepper, Archive *archive) {
    Chebyshev *self = (Chebyshev *)stepper;
    archive_real(archive, &self->radius);
    archive_integer(archive, &self->radius_age, 0, STEPS_PER_ESTIMATE);
    archive_flag(archive, &self->has_slope);
}

Stepper *chebyshev_create(Context *context) {
    Chebyshev *self = NEW(context->arena, Chebyshev);
    if (!self)
        return NULL;
    const Traits traits = {.name = "rkc",
                           .order = 2,
                           .error_order = 3,
                           .stability = TACTUS_CONDITIONALLY_STABLE,
                           .form = TACTUS_MASS_FORM,
                           .supplies = SUPPLY_ERROR};
    self->base = (Stepper){.kind = &chebyshev_stepper, .context = context, .traits = traits};
    spectrum_initialize(&self->spectrum, context);
    self->first_slope = vector_create(context->space);
    self->last_slope = vector_create(context->space);
    self->older = vector_create_scratch(context->space);
    return &self->base;
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    (void)kind, (void)section;
    return stepper_deliver(chebyshev_create(context), stepper, error);
}

const StepperKind chebyshev_stepper = {
    .part = {"Chebyshev",
             "The stabilised explicit method RKC of order 2, for diffusion at modest accuracy.",
             NULL},
    .method = "rkc",
    .control = &predictive_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive_radius,
};

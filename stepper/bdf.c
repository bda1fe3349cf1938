/* Backward differentiation formulas of orders 1 to 5, with a fixed leading coefficient, on modified
 * divided differences phi (Brenan, Campbell and Petzold, chapter 5). With psi_i = t_n - t_(n-1-i),
 * a step h of order k has, for i = 1..k,
 *
 *     P_0 = h,  P_i = psi_(i-1) + h       beta_i  = beta_(i-1) P_(i-1) / psi_(i-1),  beta_0 = 1
 *     alpha_i = h / P_i                   gamma_i = gamma_(i-1) + 1 / P_(i-1),       gamma_0 = 0
 *
 * It predicts p = sum beta_i phi_i and p' = sum gamma_i beta_i phi_i, and solves
 * R(t + h, p + e, p' + S e / h) = 0 for e, where S = 1 + 1/2 + ... + 1/k. */
#include "stepper/control/bdf.h"
#include "lib/newton.h"
#include "stepper/members.h"
#include "stepper/registry.h"

enum { MAX_ORDER = 5 };

/* Newton's error, against the tolerance. The local error is about e / (k + 1). */
#define NEWTON_ACCURACY 0.05

static const double harmonic[MAX_ORDER + 1] = {0, 1, 3.0 / 2, 11.0 / 6, 25.0 / 12, 137.0 / 60};

typedef struct Bdf {
    Stepper base;
    Newton *newton;
    Vector *phi[MAX_ORDER + 1]; /* phi[0] is the state; phi[k + 1] is the last step's e */
    Vector *predicted, *work;
    double psi[MAX_ORDER + 1];
    int last_order; /* 0 before the first step */
    /* Of the attempt. */
    int order;
    double spans[MAX_ORDER + 1], beta[MAX_ORDER + 1];
    double error_constants[MAX_ORDER + 1]; /* w_i = i alpha_i w_(i-1) */
} Bdf;

static void start(Stepper *stepper, double t) {
    (void)t;
    Bdf *self = (Bdf *)stepper;
    self->last_order = 0;
    newton_restart(self->newton);
}

/* Fills the weights of z = p - p' h / S, and returns the constant of the error test. */
static double set_coefficients(Bdf *self, double h, double *z_weights) {
    const int order = self->order;
    const double leading = harmonic[order], per_leading = 1 / leading;
    double alpha = 1, alpha_sum = 0;
    self->spans[0] = h;
    self->beta[0] = self->error_constants[0] = 1;
    for (int i = 1; i <= order; i++) {
        alpha_sum += alpha; /* h gamma_i */
        self->beta[i] = self->beta[i - 1] * (self->spans[i - 1] / self->psi[i - 1]);
        z_weights[i] = self->beta[i] * (1 - alpha_sum * per_leading);
        self->spans[i] = self->psi[i - 1] + h;
        alpha = h / self->spans[i];
        self->error_constants[i] = i * alpha * self->error_constants[i - 1];
    }
    const double constant = fabs(alpha_sum + alpha - leading);
    return constant > alpha ? constant : alpha;
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Bdf *self = (Bdf *)stepper;
    const Context *context = stepper->context;
    const Space *space = context->space;
    if (self->last_order == 0) {
        self->psi[0] = step->h;
        vector_add(space, self->phi[1], NULL, step->h, context->xdot);
    }
    const int order = self->order = step->order > self->last_order ? self->last_order + 1
                                    : step->order > 0              ? step->order
                                                                   : 1;
    double z_weights[MAX_ORDER + 1];
    correction->order = order;
    correction->error_order = order + 1;
    correction->error_scale = set_coefficients(self, step->h, z_weights);
    vector_combine(space, self->predicted, context->x, 1, order, self->beta + 1, self->phi + 1);
    vector_combine(space, self->work, context->x, 1, order, z_weights + 1, self->phi + 1);
    vector_copy(space, context->trial, self->predicted);
    if (!newton_solve(self->newton, step->t_end, self->work, harmonic[order] / step->h,
                      context->trial))
        return false;
    vector_add(space, context->error, context->trial, -1, self->predicted);
    return true;
}

/* Each order's estimate is the difference of the next order, as this step would leave it. */
static double order_error(Stepper *stepper, int order) {
    Bdf *self = (Bdf *)stepper;
    const Context *context = stepper->context;
    const Vector *weights = context->tolerance->weights;
    const int k = self->order;
    if (order == k)
        return self->error_constants[k] * vector_norm(context->space, context->error, weights);
    if (order < 1 || order > k + 1 || order > MAX_ORDER || (order > k && self->last_order != k))
        return NAN;
    if (order > k)
        vector_add(context->space, self->work, context->error, -1, self->phi[order]);
    else
        vector_combine(context->space, self->work, context->error, 1, k - order,
                       self->beta + order + 1, self->phi + order + 1);
    return vector_norm(context->space, self->work, weights) *
           (order > k ? 1.0 / (k + 2) : self->error_constants[order]);
}

static void accept(Stepper *stepper, const Step *step) {
    (void)step;
    Bdf *self = (Bdf *)stepper;
    const Context *context = stepper->context;
    const int order = self->last_order = self->order;
    for (int i = order; i > 0; i--)
        vector_add(context->space, self->phi[i], i == order ? context->error : self->phi[i + 1],
                   self->beta[i], self->phi[i]);
    if (order < MAX_ORDER)
        vector_swap(self->phi[order + 1], context->error);
    for (int i = 0; i <= order; i++)
        self->psi[i] = self->spans[i];
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    const Bdf *self = (Bdf *)stepper;
    const double offset = (theta - 1) * step->h;
    double weights[MAX_ORDER + 1] = {1};
    for (int j = 1; j <= self->last_order; j++)
        weights[j] = weights[j - 1] * (offset + (j > 1 ? self->psi[j - 2] : 0)) / self->psi[j - 1];
    vector_combine(stepper->context->space, x, self->phi[0], 1, self->last_order, weights + 1,
                   self->phi + 1);
}

static void archive_history(Stepper *stepper, Archive *archive) {
    Bdf *self = (Bdf *)stepper;
    archive_reals(archive, self->psi, MAX_ORDER + 1);
    archive_integer(archive, &self->last_order, 0, MAX_ORDER);
    newton_archive(self->newton, archive);
}

Newton *bdf_newton_create(System *system) {
    return newton_create(system, ALL_TERMS, NEWTON_ACCURACY);
}

Stepper *bdf_create(Context *context, Newton *newton) {
    Bdf *self = NEW(context->arena, Bdf);
    if (!self)
        return NULL;
    const Traits traits = {.name = "bdf",
                           .order = MAX_ORDER,
                           .min_order = 1,
                           .error_order = 2,
                           .stability = TACTUS_A_ALPHA_STABLE,
                           .form = TACTUS_IMPLICIT_FORM,
                           .dae_index = 2,
                           .supplies = SUPPLY_ERROR | SUPPLY_MULTISTEP,
                           .implicit = true,
                           .multistep = true,
                           .needs_order = true,
                           .needs_derivative = true,
                           .judged_when_fixed = true};
    self->base = (Stepper){.kind = &bdf_stepper, .context = context, .traits = traits};
    self->newton = newton;
    self->phi[0] = context->x;
    for (int i = 1; i <= MAX_ORDER; i++)
        self->phi[i] = vector_create(context->space);
    self->predicted = vector_create_scratch(context->space);
    self->work = vector_create_scratch(context->space);
    return &self->base;
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    (void)kind, (void)section;
    return stepper_deliver(bdf_create(context, bdf_newton_create(context->system)), stepper, error);
}

/* The builder hands this list to the control, which reads it. */
static const Parameter parameters[] = {
    {"Step Control Settings", .type = PARAMETER_LIST, .table = bdf_control_parameters,
     .help = "The options of the BDF step control, where no step control is selected."},
    {0}};

const StepperKind bdf_stepper = {
    .part = {"Implicit BDF",
             "Backward differentiation formulas of orders 1 to 5, for stiff problems and DAEs.",
             parameters},
    .method = "bdf",
    .control = &bdf_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive_history,
    .order_error = order_error,
};

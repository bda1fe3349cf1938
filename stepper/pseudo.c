/* Pseudo-transient continuation (Kelley and Keyes 1998) seeks a steady state, r = R(t, x, 0) = 0.
 * Each step is one Newton iteration of backward Euler,
 *
 *     (M/h + dR/dx) (x+ - x) = -r(x),
 *
 * so short steps follow the dynamics and long ones are Newton's method. The path is not accurate in
 * time. */
#include <float.h>

#include "lib/linear_solver.h"
#include "stepper/registry.h"

/* A residual is round-off if moving the states by this fraction explains it. */
static const double ROUND_OFF = 4 * DBL_EPSILON;

typedef struct Options {
    double relative_residual, absolute_residual;
} Options;

typedef struct Pseudo {
    Stepper base;
    Options options;
    Linearization *linearization;
    LinearSolver *solver;
    Vector *zero, *defect, *change, *spare;
    double first_norm, norm; /* of r at the start, and at the state last reached */
} Pseudo;

static double two_norm(Space *space, const Vector *vector) {
    return sqrt(vector_dot(space, vector, vector));
}

static void measure_residual(Pseudo *self, double t, const Vector *x) {
    const Context *context = self->base.context;
    system_defect(context->system, ALL_TERMS, t, x, self->zero, self->defect);
    self->norm = two_norm(context->space, self->defect);
}

/* |J (x sign(r))| times the round-off. The signs keep J x from cancelling, as it does at the steady
 * state of a linear model. Spoils the defect. */
static double residual_noise(Pseudo *self) {
    const Context *context = self->base.context;
    Space *space = context->space;
    space->kernels.weigh(space, self->spare, self->defect, self->defect, 1, DBL_MIN);
    space->kernels.multiply(space, self->spare, self->spare, self->defect);
    space->kernels.multiply(space, self->spare, self->spare, context->trial);
    vector_fill(space, self->defect, 0);
    linearization_add_product(self->linearization, self->defect, 0, 1, self->spare);
    return ROUND_OFF * two_norm(space, self->defect);
}

/* A fall of the residual proves little if it began huge, so the state must have settled too. */
static bool is_steady(Pseudo *self) {
    const Context *context = self->base.context;
    if (self->norm <= self->options.absolute_residual)
        return true;
    if (self->norm <= self->options.relative_residual * self->first_norm &&
        tolerance_norm(context->tolerance, self->change, context->x, context->trial) <= 1)
        return true;
    const double noise = residual_noise(self);
    return isfinite(noise) && self->norm <= noise;
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Pseudo *self = (Pseudo *)stepper;
    const Context *context = stepper->context;
    linearization_update(self->linearization, step->t_end, context->x, self->zero);
    if (!linear_solver_factor(self->solver, 1 / step->h, 0))
        return false;
    system_defect(context->system, ALL_TERMS, step->t_end, context->x, self->zero, self->change);
    linear_solver_solve(self->solver, self->change);
    vector_add(context->space, context->trial, context->x, 1, self->change);
    measure_residual(self, step->t_end, context->trial);
    if (!isfinite(self->norm))
        return false;
    LOG(&stepper->log, VERBOSITY_MEDIUM, "residual norm %s", NUMBER(self->norm));
    correction->steady = is_steady(self);
    return true;
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    (void)step;
    const Context *context = stepper->context;
    vector_mix(context->space, x, 1 - theta, context->trial, theta, context->x);
}

static double residual_norm(Stepper *stepper) {
    return ((const Pseudo *)stepper)->norm;
}

static void start(Stepper *stepper, double t) {
    Pseudo *self = (Pseudo *)stepper;
    measure_residual(self, t, stepper->context->x);
    self->first_norm = self->norm;
}

static void archive(Stepper *stepper, Archive *archive) {
    Pseudo *self = (Pseudo *)stepper;
    archive_real(archive, &self->first_norm);
    archive_real(archive, &self->norm);
    linearization_archive(self->linearization, archive);
    linear_solver_archive(self->solver, archive);
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Pseudo *self = NEW(context->arena, Pseudo);
    if (!self)
        return OUT_OF_MEMORY(error);
    section_read(section, kind->part.parameters, &self->options);
    self->base = (Stepper){.kind = kind,
                           .context = context,
                           .traits = {.name = "pseudo",
                                      .order = 1,
                                      .error_order = 2,
                                      .stability = TACTUS_L_STABLE,
                                      .form = TACTUS_IMPLICIT_FORM,
                                      .dae_index = 1,
                                      .supplies = SUPPLY_RESIDUAL,
                                      .implicit = true}};
    self->linearization = linearization_create(context->system, ALL_TERMS);
    self->solver = linear_solver_create(self->linearization, REAL_FIELD);
    self->zero = vector_create_scratch(context->space);
    self->defect = vector_create_scratch(context->space);
    self->change = vector_create_scratch(context->space);
    self->spare = vector_create_scratch(context->space);
    *stepper = &self->base;
    return TACTUS_OK;
}

static const Parameter parameters[] = {
    {"Relative Residual", REAL(Options, relative_residual, 1e-12), BETWEEN(0, 1),
     .help = "The state is steady when the 2-norm of the residual has fallen to this fraction of "
             "its first value, and a step changes the state by less than the tolerance."},
    {"Absolute Residual", REAL(Options, absolute_residual, 0), NONNEGATIVE,
     .help = "The state is also steady when that norm is at most this, or is mere round-off."},
    {0}};

const StepperKind pseudo_stepper = {
    .part = {"Pseudo Transient",
             "Seeks a steady state, and ends the run there. Give it a distant Final Time.",
             parameters},
    .method = "pseudo",
    .control = &pseudo_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .interpolate = interpolate,
    .archive = archive,
    .residual_norm = residual_norm,
};

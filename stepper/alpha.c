/* The generalized-alpha method for first-order systems (Jansen, Whiting and Hulbert 2000). It
 * carries v, which approximates x' near t, and has order 2:
 *
 *     R(t + a_f h, x + a_f (x+ - x), v + a_m (v+ - v)) = 0,    x+ = x + h ((1 - g) v + g v+)
 *     a_m = (3 - rho) / (2 (1 + rho)),    a_f = 1 / (1 + rho),    g = 1/2 + a_m - a_f
 *
 * A step damps infinitely stiff components by the factor rho. Eliminating v+ leaves one stage, with
 * the shift a_m / (a_f g h) about the state x - (1 - a_m/g) v / shift. */
#include "stepper/one_stage.h"
#include "stepper/registry.h"

typedef struct Options {
    double spectral_radius;
} Options;

typedef struct Alpha {
    OneStage stage;
    double alpha_m, alpha_f, gamma;
} Alpha;

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Alpha *self = (Alpha *)stepper;
    const double shift = self->alpha_m / (self->alpha_f * self->gamma * step->h);
    vector_add(stepper->context->space, self->stage.known, stepper->context->x,
               (self->alpha_m / self->gamma - 1) / shift, self->stage.derivative);
    return one_stage_solve(&self->stage, step, self->alpha_f, shift, correction);
}

static void accept(Stepper *stepper, const Step *step) {
    Alpha *self = (Alpha *)stepper;
    one_stage_accept(stepper, step);
    one_stage_advance_derivative(&self->stage, self->gamma);
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Options options;
    section_read(section, kind->part.parameters, &options);
    Alpha *self = NEW(context->arena, Alpha);
    if (!self)
        return OUT_OF_MEMORY(error);
    const double rho = options.spectral_radius;
    self->alpha_m = (3 - rho) / (2 * (1 + rho));
    self->alpha_f = 1 / (1 + rho);
    self->gamma = 0.5 + self->alpha_m - self->alpha_f;
    one_stage_setup(&self->stage, kind, context);
    Traits *traits = &self->stage.base.traits;
    traits->order = 2;
    traits->stability = rho == 0 ? TACTUS_L_STABLE : TACTUS_A_STABLE;
    traits->multistep = true;
    *stepper = &self->stage.base;
    return TACTUS_OK;
}

static const Parameter parameters[] = {
    {"Spectral Radius", REAL(Options, spectral_radius, 1), BETWEEN(0, 1),
     .help = "The factor by which a step damps infinitely stiff components. At 1 this is the "
             "implicit midpoint rule; stiff problems and DAEs do better with 0.5 or less."},
    {0}};

const StepperKind alpha_stepper = {
    .part = {"Generalized Alpha", "A method of order 2 with adjustable damping.", parameters},
    .method = "alpha",
    .control = &basic_control,
    .create = create,
    .start = one_stage_start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = one_stage_interpolate,
    .archive = one_stage_archive,
};

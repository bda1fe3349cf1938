/* `auto`: an explicit pair while the problem is not stiff, and an implicit method while it is.
 *
 * The size of the model and the tolerance decide which two. Every few steps, h times the spectral
 * radius of the Jacobian decides between them: the explicit pair gives way when stability holds
 * its step back, and returns when the implicit method's steps are ones that it could take too.
 * Mass matrices, DAEs and fixed steps are left to the implicit method. */
#include "lib/tune.h"
#include "stepper/members.h"
#include "stepper/registry.h"
#include "stepper/spectrum.h"

/* Above this size the s solves of a Radau iteration cost more than BDF's extra steps. */
enum { LARGE_SIZE = 150 };
enum { FIRST_INTERVAL = 4, LONGEST_INTERVAL = 32, MAX_PATIENCE = 1 << 20 };

typedef struct Auto {
    Stepper base;
    Stepper *members[3];
    int nonstiff, stiff, high_index; /* indices of members; -1 where there is none */
    double stability_interval;       /* of the explicit pair */
    Spectrum spectrum;
    Vector *slope;
    int countdown, interval; /* in steps, to the next review and between reviews */
    int patience; /* reviews that must agree before a switch; it grows with each switch */
    int votes;
} Auto;

static Stepper *member(Stepper *stepper, int index) {
    Auto *self = (Auto *)stepper;
    return index < COUNT_OF(self->members) ? self->members[index] : NULL;
}

static int choose_first(Auto *self, int current) {
    const System *system = self->base.context->system;
    self->countdown = self->interval = FIRST_INTERVAL;
    self->votes = 0;
    if (system->index > 1 && self->high_index >= 0)
        return self->high_index;
    if (system->statistics.steps > 0)
        return current;
    self->patience = 1;
    return self->nonstiff >= 0 ? self->nonstiff : self->stiff;
}

static double estimate_radius(Auto *self, bool explicit_ran, double t) {
    const Context *context = self->base.context;
    system_slope(context->system, ALL_TERMS, t, context->x, self->slope);
    /* An explicit method's error is richest in the modes that limit its step. */
    if (explicit_ran)
        vector_copy(context->space, self->spectrum.direction, context->error);
    return spectrum_radius(&self->spectrum, t, self->slope, 3);
}

static bool other_is_better(Auto *self, int current, double t, double h) {
    const double remaining = fabs(self->base.context->final_time - t);
    const double load =
        fabs(h) * estimate_radius(self, current == self->nonstiff, t) / self->stability_interval;
    const bool clear = current == self->nonstiff ? load < TUNE(CLEAR, 0.35) : load > 2;
    self->interval = !clear                              ? FIRST_INTERVAL
                     : self->interval < LONGEST_INTERVAL ? 2 * self->interval
                                                         : self->interval;
    if (remaining < 5 * fabs(h))
        return false;
    return current == self->nonstiff ? load > TUNE(TOSTIFF, 0.5) : load < TUNE(TONONSTIFF, 0.25);
}

static int choose(Stepper *stepper, int current, double t, const Step *step) {
    Auto *self = (Auto *)stepper;
    if (!step)
        return choose_first(self, current);
    if (self->nonstiff < 0 || --self->countdown > 0)
        return current;
    self->votes = other_is_better(self, current, t, step->h) ? self->votes + 1 : 0;
    self->countdown = self->interval;
    if (self->votes < self->patience)
        return current;
    self->votes = 0;
    if (current == self->stiff && self->patience < MAX_PATIENCE)
        self->patience++;
    return current == self->stiff ? self->nonstiff : self->stiff;
}

static void archive_reviews(Stepper *stepper, Archive *archive) {
    Auto *self = (Auto *)stepper;
    archive_integer(archive, &self->countdown, 0, LONGEST_INTERVAL);
    archive_integer(archive, &self->interval, 0, LONGEST_INTERVAL);
    archive_integer(archive, &self->patience, 0, MAX_PATIENCE);
    archive_integer(archive, &self->votes, 0, MAX_PATIENCE);
}

static Stepper *create_stiff(Context *context, bool *takes_index_two) {
    System *system = context->system;
    const bool large = system_block_size(system) > LARGE_SIZE || !system_can_assemble(system) ||
                       is_krylov(system->options.linear_solver);
    *takes_index_two = true;
    if (large && !context->fixed_steps)
        return bdf_create(context, linearization_create(system, ALL_TERMS));
    const bool exact = system->model->functions.rhs_jacobian && system->model->blocks == 1 &&
                       system->model->nonnegative_count == 0;
    if (!exact || context->fixed_steps || context->tolerance->relative < TUNE(RODAS, 1e-5))
        return radau_create(context, 5, 13);
    *takes_index_two = false;
    return rosenbrock_create(context, rosenbrock_find(TUNE(RODAS4, 0) ? "rodas4" : "rodas5p"));
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    (void)section;
    Auto *self = NEW(context->arena, Auto);
    if (!self)
        return OUT_OF_MEMORY(error);
    const Traits traits = {.name = kind->method,
                           .order = 13,
                           .min_order = 1,
                           .stability = TACTUS_L_STABLE,
                           .form = TACTUS_IMPLICIT_FORM,
                           .dae_index = 2,
                           .supplies = SUPPLY_ERROR};
    *self = (Auto){.base = {.kind = kind, .context = context, .traits = traits},
                   .nonstiff = -1,
                   .high_index = -1};
    bool takes_index_two;
    self->members[self->stiff] = create_stiff(context, &takes_index_two);
    if (context->system->form != TACTUS_EXPLICIT_FORM) {
        if (!takes_index_two)
            self->members[self->high_index = 1] = radau_create(context, 5, 13);
    } else if (!context->fixed_steps) {
        const ButcherTableau *tableau =
            butcher_find(context->tolerance->relative > TUNE(TSIT, 1e-4)   ? "tsit5"
                         : context->tolerance->relative > TUNE(VERN, 1e-7) ? "dop853"
                                                                           : "vern9");
        self->members[self->nonstiff = 1] = explicit_rk_create(context, tableau);
        self->stability_interval = tableau->stability_interval;
        spectrum_initialize(&self->spectrum, context);
        self->slope = vector_create_scratch(context->space);
    }
    *stepper = &self->base;
    return arena_status(context->arena, error);
}

const StepperKind auto_stepper = {
    .part = {"Auto",
             "Chooses methods by the form, the size and the tolerance, and switches as stiffness "
             "comes and goes.",
             NULL},
    .method = "auto",
    .control = &predictive_control,
    .create = create,
    .archive = archive_reviews,
    .member = member,
    .choose = choose,
};

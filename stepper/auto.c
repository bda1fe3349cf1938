/* `auto`: an explicit pair while the problem is not stiff, and another method while it is.
 *
 * The size of the model and the tolerance decide which two. Every few steps, h times the spectral
 * radius of the Jacobian decides between them: the explicit pair gives way when stability holds
 * its step back, and returns when the other method's steps are ones that it could take too.
 * Mass matrices, DAEs and fixed steps are left to the implicit method. */
#include "stepper/members.h"
#include "stepper/registry.h"
#include "stepper/spectrum.h"

enum {
    FIRST_INTERVAL = 4,
    LONGEST_INTERVAL = 32,
    MAX_PATIENCE = 1 << 20,
    MAX_CHEBYSHEV_STAGES = 120
};

typedef struct Auto {
    Stepper base;
    Stepper *members[3];
    int count;
    /* Indices of members; -1 where there is none. */
    int nonstiff, stiff, stabilised, high_index;
    double stability_interval; /* of the explicit pair */
    Spectrum spectrum;
    Vector *slope;
    int countdown, interval; /* in steps: to the next review, and between reviews */
    int patience; /* reviews that must agree before a switch; it grows with each return */
    int votes;
    bool stabilised_suits;           /* as far as this run has shown */
    int64_t evaluations, rejections; /* of the run, at the last review */
} Auto;

static Stepper *member(Stepper *stepper, int index) {
    Auto *self = (Auto *)stepper;
    return index < self->count ? self->members[index] : NULL;
}

static int schedule_review(Auto *self, int chosen, int interval) {
    const tactus_statistics *statistics = &self->base.context->system->statistics;
    self->countdown = self->interval = interval;
    self->evaluations = statistics->evaluations;
    self->rejections = statistics->rejected_steps;
    return chosen;
}

/* A method that starts at order 1 needs a while to show its steps. */
static int hand_over(Auto *self, int chosen) {
    self->votes = 0;
    return schedule_review(self, chosen,
                           self->members[chosen]->traits.multistep || chosen == self->stabilised
                               ? LONGEST_INTERVAL
                               : FIRST_INTERVAL);
}

static int choose_first(Auto *self, int current) {
    const System *system = self->base.context->system;
    if (system->index > 1 && self->high_index >= 0)
        return self->high_index;
    if (!self->base.context->first_start)
        return hand_over(self, current);
    self->patience = 1;
    self->stabilised_suits = self->stabilised >= 0;
    return hand_over(self, self->nonstiff >= 0 ? self->nonstiff : self->stiff);
}

/* The step, as a share of the longest that is stable for the explicit pair. */
static double estimate_load(Auto *self, int current, double t, double h) {
    const Context *context = self->base.context;
    system_slope(context->system, ALL_TERMS, t, context->x, self->slope);
    /* An explicit method's error is richest in the modes that limit its step. */
    if (current == self->nonstiff)
        vector_copy(context->space, self->spectrum.direction, context->error);
    return fabs(h) * spectrum_radius(&self->spectrum, t, self->slope, 3) / self->stability_interval;
}

/* Eigenvalues far from the real axis show as rejections and short steps; very stiff ones as many
 * stages. */
static bool stabilised_labours(const Auto *self, double load) {
    const tactus_statistics *statistics = &self->base.context->system->statistics;
    const int64_t rejections = statistics->rejected_steps - self->rejections;
    return statistics->evaluations - self->evaluations > MAX_CHEBYSHEV_STAGES * self->interval ||
           8 * rejections > self->interval || (load < 0.5 && self->patience > 2);
}

static int review(Auto *self, int current, double t, double h) {
    /* So near the end, no switch would pay. */
    if (fabs(self->base.context->final_time - t) < 20 * fabs(h))
        return schedule_review(self, current, FIRST_INTERVAL);
    const double load = estimate_load(self, current, t, h);
    const bool is_explicit = current == self->nonstiff;
    if (current == self->stabilised && stabilised_labours(self, load)) {
        self->stabilised_suits = false;
        return hand_over(self, self->stiff);
    }

    self->votes = (is_explicit ? load > 0.5 : load < 0.25) ? self->votes + 1 : 0;
    if (self->votes < self->patience) {
        const bool clear = current == self->stabilised || (is_explicit ? load < 0.35 : load > 2);
        return schedule_review(self, current,
                               !clear                              ? FIRST_INTERVAL
                               : self->interval < LONGEST_INTERVAL ? 2 * self->interval
                                                                   : self->interval);
    }
    if (!is_explicit && self->patience < MAX_PATIENCE)
        self->patience++;
    return hand_over(self, !is_explicit             ? self->nonstiff
                           : self->stabilised_suits ? self->stabilised
                                                    : self->stiff);
}

static int choose(Stepper *stepper, int current, double t, const Step *step) {
    Auto *self = (Auto *)stepper;
    if (!step)
        return choose_first(self, current);
    return self->nonstiff < 0 || --self->countdown > 0 ? current
                                                       : review(self, current, t, step->h);
}

static void archive_reviews(Stepper *stepper, Archive *archive) {
    Auto *self = (Auto *)stepper;
    archive_integer(archive, &self->countdown, 0, LONGEST_INTERVAL);
    archive_integer(archive, &self->interval, 0, LONGEST_INTERVAL);
    archive_integer(archive, &self->patience, 0, MAX_PATIENCE);
    archive_integer(archive, &self->votes, 0, MAX_PATIENCE);
    archive_flag(archive, &self->stabilised_suits);
    self->stabilised_suits &= self->stabilised >= 0;
    archive_count(archive, &self->evaluations);
    archive_count(archive, &self->rejections);
}

static int add(Auto *self, Stepper *stepper) {
    self->members[self->count] = stepper;
    return self->count++;
}

/* Whether Radau's many solves and factorizations cost more than BDF's extra steps. */
static bool is_large(const System *system) {
    const int size = system_block_size(system),
              *starts = system->model->patterns[TACTUS_JACOBIAN].starts;
    if (size > 50 || !system_can_assemble(system) || is_krylov(system->options.linear_solver))
        return true;
    return (starts ? starts[size] : size * size) > 400;
}

static void add_large_members(Auto *self, Context *context) {
    Newton *newton = bdf_newton_create(context->system);
    self->stiff = add(self, bdf_create(context, newton));
    if (newton && linear_solver_is_dear(newton_solver(newton)) &&
        context->tolerance->relative > 2e-6)
        self->stabilised = add(self, chebyshev_create(context));
}

static void add_stiff_members(Auto *self, Context *context) {
    const System *system = context->system;
    const tactus_model *model = system->model;
    const bool large = is_large(system);
    /* A Rosenbrock method is only as good as its Jacobian. */
    const bool exact =
        model->functions.rhs_jacobian && model->blocks == 1 && model->nonnegative_count == 0;
    if (context->fixed_steps || (!large && (!exact || context->tolerance->relative < 1e-5))) {
        self->stiff = add(self, radau_create(context, 5, 13));
    } else if (large) {
        add_large_members(self, context);
    } else {
        self->stiff = add(self, rosenbrock_create(context, rosenbrock_find("rodas5p")));
        if (system->form != TACTUS_EXPLICIT_FORM)
            self->high_index = add(self, radau_create(context, 5, 13));
    }
}

static void add_explicit_member(Auto *self, Context *context) {
    const double tolerance = context->tolerance->relative;
    const tactus_model *model = context->system->model;
    /* In a small model the step's overhead outweighs its stages, unless events sample every step.
     */
    const bool small = model->size <= 16 && model->event_count + model->switch_count == 0;
    const ButcherTableau *tableau = butcher_find(small || tolerance <= 1e-7 ? "vern9"
                                                 : tolerance <= 1e-4        ? "dop853"
                                                                            : "tsit5");
    self->nonstiff = add(self, explicit_rk_create(context, tableau));
    self->stability_interval = tableau->stability_interval;
    spectrum_initialize(&self->spectrum, context);
    self->slope = vector_create_scratch(context->space);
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
                   .stabilised = -1,
                   .high_index = -1};
    add_stiff_members(self, context);
    if (context->system->form == TACTUS_EXPLICIT_FORM && !context->fixed_steps)
        add_explicit_member(self, context);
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

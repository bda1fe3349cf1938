/* A host's stepper in the role of a stepper.
 *
 * Where it has no dense output, an explicit one gets the bootstrapped Hermite curve of its order.
 * An implicit one gets the cubic, which the integrator corrects in stiff and algebraic states. */
#include "stepper/host.h"

#include "lib/newton.h"
#include "params/host.h"
#include "stepper/dense.h"
#include "stepper/registry.h"

static const double NEWTON_ACCURACY = 0.03;

typedef struct HostStepperKind {
    StepperKind base;
    HostKind host;
    tactus_stepper table;
} HostStepperKind;

typedef struct HostStepper {
    Stepper base;
    HostStepperKind kind;
    HostPart part;
    Newton *newton;       /* of an implicit stepper */
    Bootstrap *bootstrap; /* the default dense output of an explicit one */
    Vector **slopes;      /* at the ends of the step, for that of an implicit one */
    bool has_slopes;
    bool solving, solved; /* solves are allowed now; none has failed in this attempt */
} HostStepper;

/* What the host's pointer to its tactus_attempt leads back to. */
typedef struct HostAttempt {
    tactus_attempt attempt;
    HostStepper *stepper;
    const Step *step;
} HostAttempt;

static Traits describe(const HostStepperKind *kind) {
    const tactus_stepper *table = &kind->table;
    return (Traits){.name = kind->base.part.name,
                    .order = table->order,
                    .error_order = table->error_order ? table->error_order : table->order + 1,
                    .form =
                        table->implicit && !table->imex ? TACTUS_IMPLICIT_FORM : TACTUS_MASS_FORM,
                    .dae_index = table->dae,
                    .supplies = table->error_order ? SUPPLY_ERROR : 0,
                    .implicit = table->implicit,
                    .imex = table->imex,
                    .polish_output = table->implicit && !table->interpolate};
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    HostStepper *self = NEW(context->arena, HostStepper);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->kind = *(const HostStepperKind *)kind;
    self->kind.base.part = host_part_detach(&kind->part, context->arena);
    self->base =
        (Stepper){.kind = &self->kind.base, .context = context, .traits = describe(&self->kind)};
    host_part_initialize(&self->part, &self->kind.host, section, context->arena, context->space);
    const tactus_stepper *table = &self->kind.table;
    if (table->implicit)
        self->newton = newton_create(context->system, table->imex ? IMPLICIT_TERMS : ALL_TERMS,
                                     NEWTON_ACCURACY);
    if (!table->interpolate && table->implicit)
        self->slopes = vectors_create_scratch(context->space, 2);
    else if (!table->interpolate)
        self->bootstrap = bootstrap_create(context, table->order);
    *stepper = &self->base;
    return arena_status(context->arena, error);
}

bool is_host_stepper(const StepperKind *kind) {
    return kind->create == create;
}

static void start(Stepper *stepper, double t) {
    (void)t;
    HostStepper *self = (HostStepper *)stepper;
    host_part_clear(&self->part);
    if (self->newton)
        newton_restart(self->newton);
}

static HostAttempt view(HostStepper *self, const Step *step, Vector *x, Vector *result) {
    Vector *error = step->estimate && self->solving ? self->base.context->error : NULL;
    return (HostAttempt){
        {step->t, step->h, host_vector(x), host_vector(result), host_vector(error)}, self, step};
}

static bool attempt_step(Stepper *stepper, const Step *step, Correction *correction) {
    (void)correction;
    HostStepper *self = (HostStepper *)stepper;
    const Context *context = stepper->context;
    self->solving = self->solved = true;
    const HostAttempt shown = view(self, step, context->x, context->trial);
    system_note(context->system, self->kind.table.attempt(&self->part.part, &shown.attempt),
                context->trial);
    self->solving = false;
    return self->solved;
}

static void stop(System *system, const char *reason, tactus_vector *out) {
    system->refusal = reason;
    system_note(system, TACTUS_STOP, own_vector(out));
}

void tactus_attempt_slope(const tactus_attempt *attempt, tactus_terms terms, double node,
                          const tactus_vector *x, tactus_vector *xdot) {
    const HostAttempt *shown = (const HostAttempt *)attempt;
    const Context *context = shown->stepper->base.context;
    const Terms own = terms == TACTUS_EXPLICIT_TERMS   ? EXPLICIT_TERMS
                      : terms == TACTUS_IMPLICIT_TERMS ? IMPLICIT_TERMS
                                                       : ALL_TERMS;
    const bool iterates = context->system->form == TACTUS_IMPLICIT_FORM;
    if (iterates && own == EXPLICIT_TERMS) {
        stop(context->system,
             "the stepper asks for the slope of G alone, which needs a constant mass matrix", xdot);
        return;
    }
    if (iterates)
        vector_copy(context->space, own_vector(xdot), context->xdot); /* the first guess */
    system_slope(context->system, own, step_time(shown->step, node), own_vector(x),
                 own_vector(xdot));
}

void tactus_attempt_solve(const tactus_attempt *attempt, double node, double gamma,
                          const tactus_vector *z, tactus_vector *y) {
    const HostAttempt *shown = (const HostAttempt *)attempt;
    HostStepper *self = shown->stepper;
    const Context *context = self->base.context;
    if (!self->newton || !self->solving || gamma == 0 || z == y) {
        stop(context->system,
             "the stepper misuses tactus_attempt_solve, which is for the 'attempt' of one that "
             "sets 'implicit', with gamma not 0 and y not z",
             y);
        return;
    }
    self->solved =
        self->solved && newton_solve(self->newton, step_time(shown->step, node), own_vector(z),
                                     1 / (gamma * shown->step->h), own_vector(y));
    if (!self->solved)
        vector_fill(context->space, own_vector(y), NAN);
}

static void forget_curve(HostStepper *self) {
    self->has_slopes = false;
    if (self->bootstrap)
        bootstrap_forget(self->bootstrap);
}

static void accept(Stepper *stepper, const Step *step) {
    HostStepper *self = (HostStepper *)stepper;
    const HostAttempt shown = view(self, step, stepper->context->trial, stepper->context->x);
    forget_curve(self);
    if (self->kind.table.accept)
        self->kind.table.accept(&self->part.part, &shown.attempt);
}

/* The secant is Newton's first guess in the implicit form. */
static void find_slopes(HostStepper *self, const Step *step) {
    const Context *context = self->base.context;
    for (int end = 0; end < 2; end++) {
        vector_mix(context->space, self->slopes[end], 1 / step->h, context->x, -1 / step->h,
                   context->trial);
        system_slope(context->system, ALL_TERMS, step_time(step, end),
                     end ? context->x : context->trial, self->slopes[end]);
    }
    self->has_slopes = true;
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    HostStepper *self = (HostStepper *)stepper;
    const Context *context = stepper->context;
    if (self->bootstrap) {
        bootstrap_interpolate(self->bootstrap, step, theta, x);
    } else if (self->slopes) {
        if (!self->has_slopes)
            find_slopes(self, step);
        dense_hermite(context, step, self->slopes[0], self->slopes[1], theta, x);
    } else {
        const HostAttempt shown = view(self, step, context->trial, context->x);
        self->kind.table.interpolate(&self->part.part, &shown.attempt, theta, host_vector(x));
    }
}

static void archive_stepper(Stepper *stepper, Archive *archive) {
    HostStepper *self = (HostStepper *)stepper;
    forget_curve(self);
    host_part_archive(&self->part, archive);
    if (self->newton)
        newton_archive(self->newton, archive);
}

static tactus_status check_table(const tactus_stepper *table, tactus_error *error) {
    if (!table->attempt)
        return REFUSE(error, "a stepper needs the function 'attempt'");
    if (table->order < 1 || table->order > MAX_TERMS || table->error_order < 0)
        return REFUSE(error,
                      "a stepper needs an order from 1 to %d, and an error order of 0 or more; "
                      "they are %d and %d",
                      MAX_TERMS, table->order, table->error_order);
    if ((table->imex || table->dae) && !table->implicit)
        return REFUSE(error, "a stepper that sets 'imex' or 'dae' must set 'implicit' too");
    return TACTUS_OK;
}

tactus_status tactus_settings_add_stepper(tactus_settings *settings, const tactus_kind *kind,
                                          const tactus_stepper *stepper, tactus_error *error) {
    HostStepperKind made = {.base = {.create = create,
                                     .start = start,
                                     .attempt = attempt_step,
                                     .accept = accept,
                                     .interpolate = interpolate,
                                     .archive = archive_stepper}};
    TRY(table_copy(&made.table, sizeof made.table, stepper, "tactus_stepper", error));
    TRY(check_table(&made.table, error));
    made.base.control = made.table.error_order ? &basic_control : &fixed_control;
    return host_kind_add(settings, kind, (HostRole){"Stepper Type", NULL}, &made.base.part,
                         sizeof made, &made.host, error);
}

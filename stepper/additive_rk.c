/* Additive Runge-Kutta methods for F(t, x, x') = G(t, x): a diagonally implicit tableau takes F and
 * an explicit one G, so the Newton matrix holds no derivative of G. stages/diagonal.c has the step.
 */
#include "stepper/registry.h"
#include "stepper/stages/staged.h"
#include "tableaus/additive.h"

typedef struct Options {
    int scheme;
    bool fully_implicit;
} Options;

static const char *scheme_name(int index) {
    return additive_at(index) ? additive_at(index)->name : NULL;
}

static const Parameter parameters[] = {
    {"Scheme", CHOICE(Options, scheme, "3"), .choice = scheme_name, .role = ROLE_SCHEME,
     .help = "The pair of tableaus. 3, 4 and 5 are L-stable, have those orders and an error "
             "estimate."},
    {"Fully Implicit", FLAG(Options, fully_implicit, false),
     .help = "Gives all terms to the implicit tableau. That also happens if the coefficients of "
             "the derivatives are not constant, or if a constraint has an explicit term."},
    {0}};

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Options options;
    section_read(section, parameters, &options);
    const AdditiveTableau *pair = additive_at(options.scheme);
    Scheme scheme = {.tableau = &pair->implicit_part};
    if (context->system->split && !options.fully_implicit) {
        if (context->system->form == TACTUS_IMPLICIT_FORM)
            arena_add_line(context->arena, context->warnings,
                           "ARKIMEX treats all terms implicitly, because the coefficients of the "
                           "derivatives are not constant");
        else
            scheme.explicit_part = &pair->explicit_part;
    }
    Staged *self = NEW(context->arena, Staged);
    TRY(staged_setup(self, kind, context, scheme, error));
    staged_name(self, kind->method, pair->name);
    Traits *traits = &self->base.traits;
    traits->dae_index = butcher_stiffly_accurate(scheme.tableau) ? 1 : 0;
    traits->imex = !options.fully_implicit;
    traits->weak_estimate = pair->weak_estimate;
    *stepper = &self->base;
    return arena_status(context->arena, error);
}

const StepperKind additive_rk_stepper = {
    .part = {"ARKIMEX",
             "Additive Runge-Kutta methods: implicit in the stiff terms, and explicit in those "
             "marked explicit(...).",
             parameters},
    .method = "arkimex",
    .control = &basic_control,
    .create = create,
    .start = staged_start,
    .attempt = staged_attempt,
    .accept = staged_accept,
    .interpolate = staged_interpolate,
    .archive = staged_archive};

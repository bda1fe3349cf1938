/* The error of a first order method goes with h^2, so the step that would just meet the tolerance
 * is q h with q = sqrt(2 / |e|). Here e is the distance from the predictor, weighted about the new
 * state. A step passes unless q is below the least factor allowed. */
#include "stepper/control/proposal.h"
#include "stepper/registry.h"

static const Parameter parameters[] = {
    {"Initial Step Size", REAL(ProposalOptions, initial_size, 1), POSITIVE,
     .help = "The first size proposed. The default value stands for the first request."},
    {"Limits", GROUP(ProposalOptions, limits, proposal_limit_parameters)},
    {"Max Step Size Increase Factor", REAL(ProposalOptions, increase, 1.5), POSITIVE,
     .help = "The most that the size grows in one step."},
    {"Min Step Size Decrease Factor", REAL(ProposalOptions, decrease, 0.5), POSITIVE,
     .help = "A step that calls for a smaller factor than this fails, and shrinks by this one."},
    {"Error Relative Tolerance", REAL(ProposalOptions, relative_tolerance, 1e-6), NONNEGATIVE,
     .role = ROLE_RELATIVE_TOLERANCE,
     .help = "The local error that is aimed at, relative to each state."},
    {"Error Absolute Tolerance", REAL(ProposalOptions, absolute_tolerance, 1e-12), NONNEGATIVE,
     .role = ROLE_ABSOLUTE_TOLERANCE,
     .help = "The local error that is aimed at in states near zero."},
    {0}};

static tactus_status create(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error) {
    TRY(proposal_create(kind, stepper, section, control, error));
    const ProposalOptions *options = proposal_options(*control);
    if (options->decrease >= options->increase)
        return REFUSE_KEY(section, "Min Step Size Decrease Factor", error,
                          "is %s, but must be below Max Step Size Increase Factor = %s",
                          NUMBER(options->decrease), NUMBER(options->increase));
    return TACTUS_OK;
}

static void set_correction(StepControl *control) {
    const Context *context = control->stepper->context;
    control->error =
        tolerance_norm(context->tolerance, context->error, context->trial, context->trial);
}

static double ideal_factor(const StepControl *control) {
    return control->error == 0 ? INFINITY : sqrt(2 / control->error);
}

static bool accept(StepControl *control) {
    return ideal_factor(control) >= proposal_options(control)->decrease;
}

static void complete(StepControl *control) {
    proposal_grow(control, fmin(ideal_factor(control), proposal_options(control)->increase));
}

static bool reject(StepControl *control) {
    return proposal_retry(control, fabs(control->step.h) * proposal_options(control)->decrease);
}

const StepControlKind first_order_control = {
    .part = {.name = "First Order Error Step Control Strategy",
             .help = "Sizes the step from the local error of a first order method.",
             .parameters = parameters},
    .needs = SUPPLY_ERROR,
    .create = create,
    .initialize = proposal_initialize,
    .set_requested_size = proposal_set_requested_size,
    .set_correction = set_correction,
    .accept = accept,
    .complete = complete,
    .reject = reject,
    .archive = proposal_archive,
};

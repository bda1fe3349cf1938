/* A step passes if max |e_i| <= relative max |x_i| + absolute, where e is the distance from the
 * predictor, or the stepper's own estimate. The size changes by constant factors. */
#include <float.h>

#include "stepper/control/proposal.h"
#include "stepper/registry.h"

static const Parameter parameters[] = {
    {"Initial Step Size", REAL(ProposalOptions, initial_size, DBL_MIN), POSITIVE,
     .help = "The first size proposed. The default value stands for the first request."},
    {"Limits", GROUP(ProposalOptions, limits, proposal_limit_parameters)},
    {"Step Size Increase Factor", REAL(ProposalOptions, increase, 1.5), POSITIVE,
     .help = "Multiplies the size after a step that passes."},
    {"Step Size Decrease Factor", REAL(ProposalOptions, decrease, 0.5), POSITIVE,
     .help = "Multiplies the size after a failure."},
    {"Solution Change Relative Tolerance", REAL(ProposalOptions, relative_tolerance, 1e-6),
     NONNEGATIVE, .role = ROLE_RELATIVE_TOLERANCE,
     .help = "The distance from the predictor that is allowed, relative to the largest state."},
    {"Solution Change Absolute Tolerance", REAL(ProposalOptions, absolute_tolerance, 1e-12),
     NONNEGATIVE, .role = ROLE_ABSOLUTE_TOLERANCE, .help = "Is added to that distance."},
    {0}};

static void set_correction(StepControl *control) {
    const ProposalOptions *options = proposal_options(control);
    const Context *context = control->stepper->context;
    const double distance = vector_max_norm(context->space, context->error);
    const double allowed =
        options->relative_tolerance * vector_max_norm(context->space, context->trial) +
        options->absolute_tolerance;
    control->error = distance == 0 ? 0 : distance / allowed;
}

static bool accept(StepControl *control) {
    return control->error <= 1;
}

static void complete(StepControl *control) {
    proposal_grow(control, proposal_options(control)->increase);
}

static bool reject(StepControl *control) {
    const ProposalOptions *options = proposal_options(control);
    const double taken = fabs(control->step.h);
    /* H may be so far ahead that all the failures allowed would only repeat this attempt. */
    const int left = options->limits.max_failures - ((const ProposalControl *)control)->failures;
    const bool in_reach = control->size * pow(options->decrease, left) < taken;
    return proposal_retry(control, (in_reach ? control->size : taken) * options->decrease);
}

const StepControlKind simple_control = {
    .part = {.name = "Simple Step Control Strategy",
             .help = "Limits the distance from the predictor in the maximum norm, and changes the "
                     "step by constant factors.",
             .parameters = parameters},
    .needs = SUPPLY_ERROR,
    .create = proposal_create,
    .initialize = proposal_initialize,
    .set_requested_size = proposal_set_requested_size,
    .set_correction = set_correction,
    .accept = accept,
    .complete = complete,
    .reject = reject,
    .archive = proposal_archive,
};

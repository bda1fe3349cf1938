#include "stepper/control/proposal.h"

#include <float.h>
#include <limits.h>

const Parameter proposal_limit_parameters[] = {
    {"Min Step Size", REAL(ProposalLimits, min_size, DBL_MIN), NONNEGATIVE,
     .help = "The smallest size that is proposed. A failure at this size ends the step."},
    {"Max Step Size", REAL(ProposalLimits, max_size, DBL_MAX), POSITIVE,
     .help = "The largest size that is proposed after an attempt."},
    {"Maximum Number of Step Failures", INTEGER(ProposalLimits, max_failures, 100), NONNEGATIVE,
     .help = "The most failures that may be outstanding. Each variable step that passes makes up "
             "for one."},
    {0}};

static bool within(const ProposalLimits *limits, double size) {
    return size >= limits->min_size && size <= limits->max_size;
}

tactus_status proposal_create(const StepControlKind *kind, Stepper *stepper, Section section,
                              StepControl **control, tactus_error *error) {
    ProposalOptions options, defaults;
    section_read(section, kind->part.parameters, &options);
    section_read((Section){0}, kind->part.parameters, &defaults);
    if (!within(&options.limits, options.initial_size))
        return REFUSE_KEY(section, "Initial Step Size", error,
                          "is %s, but must lie between Min Step Size = %s and Max Step Size = %s",
                          NUMBER(options.initial_size), NUMBER(options.limits.min_size),
                          NUMBER(options.limits.max_size));
    if (options.relative_tolerance == 0 && options.absolute_tolerance == 0)
        return REFUSE_KEY(section, NULL, error, "the two tolerances must not both be 0");
    ProposalControl *proposal = NEW(stepper->context->arena, ProposalControl);
    if (!proposal)
        return OUT_OF_MEMORY(error);
    proposal->base = (StepControl){.kind = kind, .stepper = stepper};
    proposal->options = options;
    proposal->starts_from_request = options.initial_size == defaults.initial_size;
    stepper->context->tolerance->relative = options.relative_tolerance;
    stepper->context->tolerance->absolute = options.absolute_tolerance;
    *control = &proposal->base;
    return TACTUS_OK;
}

void proposal_initialize(StepControl *control) {
    ((ProposalControl *)control)->failures = 0;
}

static double first_size(const ProposalControl *proposal) {
    const double requested = proposal->base.request.size;
    if (!proposal->starts_from_request)
        return proposal->options.initial_size;
    return requested < DBL_MAX ? requested : proposal->base.stepper->context->system->span;
}

tactus_status proposal_set_requested_size(StepControl *control, tactus_error *error) {
    const ProposalLimits *limits = &proposal_options(control)->limits;
    const Request *request = &control->request;
    const bool cut_short = request->size >= request->remaining && request->size < limits->min_size;
    if (request->fixed && control_judges(control) && !within(limits, request->size) && !cut_short)
        return REFUSE(error,
                      "%s: the fixed step %s does not lie between Min Step Size = %s and Max Step "
                      "Size = %s",
                      control->kind->part.name, NUMBER(request->size), NUMBER(limits->min_size),
                      NUMBER(limits->max_size));
    if (control->state == BEFORE_FIRST_STEP)
        control->size = first_size((const ProposalControl *)control);
    return TACTUS_OK;
}

static void propose(StepControl *control, double size) {
    const ProposalLimits *limits = &proposal_options(control)->limits;
    control->size = fmin(fmax(size, limits->min_size), limits->max_size);
}

void proposal_grow(StepControl *control, double growth) {
    ProposalControl *proposal = (ProposalControl *)control;
    if (control->request.fixed) {
        propose(control, control->size);
    } else if (proposal->failures == 0) {
        propose(control, control->size * growth);
    } else {
        proposal->failures--;
        propose(control, fabs(control->step.h));
    }
}

bool proposal_retry(StepControl *control, double size) {
    ProposalControl *proposal = (ProposalControl *)control;
    const ProposalLimits *limits = &proposal->options.limits;
    proposal->failures += proposal->failures < INT_MAX;
    const bool again = proposal->failures <= limits->max_failures && !control->request.fixed &&
                       fabs(control->step.h) > limits->min_size;
    propose(control, again ? size : control->size);
    return again;
}

void proposal_archive(StepControl *control, Archive *archive) {
    archive_integer(archive, &((ProposalControl *)control)->failures, 0, INT_MAX);
}

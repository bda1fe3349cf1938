/* The frame of the simple and the first order control. A proposed size H is multiplied after each
 * variable step that passes. Every failure is remembered, and costs one later step its growth.
 * It is H that grows, not the step taken, so H may run far ahead of a request that limits it. */
#ifndef STEPPER_CONTROL_PROPOSAL_H
#define STEPPER_CONTROL_PROPOSAL_H

#include "stepper/control/control.h"

typedef struct ProposalLimits {
    double min_size, max_size;
    int max_failures;
} ProposalLimits;

/* For a GROUP in the control's own table. */
extern const Parameter proposal_limit_parameters[];

/* The two controls have their own names and defaults for these. */
typedef struct ProposalOptions {
    double initial_size, increase, decrease, relative_tolerance, absolute_tolerance;
    ProposalLimits limits;
} ProposalOptions;

typedef struct ProposalControl {
    StepControl base;
    ProposalOptions options;
    bool starts_from_request;
    int failures; /* not yet made up for */
} ProposalControl;

/* These four serve as the operations of the same name. The kind's table fills ProposalOptions. */
tactus_status proposal_create(const StepControlKind *kind, Stepper *stepper, Section section,
                              StepControl **control, tactus_error *error);
void proposal_initialize(StepControl *control);
tactus_status proposal_set_requested_size(StepControl *control, tactus_error *error);
void proposal_archive(StepControl *control, Archive *archive);

static inline const ProposalOptions *proposal_options(const StepControl *control) {
    return &((const ProposalControl *)control)->options;
}

/* After a pass: multiplies H by `growth`, or makes up for a failure. */
void proposal_grow(StepControl *control, double growth);

/* After a failure: proposes `size`; false if the limits allow no further attempt. */
bool proposal_retry(StepControl *control, double size);

#endif

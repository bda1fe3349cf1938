/* The role of an integration control strategy: whether the next step is fixed or variable, and
 * how large it may be. The integrator itself lands on the final time and on breakpoints. */
#ifndef INTEGRATOR_INTEGRATION_CONTROL_H
#define INTEGRATOR_INTEGRATION_CONTROL_H

#include "stepper/control/control.h"

typedef struct IntegrationControl IntegrationControl;

typedef struct IntegrationControlKind {
    Part part;
    /* `span` is the length of the interval. */
    tactus_status (*create)(const struct IntegrationControlKind *kind, Arena *arena,
                            Section section, double span, IntegrationControl **control,
                            tactus_error *error);
    /* At the start of a run. May be NULL. */
    void (*reset)(IntegrationControl *control);
    /* Sets `size` and `fixed` for the step from request->t, after `steps` accepted ones. */
    void (*request)(IntegrationControl *control, int64_t steps, Request *request);
    /* After a step that failed: true to have it requested again. May be NULL. */
    bool (*retry)(IntegrationControl *control);
    /* May be NULL. */
    void (*archive)(IntegrationControl *control, Archive *archive);
} IntegrationControlKind;

/* The first member of every integration control. */
struct IntegrationControl {
    const IntegrationControlKind *kind;
    bool always_fixed; /* it makes no variable request */
    Log log;
};

extern const IntegrationControlKind simple_integration_control, ramping_integration_control;

#endif

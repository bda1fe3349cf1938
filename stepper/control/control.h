/* The role of a step control strategy: how large a step, of what order, and whether it was good.
 * It is a state machine, which the functions at the foot of this file drive:
 *
 *   UNINITIALIZED -initialize-> BEFORE_FIRST_STEP -set requested size, next size-> MID_STEP
 *   MID_STEP -set correction-> AFTER_CORRECTION -accept?- complete-> READY_FOR_NEXT_STEP
 *                                                      \- reject --> READY_FOR_NEXT_STEP
 *
 * Sizes are magnitudes: the driver knows the direction of time. */
#ifndef STEPPER_CONTROL_CONTROL_H
#define STEPPER_CONTROL_CONTROL_H

#include <math.h>

#include "stepper/stepper.h"

typedef enum ControlState {
    UNINITIALIZED,
    BEFORE_FIRST_STEP,
    MID_STEP,
    AFTER_CORRECTION,
    READY_FOR_NEXT_STEP
} ControlState;

/* What the integration control asks of the next step. */
typedef struct Request {
    double size; /* exactly this if fixed, else at most this; never beyond `remaining` */
    bool fixed;
    double remaining; /* to the next time that must be landed on; infinite if there is none */
    double t;
} Request;

typedef struct StepControl StepControl;

struct StepControlKind {
    Part part;
    unsigned needs;     /* a sum of Supply */
    bool chooses_order; /* it sets control->order */
    bool has_tolerance; /* Newton may stop at a fraction of its tolerance in variable steps */
    bool fixed_only;    /* it cannot serve variable requests */

    /* Allocates from the stepper's arena, and sets the context's tolerance if it has one. */
    tactus_status (*create)(const StepControlKind *kind, Stepper *stepper, Section section,
                            StepControl **control, tactus_error *error);
    /* Any of the rest may be NULL. They find their arguments in the control's members. */

    /* Forgets the past, after the stepper's `start`. */
    void (*initialize)(StepControl *control);
    /* Takes note of control->request, once a step. In BEFORE_FIRST_STEP it chooses the first size,
     * and may read context->xdot. A request that it cannot serve is refused. */
    tactus_status (*set_requested_size)(StepControl *control, tactus_error *error);
    /* The size of the next attempt. Default: the request if fixed, else up to control->size. */
    double (*next_size)(StepControl *control);
    /* Measures a converged attempt, and sets control->error. */
    void (*set_correction)(StepControl *control);
    /* Whether that attempt passes. Default: yes. */
    bool (*accept)(StepControl *control);
    /* Chooses size and order after a pass. It runs before the stepper's `accept`. */
    void (*complete)(StepControl *control);
    /* Chooses them after a failure, also one to converge. False, the default, gives the step up;
     * so does the driver if the request is fixed. */
    bool (*reject)(StepControl *control);
    /* Its numbers, apart from those in StepControl. */
    void (*archive)(StepControl *control, Archive *archive);
};

/* The first member of every step control. */
struct StepControl {
    const StepControlKind *kind;
    Stepper *stepper;
    ControlState state;
    Request request;
    Step step;             /* the attempt */
    Correction correction; /* what came of it */
    double size;           /* proposed for the next attempt */
    int order;             /* likewise; 0 if it chooses none */
    double error;          /* of the attempt, in units of the tolerance; NAN if not measured */
    bool tight_solves;     /* Newton goes on to round-off, even if the kind `has_tolerance` */
    Log log;
};

/* Prescribed steps of most steppers pass without a look at their error. */
static inline bool control_judges(const StepControl *control) {
    return !control->request.fixed || control->stepper->traits.judged_when_fixed;
}

static inline void control_initialize(StepControl *control) {
    control->state = BEFORE_FIRST_STEP;
    control->size = 0;
    if (control->kind->initialize)
        control->kind->initialize(control);
}

static inline tactus_status control_set_requested_size(StepControl *control, const Request *request,
                                                       tactus_error *error) {
    if (control->state != BEFORE_FIRST_STEP && control->state != READY_FOR_NEXT_STEP)
        return FAIL(error, TACTUS_FAILED, "%s got a request out of turn", control->kind->part.name);
    control->request = *request;
    return control->kind->set_requested_size ? control->kind->set_requested_size(control, error)
                                             : TACTUS_OK;
}

static inline double control_next_size(StepControl *control) {
    const Request *request = &control->request;
    double size = request->fixed || request->size < control->size ? request->size : control->size;
    if (control->kind->next_size && control_judges(control))
        size = control->kind->next_size(control);
    control->state = MID_STEP;
    return size;
}

static inline void control_set_correction(StepControl *control) {
    control->state = AFTER_CORRECTION;
    control->error = NAN;
    if (control->correction.converged && control->kind->set_correction && control_judges(control))
        control->kind->set_correction(control);
}

/* A failed solve is never accepted. */
static inline bool control_accept(StepControl *control) {
    return control->state == AFTER_CORRECTION && control->correction.converged &&
           (!control->kind->accept || !control_judges(control) || control->kind->accept(control));
}

static inline void control_complete(StepControl *control) {
    if (control->kind->complete && control_judges(control))
        control->kind->complete(control);
    control->state = READY_FOR_NEXT_STEP;
}

static inline bool control_reject(StepControl *control) {
    const bool retry =
        control->kind->reject && control_judges(control) && control->kind->reject(control);
    control->state = READY_FOR_NEXT_STEP;
    return retry && !control->request.fixed;
}

#endif

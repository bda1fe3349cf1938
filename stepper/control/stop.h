/* Times that a step control lands on of its own accord. Unlike the integrator's breakpoints they
 * restart nothing. */
#ifndef STEPPER_CONTROL_STOP_H
#define STEPPER_CONTROL_STOP_H

#include <float.h>

#include "stepper/control/control.h"

/* Shortens the request so that it does not pass `stop`. False if that time is no longer ahead. */
static inline bool control_stop_at(StepControl *control, double stop) {
    const Context *context = control->stepper->context;
    Request *request = &control->request;
    const double ahead = context->direction * (stop - request->t);
    const double rounding = 10 * DBL_EPSILON * (fabs(stop) + fabs(context->initial_time));
    if (ahead <= rounding)
        return false;
    if (ahead + rounding < request->size)
        request->size = ahead;
    return true;
}

#endif

/* Steppers that a host has added. */
#ifndef STEPPER_HOST_H
#define STEPPER_HOST_H

#include "stepper/stepper.h"

bool is_host_stepper(const StepperKind *kind);

#endif

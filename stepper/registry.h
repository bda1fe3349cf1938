/* The kinds of stepper and of step control that the tree can select. */
#ifndef STEPPER_REGISTRY_H
#define STEPPER_REGISTRY_H

#include "stepper/control/control.h"

extern const StepperKind auto_stepper, forward_euler_stepper, backward_euler_stepper, bdf_stepper,
    explicit_rk_stepper, implicit_rk_stepper, radau_stepper, rosenbrock_stepper,
    additive_rk_stepper, adams_stepper, theta_stepper, crank_nicolson_stepper, alpha_stepper,
    glle_stepper, eimex_stepper, glee_stepper, ssp_stepper, chebyshev_stepper, pseudo_stepper,
    taylor_stepper;

extern const StepControlKind fixed_control, simple_control, first_order_control, bdf_control,
    bdf_ramping_control, basic_control, pi_control, predictive_control, multistep_control,
    glle_control, extrapolation_control, glee_control, pseudo_control;

/* Both end with NULL. */
extern const StepperKind *const stepper_kinds[];
extern const StepControlKind *const step_control_kinds[];

#endif

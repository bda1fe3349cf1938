#include "stepper/registry.h"

const StepperKind *const stepper_kinds[] = {
    &auto_stepper,   &forward_euler_stepper, &backward_euler_stepper,
    &bdf_stepper,    &explicit_rk_stepper,   &implicit_rk_stepper,
    &radau_stepper,  &rosenbrock_stepper,    &additive_rk_stepper,
    &adams_stepper,  &theta_stepper,         &crank_nicolson_stepper,
    &alpha_stepper,  &glle_stepper,          &eimex_stepper,
    &glee_stepper,   &ssp_stepper,           &chebyshev_stepper,
    &pseudo_stepper, &taylor_stepper,        NULL,
};

const StepControlKind *const step_control_kinds[] = {
    &fixed_control,
    &simple_control,
    &first_order_control,
    &bdf_control,
    &bdf_ramping_control,
    &basic_control,
    &pi_control,
    &predictive_control,
    &multistep_control,
    &glle_control,
    &extrapolation_control,
    &glee_control,
    &pseudo_control,
    NULL,
};

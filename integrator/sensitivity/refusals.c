#include "integrator/sensitivity/refusals.h"

#include "integrator/methods.h"
#include "stepper/registry.h"

tactus_status refusals_check_build(const tactus_integrator *self, bool adjoint,
                                   tactus_error *error) {
    const Traits *traits = &self->methods[0].stepper->traits;
    if (traits->supplies & SUPPLY_RESIDUAL)
        return REFUSE(error,
                      "Sensitivity: %s does not follow the solution in time; for the derivatives "
                      "of a steady state, run bdf or radau to a late Final Time",
                      traits->name);
    const StepperKind *kind = self->methods[0].stepper->kind;
    /* Its error estimate misses the jumps that abs, min and max put into the derivatives. */
    if (kind == &eimex_stepper)
        return REFUSE(error,
                      "Sensitivity: %s cannot keep the error of derivatives under control; use "
                      "arkimex:4 or radau",
                      traits->name);
    /* Its explicit stages multiply by J without the coupling between the blocks. */
    if (kind == &rosenbrock_stepper && traits->dae_index == 0 && !adjoint)
        return REFUSE(error,
                      "Sensitivity: %s would lose its order under the Forward method; use Adjoint, "
                      "or a method such as rosw:rodas5p",
                      traits->name);
    if (!system_can_assemble(&self->system) &&
        (adjoint || self->system.form != TACTUS_EXPLICIT_FORM))
        return REFUSE(error,
                      "Sensitivity: %s needs the Jacobian as a matrix, which for %d states needs "
                      "its pattern (tactus_model_set_pattern)",
                      adjoint ? "the Adjoint method" : "a model with a mass matrix or a residual",
                      system_block_size(&self->system));
    return TACTUS_OK;
}

/* An algebraic state whose derivative stands in the equations, or -1. */
static int find_mixed_state(const NullSpace *null_space) {
    const Matrix *basis = &null_space->basis;
    for (int j = 0; j < basis->size; j++)
        for (int k = basis->starts[j]; null_space->algebraic[j] && k < basis->starts[j + 1]; k++)
            if (basis->rows[k] != j && basis->values[k] != 0)
                return j;
    return -1;
}

tactus_status refusals_check_constraints(const tactus_integrator *self, Derivatives *derivatives,
                                         bool adjoint, tactus_error *error) {
    if (self->system.index == 0)
        return TACTUS_OK;
    const double t = self->progress.now.t;
    if (self->system.index > 1)
        return FAIL(
            error, TACTUS_FAILED,
            "at t = %s the state '%s' has the DAE index %d, and sensitivities need an index "
            "of at most 1; differentiate its constraint",
            NUMBER(t), STATE_NAME(self, first_constrained_state(self)), self->system.index);
    if (derivatives_move_null_space(derivatives))
        return FAIL(error, TACTUS_FAILED,
                    "at t = %s Sensitivity/Parameters change which combinations of the states are "
                    "algebraic, '%s' among them; give each differential combination a state of its "
                    "own, and keep factors of derivatives off zero",
                    NUMBER(t), STATE_NAME(self, first_constrained_state(self)));
    const int mixed = adjoint && self->system.form == TACTUS_IMPLICIT_FORM
                          ? find_mixed_state(&derivatives->constraints->null_space)
                          : -1;
    if (mixed >= 0)
        return FAIL(error, TACTUS_FAILED,
                    "at t = %s the state '%s' is algebraic, yet its derivative stands in equations "
                    "whose mass matrix varies; Adjoint cannot take that, so use Forward",
                    NUMBER(t), STATE_NAME(self, mixed));
    return TACTUS_OK;
}

/* Clipping the noise around zero changes no derivative, but holding a state there does. */
tactus_status refusals_check_bounds(const tactus_integrator *self, Derivatives *derivatives,
                                    tactus_error *error) {
    Probe *probe = derivatives->probe;
    const Vector *x = present_state(self);
    const double t = self->progress.seen < 1 ? self->progress.now.t : self->progress.step.t_end;
    const bool plain = self->system.form == TACTUS_EXPLICIT_FORM;
    bool evaluated = false;
    for (int k = 0; k < self->model->nonnegative_count; k++) {
        const int i = self->model->nonnegative[k];
        if (x->data[i] > 0)
            continue;
        if (plain && !evaluated)
            system_rhs(&probe->system, ALL_TERMS, t, x, derivatives->slope);
        evaluated = true;
        const double fall = -derivatives->slope->data[i] * self->progress.step.h;
        if (plain ? fall > 0.1 * probe->relative * probe->floors[i]
                  : self->progress.nudged && !self->system.tolerance.in_play)
            return FAIL(error, TACTUS_FAILED,
                        "at t = %s Nonnegative holds the state '%s' at zero, which sensitivities "
                        "cannot follow; write the bound into the equation with if(...)",
                        NUMBER(t), STATE_NAME(self, i));
    }
    probe_reply(probe);
    return TACTUS_OK;
}

/* Any Runge-Kutta method on R(t, x, x') = 0:
 *
 *     R(t + c_i h, x + h sum_j a_ij K_j, K_i) = 0,     new x = x + h sum_i b_i K_i
 *
 * A triangular A is solved stage by stage, any other through its Schur form. */
#include "stepper/registry.h"
#include "stepper/stages/staged.h"
#include "tableaus/stability.h"

/* The stage equations of a DAE are singular if A is. An explicit first stage does no harm if the
 * step ends on the constraints, and damps what that stage gets wrong in the algebraic states. */
static bool takes_dae(const ButcherTableau *tableau) {
    const StabilityFunction function = stability_function(tableau);
    const double damping = stability_at_infinity(&function);
    const int rank = function.denominator.degree;
    if (rank == tableau->stages)
        return damping <= 1 + 1e-9;
    return butcher_shape(tableau) == TABLEAU_DIAGONALLY_IMPLICIT && rank == tableau->stages - 1 &&
           tableau->a[0] == 0 && butcher_stiffly_accurate(tableau) && damping == 0;
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    (void)section;
    const ButcherTableau *tableau;
    TRY(butcher_select(context->stepper_settings, context->arena, &tableau, error));
    Staged *self = NEW(context->arena, Staged);
    TRY(staged_setup(self, kind, context, (Scheme){.tableau = tableau}, error));
    staged_name(self, "rk", tableau->name);
    self->base.traits.dae_index = takes_dae(tableau) ? 1 : 0;
    *stepper = &self->base;
    return arena_status(context->arena, error);
}

const StepperKind implicit_rk_stepper = {
    .part = {"Implicit RK",
             "A Runge-Kutta method with any tableau, from the list Runge Kutta Butcher Tableau "
             "Selection.",
             NULL},
    .control = &basic_control,
    .create = create,
    .start = staged_start,
    .attempt = staged_attempt,
    .accept = staged_accept,
    .interpolate = staged_interpolate,
    .archive = staged_archive};

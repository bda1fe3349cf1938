#include "integrator/failure.h"

#include "integrator/nonnegative.h"

const char *fate_name(Fate fate) {
    static const char *const names[] = {"accepted",
                                        "rejected for its error",
                                        "rejected, as a solve failed",
                                        "rejected, as it is not finite",
                                        "rejected, as a state went below zero",
                                        "rejected by the model",
                                        "stopped by the model"};
    return names[fate];
}

/* Single states can be named only where all of them are at hand. */
static bool can_inspect(const tactus_integrator *self) {
    return self->context.x->data && !self->system.space.distributed;
}

static int first_not_finite(const tactus_integrator *self, const Vector *vector) {
    for (int i = 0; i < self->system.space.size; i++)
        if (!isfinite(vector->data[i]))
            return i;
    return -1;
}

/* A NaN soon spreads to all states. The culprit is the first to get one along an Euler step of
 * growing length; -1 if none does. Leaves f, or the defect, at the present state in `slope`. */
static int find_undefined(tactus_integrator *self, const Step *step) {
    System *system = &self->system;
    const Context *context = &self->context;
    Vector *xdot = system->form == TACTUS_IMPLICIT_FORM ? context->xdot : system->zero;
    system_defect(system, ALL_TERMS, step->t, context->x, xdot, self->slope);
    int culprit = first_not_finite(self, self->slope);
    if (system->form == TACTUS_MASS_FORM)
        system_solve_mass(system, self->slope);
    if (system->form == TACTUS_IMPLICIT_FORM || !vector_is_finite(&system->space, self->slope))
        vector_fill(&system->space, self->slope, 0);
    const double longest = fmin(fmax(fabs(step->h), 1e-10 * fabs(step->t - context->initial_time) +
                                                        4 * DBL_EPSILON * fabs(step->t)),
                                fabs(context->final_time - step->t));
    for (int halvings = 20; culprit < 0 && halvings >= 0; halvings--) {
        const double h = copysign(ldexp(longest, -halvings), step->h);
        vector_add(&system->space, self->probe, context->x, h, self->slope);
        system_defect(system, ALL_TERMS, step->t + h, self->probe, xdot, self->row);
        culprit = first_not_finite(self, self->row);
    }
    return system->space.fault ? -1 : culprit;
}

/* The state that grows fastest, if it would multiply within the step or a sliver of the run. */
static int find_runaway(const tactus_integrator *self, const Step *step) {
    const double *x = self->context.x->data, *slope = self->slope->data;
    double fastest = 1 / fmax(1e-6 * fabs(step->t - self->context.initial_time), fabs(step->h));
    int culprit = -1;
    for (int i = 0; i < self->system.space.size; i++) {
        const double rate = self->context.direction * slope[i] / x[i];
        const bool grown =
            fabs(x[i]) > 10 * (fabs(self->model->x[i]) + self->system.tolerance.absolute);
        if (grown && (rate > fastest || fabs(x[i]) > 1e300)) {
            fastest = rate;
            culprit = i;
        }
    }
    return culprit;
}

static int find_least_accurate(tactus_integrator *self) {
    const Context *context = &self->context;
    tolerance_weigh(context->tolerance, self->probe, context->x, context->trial);
    context->space->kernels.multiply(context->space, self->probe, self->probe, context->error);
    int worst = 0;
    for (int i = 1; i < context->space->size; i++)
        if (fabs(self->probe->data[i]) > fabs(self->probe->data[worst]))
            worst = i;
    return worst;
}

/* False if no single state is to blame. */
static bool blame_state(tactus_integrator *self, Fate fate, const StepControl *control,
                        tactus_error *error) {
    double depth;
    if (fate == BELOW_ZERO) {
        error_append(error,
                     "the state '%s' is driven below zero, though it is declared nonnegative; "
                     "check its equation",
                     STATE_NAME(self, nonnegative_worst(self, self->context.trial, &depth)));
        return true;
    }
    const int undefined = find_undefined(self, &control->step),
              runaway = find_runaway(self, &control->step);
    const char *advice = control->request.fixed
                             ? "try a smaller step, or an implicit method"
                             : "check the model, or end the run before this time";
    if (runaway >= 0)
        error_append(error, "the solution blows up: '%s' is %s and growing without bound; %s",
                     STATE_NAME(self, runaway), NUMBER(self->context.x->data[runaway]), advice);
    else if (undefined >= 0)
        error_append(error,
                     "the equation for '%s' (now %s) is not finite just ahead; look for a root or "
                     "logarithm of a negative number, a division by zero or an overflow%s",
                     STATE_NAME(self, undefined), NUMBER(self->context.x->data[undefined]),
                     control->request.fixed ? ", or try a smaller step" : "");
    return runaway >= 0 || undefined >= 0;
}

static void blame_method(tactus_integrator *self, Fate fate, const StepControl *control,
                         bool singular, tactus_error *error) {
    const bool fixed = control->request.fixed;
    const char *size = NUMBER(fabs(control->step.h));
    if (fate == TOO_INACCURATE && can_inspect(self) && control->step.estimate)
        error_append(error,
                     "the error in '%s' is too large even with a step of %s; loosen the tolerances "
                     "or the limits on the step, or look for a singularity there",
                     STATE_NAME(self, find_least_accurate(self)), size);
    else if (fate == TOO_INACCURATE)
        error_append(error,
                     "the error is too large even with a step of %s; loosen the tolerances or the "
                     "limits on the step",
                     size);
    else if (fate == NOT_FINITE)
        error_append(error, "a step of %s gives values that are not finite; %s", size,
                     fixed ? "try a smaller step, or an implicit method"
                           : "check where the model is defined");
    else if (singular)
        error_append(error, "the Newton matrix is singular with a step of %s; %s", size,
                     fixed ? "try another step size"
                           : "check that the equations determine every state there");
    else if (self->system.linear_failure)
        error_append(error,
                     "the linear solver does not converge with a step of %s; raise Krylov "
                     "Dimension, or use a preconditioner or a direct solver",
                     size);
    else
        error_append(
            error, "%s does not converge with a step of %s; %s",
            control->correction.iterations > 0 ? "Newton's method" : "the step's iteration", size,
            fixed ? "try a smaller step"
                  : "check whether the solution goes on past this point, whether the tolerances "
                    "are above the rounding of the states, and any Jacobian that you supply");
}

tactus_status failure_report(tactus_integrator *self, Fate fate, tactus_error *error) {
    const StepControl *control = active_method(self)->control;
    const bool singular = self->system.singular;
    const char *refusal = self->system.refusal;
    self->system.refusal = NULL;
    self->system.space.fault = TACTUS_CONTINUE;
    error_set(error, "at t = %s ", NUMBER(self->progress.now.t));
    if (fate == STOPPED_BY_MODEL)
        error_append(error, "%s", refusal ? refusal : "a callback of the model stopped the run");
    else if (fate == REFUSED_BY_MODEL)
        error_append(error, "a callback of the model still fails with a step of %s",
                     NUMBER(fabs(control->step.h)));
    else if (!can_inspect(self) || !blame_state(self, fate, control, error))
        blame_method(self, fate, control, singular, error);
    return TACTUS_FAILED;
}

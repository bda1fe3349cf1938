#include "integrator/sensitivity/adjoint.h"

#include <string.h>

#include "integrator/events.h"
#include "integrator/run.h"
#include "integrator/sensitivity/backward.h"
#include "lib/consistency.h"

enum { START_STEPS = 32 };

struct Adjoint {
    Quadrature quadrature; /* of (lambda^T P - dg/dv) times the scale of v, backward in time */
    Transposed transposed;
    Replay *replay;
    Derivatives *derivatives;
    Probe *probe;
    Jumps *jumps;
    tactus_integrator *backward;
    Vector *weight; /* by which the objective depends on the state, where the backward run stands */
    Vector *spare, *multiplier;
    Vector *scales;      /* of the variables */
    bool controlled;     /* the forward steps were under error control */
    bool has_parameters; /* as in Objective */
    double *final;       /* dh/dx */
    double *terms, *by_variable, *gradient;
    double peak, leverage; /* the largest x, and the largest `weight` so far */
    double present;        /* the size of `weight` now */
};

static tactus_reply integrand(Quadrature *quadrature, double t, const double *lambda, double *out) {
    Adjoint *self = (Adjoint *)quadrature;
    Probe *probe = self->probe;
    const tactus_point at = transposed_point(&self->transposed, t);
    derivatives_update_columns(self->derivatives, &at);
    derivatives_transposed_product(self->derivatives, lambda, out);
    if (self->has_parameters)
        probe_note(probe, probe->model.functions.objective_integrand(at.t, at.x, self->terms,
                                                                     &probe->system.context));
    for (int v = 0; self->has_parameters && v < probe->count; v++)
        out[v] -= probe_chain(probe, v, self->terms + 1 + probe->model.size);
    Vector rates = {out, NULL};
    quadrature->space.kernels.multiply(&quadrature->space, &rates, &rates, self->scales);
    return probe_reply(probe);
}

tactus_status adjoint_create(Replay *replay, Derivatives *derivatives, Jumps *jumps,
                             const tactus_settings *settings, Adjoint **adjoint,
                             tactus_error *error) {
    tactus_integrator *forward = replay->trajectory->integrator;
    Arena *arena = &forward->arena;
    Probe *probe = derivatives->probe;
    Adjoint *self = *adjoint = NEW(arena, Adjoint);
    if (!self)
        return OUT_OF_MEMORY(error);
    *self =
        (Adjoint){.quadrature.integrand = integrand,
                  .replay = replay,
                  .derivatives = derivatives,
                  .probe = probe,
                  .jumps = jumps,
                  .terms = NEW_ARRAY(arena, double,
                                     (size_t)1 + probe->model.size + probe->model.parameter_count),
                  .final = NEW_ARRAY(arena, double, probe->model.size),
                  .by_variable = NEW_ARRAY(arena, double, probe->count),
                  .gradient = NEW_ARRAY(arena, double, probe->count)};
    transposed_initialize(&self->transposed, derivatives, replay->trajectory);
    TRY(arena_status(arena, error));
    TRY(backward_create(&self->transposed, settings, &self->backward, error));
    System *system = &self->backward->system;
    quadrature_initialize(&self->quadrature, arena, self->backward, probe->count);
    self->scales = vector_create_scratch(&self->quadrature.space);
    Vector **const vectors[] = {&self->weight, &self->spare, &self->multiplier,
                                &system->tolerance.relative_by_state,
                                &system->tolerance.absolute_by_state};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = vector_create_scratch(&system->space);
    TRY(arena_status(&self->backward->arena, error));
    vector_fill(&system->space, system->tolerance.relative_by_state, probe->relative);
    return arena_status(arena, error);
}

/* Row i of |M|, or 1 if it is empty. */
static double row_mass(const Adjoint *self, int i) {
    const Matrix *transposed = &self->backward->system.mass;
    if (!transposed->values)
        return 1;
    double sum = 0;
    for (int k = transposed->starts[i]; k < transposed->starts[i + 1]; k++)
        sum += fabs(transposed->values[k]);
    return sum > 0 ? sum : 1;
}

/* An error e in lambda_i costs the gradient about e (|M| |x| + h |P| |v|)_i. It may cost as much as
 * the absolute tolerance of the states costs the objective, whatever the objective's units. */
static void set_tolerances(Adjoint *self, double h) {
    System *system = &self->backward->system;
    const double rounding =
                     100 * DBL_EPSILON * (self->present > 0 ? self->present : self->leverage),
                 cost = fmax(self->leverage * self->probe->absolute / self->peak, rounding),
                 allowed = cost > 0 ? cost : 1;
    double *sizes = system->tolerance.absolute_by_state->data;
    for (int i = 0; i < system->space.size; i++)
        sizes[i] = row_mass(self, i);
    if (h != 0)
        derivatives_add_row_sizes(self->derivatives, fabs(h) / self->peak, sizes);
    for (int i = 0; i < system->space.size; i++)
        sizes[i] = allowed / sizes[i];
    system->tolerance.absolute = allowed;
    self->quadrature.absolute =
        (self->controlled ? 0.1 * cost : 1e-14 * self->leverage) * self->peak;
}

/* weight = M^T lambda */
static void take_weight(Adjoint *self) {
    System *system = &self->backward->system;
    vector_fill(&system->space, self->weight, 0);
    system_add_mass(system, self->weight, 1, self->backward->context.x);
    self->present = largest_magnitude(system->space.size, self->weight->data);
    self->leverage = fmax(self->leverage, self->present);
}

static tactus_status check_probe(Adjoint *self, double t, tactus_error *error) {
    if (probe_reply(self->probe) == TACTUS_CONTINUE && !self->backward->system.space.fault)
        return TACTUS_OK;
    return FAIL(error, TACTUS_FAILED, "at t = %s a callback of the model failed", NUMBER(t));
}

/* Solves M^T lambda + J^T nu = weight for lambda, which it leaves in `spare`. */
static tactus_status split_weight(Adjoint *self, double t, tactus_error *error) {
    System *system = &self->backward->system;
    Constraints *constraints = system->consistency->constraints;
    system->space.fault = TACTUS_CONTINUE;
    system_prepare(system);
    const bool regular = constraints_factor(constraints, t, system->zero, system->zero);
    TRY(check_probe(self, t, error));
    if (!regular)
        return FAIL(error, TACTUS_FAILED, "at t = %s the constraints are singular", NUMBER(t));
    constraints_solve(constraints, self->weight);
    vector_fill(&system->space, self->spare, 0);
    constraints_add_differential(constraints, self->spare, 1, self->weight);
    if (constraints->null_space.dimension == 0)
        return TACTUS_OK;
    vector_fill(&system->space, self->multiplier, 0);
    constraints_add_algebraic(constraints, self->multiplier, 1, self->weight);
    const tactus_point at = transposed_point(&self->transposed, t);
    derivatives_update_columns(self->derivatives, &at);
    derivatives_transposed_product(self->derivatives, self->multiplier->data, self->by_variable);
    for (int v = 0; v < self->probe->count; v++)
        self->gradient[v] += self->by_variable[v];
    return check_probe(self, t, error);
}

/* Starts the backward run afresh at t, from `weight`. */
static tactus_status start(Adjoint *self, double t, tactus_error *error) {
    tactus_integrator *backward = self->backward;
    const double size = vector_max_norm(&backward->system.space, self->weight);
    if (!isfinite(size))
        return FAIL(error, TACTUS_FAILED, "at t = %s the objective has no finite derivative",
                    NUMBER(t));
    self->leverage = fmax(self->leverage, size);
    self->present = size;
    if (backward->system.consistency)
        TRY(split_weight(self, t, error));
    backward->context.initial_time = t;
    run_reset(backward, backward->system.consistency ? self->spare : self->weight, NULL);
    set_tolerances(self, 0);
    quadrature_restart(&self->quadrature);
    return TACTUS_OK;
}

/* `auto` need not find out again that the problem is stiff here, nor doubt it while its first
 * steps are short. */
static tactus_status choose_method(Adjoint *self, const Stretch *stretch, tactus_error *error) {
    tactus_integrator *backward = self->backward;
    Progress *progress = &backward->progress;
    if (!progress->started)
        TRY(run_until(backward, progress->now.t, 0, error));
    if (backward->chooser && !backward->system.consistency &&
        backward->system.statistics.steps < START_STEPS &&
        backward->methods[stretch->method].stepper->traits.implicit)
        progress->next_active = stretch->method;
    const Traits *traits = &backward->methods[progress->next_active].stepper->traits;
    self->transposed.revisits = traits->implicit && !traits->multistep;
    return TACTUS_OK;
}

static tactus_status cross_stretch(Adjoint *self, const Stretch *stretch, tactus_error *error) {
    tactus_integrator *backward = self->backward;
    Progress *progress = &backward->progress;
    backward->context.final_time = stretch->first;
    progress->outcome = TACTUS_RUNNING;
    while (time_ahead(backward, stretch->first) > 0) {
        TRY(choose_method(self, stretch, error));
        /* The transient after the forward run's start needs steps as fine as it had then. */
        if (2 * fabs(progress->now.t - stretch->first) < fabs(progress->now.t - stretch->last))
            progress->restart_time = stretch->first;
        TRY(tactus_integrator_step(backward, error));
        curve_inspect(&self->quadrature.curve);
        TRY(quadrature_add_step(&self->quadrature, 0, error));
        take_weight(self);
        /* An explicit step is too short for P to count. */
        set_tolerances(self,
                       active_method(backward)->stepper->traits.implicit ? progress->step.h : 0);
    }
    take_weight(self);
    return TACTUS_OK;
}

static double dot(int count, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static tactus_status refuse_assignment(const Adjoint *self, const Jump *jump, int parameter,
                                       tactus_error *error) {
    int event = 0;
    while (!jump->crossed[event])
        event++;
    return FAIL(
        error, TACTUS_FAILED,
        "at t = %s the event '%s' assigns the parameter '%s', and so changes how it depends "
        "on Sensitivity/Parameters; use the Forward method, or make it a state",
        NUMBER(jump->t), events_name(self->replay->trajectory->integrator, event),
        self->probe->model.parameter_names[parameter]);
}

/* What one perturbation before the jump does to the objective. */
static tactus_status respond(Adjoint *self, const Jump *jump, double cost, const double *s,
                             const double *seed, double *response, tactus_error *error) {
    const tactus_model *model = &self->probe->model;
    Passage passage;
    TRY(jumps_carry(self->jumps, jump, s, seed, &passage, error));
    for (int k = 0; k < model->parameter_count; k++)
        if (passage.parameter_change[k] != 0)
            return refuse_assignment(self, jump, k, error);
    *response += dot(model->size, self->weight->data, passage.x) + cost * passage.shift;
    return TACTUS_OK;
}

/* Takes `weight` to the near side, one unit perturbation at a time. */
static tactus_status cross_jump(Adjoint *self, const Jump *jump, tactus_error *error) {
    Probe *probe = self->probe;
    const Space *space = &self->backward->system.space;
    const int size = probe->model.size;
    const double cost = jump->cost - dot(size, self->weight->data, jump->slope_after) +
                        (jump->ends_run ? dot(size, self->final, jump->slope_after) : 0);
    TRY(jumps_linearize(self->jumps, jump, error));
    for (int v = 0; v < probe->count; v++)
        TRY(respond(self, jump, cost, NULL, probe_seed(probe, v), &self->gradient[v], error));
    double *unit = self->multiplier->data;
    vector_fill(space, self->multiplier, 0);
    vector_fill(space, self->spare, 0);
    for (int i = 0; i < size; unit[i++] = 0) {
        unit[i] = 1;
        TRY(respond(self, jump, cost, unit, NULL, &self->spare->data[i], error));
    }
    vector_swap(self->weight, self->spare);
    return TACTUS_OK;
}

/* The last stretch of an earlier window runs on into the first of the next, without a restart. */
static tactus_status cross_window(Adjoint *self, bool last_window, tactus_error *error) {
    Trajectory *trajectory = self->replay->trajectory;
    for (int k = trajectory->stretch_count - 1; k >= 0; k--) {
        const Stretch *stretch = &trajectory->stretches[k];
        transposed_enter(&self->transposed, stretch);
        if (stretch->ending.matters)
            TRY(cross_jump(self, &stretch->ending, error));
        if (last_window || k < trajectory->stretch_count - 1)
            TRY(start(self, stretch->last, error));
        TRY(cross_stretch(self, stretch, error));
    }
    return TACTUS_OK;
}

static tactus_status go_back(Adjoint *self, tactus_error *error) {
    TRY(replay_last_window(self->replay, error));
    TRY(cross_window(self, true, error));
    while (self->replay->trajectory->first_step > 0) {
        TRY(replay_earlier_window(self->replay, error));
        TRY(cross_window(self, false, error));
    }
    return TACTUS_OK;
}

static void begin(Adjoint *self, const Objective *objective) {
    const Probe *probe = self->probe;
    const int size = probe->model.size;
    self->controlled = self->replay->trajectory->integrator->system.tolerance.in_play;
    self->quadrature.relative = objective_precision(probe, self->controlled);
    quadrature_reset(&self->quadrature);
    self->peak = fmax(objective->peak, probe->absolute / probe->relative);
    self->peak = self->peak > 0 ? self->peak : 1;
    /* Stiff states pass on only a small part of dg/dx, so `weight` has to show its own size. */
    self->leverage = 1e-4 * objective->leverage;
    self->has_parameters = objective->has_parameters;
    memcpy(self->final, objective->terms + 1, size * sizeof(double));
    vector_fill(&self->backward->system.space, self->weight, 0);
    memcpy(self->weight->data, self->final, size * sizeof(double));
    for (int v = 0; v < probe->count; v++) {
        self->gradient[v] = probe_chain(probe, v, objective->terms + 1 + size);
        self->scales->data[v] = probe->variables[v].scale;
    }
}

tactus_status adjoint_solve(Adjoint *self, Objective *objective, tactus_error *error) {
    Probe *probe = self->probe;
    const System *forward = &self->replay->trajectory->integrator->system;
    begin(self, objective);
    const tactus_status status = go_back(self, error);
    replay_return(self->replay);
    derivatives_prepare(self->derivatives, forward->parameters, forward->switches);
    if (status != TACTUS_OK) {
        error_prepend(error, "on the way back, in the adjoint equations: ");
        return status;
    }
    for (int v = 0; v < probe->count; v++) {
        const Variable variable = probe->variables[v];
        objective->gradient[v] = self->gradient[v] +
                                 self->quadrature.sum->data[v] / variable.scale +
                                 (variable.state < 0 ? 0 : self->weight->data[variable.state]);
        if (!isfinite(objective->gradient[v]))
            return FAIL(
                error, TACTUS_FAILED, "the objective has no finite derivative by '%s'",
                tactus_integrator_sensitivity_name(self->replay->trajectory->integrator, v));
    }
    return TACTUS_OK;
}

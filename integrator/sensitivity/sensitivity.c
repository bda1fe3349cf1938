#include "integrator/sensitivity/sensitivity.h"

#include <string.h>

#include "integrator/sensitivity/adjoint.h"
#include "integrator/sensitivity/forward.h"
#include "integrator/sensitivity/options.h"
#include "integrator/sensitivity/refusals.h"
#include "integrator/tree.h"
#include "lib/consistency.h"

/* With an objective and no variables, there is neither method. */
struct Sensitivity {
    SensitivityOptions options;
    const char **names;
    Probe probe;
    Derivatives derivatives;
    Objective objective;
    Jumps *jumps; /* or NULL */

    Forward *forward; /* or NULL */
    Jump jump;

    Adjoint *adjoint; /* or NULL */
    Trajectory trajectory;
    Replay replay;
};

void sensitivity_declare(Schema *root) {
    schema_add(root, &sensitivity_list);
}

tactus_status sensitivity_create(tactus_integrator *integrator, Section root, tactus_error *error) {
    const Section list = section_child(root, sensitivity_list.name);
    const tactus_model *model = integrator->model;
    Arena *arena = &integrator->arena;
    SensitivityOptions options;
    TRY(sensitivity_options_read(list, model, &options, error));
    const int count = cJSON_GetArraySize(options.names);
    if (count == 0 && !model_has_objective(model))
        return TACTUS_OK;
    Sensitivity *self = integrator->sensitivity = NEW(arena, Sensitivity);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->options = options;
    self->probe.count = count;
    TRY(sensitivity_options_find(list, options.names, model, arena, &self->probe.variables,
                                 &self->names, error));
    SolverOptions solver;
    section_read(section_child(root, SOLVER_SETTINGS), solver_parameters, &solver);
    probe_initialize(&self->probe, arena, model, &solver);
    TRY(arena_status(arena, error));
    if (count == 0)
        return TACTUS_OK;
    derivatives_initialize(&self->derivatives, &self->probe);
    TRY(arena_status(arena, error));
    return options.method == FORWARD_METHOD
               ? forward_create(integrator, &self->derivatives, self->names, &self->forward, error)
               : TACTUS_OK;
}

static tactus_status complete_adjoint(Sensitivity *self, const tactus_settings *settings,
                                      tactus_error *error) {
    TRY(trajectory_initialize(&self->trajectory, &self->objective.quadrature.curve,
                              ldexp(self->options.buffer_size, 20), error));
    replay_initialize(&self->replay, &self->trajectory, self->options.checkpoints);
    return adjoint_create(&self->replay, &self->derivatives, self->jumps, settings, &self->adjoint,
                          error);
}

tactus_status sensitivity_complete(tactus_integrator *integrator, const tactus_settings *settings,
                                   tactus_error *error) {
    Sensitivity *self = integrator->sensitivity;
    const System *system = &integrator->system;
    Arena *arena = &integrator->arena;
    probe_calibrate(&self->probe, system, integrator->context.fixed_steps);
    objective_initialize(&self->objective, integrator, &self->probe);
    if (self->probe.count == 0)
        return arena_status(arena, error);
    TRY(refusals_check_build(integrator, !self->forward, error));
    self->derivatives.constraints = system->consistency ? system->consistency->constraints : NULL;
    if (integrator->events)
        self->jumps = jumps_create(integrator, &self->probe);
    if (integrator->events && self->forward)
        jump_initialize(&self->jump, arena, &self->probe.model);
    TRY(arena_status(arena, error));
    return self->forward ? forward_complete(self->forward, error)
                         : complete_adjoint(self, settings, error);
}

void sensitivity_reset(tactus_integrator *integrator) {
    Sensitivity *self = integrator->sensitivity;
    Probe *probe = &self->probe;
    const int count = probe->model.parameter_count;
    probe_reply(probe);
    probe_scale(probe, integrator->context.x->data, integrator->system.parameters);
    for (int v = 0; probe->seeds && v < probe->count; v++)
        for (int k = 0; k < count; k++)
            probe->seeds[(size_t)v * count + k] = k == probe->variables[v].parameter;
    objective_reset(&self->objective);
    if (self->forward)
        forward_weigh(self->forward);
    if (self->adjoint)
        replay_reset(&self->replay);
}

static void prepare_probe(tactus_integrator *integrator) {
    Sensitivity *self = integrator->sensitivity;
    const System *system = &integrator->system;
    if (self->probe.count > 0)
        derivatives_prepare(&self->derivatives, system->parameters, system->switches);
    else
        probe_prepare(&self->probe, system->parameters, system->switches);
}

/* Where this restart is recorded; NULL if nothing can jump in it, or none is needed. */
static Jump *present_jump(Sensitivity *self) {
    if (!self->jumps || self->forward)
        return self->jumps ? &self->jump : NULL;
    return replay_is_recording(&self->replay) && self->trajectory.stretch_count > 0
               ? &trajectory_last_stretch(&self->trajectory)->ending
               : NULL;
}

tactus_status sensitivity_before_restart(tactus_integrator *integrator, tactus_error *error) {
    Sensitivity *self = integrator->sensitivity;
    Jump *jump = present_jump(self);
    if (!jump)
        return TACTUS_OK;
    TRY(jumps_observe_before(self->jumps, jump, error));
    return self->forward && jump->matters
               ? forward_begin_jump(self->forward, self->jumps, jump, error)
               : TACTUS_OK;
}

tactus_status sensitivity_after_restart(tactus_integrator *integrator, tactus_error *error) {
    Sensitivity *self = integrator->sensitivity;
    quadrature_restart(&self->objective.quadrature);
    if (!self->forward) /* whose model does this itself */
        prepare_probe(integrator);
    if (self->probe.count == 0)
        return TACTUS_OK;
    TRY(refusals_check_constraints(integrator, &self->derivatives, !self->forward, error));
    Jump *jump = present_jump(self);
    if (jump && jump->matters) {
        TRY(jumps_observe_after(self->jumps, jump, error));
        if (self->forward)
            TRY(forward_end_jump(self->forward, jump, self->objective.jump_gradient, error));
    }
    return self->adjoint && replay_is_recording(&self->replay)
               ? trajectory_open(&self->trajectory, error)
               : TACTUS_OK;
}

tactus_status sensitivity_step(tactus_integrator *integrator, double from, tactus_error *error) {
    Sensitivity *self = integrator->sensitivity;
    Quadrature *quadrature = &self->objective.quadrature;
    const bool integrates = self->probe.model.functions.objective_integrand != NULL;
    if (integrator->model->nonnegative_count > 0 && self->probe.count > 0)
        TRY(refusals_check_bounds(integrator, &self->derivatives, error));
    if (integrates || self->adjoint) {
        curve_inspect(&quadrature->curve);
        TRY(objective_add_step(&self->objective, from, error));
    }
    if (!self->adjoint)
        return TACTUS_OK;
    if (!self->replay.stale)
        TRY(trajectory_add_step(&self->trajectory, from, integrates ? quadrature->panels : 1,
                                error));
    return replay_after_step(&self->replay, error);
}

tactus_status sensitivity_finish(tactus_integrator *integrator, tactus_error *error) {
    Sensitivity *self = integrator->sensitivity;
    if (!model_has_objective(&self->probe.model) || self->replay.active)
        return TACTUS_OK;
    self->objective.finished = false;
    TRY(objective_finish(&self->objective, error));
    if (self->adjoint)
        TRY(adjoint_solve(self->adjoint, &self->objective, error));
    self->objective.finished = true;
    return TACTUS_OK;
}

void sensitivity_archive(tactus_integrator *integrator, Archive *archive) {
    Sensitivity *self = integrator->sensitivity;
    Probe *probe = &self->probe;
    for (int v = 0; v < probe->count; v++)
        archive_real(archive, &probe->variables[v].scale);
    if (probe->seeds)
        archive_reals(archive, probe->seeds, (size_t)probe->count * probe->model.parameter_count);
    objective_archive(&self->objective, archive);
    if (self->adjoint)
        replay_archive(&self->replay, archive);
    if (!archive->reading || archive->failed)
        return;
    prepare_probe(integrator);
    if (self->forward)
        forward_weigh(self->forward);
}

const char *tactus_integrator_sensitivity_name(const tactus_integrator *integrator, int index) {
    const Sensitivity *self = integrator->sensitivity;
    return self && index >= 0 && index < self->probe.count ? self->names[index] : NULL;
}

const double *tactus_integrator_sensitivity(const tactus_integrator *integrator, int index) {
    if (index < 0 || index >= integrator->model->blocks - 1)
        return NULL;
    return present_state(integrator)->data + (index + 1) * system_block_size(&integrator->system);
}

tactus_status tactus_integrator_objective(const tactus_integrator *integrator, double *value,
                                          double *gradient, tactus_error *error) {
    const Sensitivity *self = integrator->sensitivity;
    const tactus_outcome outcome = integrator->progress.outcome;
    if (!self || !model_has_objective(&self->probe.model))
        return REFUSE(error, "the model has no objective");
    if (!self->objective.finished || outcome == TACTUS_RUNNING ||
        outcome == TACTUS_STOPPED_BY_OBSERVER || outcome == TACTUS_ENDED_BY_FAILURE)
        return FAIL(error, TACTUS_FAILED,
                    "the objective is known only once the run has ended well");
    if (value)
        *value = self->objective.value;
    if (gradient)
        memcpy(gradient, self->objective.gradient, self->probe.count * sizeof *gradient);
    return TACTUS_OK;
}

/* Makes an integrator and all its parts from the tree. */
#include <stdlib.h>

#include "integrator/events.h"
#include "integrator/methods.h"
#include "integrator/output.h"
#include "integrator/run.h"
#include "integrator/sensitivity/sensitivity.h"
#include "integrator/tree.h"
#include "lib/consistency.h"
#include "lib/hash.h"
#include "params/json.h"

static int compare_times(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static tactus_status read_breakpoints(tactus_integrator *self, const cJSON *given,
                                      tactus_error *error) {
    const int direction = self->context.direction;
    double *times = NEW_ARRAY(&self->arena, double, cJSON_GetArraySize(given));
    if (!times)
        return OUT_OF_MEMORY(error);
    int count = 0;
    for (const cJSON *item = given ? given->child : NULL; item; item = item->next)
        times[count++] = direction * item->valuedouble;
    qsort(times, count, sizeof *times, compare_times);
    for (int i = 0; i < count; i++)
        times[i] *= direction;
    self->breakpoints = times;
    self->breakpoint_count = count;
    return TACTUS_OK;
}

static tactus_status read_interval(tactus_integrator *self, Section root, tactus_error *error) {
    const Section list = section_child(root, INTEGRATOR_SETTINGS),
                  selection = section_child(list, INTEGRATOR_SELECTION),
                  kind = section_selected(selection);
    if (!kind.schema)
        return REFUSE_KEY(selection, "Integrator Type", error,
                          "None integrates nothing; select Default Integrator");
    IntegratorOptions options;
    LimitOptions limits;
    section_read(list, integrator_parameters, &options);
    section_read(kind, limit_parameters, &limits);
    const double span = fabs(options.final_time - options.initial_time);
    if (isinf(span))
        return REFUSE_KEY(list, "Final Time", error, "the interval is too long for a double");
    self->context.initial_time = self->system.initial_time = options.initial_time;
    self->context.final_time = self->given_final_time = options.final_time;
    self->context.direction = options.final_time < options.initial_time ? -1 : 1;
    self->system.direction = self->context.direction;
    self->system.span = span > 0 ? span : 1;
    self->lands = options.land && !options.step_over;
    self->steps_over = options.step_over;
    self->max_steps = limits.max_steps;
    TRY(read_breakpoints(self, options.breakpoints, error));
    return section_open_log(kind, &self->arena, &self->log, error);
}

static tactus_status check_solver(const tactus_integrator *self, Section list,
                                  tactus_error *error) {
    const System *system = &self->system;
    const int named = system->options.linear_solver;
    const char *key = solver_parameters[0].name;
    if (named == SOLVER_KLU && !HAVE_KLU)
        return REFUSE_KEY(list, key, error, "this build has no KLU; use Automatic, Band or GMRES");
    if (named == SOLVER_SPARSE && system_block_size(system) > MAX_SPARSE_SIZE)
        return REFUSE_KEY(list, key, error,
                          "Sparse takes up to %d states, and the model has %d; use KLU",
                          MAX_SPARSE_SIZE, system_block_size(system));
    if (named != SOLVER_AUTOMATIC && self->model->vector_functions.create_linear_solver)
        return REFUSE_KEY(list, key, error,
                          "the model brings its own linear solver; leave this at Automatic");
    if (named != SOLVER_AUTOMATIC && !is_krylov(named) && !system_can_assemble(system))
        return REFUSE_KEY(list, key, error,
                          "a direct solver needs the state in one array; use GMRES, or give the "
                          "model a linear solver of its own");
    return TACTUS_OK;
}

static tactus_status build_system(tactus_integrator *self, Section root, tactus_error *error) {
    const Section list = section_child(root, SOLVER_SETTINGS);
    SolverOptions options;
    section_read(list, solver_parameters, &options);
    System *system = &self->system;
    TRY(system_initialize(system, &self->arena, self->model, &options, error));
    TRY(check_solver(self, list, error));
#ifndef _OPENMP
    if (options.threads > 1)
        arena_add_line(&self->arena, &self->warnings,
                       "this build has no OpenMP, so Threads has no effect");
#endif
    Space *space = &system->space;
    self->context = (Context){.arena = &self->arena,
                              .system = system,
                              .space = space,
                              .tolerance = &system->tolerance,
                              .warnings = &self->warnings};
    Vector **const kept[] = {&self->context.x, &self->context.trial, &self->context.xdot,
                             &self->context.error, &self->inside};
    Vector **const scratch[] = {&self->answer, &self->replacement, &self->row,
                                &self->probe,  &self->slope,       &self->spare};
    for (int i = 0; i < COUNT_OF(kept); i++)
        *kept[i] = vector_create(space);
    for (int i = 0; i < COUNT_OF(scratch); i++)
        *scratch[i] = vector_create_scratch(space);
    system->state = self->context.x;
    consistency_create(system);
    return arena_status(&self->arena, error);
}

static tactus_status build_integration_control(tactus_integrator *self, Section root,
                                               tactus_error *error) {
    const Section section = section_selected(section_child(root, INTEGRATION_SELECTION));
    if (!section.schema)
        return TACTUS_OK;
    const IntegrationControlKind *kind = (const IntegrationControlKind *)section.schema->part;
    TRY(kind->create(kind, &self->arena, section, self->system.span, &self->integration_control,
                     error));
    self->context.fixed_steps = self->integration_control->always_fixed;
    return section_open_log(section, &self->arena, &self->integration_control->log, error);
}

static tactus_status hash_settings(tactus_integrator *self, Section root, tactus_error *error) {
    char *json;
    TRY(json_print(root.values, &json, error));
    self->settings_hash = hash_text(HASH_START, json);
    free(json);
    return TACTUS_OK;
}

static tactus_status build(tactus_integrator *self, const tactus_settings *settings,
                           Arena *temporary, tactus_error *error) {
    Section root;
    TRY(settings_resolve(settings, temporary, &root, error));
    TRY(hash_settings(self, root, error));
    TRY(sensitivity_create(self, root, error));
    TRY(build_system(self, root, error));
    TRY(read_interval(self, root, error));
    TRY(build_integration_control(self, root, error));
    TRY(methods_build(self, settings, root, error));
    TRY(buffer_select(root, &self->system.space, self->context.direction, &self->buffer, error));
    TRY(output_build(self, root, error));
    self->events = events_create(self);
    self->context.stepper_settings = (Section){0};
    TRY(arena_status(&self->arena, error));
    if (self->sensitivity)
        TRY(sensitivity_complete(self, settings, error));
    run_reset(self, NULL, NULL);
    return TACTUS_OK;
}

tactus_status tactus_integrator_create(const tactus_model *model, const tactus_settings *settings,
                                       tactus_integrator **integrator, tactus_error *error) {
    *integrator = NULL;
    if (!model)
        return REFUSE(error, "the model is NULL");
    tactus_settings *defaults = NULL;
    if (!settings)
        TRY(tactus_settings_create(NULL, &defaults, error));
    tactus_integrator *self = calloc(1, sizeof *self);
    Arena temporary = {0};
    if (self)
        self->model = model;
    tactus_status status = self ? build(self, settings ? settings : defaults, &temporary, error)
                                : OUT_OF_MEMORY(error);
    if (self && self->system.refusal)
        status = REFUSE(error, "%s", self->system.refusal);
    arena_release(&temporary);
    tactus_settings_destroy(defaults);
    if (status == TACTUS_OK)
        *integrator = self;
    else
        tactus_integrator_destroy(self);
    return status;
}

void tactus_integrator_destroy(tactus_integrator *integrator) {
    if (!integrator)
        return;
    arena_release(&integrator->arena);
    free(integrator);
}

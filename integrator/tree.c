#include "integrator/tree.h"

#include <limits.h>

#include "integrator/integration_control.h"
#include "integrator/output.h"
#include "integrator/sensitivity/sensitivity.h"
#include "integrator/weights.h"
#include "interp/buffer.h"
#include "params/deck.h"
#include "params/suggest.h"
#include "params/value.h"
#include "tableaus/butcher.h"

const Parameter integrator_parameters[] = {
    {"Initial Time", REAL(IntegratorOptions, initial_time, 0),
     .help = "When the initial state holds."},
    {"Final Time", REAL(IntegratorOptions, final_time, 1),
     .help = "When the run ends. It may lie before Initial Time."},
    {"Land On Final Time", FLAG(IntegratorOptions, land, true),
     .help = "Shortens the last step to end on Final Time. Otherwise that step passes it, and the "
             "final state is interpolated."},
    {"Step Over Final Time", FLAG(IntegratorOptions, step_over, false),
     .help = "Ends the run where the step that passes Final Time ends. It overrides Land On Final "
             "Time."},
    {"Breakpoints", FIELD(PARAMETER_REALS, IntegratorOptions, breakpoints),
     .help = "Times to land on and restart from. The model is evaluated just before and just after "
             "each."},
    {0}};

const Parameter limit_parameters[] = {
    {"Max Number Time Steps", INTEGER(LimitOptions, max_steps, INT_MAX), NONNEGATIVE,
     .help = "The run fails if it needs more accepted steps. At the default, it also fails as soon "
             "as its pace shows that it would."},
    {0}};

static const char *const linear_solvers[] = {"Automatic", "Dense",  "Band",     "Sparse", "KLU",
                                             "GMRES",     "FGMRES", "BiCGStab", "TFQMR",  NULL};
static const char *const orthogonalizations[] = {"Modified", "Classical", NULL};

const Parameter solver_parameters[] = {
    {"Linear Solver", CHOICE(SolverOptions, linear_solver, "Automatic"), .choices = linear_solvers,
     .help = "Automatic chooses from the Jacobian's size and pattern. Sparse is for up to 400 "
             "states, and is Dense where that is quicker. The last four need no matrix."},
    {"Newton Tolerance", OPTIONAL_REAL(SolverOptions, newton_tolerance), POSITIVE,
     .help = "The error at which Newton's method stops: under error control a fraction of the "
             "tolerance, otherwise relative to the state. If absent, the method chooses; with no "
             "tolerance in play, round-off."},
    {"Max Newton Iterations", OPTIONAL_INTEGER(SolverOptions, newton_iterations), POSITIVE,
     .help = "With one Jacobian. If absent, the method chooses."},
    {"Krylov Dimension", INTEGER(SolverOptions, krylov_dimension, 15), BETWEEN(1, 1000),
     .help = "The iterations of a Krylov solver between restarts."},
    {"Krylov Restarts", INTEGER(SolverOptions, krylov_restarts, 1), BETWEEN(0, 1000),
     .help = "After these a solve has failed, and the step shrinks."},
    {"Gram-Schmidt", CHOICE(SolverOptions, gram_schmidt, "Modified"), .choices = orthogonalizations,
     .help = "How GMRES and FGMRES orthogonalize. Classical needs fewer reductions on distributed "
             "vectors."},
    {"Krylov Tolerance", REAL(SolverOptions, krylov_tolerance, 0.02), BETWEEN(1e-10, 1),
     .help = "The residual at which a Krylov solver stops, as a fraction of the error tolerance. "
             "Some methods tighten it."},
    {"Threads", INTEGER(SolverOptions, threads, 1), BETWEEN(1, MAX_THREADS),
     .help = "OpenMP threads for the work on long vectors: at most one for each 8192 states."},
    {0}};

static const Part model_list = {"Model", "The equations.", NULL};
static const Part integrator_list = {INTEGRATOR_SETTINGS, "The interval of time.",
                                     integrator_parameters};
static const Part integrator_selection = {INTEGRATOR_SELECTION, "The integrator.", NULL};
static const Part default_integrator = {"Default Integrator",
                                        "Drives the stepper from the initial to the final time.",
                                        limit_parameters};
static const Part integration_selection = {
    INTEGRATION_SELECTION,
    "Whether steps are fixed or variable. None means variable, without a limit.", NULL};
static const Part stepper_list = {STEPPER_SETTINGS, "The method and its control.", NULL};
static const Part stepper_selection = {
    STEPPER_SELECTION,
    "The method. A tree that selects no stepper, fixed steps, step control or tableau gets Auto.",
    NULL};
static const Part control_list = {CONTROL_SETTINGS, "How step sizes and orders are chosen.", NULL};
static const Part control_selection = {
    CONTROL_SELECTION, "The step control. None means the one that suits the stepper.", NULL};
static const Part solver_list = {SOLVER_SETTINGS, "Newton's method and its linear solver.",
                                 solver_parameters};

static void declare_stepper_settings(Schema *root) {
    Schema *list = schema_add(root, &stepper_list);
    Schema *steppers = schema_add_selection(list, &stepper_selection, STEPPER_TYPE,
                                            backward_euler_stepper.part.name);
    for (int i = 0; stepper_kinds[i]; i++)
        schema_add_kind(steppers, &stepper_kinds[i]->part);
    Schema *control = schema_add(list, &control_list);
    Schema *controls = schema_add_selection(control, &control_selection, CONTROL_TYPE, "None");
    for (int i = 0; step_control_kinds[i]; i++)
        schema_add_kind(controls, &step_control_kinds[i]->part);
    weights_declare(control);
    interpolator_declare(list);
    butcher_declare(list);
}

static void declare(Schema *root) {
    Schema *model = schema_add(root, &model_list);
    if (model)
        model->opaque = true;
    Schema *integrators =
        schema_add_selection(schema_add(root, &integrator_list), &integrator_selection,
                             "Integrator Type", default_integrator.name);
    schema_add_kind(integrators, &default_integrator);
    Schema *strategies =
        schema_add_selection(root, &integration_selection, INTEGRATION_TYPE, "None");
    schema_add_kind(strategies, &simple_integration_control.part);
    schema_add_kind(strategies, &ramping_integration_control.part);
    declare_stepper_settings(root);
    buffer_declare(root);
    schema_add(root, &solver_list);
    schema_add(root, &output_list);
    sensitivity_declare(root);
}

const Schema *tree_stepper_selection(const tactus_settings *settings) {
    return schema_child(schema_child(settings->schema, STEPPER_SETTINGS), STEPPER_SELECTION);
}

const Schema *tree_control_selection(const tactus_settings *settings) {
    return schema_child(
        schema_child(schema_child(settings->schema, STEPPER_SETTINGS), CONTROL_SETTINGS),
        CONTROL_SELECTION);
}

static const Part *part_in_force(const tactus_settings *settings, const Schema *selection) {
    const Schema *kind = settings_kind(settings, selection, NULL);
    return kind ? kind->part : NULL;
}

const StepperKind *tree_stepper(const tactus_settings *settings) {
    return (const StepperKind *)part_in_force(settings, tree_stepper_selection(settings));
}

const StepControlKind *tree_control(const tactus_settings *settings) {
    return (const StepControlKind *)part_in_force(settings, tree_control_selection(settings));
}

/* Whether the type at this path is absent, "None", or `allowed`. */
static bool selects_at_most(const tactus_settings *settings, const char *path,
                            const char *allowed) {
    const char *type = cJSON_GetStringValue(settings_find(settings, path));
    return !type || names_match(type, "None") || names_match(type, allowed);
}

static bool leaves_method_open(const tactus_settings *settings) {
    bool variable = true;
    value_as_flag(settings_find(settings, INTEGRATION_SELECTION
                                "/Simple Integration Control Strategy/Take Variable Steps"),
                  &variable);
    return !settings_find(settings, STEPPER_PATH STEPPER_TYPE) &&
           selects_at_most(settings, TABLEAU_TYPE_PATH, "None") &&
           selects_at_most(settings, CONTROL_PATH CONTROL_TYPE, auto_stepper.control->part.name) &&
           selects_at_most(settings, INTEGRATION_SELECTION "/" INTEGRATION_TYPE,
                           variable ? simple_integration_control.part.name : "None");
}

static const char *implied_kind(const tactus_settings *settings, const Schema *selection) {
    if (selection->part == &stepper_selection)
        return leaves_method_open(settings) ? auto_stepper.part.name : NULL;
    const StepperKind *stepper =
        selection->part == &control_selection ? tree_stepper(settings) : NULL;
    if (!stepper || !stepper->control)
        return NULL;
    /* Under "None", Rythmos reads the BDF control's options from the stepper's list alone. */
    const bool rythmos_rule =
        stepper == &bdf_stepper &&
        (settings_find(settings, STEPPER_PATH "Implicit BDF/" CONTROL_SETTINGS) ||
         settings_find(settings, CONTROL_PATH "Implicit BDF Stepper Step Control Strategy"));
    return rythmos_rule ? NULL : stepper->control->part.name;
}

static tactus_status finish(tactus_settings **settings, tactus_error *error) {
    declare((*settings)->schema);
    (*settings)->implied_kind = implied_kind;
    if (!(*settings)->arena.failed)
        return TACTUS_OK;
    tactus_settings_destroy(*settings);
    *settings = NULL;
    return OUT_OF_MEMORY(error);
}

tactus_status tactus_settings_create(const char *json, tactus_settings **settings,
                                     tactus_error *error) {
    TRY(settings_from_text(json, settings, error));
    return finish(settings, error);
}

tactus_status tactus_settings_read(const char *path, tactus_settings **settings,
                                   tactus_error *error) {
    TRY(settings_from_file(path, settings, error));
    return finish(settings, error);
}

tactus_status tactus_import_deck(const char *path, char **json, char **left_out,
                                 tactus_error *error) {
    tactus_settings *settings;
    TRY(tactus_settings_create(NULL, &settings, error));
    const tactus_status status = deck_import(settings, path, json, left_out, error);
    tactus_settings_destroy(settings);
    return status;
}

const Parameter *find_role(const Parameter *table, Role role) {
    for (const Parameter *parameter = table; parameter && parameter->name; parameter++) {
        const Parameter *found =
            parameter->type == PARAMETER_GROUP ? find_role(parameter->table, role) : parameter;
        if (found && found->role == role)
            return found;
    }
    return NULL;
}

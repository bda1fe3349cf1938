/* The shape of the run file, outside `Model`. */
#ifndef INTEGRATOR_TREE_H
#define INTEGRATOR_TREE_H

#include "params/settings.h"
#include "stepper/registry.h"

#define INTEGRATOR_SETTINGS "Integrator Settings"
#define INTEGRATOR_SELECTION "Integrator Selection"
#define SOLVER_SETTINGS "Solver Settings"
#define STEPPER_SETTINGS "Stepper Settings"
#define STEPPER_SELECTION "Stepper Selection"
#define STEPPER_TYPE "Stepper Type"
#define CONTROL_SETTINGS "Step Control Settings"
#define CONTROL_SELECTION "Step Control Strategy Selection"
#define CONTROL_TYPE "Step Control Strategy Type"
#define INTEGRATION_SELECTION "Integration Control Strategy Selection"
#define INTEGRATION_TYPE "Integration Control Strategy Type"

#define STEPPER_PATH STEPPER_SETTINGS "/" STEPPER_SELECTION "/"
#define CONTROL_PATH STEPPER_SETTINGS "/" CONTROL_SETTINGS "/" CONTROL_SELECTION "/"
#define TABLEAU_TYPE_PATH                                                                          \
    STEPPER_SETTINGS "/Runge Kutta Butcher Tableau Selection/Runge Kutta Butcher Tableau Type"

typedef struct IntegratorOptions {
    double initial_time, final_time;
    bool land, step_over;
    const cJSON *breakpoints;
} IntegratorOptions;

typedef struct LimitOptions {
    int max_steps;
} LimitOptions;

extern const Parameter integrator_parameters[], limit_parameters[], solver_parameters[];

const Schema *tree_stepper_selection(const tactus_settings *settings);
const Schema *tree_control_selection(const tactus_settings *settings);

/* The kinds in force: named, implied or the default. NULL for "None" and for an unknown name. */
const StepperKind *tree_stepper(const tactus_settings *settings);
const StepControlKind *tree_control(const tactus_settings *settings);

/* The parameter with this role in a table or its groups, or NULL. */
const Parameter *find_role(const Parameter *table, Role role);

#endif

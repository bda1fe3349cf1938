/* The edits of the tree that the command's options stand for. */
#include <math.h>
#include <stdio.h>

#include "integrator/catalogue.h"
#include "integrator/integration_control.h"
#include "params/value.h"
#include "stepper/control/adaptive.h"
#include "stepper/host.h"

static const Role tolerance_roles[] = {ROLE_RELATIVE_TOLERANCE, ROLE_ABSOLUTE_TOLERANCE};

/* Where the step control in force has this tolerance; false if it has none. */
static bool tolerance_path(const tactus_settings *settings, Role role, char path[PATH_SIZE]) {
    const StepControlKind *control = tree_control(settings);
    const bool in_stepper = !control && tree_stepper(settings) == &bdf_stepper;
    const Parameter *parameter =
        control || in_stepper ? find_role((control ? control : &bdf_control)->part.parameters, role)
                              : NULL;
    if (parameter && in_stepper)
        snprintf(path, PATH_SIZE, STEPPER_PATH "%s/" CONTROL_SETTINGS "/%s", bdf_stepper.part.name,
                 parameter->name);
    else if (parameter)
        snprintf(path, PATH_SIZE, CONTROL_PATH "%s/%s", control->part.name, parameter->name);
    return parameter != NULL;
}

tactus_status tactus_settings_set_tolerances(tactus_settings *settings, double relative,
                                             double absolute, tactus_error *error) {
    const double values[] = {relative, absolute};
    for (int i = 0; i < 2; i++) {
        char path[PATH_SIZE];
        if (isnan(values[i]))
            continue;
        if (tolerance_path(settings, tolerance_roles[i], path)) {
            TRY(tactus_settings_set_number(settings, path, values[i], error));
        } else {
            char *json = NULL; /* an invalid tree is the likelier cause, and says so itself */
            TRY(tactus_settings_print(settings, &json, error));
            tactus_text_free(json);
            return REFUSE(error, CONTROL_PATH CONTROL_TYPE
                          ": this step control has no tolerance to set; choose a method with error "
                          "control, such as auto");
        }
    }
    return TACTUS_OK;
}

/* A method that cannot choose its steps keeps those that the tree prescribes. */
static tactus_status free_the_steps(tactus_settings *settings, const Entry *entry,
                                    tactus_error *error) {
    if (!settings_find(settings, INTEGRATION_SELECTION "/" INTEGRATION_TYPE))
        return TACTUS_OK;
    tactus_method method = {.size = sizeof method,
                            .adaptive = entry->kind->control != &fixed_control};
    if (!is_host_stepper(entry->kind))
        TRY(catalogue_describe(entry, &method, error));
    return method.adaptive
               ? tactus_settings_set(settings, INTEGRATION_SELECTION "/" INTEGRATION_TYPE, "None",
                                     error)
               : TACTUS_OK;
}

/* A host's steppers come before the catalogue. */
static tactus_status find_method(const tactus_settings *settings, const char *name, Entry *entry,
                                 tactus_error *error) {
    const Schema *type = name ? schema_match_child(tree_stepper_selection(settings), name) : NULL;
    *entry = (Entry){.kind = type ? (const StepperKind *)type->part : NULL};
    return type && is_host_stepper(entry->kind) ? TACTUS_OK : catalogue_find(name, entry, error);
}

tactus_status tactus_settings_set_method(tactus_settings *settings, const char *method,
                                         tactus_error *error) {
    Entry entry;
    TRY(find_method(settings, method, &entry, error));
    char path[PATH_SIZE];
    double given[2] = {NAN, NAN};
    for (int i = 0; i < 2; i++)
        if (tolerance_path(settings, tolerance_roles[i], path))
            value_as_number(settings_find(settings, path), &given[i]);
    TRY(catalogue_select(&entry, settings, error));
    for (int i = 0; i < 2; i++) {
        if (!tolerance_path(settings, tolerance_roles[i], path) ||
            !tree_control(settings)->has_tolerance)
            continue;
        /* Every method starts from the same tolerances. */
        if (isnan(given[i]) && !settings_find(settings, path))
            given[i] = find_role(adaptive_parameters, tolerance_roles[i])->number;
        if (!isnan(given[i]))
            TRY(tactus_settings_set_number(settings, path, given[i], error));
    }
    return free_the_steps(settings, &entry, error);
}

tactus_status tactus_settings_set_fixed_steps(tactus_settings *settings, double size, int count,
                                              tactus_error *error) {
    if (!(size > 0) && (count < 1 || size != 0))
        return REFUSE(error, "fixed steps need a positive size or count, not %s",
                      NUMBER(size != 0 ? size : count));
    /* Fixing the step must not change which stepper is in force. */
    const StepperKind *stepper = tree_stepper(settings);
    if (stepper)
        TRY(tactus_settings_set(settings, STEPPER_PATH STEPPER_TYPE, stepper->part.name, error));
    const char *simple = simple_integration_control.part.name, *path = INTEGRATION_SELECTION "/";
    TRY(tactus_settings_set(settings, INTEGRATION_SELECTION "/" INTEGRATION_TYPE, simple, error));
    TRY(set_in_kind(settings, path, simple, "Take Variable Steps", "false", error));
    TRY(set_in_kind(settings, path, simple, "Fixed dt", size > 0 ? NUMBER(size) : NULL, error));
    return set_in_kind(settings, path, simple, "Number of Time Steps",
                       size > 0 ? NULL : NUMBER(count), error);
}

#include "integrator/catalogue.h"

#include <stdio.h>
#include <string.h>

#include "integrator/integrator.h"
#include "params/suggest.h"
#include "tableaus/butcher.h"

static const char *choice_at(const Parameter *parameter, int index) {
    return parameter->choices ? parameter->choices[index] : parameter->choice(index);
}

static bool name_entry(Entry *entry, const char *family, const char *variant) {
    snprintf(entry->name, sizeof entry->name, variant ? "%s:%s" : "%s", family, variant);
    return true;
}

/* False past the last. */
static bool entry_at(int index, Entry *entry) {
    for (int k = 0; index >= 0 && stepper_kinds[k]; k++) {
        const StepperKind *kind = stepper_kinds[k];
        const Parameter *scheme = find_role(kind->part.parameters, ROLE_SCHEME);
        *entry = (Entry){.kind = kind};
        if (kind->method && !scheme && index-- == 0)
            return name_entry(entry, kind->method, NULL);
        for (int i = 0; scheme && (entry->scheme = choice_at(scheme, i)); i++)
            if (index-- == 0)
                return name_entry(entry, kind->method, entry->scheme);
    }
    const ButcherTableau *tableau = index >= 0 ? butcher_at(index) : NULL;
    if (!tableau)
        return false;
    *entry = (Entry){.kind = butcher_shape(tableau) == TABLEAU_EXPLICIT ? &explicit_rk_stepper
                                                                        : &implicit_rk_stepper,
                     .tableau = tableau->name};
    return name_entry(entry, "rk", tableau->name);
}

tactus_status catalogue_find(const char *name, Entry *entry, tactus_error *error) {
    if (!name)
        return REFUSE(error, "the name of the method is NULL");
    Suggestion suggestion = {.typed = name};
    Entry nearest = {0};
    for (int index = 0; entry_at(index, entry); index++) {
        if (names_match(name, entry->name))
            return TACTUS_OK;
        /* A family alone stands for its default scheme. */
        if (entry->scheme && names_match(name, entry->kind->method)) {
            entry->scheme = NULL;
            return TACTUS_OK;
        }
        if (suggestion_offer(&suggestion, entry->name))
            nearest = *entry;
    }
    return REFUSE(error,
                  "unknown method '%.200s'; the nearest is '%s', and `tactus list` shows all", name,
                  nearest.name);
}

tactus_status set_in_kind(tactus_settings *settings, const char *path, const char *kind,
                          const char *key, const char *value, tactus_error *error) {
    char full[512];
    snprintf(full, sizeof full, "%s%s/%s", path, kind, key);
    return tactus_settings_set(settings, full, value, error);
}

tactus_status catalogue_select(const Entry *entry, tactus_settings *settings, tactus_error *error) {
    const StepperKind *kind = entry->kind;
    const StepControlKind *control = kind->control;
    TRY(tactus_settings_set(settings, STEPPER_PATH STEPPER_TYPE, kind->part.name, error));
    if (entry->tableau)
        TRY(tactus_settings_set(settings, TABLEAU_TYPE_PATH, entry->tableau, error));
    if (entry->scheme)
        TRY(set_in_kind(settings, STEPPER_PATH, kind->part.name,
                        find_role(kind->part.parameters, ROLE_SCHEME)->name, entry->scheme, error));
    /* Its own defaults are Rythmos's, which take fixed steps only. */
    if (kind == &backward_euler_stepper) {
        control = &basic_control;
        TRY(set_in_kind(settings, STEPPER_PATH, kind->part.name, "Predictor", "Natural", error));
    }
    if (control == &bdf_control)
        TRY(set_in_kind(settings, CONTROL_PATH, control->part.name, "Solve To Round-Off", "false",
                        error));
    return tactus_settings_set(settings, CONTROL_PATH CONTROL_TYPE, control->part.name, error);
}

static tactus_reply decay(double t, const double *x, double *f, const tactus_context *context) {
    (void)t, (void)context;
    f[0] = -x[0];
    return TACTUS_CONTINUE;
}

static void read_traits(const Entry *entry, const tactus_integrator *integrator, bool adaptive,
                        tactus_method *method) {
    const Traits *traits =
        &(integrator->chooser ? integrator->chooser : integrator->methods[0].stepper)->traits;
    *method = (tactus_method){.size = method->size,
                              .stepper_type = entry->kind->part.name,
                              .min_order = traits->min_order ? traits->min_order : traits->order,
                              .max_order = traits->order,
                              .stability = traits->stability,
                              .form = traits->form,
                              .dae_index = traits->dae_index,
                              .adaptive = adaptive,
                              .imex = traits->imex,
                              .multistep = traits->multistep};
    memcpy(method->name, entry->name, sizeof method->name);
}

static tactus_status try_method(const Entry *entry, const tactus_model *model,
                                tactus_settings *settings, tactus_method *method,
                                tactus_error *error) {
    TRY(catalogue_select(entry, settings, error));
    tactus_integrator *integrator;
    const tactus_status variable = tactus_integrator_create(model, settings, &integrator, error);
    if (variable == TACTUS_BAD_INPUT) {
        TRY(tactus_settings_set_fixed_steps(settings, 0, 1, error));
        TRY(tactus_integrator_create(model, settings, &integrator, error));
    } else {
        TRY(variable);
    }
    read_traits(entry, integrator, variable == TACTUS_OK, method);
    tactus_integrator_destroy(integrator);
    return TACTUS_OK;
}

tactus_status catalogue_describe(const Entry *entry, tactus_method *method, tactus_error *error) {
    const tactus_model_functions functions = {.size = sizeof functions, .rhs = decay};
    tactus_model *model;
    tactus_settings *settings;
    TRY(tactus_model_create(&functions, NULL, 1, (const double[]){1}, &model, error));
    tactus_status status = tactus_settings_create(NULL, &settings, error);
    if (status == TACTUS_OK)
        status = try_method(entry, model, settings, method, error);
    tactus_settings_destroy(settings);
    tactus_model_destroy(model);
    return status;
}

int tactus_method_count(void) {
    int count = 0;
    for (Entry entry; entry_at(count, &entry);)
        count++;
    return count;
}

tactus_status tactus_method_describe(int index, tactus_method *method, tactus_error *error) {
    Entry entry;
    if (!entry_at(index, &entry))
        return REFUSE(error, "there is no method %d", index);
    if (method->size < sizeof *method)
        return REFUSE(error, "the member 'size' is %zu; set it to sizeof(tactus_method)",
                      method->size);
    return catalogue_describe(&entry, method, error);
}

/* The older, flat list of Trilinos's Piro driver, which built the parts itself. */
#include "params/deck.h"
#include "params/suggest.h"

#define SIMPLE "Simple Integration Control Strategy"
#define RAMPING "Ramping Integration Control Strategy"
#define BDF_RAMPING "Implicit BDF Stepper Ramping Step Control Strategy"

bool deck_is_flat(const cJSON *list) {
    return cJSON_IsObject(json_match(list, "Rythmos Stepper")) ||
           cJSON_IsObject(json_match(list, "Rythmos Integration Control"));
}

/* The sublist of this name, made if need be. These functions pass a NULL list on. */
static cJSON *sublist(cJSON *list, const char *name) {
    cJSON *found = json_match(list, name);
    return cJSON_IsObject(found) ? found : json_add(list, name, cJSON_CreateObject());
}

/* Moves every entry of a name into another list, under a new name. */
static bool move(cJSON *flat, const char *name, cJSON *list, const char *new_name) {
    for (cJSON *entry = flat->child, *next; entry; entry = next) {
        next = entry->next;
        if (names_match(entry->string, name) &&
            !json_add(list, new_name, cJSON_DetachItemViaPointer(flat, entry)))
            return false;
    }
    return true;
}

static bool supply(cJSON *list, const char *name, const char *value) {
    return json_match(list, name) || json_add(list, name, cJSON_CreateString(value));
}

static bool says(const cJSON *list, const char *name, const char *value) {
    const char *text = cJSON_GetStringValue(json_match(list, name));
    return text && names_match(text, value);
}

/* Takes an entry out if it has this value. */
static bool take(cJSON *list, const char *name, const char *value) {
    const bool found = says(list, name, value);
    if (found)
        cJSON_Delete(cJSON_DetachItemViaPointer(list, json_match(list, name)));
    return found;
}

static bool nest_integrator(cJSON *flat) {
    cJSON *settings = sublist(flat, "Integrator Settings");
    return move(flat, "Initial Time", settings, "Initial Time") &&
           move(flat, "Final Time", settings, "Final Time") &&
           supply(settings, "Final Time", "0.1") &&
           (!json_match(flat, "Rythmos Integrator") ||
            move(flat, "Rythmos Integrator", sublist(settings, "Integrator Selection"),
                 "Default Integrator"));
}

static bool nest_stepper(cJSON *flat) {
    cJSON *settings = sublist(flat, "Stepper Settings");
    cJSON *selection = sublist(settings, "Stepper Selection");
    const char *type = take(flat, "Stepper Type", "BDF") ? "Implicit BDF" : "Backward Euler";
    if (!move(flat, "Stepper Type", selection, "Stepper Type") ||
        !supply(selection, "Stepper Type", type))
        return false;
    const char *given = cJSON_GetStringValue(json_match(selection, "Stepper Type"));
    if (given && !move(flat, "Rythmos Stepper", selection, given))
        return false;
    if (says(selection, "Stepper Type", "Explicit RK"))
        return supply(sublist(settings, "Runge Kutta Butcher Tableau Selection"),
                      "Runge Kutta Butcher Tableau Type", "Explicit 4 Stage");
    if (take(flat, "Step Control Strategy Type", "None") ||
        !take(flat, "Step Control Strategy Type", "ImplicitBDFRamping"))
        return true;
    cJSON *control =
        sublist(sublist(settings, "Step Control Settings"), "Step Control Strategy Selection");
    return supply(control, "Step Control Strategy Type", BDF_RAMPING) &&
           move(flat, "Rythmos Step Control Strategy", control, BDF_RAMPING);
}

static bool nest_integration_control(cJSON *flat) {
    const char *key = "Rythmos Integration Control Strategy";
    const bool ramping = !take(flat, key, "Simple") && take(flat, key, "Ramping");
    const char *type = ramping ? RAMPING : SIMPLE;
    cJSON *selection = sublist(flat, "Integration Control Strategy Selection");
    if (!supply(selection, "Integration Control Strategy Type", type) ||
        !move(flat, "Rythmos Integration Control", selection, type))
        return false;
    if (ramping || !json_match(flat, "Num Time Steps"))
        return true;
    cJSON *simple = sublist(selection, SIMPLE);
    return move(flat, "Num Time Steps", simple, "Number of Time Steps") &&
           supply(simple, "Take Variable Steps", "false");
}

bool deck_nest(cJSON *flat) {
    return nest_integrator(flat) && nest_stepper(flat) && nest_integration_control(flat);
}

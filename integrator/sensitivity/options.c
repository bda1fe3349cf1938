#include "integrator/sensitivity/options.h"

#include <stdlib.h>
#include <string.h>

#include "params/suggest.h"

static const char *const methods[] = {"Forward", "Adjoint", NULL};

static const Parameter objective_parameters[] = {
    {"Final", TEXT(struct ObjectiveTexts, final, NULL),
     .help = "An expression that is evaluated where the run ends."},
    {"Integrand", TEXT(struct ObjectiveTexts, integrand, NULL),
     .help = "An expression that is integrated from the initial time to where the run ends."},
    {0}};

static const Parameter parameters[] = {
    {"Parameters", FIELD(PARAMETER_TEXTS, SensitivityOptions, names),
     .help = "The parameters by which to differentiate. A state's name stands for its initial "
             "value."},
    {"Method", CHOICE(SensitivityOptions, method, "Forward"), .choices = methods,
     .help = "Forward gives the derivatives of all states, at a cost for each parameter. Adjoint "
             "gives the gradient of the objective alone, at a cost that hardly depends on their "
             "number."},
    {"Objective", LIST(SensitivityOptions, objective, objective_parameters),
     .help = "The sum of these two terms is reported with its gradient."},
    {"Trajectory Memory", REAL(SensitivityOptions, buffer_size, 256), POSITIVE,
     .help = "Adjoint only: the MiB in which the solution is kept. A run that needs more is "
             "repeated in parts, from checkpoints."},
    {"Checkpoints", INTEGER(SensitivityOptions, checkpoints, 64), BETWEEN(2, 10000),
     .help = "Adjoint only: the most checkpoints that are held in memory. With fewer, more steps "
             "are repeated."},
    {0}};

const Part sensitivity_list = {
    "Sensitivity",
    "Derivatives by parameters and initial values, of the states or of an objective.", parameters};

tactus_status sensitivity_options_read(Section list, const tactus_model *model,
                                       SensitivityOptions *options, tactus_error *error) {
    section_read(list, parameters, options);
    if ((options->objective.final && !model->functions.objective_final) ||
        (options->objective.integrand && !model->functions.objective_integrand))
        return REFUSE_KEY(list, "Objective", error,
                          "the model was not loaded with these expressions; a model in C has the "
                          "callbacks objective_final and objective_integrand instead");
    if (options->method == ADJOINT_METHOD && !model_has_objective(model))
        return REFUSE_KEY(list, "Method", error,
                          "Adjoint gives the gradient of an objective, and there is none; give "
                          "Objective/Final or Objective/Integrand, or use Forward");
    if (model->vector && cJSON_GetArraySize(options->names) > 0)
        return REFUSE_KEY(list, "Parameters", error,
                          "sensitivities need a model on plain arrays, not on an N_Vector");
    return TACTUS_OK;
}

/* Parameters come first, then states. */
static const char *candidate(const tactus_model *model, int index, char spare[TACTUS_NAME_SIZE]) {
    return index < model->parameter_count
               ? model->parameter_names[index]
               : tactus_model_state_name(model, index - model->parameter_count, spare);
}

static tactus_status refuse_name(Section list, const tactus_model *model, const char *name,
                                 tactus_error *error) {
    Suggestion suggestion = {.typed = name};
    char spare[TACTUS_NAME_SIZE];
    int nearest = 0;
    for (int i = 0; candidate(model, i, spare); i++)
        if (suggestion_offer(&suggestion, candidate(model, i, spare)))
            nearest = i;
    return REFUSE_KEY(list, "Parameters", error,
                      "the model has no parameter or state '%s'; the nearest is '%s'", name,
                      candidate(model, nearest, spare));
}

typedef struct Wanted {
    const char *name;
    Variable *variable;
} Wanted;

static int compare_names(const void *a, const void *b) {
    return strcmp(((const Wanted *)a)->name, ((const Wanted *)b)->name);
}

static void match_names(const tactus_model *model, int count, const Wanted *wanted) {
    char spare[TACTUS_NAME_SIZE];
    for (int i = 0, found = 0; found < count && candidate(model, i, spare); i++) {
        const Wanted *match = bsearch(&(Wanted){candidate(model, i, spare), NULL}, wanted, count,
                                      sizeof *wanted, compare_names);
        if (!match || match->variable->scale > 0)
            continue;
        *match->variable = i < model->parameter_count
                               ? (Variable){i, -1, 1}
                               : (Variable){-1, i - model->parameter_count, 1};
        found++;
    }
}

tactus_status sensitivity_options_find(Section list, const cJSON *items, const tactus_model *model,
                                       Arena *arena, Variable **variables, const char ***names,
                                       tactus_error *error) {
    const int count = cJSON_GetArraySize(items);
    Wanted *wanted = NEW_ARRAY(arena, Wanted, count);
    *variables = NEW_ARRAY(arena, Variable, count);
    *names = NEW_ARRAY(arena, const char *, count);
    if (!wanted || !*variables || !*names)
        return OUT_OF_MEMORY(error);
    int position = 0;
    for (const cJSON *item = items ? items->child : NULL; item; item = item->next, position++) {
        (*names)[position] = arena_text(arena, item->valuestring);
        wanted[position] = (Wanted){item->valuestring, *variables + position};
    }
    TRY(arena_status(arena, error));
    qsort(wanted, count, sizeof *wanted, compare_names);
    for (int k = 1; k < count; k++)
        if (compare_names(&wanted[k - 1], &wanted[k]) == 0)
            return REFUSE_KEY(list, "Parameters", error, "'%s' stands twice", wanted[k].name);
    match_names(model, count, wanted);
    for (int k = 0; k < count; k++)
        if ((*variables)[k].scale == 0)
            return refuse_name(list, model, (*names)[k], error);
    return TACTUS_OK;
}

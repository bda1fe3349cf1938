#include "models/override.h"

tactus_status override_parameters(tactus_model *model, const ModelOptions *options, Arena *scratch,
                                  tactus_error *error) {
    Names names = {0};
    for (int j = 0; j < model->parameter_count; j++)
        if (!names_add(&names, scratch, model->parameter_names[j]))
            return OUT_OF_MEMORY(error);
    return model_options_override("Parameters", options->parameters, "parameter", &names,
                                  model->parameters, error);
}

static tactus_status list_states(const tactus_model *model, Arena *scratch, Names *names,
                                 tactus_error *error) {
    char(*spare)[TACTUS_NAME_SIZE] = arena_allocate(scratch, model->size, TACTUS_NAME_SIZE);
    for (int i = 0; spare && i < model->size; i++)
        names_add(names, scratch, tactus_model_state_name(model, i, spare[i]));
    return arena_status(scratch, error);
}

static tactus_status set_derivatives(tactus_model *model, const cJSON *given, const Names *names,
                                     Arena *scratch, tactus_error *error) {
    double *xdot = model->xdot ? arena_copy(scratch, model->xdot, model->size, sizeof *xdot)
                               : NEW_ARRAY(scratch, double, model->size);
    if (!xdot)
        return OUT_OF_MEMORY(error);
    TRY(model_options_override("Derivatives", given, "state", names, xdot, error));
    return tactus_model_set_derivatives(model, xdot, error);
}

static tactus_status set_nonnegative(tactus_model *model, const cJSON *given, const Names *names,
                                     Arena *scratch, tactus_error *error) {
    Integers states = {0};
    for (int k = 0; k < model->nonnegative_count; k++)
        APPEND(scratch, states, model->nonnegative[k]);
    const cJSON *entry;
    cJSON_ArrayForEach (entry, given) {
        int state;
        TRY(model_options_find("Nonnegative", "state", names, entry->valuestring, &state, error));
        if (model->x[state] < 0)
            return REFUSE(error, "Model/Nonnegative: the state '%.200s' starts at %s",
                          entry->valuestring, NUMBER(model->x[state]));
        APPEND(scratch, states, state);
    }
    TRY(arena_status(scratch, error));
    return tactus_model_set_nonnegative(model, states.count, states.items, error);
}

tactus_status override_states(tactus_model *model, const ModelOptions *options, Arena *scratch,
                              tactus_error *error) {
    const cJSON *states = options->equations ? NULL : options->states; /* those are read already */
    if (!states && !options->derivatives && !options->nonnegative)
        return TACTUS_OK;
    if (!model->x)
        return REFUSE(error, "Model: 'States', 'Derivatives' and 'Nonnegative' need a model whose "
                             "state is an array");
    Names names = {0};
    TRY(list_states(model, scratch, &names, error));
    TRY(model_options_override("States", states, "state", &names, model->x, error));
    if (options->derivatives)
        TRY(set_derivatives(model, options->derivatives, &names, scratch, error));
    if (options->nonnegative)
        TRY(set_nonnegative(model, options->nonnegative, &names, scratch, error));
    return TACTUS_OK;
}

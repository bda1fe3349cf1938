/* From the list `Model` of a run file to a tactus_model. */
#include "lib/hash.h"
#include "models/equations/read.h"
#include "models/machine/model.h"
#include "models/override.h"
#include "models/problems/problem.h"

static bool is_symbolic(const ModelOptions *options) {
    const Problem *problem = problem_at(options->problem);
    return problem ? problem->text != NULL : !options->plugin;
}

static tactus_status load_symbolic(const ModelOptions *options, Arena *scratch,
                                   tactus_model **model, tactus_error *error) {
    Draft draft;
    TRY(draft_initialize(&draft, scratch, error));
    if (options->equations)
        TRY(read_variables(&draft, options, error));
    else if (options->mechanism)
        return REFUSE(error, "Model/Mechanism: not available");
    else
        TRY(problem_draft(problem_at(options->problem)->text, &draft, error));
    TRY(model_options_override("Parameters", options->parameters, "parameter",
                               &draft.parameters.names, draft.parameters.values.items, error));
    TRY(read_expressions(&draft, options, error));
    if (draft.assignments.count > 0)
        draft.exact_solution = NULL;
    return machine_model_create(&draft, model, error);
}

static tactus_status load_grid(const Problem *problem, const ModelOptions *options, Arena *scratch,
                               tactus_model **model, tactus_error *error) {
    const GridProblem *grid = problem->grid;
    Names names = {0};
    if (!names_add(&names, scratch, GRID_SIZE_NAME))
        return OUT_OF_MEMORY(error);
    double size = grid->usual_size;
    TRY(model_options_override("Parameters", options->parameters, "parameter", &names, &size,
                               error));
    if (size < grid->least_size || size > grid->largest_size || size != floor(size))
        return REFUSE(error,
                      "Model/Parameters/" GRID_SIZE_NAME
                      ": %s needs a whole number from %d to %d, not %s",
                      problem->name, grid->least_size, grid->largest_size, NUMBER(size));
    TRY(grid->create((int)size, scratch, model, error));
    (*model)->identity = hash_text(HASH_START, problem->name);
    return TACTUS_OK;
}

static tactus_status load_native(const ModelOptions *options, Arena *scratch, tactus_model **model,
                                 tactus_error *error) {
    static const char *const texts[] = {"Model/Definitions", "Model/Events",
                                        "Sensitivity/Objective/Final",
                                        "Sensitivity/Objective/Integrand"};
    for (int k = 0; k < COUNT_OF(texts); k++) {
        const cJSON *text = settings_find(options->settings, texts[k]);
        if (text && (text->child || cJSON_IsString(text)))
            return REFUSE(error, "%s: expressions cannot be added to a model that is written in C",
                          texts[k]);
    }
    if (!options->plugin)
        return load_grid(problem_at(options->problem), options, scratch, model, error);
    return REFUSE(error, "Model/Plugin: not available");
}

static tactus_status load(const tactus_settings *settings, Arena *scratch, tactus_model **model,
                          tactus_error *error) {
    if (!settings)
        return REFUSE(error, "a model is loaded from settings, which are NULL");
    ModelOptions options;
    TRY(model_options_read(settings, scratch, &options, error));
    TRY(is_symbolic(&options) ? load_symbolic(&options, scratch, model, error)
                              : load_native(&options, scratch, model, error));
    return override_states(*model, &options, scratch, error);
}

tactus_status tactus_model_load(const tactus_settings *settings, tactus_model **model,
                                tactus_error *error) {
    Arena scratch = {0};
    *model = NULL;
    const tactus_status status = load(settings, &scratch, model, error);
    arena_release(&scratch);
    if (status != TACTUS_OK) {
        tactus_model_destroy(*model);
        *model = NULL;
    }
    return status;
}

static tactus_status declare_names(tactus_settings *settings, const char *list,
                                   const NamedValue *entries, tactus_error *error) {
    for (; entries->name; entries++)
        TRY(settings_declare_name(settings, list, entries->name, error));
    return TACTUS_OK;
}

tactus_status tactus_model_declare(tactus_settings *settings, tactus_error *error) {
    TRY(settings_declare_model(settings, &model_part, error));
    const char *name = cJSON_GetStringValue(settings_find(settings, "Model/Problem"));
    const Problem *problem;
    for (int i = 0; name && (problem = problem_at(i)); i++) {
        if (!names_match(name, problem->name))
            continue;
        if (problem->grid)
            return settings_declare_name(settings, "Parameters", GRID_SIZE_NAME, error);
        TRY(declare_names(settings, "Parameters", problem->text->parameters, error));
        return declare_names(settings, "States", problem->text->states, error);
    }
    return TACTUS_OK;
}

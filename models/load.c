/* From the list `Model` of a run file to a tactus_model. */
#include "lib/hash.h"
#include "models/chemistry/reactor.h"
#include "models/equations/read.h"
#include "models/machine/model.h"
#include "models/native/compile.h"
#include "models/native/plugin.h"
#include "models/native/source.h"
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
        TRY(reactor_read(options, &draft, error));
    else
        TRY(problem_draft(problem_at(options->problem)->text, &draft, error));
    TRY(model_options_override("Parameters", options->parameters, "parameter",
                               &draft.parameters.names, draft.parameters.values.items, error));
    draft_identify(&draft,
                   problem_at(options->problem) ? problem_at(options->problem)->name : NULL);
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

static tactus_status open_plugin(const tactus_settings *settings, const char *name, Arena *scratch,
                                 tactus_model **model, tactus_error *error) {
    const char *path = settings_file_path(settings, name, scratch);
    if (!path)
        return OUT_OF_MEMORY(error);
    return under_model_key("Plugin", plugin_load(path, model, error), error);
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
    TRY(open_plugin(options->settings, options->plugin, scratch, model, error));
    return override_parameters(*model, options, scratch, error);
}

typedef enum Purpose { TO_RUN, TO_EXPORT } Purpose;

static tactus_status load(const tactus_settings *settings, Purpose purpose, Arena *scratch,
                          tactus_model **model, tactus_error *error) {
    if (!settings)
        return REFUSE(error, "a model is loaded from settings, which are NULL");
    ModelOptions options;
    TRY(model_options_read(settings, scratch, &options, error));
    const bool symbolic = is_symbolic(&options);
    if (purpose == TO_EXPORT && !symbolic)
        return REFUSE(error,
                      "Model: this model is written in C, so there are no equations to export");
    TRY(symbolic ? load_symbolic(&options, scratch, model, error)
                 : load_native(&options, scratch, model, error));
    TRY(override_states(*model, &options, scratch, error));
    if (purpose == TO_RUN && symbolic && options.compile)
        return compile_model(*model, scratch, error);
    return TACTUS_OK;
}

static tactus_status load_for(const tactus_settings *settings, Purpose purpose,
                              tactus_model **model, tactus_error *error) {
    Arena scratch = {0};
    *model = NULL;
    const tactus_status status = load(settings, purpose, &scratch, model, error);
    arena_release(&scratch);
    if (status != TACTUS_OK) {
        tactus_model_destroy(*model);
        *model = NULL;
    }
    return status;
}

tactus_status tactus_model_load(const tactus_settings *settings, tactus_model **model,
                                tactus_error *error) {
    return load_for(settings, TO_RUN, model, error);
}

tactus_status tactus_model_export(const tactus_settings *settings, char **source,
                                  tactus_error *error) {
    tactus_model *model;
    *source = NULL;
    TRY(load_for(settings, TO_EXPORT, &model, error));
    Text text = {0};
    source_write_plugin(&text, model);
    tactus_model_destroy(model);
    return text_finish(&text, source, error);
}

static tactus_status declare_names(tactus_settings *settings, const char *list,
                                   const NamedValue *entries, tactus_error *error) {
    for (; entries->name; entries++)
        TRY(settings_declare_name(settings, list, entries->name, error));
    return TACTUS_OK;
}

static tactus_status declare_problem(tactus_settings *settings, const Problem *problem,
                                     tactus_error *error) {
    if (problem->grid)
        return settings_declare_name(settings, "Parameters", GRID_SIZE_NAME, error);
    TRY(declare_names(settings, "Parameters", problem->text->parameters, error));
    return declare_names(settings, "States", problem->text->states, error);
}

/* A plugin that does not load is reported when the model is, since the tree may yet be edited. */
static tactus_status declare_plugin(tactus_settings *settings, const char *name,
                                    tactus_error *error) {
    Arena scratch = {0};
    tactus_model *model = NULL;
    const bool starved = open_plugin(settings, name, &scratch, &model, NULL) == TACTUS_NO_MEMORY;
    tactus_status status = starved ? OUT_OF_MEMORY(error) : TACTUS_OK;
    for (int j = 0; model && j < model->parameter_count && status == TACTUS_OK; j++)
        status = settings_declare_name(settings, "Parameters", model->parameter_names[j], error);
    for (int i = 0; model && model->names && i < model->size && status == TACTUS_OK; i++)
        status = settings_declare_name(settings, "States", model->names[i], error);
    tactus_model_destroy(model);
    arena_release(&scratch);
    return status;
}

tactus_status tactus_model_declare(tactus_settings *settings, tactus_error *error) {
    TRY(settings_declare_model(settings, &model_part, error));
    const char *name = cJSON_GetStringValue(settings_find(settings, "Model/Problem"));
    for (int i = 0; name && problem_at(i); i++)
        if (names_match(name, problem_name(i)))
            return declare_problem(settings, problem_at(i), error);
    name = cJSON_GetStringValue(settings_find(settings, "Model/Plugin"));
    return name ? declare_plugin(settings, name, error) : TACTUS_OK;
}

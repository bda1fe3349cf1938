#include "integrator/weights.h"

#include "integrator/states.h"

typedef struct Options {
    const cJSON *relative, *absolute;
} Options;

static const Parameter parameters[] = {
    {"Relative Tolerances", FIELD(PARAMETER_NAMED_REALS, Options, relative), NONNEGATIVE,
     .help = "By the name of the state. Other states keep the step control's."},
    {"Absolute Tolerances", FIELD(PARAMETER_NAMED_REALS, Options, absolute), NONNEGATIVE,
     .help = "By the name of the state. Other states keep the step control's."},
    {0}};

static const Part selection = {"Error Weight Vector Calculator Selection",
                               "The weights 1 / (absolute + relative |x|) of the error norm.",
                               NULL};
static const Part uniform = {"Implicit BDF Stepper Error Weight Vector Calculator",
                             "The step control's tolerances for every state, the same as None.",
                             NULL};
static const Part by_state = {"Per State Error Weight Vector Calculator",
                              "Tolerances for single states.", parameters};

void weights_declare(Schema *control_settings) {
    Schema *kinds = schema_add_selection(control_settings, &selection,
                                         "Error Weight Vector Calculator Type", "None");
    schema_add_kind(kinds, &uniform);
    schema_add_kind(kinds, &by_state);
}

static tactus_status fill(Section section, const char *key, const cJSON *given, double scalar,
                          System *system, Vector **tolerances, tactus_error *error) {
    Space *space = &system->space;
    Vector *vector = *tolerances = vector_create_scratch(space);
    if (!vector)
        return OUT_OF_MEMORY(error);
    vector_fill(space, vector, scalar);
    if (!given)
        return TACTUS_OK;
    int *state;
    TRY(states_find(system->model, section, key, given, space->arena, &state, error));
    for (const cJSON *item = given->child; item; item = item->next)
        vector->data[*state++] = item->valuedouble;
    return TACTUS_OK;
}

tactus_status weights_select(Section control_settings, System *system, tactus_error *error) {
    const Section section = section_selected(section_child(control_settings, selection.name));
    if (!section.schema)
        return TACTUS_OK;
    Log log;
    TRY(section_open_log(section, system->space.arena, &log, error));
    LOG(&log, VERBOSITY_LOW, "weights 1 / (%s + %s |x|)", NUMBER(system->tolerance.absolute),
        NUMBER(system->tolerance.relative));
    if (section.schema->part != &by_state)
        return TACTUS_OK;
    if (!system->model->x)
        return REFUSE_KEY(section, NULL, error,
                          "tolerances by state need a vector that has an array");
    Options options;
    section_read(section, parameters, &options);
    Tolerance *tolerance = &system->tolerance;
    TRY(fill(section, parameters[0].name, options.relative, tolerance->relative, system,
             &tolerance->relative_by_state, error));
    TRY(fill(section, parameters[1].name, options.absolute, tolerance->absolute, system,
             &tolerance->absolute_by_state, error));
    for (int i = 0; i < system->space.size; i++)
        if (tolerance->relative_by_state->data[i] == 0 &&
            tolerance->absolute_by_state->data[i] == 0)
            return REFUSE_KEY(
                section, NULL, error, "both tolerances of '%s' are 0",
                tactus_model_state_name(system->model, i, (char[TACTUS_NAME_SIZE]){0}));
    return TACTUS_OK;
}

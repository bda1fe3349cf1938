#include "models/options.h"

#include <math.h>

#include "models/problems/problem.h"

const Parameter event_parameters[] = {
    {"Zero Of", TEXT(EventOptions, function, NULL),
     .help = "The expression whose change of sign is the event."},
    {"Direction", INTEGER(EventOptions, direction, 0), BETWEEN(-1, 1),
     .help = "1 fires when the expression rises, -1 when it falls, 0 on both."},
    {"Terminate", FLAG(EventOptions, terminates, false), .help = "Whether the event ends the run."},
    {"Assign", FIELD(PARAMETER_NAMED_TEXTS, EventOptions, assignments),
     .help = "New values of states or parameters. All are computed from the values before."},
    {0}};

static const char *const reactors[] = {"Constant Pressure", "Constant Volume", NULL};

static const Parameter parameters[] = {
    {"Problem", CHOICE(ModelOptions, problem, NULL), .choice = problem_name,
     .help = "A built-in problem."},
    {"Equations", FIELD(PARAMETER_TEXTS, ModelOptions, equations),
     .help = "As many equations as there are states, in any order."},
    {"Plugin", TEXT(ModelOptions, plugin, NULL),
     .help = "A shared object that defines the model, relative to the run file."},
    {"Mechanism", TEXT(ModelOptions, mechanism, NULL),
     .help = "A CHEMKIN reaction mechanism, relative to the run file."},
    {"Parameters", FIELD(PARAMETER_NAMED_REALS, ModelOptions, parameters),
     .help = "The parameters' values, by name."},
    {"States", FIELD(PARAMETER_NAMED_REALS, ModelOptions, states),
     .help = "The initial values, by name. That of an algebraic state is a first guess."},
    {"Definitions", FIELD(PARAMETER_NAMED_TEXTS, ModelOptions, definitions),
     .help = "Named expressions, in any order."},
    {"Derivatives", FIELD(PARAMETER_NAMED_REALS, ModelOptions, derivatives),
     .help = "The initial time derivatives by state, from which consistent ones are computed."},
    {"Nonnegative", FIELD(PARAMETER_TEXTS, ModelOptions, nonnegative),
     .help = "The states that must not go below zero."},
    {"Events", FIELD(PARAMETER_NAMED_LISTS, ModelOptions, events), .table = event_parameters,
     .help = "The events, by name."},
    {"Compile", FLAG(ModelOptions, compile, false),
     .help = "Turns the model into native code with the system's C compiler. It has no effect on "
             "plugins and grid problems, which are native already."},
    {"Thermo", TEXT(ModelOptions, thermo, NULL),
     .help = "A file of NASA polynomials, for the species that the mechanism has no data for."},
    {"Reactor", CHOICE(ModelOptions, reactor, "Constant Pressure"), .choices = reactors,
     .help = "What the mechanism's adiabatic reactor keeps fixed."},
    {"Temperature", OPTIONAL_REAL(ModelOptions, temperature), POSITIVE,
     .help = "The reactor's initial temperature in K."},
    {"Pressure", OPTIONAL_REAL(ModelOptions, pressure), POSITIVE,
     .help = "The reactor's initial pressure in Pa."},
    {"Mole Fractions", FIELD(PARAMETER_NAMED_REALS, ModelOptions, mole_fractions), NONNEGATIVE,
     .help = "The reactor's initial mixture by species. It is scaled to a sum of 1."},
    {0}};

const Part model_part = {MODEL_KEY, "The equations, their parameters and their initial state.",
                         parameters};

static tactus_status check_source(Section section, tactus_error *error) {
    static const char *const sources[] = {"Problem", "Equations", "Plugin", "Mechanism"};
    const char *given = NULL;
    for (int i = 0; i < COUNT_OF(sources); i++) {
        if (!section_has(section, sources[i]))
            continue;
        if (given)
            return REFUSE_KEY(section, NULL, error, "'%s' and '%s' exclude each other; keep one",
                              given, sources[i]);
        given = sources[i];
    }
    if (!given)
        return REFUSE_KEY(section, NULL, error,
                          "%sa model needs one of 'Problem', 'Equations', 'Plugin' and 'Mechanism'",
                          section.values ? "" : "this list is missing; ");
    return TACTUS_OK;
}

static tactus_status check_reactor_keys(Section section, tactus_error *error) {
    static const struct {
        const char *name;
        bool required;
    } keys[] = {{"Thermo", false},
                {"Reactor", false},
                {"Temperature", true},
                {"Pressure", true},
                {"Mole Fractions", true}};
    const bool reacts = section_has(section, "Mechanism");
    for (int i = 0; i < COUNT_OF(keys); i++) {
        if (!reacts && section_has(section, keys[i].name))
            return REFUSE_KEY(section, keys[i].name, error, "this key goes with 'Mechanism'");
        if (reacts && keys[i].required && !section_has(section, keys[i].name))
            return REFUSE_KEY(section, keys[i].name, error, "a 'Mechanism' needs this key");
    }
    return TACTUS_OK;
}

tactus_status model_options_read(const tactus_settings *settings, Arena *arena,
                                 ModelOptions *options, tactus_error *error) {
    static const Part root = {.name = ""};
    const Schema *schema = schema_add(schema_create(arena, &root), &model_part);
    TRY(arena_status(arena, error));
    *options = (ModelOptions){.settings = settings};
    TRY(settings_resolve_list(settings, schema, arena, &options->section, error));
    section_read(options->section, parameters, options);
    TRY(check_source(options->section, error));
    return check_reactor_keys(options->section, error);
}

tactus_status model_options_find(const char *key, const char *noun, const Names *names,
                                 const char *name, int *index, tactus_error *error) {
    *index = names_find(names, name);
    if (*index >= 0)
        return TACTUS_OK;
    error_set(error, MODEL_KEY "/%s: the model has no %s '%.200s'", key, noun, name);
    names_suggest(names, name, error);
    return TACTUS_BAD_INPUT;
}

tactus_status model_options_override(const char *key, const cJSON *given, const char *noun,
                                     const Names *names, double *values, tactus_error *error) {
    const cJSON *entry;
    cJSON_ArrayForEach (entry, given) {
        int index;
        TRY(model_options_find(key, noun, names, entry->string, &index, error));
        values[index] = entry->valuedouble;
    }
    return TACTUS_OK;
}

tactus_status under_model_key(const char *key, tactus_status status, tactus_error *error) {
    if (status == TACTUS_BAD_INPUT)
        error_prepend(error, MODEL_KEY "/%s: ", key);
    return status;
}

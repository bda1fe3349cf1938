/* A small schema with every type of parameter, for the tests of the parameter tree. */
#ifndef TESTS_PARAMS_EXAMPLE_H
#define TESTS_PARAMS_EXAMPLE_H

#include <stdio.h>
#include <unistd.h>

#include "params/json.h"
#include "params/settings.h"
#include "tests/support/check.h"

typedef struct Limits {
    double tolerance;
} Limits;

typedef struct Options {
    double theta, first_step, order;
    int iterations, let;
    bool exact;
    const char *note;
    const cJSON *weights, *matrix;
    Limits shared, inner;
} Options;

static const Parameter limit_parameters[] = {
    {"Tolerance", REAL(Limits, tolerance, 1e-6), POSITIVE, .help = "The |error| allowed."}, {0}};

static const Parameter theta_parameters[] = {
    {"Theta", REAL(Options, theta, 0.5), BETWEEN(0, 1), .help = "Weight of the new state."},
    {"First Step", OPTIONAL_REAL(Options, first_step), POSITIVE},
    {"Order", OPTIONAL_INTEGER(Options, order)},
    {"Iterations", INTEGER(Options, iterations, 7)},
    {"Use LET", CHOICE(Options, let, "FALSE"),
     .choices = (const char *const[]){"TRUE", "FALSE", 0}},
    {"Exact", FLAG(Options, exact, true)},
    {"Note", TEXT(Options, note, NULL)},
    {"Weights", FIELD(PARAMETER_REALS, Options, weights), NONNEGATIVE},
    {"A", FIELD(PARAMETER_MATRIX, Options, matrix)},
    {GROUP(Options, shared, limit_parameters)},
    {0}};

static const Parameter rule_parameters[] = {{GROUP(Options, shared, limit_parameters)},
                                            {"Inner", LIST(Options, inner, limit_parameters)},
                                            {"Safety", REAL(Options, theta, 0.9)},
                                            {0}};

static const Parameter time_parameters[] = {{"Final Time", REAL(Options, theta, 1)}, {0}};
static const Parameter event_parameters[] = {{"Zero Of", TEXT(Options, note, NULL)}, {0}};
static const Parameter model_parameters[] = {
    {"Parameters", .type = PARAMETER_NAMED_REALS},
    {"States", .type = PARAMETER_NAMED_REALS},
    {"Definitions", .type = PARAMETER_NAMED_TEXTS},
    {"Equations", .type = PARAMETER_TEXTS},
    {"Compile", FLAG(Options, exact, false)},
    {"Events", .type = PARAMETER_NAMED_LISTS, .table = event_parameters},
    {0}};
static const Part model_part = {"Model", "What is integrated.", model_parameters};

#define SELECTION "Stepper Settings/Stepper Selection/"
#define IN_SELECTION(members) "{\"Stepper Settings\": {\"Stepper Selection\": {" members "}}}"
#define IN_THETA(members) IN_SELECTION("\"Theta Method\": {" members "}")

static inline void add_example_schema(tactus_settings *settings) {
    static const Part parts[] = {{"Model", NULL, NULL},
                                 {"Integrator Settings", "The interval.", time_parameters},
                                 {"Stepper Settings", NULL, NULL},
                                 {"Stepper Selection", NULL, NULL},
                                 {"Theta Method", "One step, weighted.", theta_parameters},
                                 {"Explicit 3/8 Rule", "Four stages.", rule_parameters},
                                 {"Backward Euler", "Of first order.", NULL}};
    Schema *model = schema_add(settings->schema, &parts[0]);
    if (model)
        model->opaque = true;
    schema_add(settings->schema, &parts[1]);
    Schema *selection = schema_add_selection(schema_add(settings->schema, &parts[2]), &parts[3],
                                             "Stepper Type", "Theta Method");
    for (int i = 4; i < COUNT_OF(parts); i++)
        schema_add_kind(selection, &parts[i]);
}

static inline tactus_settings *example(const char *json) {
    tactus_error error;
    tactus_settings *settings;
    assert_ok(settings_from_text(json, &settings, &error));
    add_example_schema(settings);
    assert_ok(settings_declare_model(settings, &model_part, &error));
    return settings;
}

static inline Section selected_stepper(Section root) {
    return section_selected(
        section_child(section_child(root, "Stepper Settings"), "Stepper Selection"));
}

static inline void assert_contains(const char *text, const char *part) {
    CHECK(text && strstr(text, part), "'%s' is not in:\n%s", part, text ? text : "NULL");
}

/* Checks that two texts are the same JSON, whatever their layout. */
static inline void assert_same_json(const char *got, const char *expected) {
    cJSON *trees[] = {cJSON_Parse(got), cJSON_Parse(expected)};
    CHECK(cJSON_Compare(trees[0], trees[1], true), "%s\nis not\n%s", got, expected);
    cJSON_Delete(trees[0]);
    cJSON_Delete(trees[1]);
}

#define SCRATCH_PATH "/tmp/tactus-params-XXXXXX"

/* Makes a file, and completes its path, which starts as SCRATCH_PATH. */
static inline void write_scratch(char *path, const char *content) {
    const int file = mkstemp(path);
    CHECK(file >= 0, "cannot make %s", path);
    assert_int_equal(write(file, content, strlen(content)), strlen(content));
    close(file);
}

#endif

#include "tests/params/example.h"

static void assert_at(const tactus_settings *settings, const char *path, const char *brief) {
    assert_string_equal(BRIEF(settings_find(settings, path)), brief);
}

static void set(tactus_settings *settings, const char *key, const char *value) {
    tactus_error error;
    assert_ok(tactus_settings_set(settings, key, value, &error));
}

TEST(a_path_makes_its_lists_and_replaces_any_spelling) {
    tactus_error error;
    tactus_settings *settings = example("{\"integrator settings\": {\"FINAL TIME\": 5}}");
    assert_ok(tactus_settings_set_number(settings, "Integrator Base/Integrator Settings/Final Time",
                                         0.1 + 0.2, &error));
    assert_int_equal(cJSON_GetArraySize(settings->tree->child), 1);
    assert_at(settings, "Integrator Settings/Final Time", "0.30000000000000004");
    set(settings, "stepper settings / stepper selection/explicit 3/8 rule/inner/tolerance", "2");
    assert_at(settings, SELECTION "Explicit 3/8 Rule/Inner/Tolerance", "2");
    set(settings, SELECTION "Explicit 3/8 Rule", "{\"safety\": \"3\"}");
    assert_at(settings, SELECTION "Explicit 3/8 Rule/Safety", "3");
    assert_null(settings_find(settings, SELECTION "Explicit 3/8 Rule/Inner"));
    set(settings, "Model/Events/hit/zero of", "x - 1");
    assert_at(settings, "Model/Events/hit/Zero Of", "\"x - 1\"");
    set(settings, "Final Time", NULL);
    set(settings, "Model/States/absent", NULL);
    assert_null(settings_find(settings, "Integrator Settings/Final Time"));
    assert_null(settings_find(settings, "Model/States"));
    tactus_settings_destroy(settings);
}

TEST(a_value_is_plain_text_or_json) {
    tactus_settings *settings = example(NULL);
    set(settings, "Note", "1.10");
    assert_at(settings, SELECTION "Theta Method/Note", "\"1.10\"");
    set(settings, "Note", "[draft");
    assert_at(settings, SELECTION "Theta Method/Note", "\"[draft\"");
    set(settings, "Weights", "[1, 2]");
    assert_int_equal(cJSON_GetArraySize(settings_find(settings, SELECTION "Theta Method/Weights")),
                     2);
    set(settings, "Stepper Type", "\"backward euler\"");
    assert_at(settings, SELECTION "Stepper Type", "\"Backward Euler\"");
    tactus_settings_destroy(settings);
}

TEST(bare_keys_find_the_model_and_the_selected_parts) {
    tactus_error error;
    tactus_settings *settings =
        example("{\"Model\": {\"Parameters\": {\"theta\": 1, \"k\": 1, \"K\": 1, \"model\": 1}, "
                "\"States\": {\"x\": 1, \"y\": 1}}}");
    set(settings, "theta", "7");
    set(settings, "Theta", "0.75");
    set(settings, " K ", "−3");
    set(settings, "model", "2");
    set(settings, "x", "4");
    set(settings, "tolerance", "1e-3");
    assert_ok(settings_declare_name(settings, "Parameters", "mu", &error));
    set(settings, "mu", "5");
    char *json;
    assert_ok(json_print(settings->tree, &json, &error));
    assert_same_json(json, "{\"Model\": {\"Parameters\": {\"theta\": 7, \"k\": 1, \"K\": -3, "
                           "\"model\": 2, \"mu\": 5}, \"States\": {\"x\": 4, \"y\": 1}}, "
                           "\"Stepper Settings\": {\"Stepper Selection\": {\"Theta Method\": "
                           "{\"Theta\": 0.75, \"Tolerance\": 1e-3}}}}");
    assert_string_equal(settings_find(settings, "Model/States")->child->string, "x");
    free(json);
    tactus_settings_destroy(settings);
}

TEST(a_refused_edit_says_why_and_changes_nothing) {
    static const char *const cases[][3] = {
        {"Theta", "2", SELECTION "Theta Method/Theta: must be from 0 to 1, not 2"},
        {"Weights", "1,500", "ambiguous"},
        {"Weights", "[1", "the value of Weights: line 1, column 3"},
        {"Order", "1", "full path: Model/States/Order or " SELECTION "Theta Method/Order"},
        {"Safety", "1", "not selected: " SELECTION "Explicit 3/8 Rule/Safety"},
        {"SPEED", "1", "did you mean \"speed\"?"},
        {"speed", "fast", "Model/States/speed: expected a finite number"},
        {"", "1", "is no parameter"},
        {"Integrator Settings/Finall Time", NULL, "did you mean \"Final Time\"?"},
        {"Integrator Settings/Final Time/x", "1", "is a parameter"},
        {"Stepper Settings/Theta", "1", "belongs at " SELECTION "Theta Method/Theta"},
        {"Final Time", "1", "Integrator Settings: expected {"},
        {NULL, "1", "NULL"}};
    const char *text =
        "{\"Model\": {\"States\": {\"Order\": 1, \"speed\": 1}}, \"Integrator Settings\": 3}";
    tactus_settings *settings = example(text);
    tactus_error error;
    for (int i = 0; i < COUNT_OF(cases); i++)
        assert_fails(tactus_settings_set(settings, cases[i][0], cases[i][1], &error),
                     TACTUS_BAD_INPUT, cases[i][2]);
    assert_fails(tactus_settings_set_number(settings, "Theta", NAN, &error), TACTUS_BAD_INPUT,
                 "not nan");
    char *json;
    assert_ok(json_print(settings->tree, &json, &error));
    assert_same_json(json, text);
    free(json);
    tactus_settings_destroy(settings);
}

static const char *imply_rule(const tactus_settings *settings __attribute__((unused)),
                              const Schema *selection __attribute__((unused))) {
    return "Explicit 3/8 Rule";
}

TEST(an_implied_kind_is_named_once_it_is_used) {
    tactus_error error;
    tactus_settings *settings = example(NULL);
    settings->implied_kind = imply_rule;
    set(settings, "Final Time", "2");
    assert_null(settings_find(settings, SELECTION "Stepper Type"));
    char *json;
    assert_ok(tactus_settings_print(settings, &json, &error));
    assert_contains(json, "\"Stepper Type\": \"Explicit 3/8 Rule\"");
    assert_contains(json, "\"Safety\": 0.9");
    set(settings, "Safety", "0.5");
    assert_at(settings, SELECTION "Stepper Type", "\"Explicit 3/8 Rule\"");
    assert_at(settings, SELECTION "Explicit 3/8 Rule/Safety", "0.5");
    free(json);
    tactus_settings_destroy(settings);
}

TEST(a_model_that_is_not_declared_can_be_edited) {
    tactus_error error;
    tactus_settings *settings;
    assert_ok(settings_from_text("{\"model\": {\"parameters\": {\"k\": 1}}}", &settings, &error));
    add_example_schema(settings);
    set(settings, "k", "2");
    set(settings, "Model/Parameters/K", "3");
    assert_at(settings, "Model/Parameters/k", "\"2\"");
    assert_at(settings, "Model/Parameters/K", "\"3\"");
    assert_fails(tactus_settings_set(settings, "Model/////////////////", "1", &error),
                 TACTUS_BAD_INPUT, "more than");
    tactus_settings_destroy(settings);
}

TEST(a_copy_outlives_its_original) {
    tactus_error error;
    tactus_settings *settings = example(IN_SELECTION("\"Stepper Type\": \"Explicit 3/8 Rule\""));
    tactus_settings *copy;
    assert_ok(settings_declare_name(settings, "States", "x", &error));
    assert_ok(tactus_settings_copy(settings, &copy, &error));
    set(settings, "Final Time", "2");
    tactus_settings_destroy(settings);
    set(copy, "x", "1");
    set(copy, SELECTION "Explicit 3/8 Rule/Inner/Tolerance", "1");
    assert_null(settings_find(copy, "Integrator Settings"));
    assert_at(copy, "Model/States/x", "1");
    tactus_settings_destroy(copy);
}

TEST(a_copy_keeps_the_parts_that_were_made_at_run_time) {
    tactus_error error;
    tactus_settings *settings = example(NULL), *first, *second;
    Part *part = NEW(&settings->arena, Part);
    *part = (Part){arena_text(&settings->arena, "Made"), NULL, limit_parameters};
    schema_add(settings->schema, part);
    assert_ok(tactus_settings_copy(settings, &first, &error));
    tactus_settings_destroy(settings);
    assert_ok(tactus_settings_copy(first, &second, &error));
    tactus_settings_destroy(first);
    set(second, "made/tolerance", "2");
    assert_at(second, "Made/Tolerance", "2");
    tactus_settings_destroy(second);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_path_makes_its_lists_and_replaces_any_spelling),
        cmocka_unit_test(a_value_is_plain_text_or_json),
        cmocka_unit_test(bare_keys_find_the_model_and_the_selected_parts),
        cmocka_unit_test(a_refused_edit_says_why_and_changes_nothing),
        cmocka_unit_test(an_implied_kind_is_named_once_it_is_used),
        cmocka_unit_test(a_model_that_is_not_declared_can_be_edited),
        cmocka_unit_test(a_copy_outlives_its_original),
        cmocka_unit_test(a_copy_keeps_the_parts_that_were_made_at_run_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

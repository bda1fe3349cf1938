#include "tests/params/example.h"

static Options read_stepper(const tactus_settings *settings, Arena *arena) {
    tactus_error error;
    Section root;
    assert_ok(settings_resolve(settings, arena, &root, &error));
    const Section stepper = selected_stepper(root);
    Options options = {0};
    section_read(stepper, stepper.schema->part->parameters, &options);
    return options;
}

TEST(a_silent_tree_gives_the_defaults) {
    Options options = {0};
    section_read((Section){0}, theta_parameters, &options);
    assert_true(options.theta == 0.5 && options.iterations == 7 && options.exact);
    assert_true(isnan(options.first_step) && isnan(options.order));
    assert_true(options.let == 1 && options.shared.tolerance == 1e-6);
    assert_true(!options.note && !options.weights);
}

TEST(values_are_taken_as_people_type_them) {
    Arena arena = {0};
    tactus_settings *settings =
        example(IN_THETA("\" theta \": \" .25\", \"FIRSTSTEP\": \"1E-3\", \"order\": \"−2\", "
                         "\"Iterations\": 1e3, \"use let\": true, \"Exact\": 0, \"Note\": 1.5, "
                         "\"Weights\": \"3\", \"a\": [1, [\"2\", 3]], \"Tolerance\": 0.125"));
    const Options options = read_stepper(settings, &arena);
    assert_true(options.theta == 0.25 && options.first_step == 1e-3 && options.order == -2);
    assert_true(options.iterations == 1000 && options.let == 0 && !options.exact);
    assert_true(options.shared.tolerance == 0.125);
    assert_string_equal(options.note, "1.5");
    Text text = {0};
    json_write(&text, options.weights);
    json_write(&text, options.matrix);
    assert_string_equal(text.bytes, "[3][\n  [1],\n  [2, 3]\n]");
    text_release(&text);
    arena_release(&arena);
    tactus_settings_destroy(settings);
}

TEST(a_group_and_a_sublist_are_read_apart) {
    Arena arena = {0};
    tactus_settings *settings =
        example("{\"$schema\": \"s.json\", \"integrator base\": " IN_SELECTION(
            "\"stepper type\": \"explicit 3/8 rule \", "
            "\"Explicit 3/8 Rule\": {\"Tolerance\": 2, \"inner\": {\"Tolerance\": 3}}") "}");
    const Options options = read_stepper(settings, &arena);
    assert_true(options.shared.tolerance == 2 && options.inner.tolerance == 3);
    arena_release(&arena);
    tactus_settings_destroy(settings);
}

TEST(refusals_name_the_path_the_value_and_the_remedy) {
    static const char *const cases[][2] = {
        {IN_THETA("\"Theta\": 1.5"), SELECTION "Theta Method/Theta: must be from 0 to 1, not 1.5"},
        {IN_THETA("\"Theta\": \"0,5\""), "the comma in \"0,5\" is ambiguous"},
        {IN_THETA("\"Theta\": \"1 s\""), "expected a finite number, not \"1 s\""},
        {IN_THETA("\"Theta\": \"1e999\""), "finite number"},
        {IN_THETA("\"Theta\": true"), "not true"},
        {IN_THETA("\"Theta\": \"a\\nb\""), "not \"a b\""},
        {IN_THETA("\"Theta\": null"), "not null"},
        {IN_THETA("\"Theta\": \"\""), "not \"\""},
        {IN_THETA("\"Tolerance\": 0"), "must be greater than 0, not 0"},
        {IN_THETA("\"Iterations\": 2.7"), "whole number, not 2.7"},
        {IN_THETA("\"Iterations\": 3e9"), "to 2147483647, not 3000000000"},
        {IN_THETA("\"Exact\": 2"), "expected true or false, not 2"},
        {IN_THETA("\"Use LET\": \"perhaps\""), "choose from \"TRUE\", \"FALSE\""},
        {IN_THETA("\"Weights\": [1, -1]"), "Weights, entry 2: must be at least 0, not -1"},
        {IN_THETA("\"Weights\": {}"), "expected values in [...]"},
        {IN_THETA("\"A\": [[1], [2, \"x\"]]"), "A, row 2, entry 2: expected"},
        {IN_THETA("\"Note\": []"), "expected a text"},
        {IN_THETA("\"Thtea\": 1"), "Thtea: unknown key; did you mean \"Theta\"?"},
        {IN_THETA("\"theta\": 1, \"THETA\": 1"), "theta: duplicate key, given again as \"THETA\""},
        {IN_SELECTION("\"Stepper Type\": \"Backwards Euler\""), "mean \"Backward Euler\"?"},
        {IN_SELECTION("\"Backward Euler\": {\"Safety\": 1}"),
         "belongs at " SELECTION "Explicit 3/8 Rule/Safety"},
        {"{\"final time\": 3}", "final time: unknown key; it belongs at Integrator Settings/Final"},
        {"{\"Integrator Settings\": {\"Colour\": 1}}", "this list takes \"Final Time\""},
        {"{\"Stepper Settings\": {\"Stepper Selection\": \"x\"}}", "{\"Stepper Type\": \"x\"}"},
        {"{\"Model\": {}, \"Integrator Base\": {\"Model\": {}}}", "Model: duplicate key"},
        {"{\"Model\": {\"States\": {\"x\": \"y\"}}}", "Model/States/x: expected a finite number"},
        {"{\"Model\": {\"States\": [1]}}", "expected {\"name\": number"},
        {"{\"Model\": {\"Events\": {\"hit\": {\"Zero\": 1}}}}", "Model/Events/hit/Zero: unknown"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        tactus_error error;
        char *json;
        tactus_settings *settings = example(cases[i][0]);
        assert_fails(tactus_settings_print(settings, &json, &error), TACTUS_BAD_INPUT, cases[i][1]);
        assert_int_equal(tactus_settings_print(settings, &json, NULL), TACTUS_BAD_INPUT);
        tactus_settings_destroy(settings);
    }
}

TEST(a_run_file_is_an_object) {
    tactus_error error;
    tactus_settings *settings;
    assert_fails(settings_from_text("[1]", &settings, &error), TACTUS_BAD_INPUT, "not [...]");
    assert_fails(settings_from_text("{\"Integrator Base\": 1}", &settings, &error),
                 TACTUS_BAD_INPUT, "Integrator Base: expected");
    assert_null(settings);
}

TEST(the_model_is_resolved_apart_and_at_any_size) {
    enum { COUNT = 100000 };
    Text text = {0};
    text_append(&text, "{\"model\": {\"states\": {");
    for (int i = 0; i < COUNT; i++)
        text_append(&text, "\"x%d\": \"%d\",", i, i);
    text_append(&text, "\"X0\": -1}}}");
    tactus_settings *settings = example(text.bytes);
    tactus_error error;
    Arena arena = {0};
    Section root, model;
    assert_ok(settings_resolve(settings, &arena, &root, &error));
    assert_false(section_has(root, "Model"));
    assert_ok(settings_resolve_list(settings, schema_create(&arena, &model_part), &arena, &model,
                                    &error));
    const cJSON *states = section_child(model, "States").values;
    assert_int_equal(cJSON_GetArraySize(states), COUNT + 1);
    assert_true(cJSON_GetArrayItem(states, COUNT - 1)->valuedouble == COUNT - 1);
    section_error(model, "States", &error, "too %s", "many");
    assert_string_equal(error.message, "Model/States: too many");
    arena_release(&arena);
    text_release(&text);
    tactus_settings_destroy(settings);
}

static tactus_status open_log(const tactus_settings *settings, Arena *arena, Log *log,
                              tactus_error *error) {
    Section root;
    TRY(settings_resolve(settings, arena, &root, error));
    return section_open_log(selected_stepper(root), arena, log, error);
}

TEST(logs_share_a_file_beside_the_run_file) {
    char run_path[] = SCRATCH_PATH, log_path[] = SCRATCH_PATH, *text;
    write_scratch(run_path, IN_THETA("\"VerboseObject\": {\"Verbosity Level\": \"LOW\"}"));
    write_scratch(log_path, "");
    tactus_error error;
    tactus_settings *settings;
    assert_ok(settings_from_file(run_path, &settings, &error));
    add_example_schema(settings);
    assert_ok(tactus_settings_set(settings, "Output File", strrchr(log_path, '/') + 1, &error));
    Arena arena = {0};
    Log first, second;
    assert_ok(open_log(settings, &arena, &first, &error));
    assert_ok(open_log(settings, &arena, &second, &error));
    LOG(&first, VERBOSITY_LOW, "one");
    LOG(&second, VERBOSITY_HIGH, "unwanted");
    LOG(&second, VERBOSITY_LOW, "two");
    assert_ok(text_read_file(log_path, TEXT_FILE_LIMIT, &text, &error));
    assert_contains(text, "Theta Method: Theta = 0.5\n");
    assert_contains(text, "Theta Method: one\nTheta Method: two\n");

    assert_ok(tactus_settings_set(settings, "Output File", "no/such/folder/log", &error));
    assert_fails(open_log(settings, &arena, &first, &error), TACTUS_BAD_INPUT,
                 "VerboseObject/Output File: cannot write to \"/tmp/no/such/folder/log\"");
    assert_ok(tactus_settings_set(settings, "Verbosity Level", "none", &error));
    assert_ok(open_log(settings, &arena, &first, &error));
    assert_null(first.stream);
    free(text);
    arena_release(&arena);
    tactus_settings_destroy(settings);
    remove(run_path);
    remove(log_path);
}

TEST(a_log_goes_to_standard_error_by_default) {
    tactus_settings *settings =
        example(IN_SELECTION("\"Stepper Type\": \"Backward Euler\", \"Backward Euler\": "
                             "{\"VerboseObject\": {\"Verbosity Level\": \"high\"}}"));
    tactus_error error;
    Arena arena = {0};
    Log log;
    assert_ok(open_log(settings, &arena, &log, &error));
    assert_true(log.stream == stderr && log.level == VERBOSITY_HIGH);
    arena_release(&arena);
    tactus_settings_destroy(settings);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_silent_tree_gives_the_defaults),
        cmocka_unit_test(values_are_taken_as_people_type_them),
        cmocka_unit_test(a_group_and_a_sublist_are_read_apart),
        cmocka_unit_test(refusals_name_the_path_the_value_and_the_remedy),
        cmocka_unit_test(a_run_file_is_an_object),
        cmocka_unit_test(the_model_is_resolved_apart_and_at_any_size),
        cmocka_unit_test(logs_share_a_file_beside_the_run_file),
        cmocka_unit_test(a_log_goes_to_standard_error_by_default),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "tests/params/example.h"

static char *print(const char *json) {
    tactus_error error;
    tactus_settings *settings = example(json);
    char *printed;
    assert_ok(tactus_settings_print(settings, &printed, &error));
    tactus_settings_destroy(settings);
    return printed;
}

TEST(defaults_are_written_out_for_the_selected_parts_only) {
    char *first =
        print("{\"model\": {\"equations\": \"x' = 1\"}, \"Integrator Base\": " IN_SELECTION(
            "\"explicit 3/8 rule\": {\"safety\": \"2\"}") "}");
    assert_same_json(first, "{\"Model\": {\"Equations\": [\"x' = 1\"]},"
                            "\"Integrator Settings\": {\"Final Time\": 1},"
                            "\"Stepper Settings\": {\"Stepper Selection\": {"
                            "  \"Stepper Type\": \"Theta Method\","
                            "  \"Theta Method\": {\"Theta\": 0.5, \"Iterations\": 7,"
                            "    \"Use LET\": \"FALSE\", \"Exact\": true, \"Tolerance\": 1e-6},"
                            "  \"Explicit 3/8 Rule\": {\"Safety\": 2}}}}");
    char *second = print(first);
    assert_string_equal(first, second);
    free(first);
    free(second);
}

static char *describe(tactus_schema_format format) {
    tactus_error error;
    tactus_settings *settings = example(NULL);
    char *text;
    assert_ok(tactus_settings_schema(settings, format, &text, &error));
    tactus_settings_destroy(settings);
    return text;
}

static void assert_describes(const tactus_settings *document, const char *path, const char *json) {
    Text text = {0};
    json_write(&text, settings_find(document, path));
    assert_same_json(text.bytes, json);
    text_release(&text);
}

#define KINDS "properties/Stepper Settings/properties/Stepper Selection/properties/"

TEST(the_json_schema_has_types_ranges_defaults_and_choices) {
    char *text = describe(TACTUS_JSON_SCHEMA);
    tactus_settings *document = example(text);
    assert_describes(document, KINDS "Theta Method/properties/Theta",
                     "{\"type\": \"number\", \"minimum\": 0, \"maximum\": 1, \"default\": 0.5,"
                     " \"description\": \"Weight of the new state.\"}");
    assert_describes(document, KINDS "Theta Method/properties/Weights",
                     "{\"type\": \"array\", \"items\": {\"type\": \"number\", \"minimum\": 0}}");
    assert_describes(document, KINDS "Stepper Type/enum",
                     "[\"None\", \"Theta Method\", \"Explicit 3/8 Rule\", \"Backward Euler\"]");
    assert_describes(document, KINDS "Backward Euler/properties",
                     "{\"VerboseObject\": {\"$ref\": \"#/definitions/VerboseObject\"}}");
    assert_describes(document, "definitions/VerboseObject/properties/Output File/default",
                     "\"none\"");
    assert_describes(document, "properties/Model/properties/Events/additionalProperties",
                     "{\"type\": \"object\", \"additionalProperties\": false,"
                     " \"properties\": {\"Zero Of\": {\"type\": \"string\"}}}");
    assert_describes(document, "properties/$schema/type", "\"string\"");
    tactus_settings_destroy(document);
    free(text);
}

static int occurrences(const char *text, const char *part) {
    const char *found = strstr(text, part);
    return found ? 1 + occurrences(found + 1, part) : 0;
}

TEST(the_reference_says_each_thing_once) {
    char *text = describe(TACTUS_MARKDOWN);
    assert_contains(text, "| `Theta` | number, from 0 to 1 | `0.5` | Weight of the new state. |\n");
    assert_contains(text, "#### Explicit 3/8 Rule\n");
    assert_contains(text, "As in Theta Method: `Tolerance`.\n");
    assert_int_equal(occurrences(text, "The \\|error\\| allowed."), 1);
    assert_int_equal(occurrences(text, "Verbosity Level"), 1);
    assert_int_equal(occurrences(text, "Backward Euler"), 1);
    free(text);
}

static int allocations_left;

static void *allocate_while_allowed(size_t size) {
    return allocations_left-- == 0 ? NULL : malloc(size);
}

static tactus_status use_everything(tactus_settings **settings, tactus_settings **copy,
                                    char *texts[2], tactus_error *error) {
    TRY(settings_from_text("{\"Model\": {\"States\": {\"x\": 1}, \"Events\": {\"e\": {}}}}",
                           settings, error));
    add_example_schema(*settings);
    TRY(settings_declare_model(*settings, &model_part, error));
    TRY(settings_declare_name(*settings, "Parameters", "k", error));
    TRY(tactus_settings_set(*settings, "A", "[[1], 2]", error));
    TRY(tactus_settings_copy(*settings, copy, error));
    TRY(tactus_settings_set_number(*copy, "k", 2, error));
    TRY(tactus_settings_print(*copy, &texts[0], error));
    return tactus_settings_schema(*copy, TACTUS_JSON_SCHEMA, &texts[1], error);
}

TEST(a_node_that_cannot_be_made_is_always_reported) {
    cJSON_InitHooks(&(cJSON_Hooks){allocate_while_allowed, free});
    tactus_status status = TACTUS_NO_MEMORY;
    for (int allowed = 0; status != TACTUS_OK; allowed++) {
        tactus_settings *settings = NULL, *copy = NULL;
        char *texts[2] = {0};
        allocations_left = allowed;
        status = use_everything(&settings, &copy, texts, NULL);
        assert_int_equal(status, allocations_left < 0 ? TACTUS_NO_MEMORY : TACTUS_OK);
        free(texts[0]);
        free(texts[1]);
        tactus_settings_destroy(settings);
        tactus_settings_destroy(copy);
    }
    cJSON_InitHooks(NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_written_out_for_the_selected_parts_only),
        cmocka_unit_test(the_json_schema_has_types_ranges_defaults_and_choices),
        cmocka_unit_test(the_reference_says_each_thing_once),
        cmocka_unit_test(a_node_that_cannot_be_made_is_always_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

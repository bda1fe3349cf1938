#include "params/deck.h"
#include "tests/params/example.h"

#define SUBLIST(name, content) "<ParameterList name='" name "'>" content "</ParameterList>"
#define ENTRY(name, type, value) "<Parameter name='" name "' type='" type "' value='" value "'/>"

static tactus_status import(const char *deck, char **json, char **left_out, tactus_error *error) {
    tactus_settings *settings = example(NULL);
    char path[] = SCRATCH_PATH;
    write_scratch(path, deck);
    const tactus_status status = deck_import(settings, path, json, left_out, error);
    remove(path);
    tactus_settings_destroy(settings);
    return status;
}

#if HAVE_EXPAT

// clang-format off
static const char nested_deck[] =
    "<?xml version='1.0' encoding='windows-1252'?>\r\n<!-- 20 \xB0 -->"
    "<ParameterList>"
      SUBLIST("Mesh", ENTRY("Cells", "int", "9"))
      SUBLIST("Solver",
        ENTRY("Lump", "bool", "true")
        SUBLIST("Time",
          SUBLIST("Integrator Settings",
            ENTRY("Final Time", "double", "1")
            ENTRY("Final Time", "double", "2.5e0")
            ENTRY("Final&#10;Colour", "string", "red"))
          SUBLIST("Stepper Settings", SUBLIST("Stepper Selection", SUBLIST("Theta Method",
            ENTRY("Exact", "bool", "0")
            ENTRY("Iterations", "unsigned int", "3")
            ENTRY("Note", "string", "1.10 &amp; \xB5")
            ENTRY("Weights", "Array(double)", "{0.5, 2 }")
            ENTRY("A", "Array(double)", "{1, x}"))))))
    "</ParameterList>";

static const char flat_deck[] =
    SUBLIST("Rythmos",
      ENTRY("Final Time", "double", "2")
      ENTRY("Num Time Steps", "int", "20")
      ENTRY("Stepper Type", "string", "Explicit RK")
      SUBLIST("Rythmos Stepper", SUBLIST("VerboseObject", ""))
      SUBLIST("Rythmos Integrator", ENTRY("Max Number Time Steps", "int", "99")));

static const char flat_bdf_deck[] =
    SUBLIST("Rythmos",
      ENTRY("Stepper Type", "string", "BDF")
      ENTRY("Step Control Strategy Type", "string", "ImplicitBDFRamping")
      ENTRY("Rythmos Integration Control Strategy", "string", "Ramping")
      SUBLIST("Rythmos Step Control Strategy", ENTRY("Max Order", "int", "2"))
      SUBLIST("Rythmos Integration Control", ENTRY("Initial dt", "double", "1")));
// clang-format on

TEST(each_entry_is_carried_over_or_reported) {
    tactus_error error;
    char *json, *left_out;
    assert_ok(import(nested_deck, &json, &left_out, &error));
    assert_same_json(json, "{\"Integrator Settings\": {\"Final Time\": 2.5},"
                           "\"Stepper Settings\": {\"Stepper Selection\": {\"Theta Method\": {"
                           "\"Exact\": false, \"Iterations\": 3, \"Note\": \"1.10 & µ\","
                           "\"Weights\": [0.5, 2]}}}}");
    assert_string_equal(
        left_out,
        "Mesh: outside the Rythmos list\n"
        "Solver/Lump: outside the Rythmos list\n"
        "Integrator Settings/Final Time: 1 is overridden by a later entry of the same name\n"
        "Integrator Settings/Final Colour: unknown key; this list takes \"Final Time\"\n" SELECTION
        "Theta Method/A, row 2: expected a finite number, not \"x\"\n");
    free(json);
    free(left_out);
}

TEST(the_rythmos_list_may_be_the_whole_deck) {
    tactus_error error;
    char *json, *left_out;
    assert_ok(import(SUBLIST("Integrator Base", SUBLIST("Integrator Settings", "")), &json,
                     &left_out, &error));
    assert_same_json(json, "{\"Integrator Settings\": {}}");
    assert_string_equal(left_out, "");
    free(json);
    free(left_out);
}

static void assert_nests_as(const char *deck, const char *expected) {
    tactus_error error;
    cJSON *tree;
    char *json;
    assert_ok(deck_read(deck, &tree, &error));
    assert_true(deck_is_flat(tree->child) && deck_nest(tree->child));
    assert_ok(json_print(tree->child, &json, &error));
    assert_same_json(json, expected);
    free(json);
    cJSON_Delete(tree);
}

TEST(the_flat_layout_is_nested) {
    assert_nests_as(
        flat_deck,
        "{\"Integrator Settings\": {\"Final Time\": \"2\", \"Integrator Selection\":"
        "   {\"Default Integrator\": {\"Max Number Time Steps\": \"99\"}}},"
        " \"Stepper Settings\": {\"Stepper Selection\": {\"Stepper Type\": \"Explicit RK\","
        "     \"Explicit RK\": {\"VerboseObject\": {}}},"
        "   \"Runge Kutta Butcher Tableau Selection\":"
        "     {\"Runge Kutta Butcher Tableau Type\": \"Explicit 4 Stage\"}},"
        " \"Integration Control Strategy Selection\": {"
        "   \"Integration Control Strategy Type\": \"Simple Integration Control Strategy\","
        "   \"Simple Integration Control Strategy\":"
        "     {\"Number of Time Steps\": \"20\", \"Take Variable Steps\": \"false\"}}}");
    assert_nests_as(
        flat_bdf_deck,
        "{\"Integrator Settings\": {\"Final Time\": \"0.1\"},"
        " \"Stepper Settings\": {\"Stepper Selection\": {\"Stepper Type\": \"Implicit BDF\"},"
        "   \"Step Control Settings\": {\"Step Control Strategy Selection\": {"
        "   \"Step Control Strategy Type\": \"Implicit BDF Stepper Ramping Step Control Strategy\","
        "   \"Implicit BDF Stepper Ramping Step Control Strategy\": {\"Max Order\": \"2\"}}}},"
        " \"Integration Control Strategy Selection\": {"
        "   \"Integration Control Strategy Type\": \"Ramping Integration Control Strategy\","
        "   \"Ramping Integration Control Strategy\": {\"Initial dt\": \"1\"}}}");
}

TEST(a_bad_deck_is_refused_with_its_cause) {
    Text deep = {0};
    for (int i = 0; i <= JSON_DEPTH_LIMIT; i++)
        text_append(&deep, "<ParameterList>");
    const char *const cases[][2] = {
        {" ", "empty"},
        {"<ParameterList>\n</Parameter>", "line 2, column 3: this is not valid XML"},
        {SUBLIST("Mesh", ""), "no Rythmos list"},
        {SUBLIST("a", "\n<Parameter name='x'/>"), "line 2, column 1: a <Parameter> needs"},
        {"<!DOCTYPE a [<!ENTITY e SYSTEM 'more.xml'>]><a>&e;</a>", "other files are not read"},
        {deep.bytes, "limit of 64 levels"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        tactus_error error;
        char *json, *left_out;
        assert_fails(import(cases[i][0], &json, &left_out, &error), TACTUS_BAD_INPUT, cases[i][1]);
        assert_true(!json && !left_out);
    }
    text_release(&deep);
}

#else

TEST(a_build_without_expat_says_so) {
    tactus_error error;
    char *json, *left_out;
    assert_fails(import(SUBLIST("Rythmos", ""), &json, &left_out, &error), TACTUS_BAD_INPUT,
                 "expat");
}

#endif

int main(void) {
    const struct CMUnitTest tests[] = {
#if HAVE_EXPAT
        cmocka_unit_test(each_entry_is_carried_over_or_reported),
        cmocka_unit_test(the_rythmos_list_may_be_the_whole_deck),
        cmocka_unit_test(the_flat_layout_is_nested),
        cmocka_unit_test(a_bad_deck_is_refused_with_its_cause),
#else
        cmocka_unit_test(a_build_without_expat_says_so),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

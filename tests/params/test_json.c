#include <float.h>

#include "tests/params/example.h"

/* cJSON's parser reads the strict form, as a second opinion. */
static void assert_reads_as(const char *typed, const char *strict) {
    tactus_error error;
    cJSON *tree;
    char *json;
    assert_ok(json_read(typed, &tree, &error));
    assert_ok(json_print(tree, &json, &error));
    assert_same_json(json, strict);
    free(json);
    cJSON_Delete(tree);
}

TEST(typed_forms_read_as_the_strict_one) {
    assert_reads_as("// a\n{/* b */\"a\"/**/: [1, 2,], // c\n}// d", "{\"a\": [1, 2]}");
    assert_reads_as("{\"a\": \"// /* x\"}", "{\"a\": \"// /* x\"}");
    assert_reads_as("{“a”:\u00A0„x'“, “b\": \"“q”\"}", "{\"a\": \"x'\", \"b\": \"“q”\"}");
    assert_reads_as("[−1, –2e1, +1, .5, 2., 0, 0.25]", "[-1, -20, 1, 0.5, 2, 0, 0.25]");
    assert_reads_as("[True, FALSE, null, {}, []]", "[true, false, null, {}, []]");
    assert_reads_as("\"\\u03b8\\uD835\\udc65\\n\\\"\\\\\\/\\t\\u0001\"",
                    "\"θ𝑥\\n\\\"\\\\/\\t\\u0001\"");
    assert_reads_as("{\"k\": 1, \"K\": {\"k\": 2}}", "{\"k\": 1, \"K\": {\"k\": 2}}");
}

TEST(syntax_errors_give_the_place_and_the_cause) {
    static const char *const cases[][2] = {
        {" // nothing\n", "empty"},
        {"{\n\"a\": 1\n\"b\": 2}", "line 3, column 1: expected ',' or '}'"},
        {"{\"θ\" 1}", "line 1, column 6: expected ':'"},
        {"{\"a\": [1, 2}", "expected ',' or ']', not '}'"},
        {"{\"a\": 1", "the text ends"},
        {"{}\n{}", "line 2, column 1: expected the end"},
        {"{a: 1}", "a key in double quotes or '}', not 'a'"},
        {"{'a': 1}", "single quote"},
        {"{\"a\": \"x\n\"}", "line 1, column 7: this text is not closed"},
        {"{} /*/", "never closed"},
        {"{\"b\": 1, \"a\": {\"c\": 1},\n \"b\": 2}", "line 2, column 2: duplicate key \"b\""},
        {"{\"a\": 1,500}", "ambiguous"},
        {"[1,000]", "needless 0"},
        {"[1e999]", "1e999 is too large"},
        {"[NaN]", "not 'NaN'"},
        {"[--1]", "expected a value"},
        {"[0x10]", "not 'x10'"},
        {"[,]", "expected a value"},
        {"[truely]", "not 'truely'"},
        {"[\x01]", "U+0001"},
        {"\"a\\u0000\"", "\\u0000"},
        {"\"\\ud835x\"", "surrogate"},
        {"\"C:\\data\"", "column 4: this backslash"},
        {"\"\\", "backslash"},
        {"<ParameterList/>", "tactus import"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        tactus_error error;
        cJSON *tree;
        assert_fails(json_read(cases[i][0], &tree, &error), TACTUS_BAD_INPUT, cases[i][1]);
        assert_null(tree);
    }
}

TEST(nesting_stops_at_its_limit) {
    tactus_error error;
    cJSON *tree;
    char text[2 * JSON_DEPTH_LIMIT + 3] = {0};
    memset(text, '[', JSON_DEPTH_LIMIT + 1);
    memset(text + JSON_DEPTH_LIMIT + 1, ']', JSON_DEPTH_LIMIT);
    assert_fails(json_read(text, &tree, &error), TACTUS_BAD_INPUT, "limit of 64 levels");
    assert_ok(json_read(text + 1, &tree, &error));
    cJSON_Delete(tree);
}

TEST(too_many_values_are_refused_before_they_are_read) {
    Text text = {0};
    text_append(&text, "[x%*s", JSON_VALUE_LIMIT + 1, "");
    memset(text.bytes + 2, ',', JSON_VALUE_LIMIT + 1);
    tactus_error error;
    cJSON *tree;
    assert_fails(json_read(text.bytes, &tree, &error), TACTUS_BAD_INPUT, "limit of 10000000");
    text_release(&text);
}

TEST(numbers_read_back_exactly) {
    double numbers[2000] = {0.1 + 0.2, DBL_MAX, DBL_MIN, DBL_TRUE_MIN, -0.0};
    uint64_t seed = 1;
    for (int i = 5; i < COUNT_OF(numbers); i++)
        numbers[i] = ldexp(random_between(&seed, -1, 1), (int)random_between(&seed, -1000, 1000));
    tactus_error error;
    char *json;
    cJSON *written = cJSON_CreateDoubleArray(numbers, COUNT_OF(numbers)), *read;
    assert_ok(json_print(written, &json, &error));
    assert_ok(json_read(json, &read, &error));
    assert_int_equal(cJSON_GetArraySize(read), COUNT_OF(numbers));
    const double *expected = numbers;
    for (const cJSON *item = read->child; item; item = item->next)
        assert_memory_equal(&item->valuedouble, expected++, sizeof(double));
    free(json);
    cJSON_Delete(written);
    cJSON_Delete(read);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(typed_forms_read_as_the_strict_one),
        cmocka_unit_test(syntax_errors_give_the_place_and_the_cause),
        cmocka_unit_test(nesting_stops_at_its_limit),
        cmocka_unit_test(too_many_values_are_refused_before_they_are_read),
        cmocka_unit_test(numbers_read_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

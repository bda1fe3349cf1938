/* Choosing a tableau in the tree: options, custom tableaus and refusals. */
#include <stdio.h>

#include "tableaus/butcher.h"
#include "tests/support/check.h"

typedef struct Fixture {
    Arena arena;
    cJSON *tree;
    const ButcherTableau *tableau;
    tactus_error error;
} Fixture;

static int set_up(void **state) {
    *state = calloc(1, sizeof(Fixture));
    return *state == NULL;
}

static int tear_down(void **state) {
    Fixture *fixture = *state;
    arena_release(&fixture->arena);
    cJSON_Delete(fixture->tree);
    free(fixture);
    return 0;
}

/* In `options`, ` stands for ". */
static tactus_status choose(Fixture *fixture, const char *name, const char *options) {
    static const Part root = {"Stepper Settings", "", NULL};
    char json[2048];
    (void)snprintf(json, sizeof json,
                   "{`Runge Kutta Butcher Tableau Selection`: {"
                   "`Runge Kutta Butcher Tableau Type`: `%s`, `%s`: {%s}}}",
                   name, name, options);
    for (char *at = json; (at = strchr(at, '`'));)
        *at = '"';
    cJSON_Delete(fixture->tree);
    fixture->tree = cJSON_Parse(json);
    assert_non_null(fixture->tree);
    Schema *schema = schema_create(&fixture->arena, &root);
    butcher_declare(schema);
    return butcher_select((Section){schema, fixture->tree}, &fixture->arena, &fixture->tableau,
                          &fixture->error);
}

static const ButcherTableau *chosen(Fixture *fixture, const char *name, const char *options) {
    CHECK(choose(fixture, name, options) == TACTUS_OK, "%s", fixture->error.message);
    return fixture->tableau;
}

static void defaults_give_the_named_tableaus(void **state) {
    for (int k = 0; butcher_at(k); k++) {
        const ButcherTableau *named = butcher_at(k), *tableau = chosen(*state, named->name, "");
        assert_int_equal(tableau->order, named->order);
        for (int i = 0; i < named->stages; i++) {
            assert_close(tableau->b[i], named->b[i], 3e-16);
            assert_close(tableau->c[i], named->c[i], 3e-16);
            for (int j = 0; j < named->stages; j++)
                assert_close(butcher_row(tableau, i)[j], butcher_row(named, i)[j], 3e-16);
        }
    }
}

static void options_set_the_diagonal_and_the_order(void **state) {
    static const char second[] = "Singly Diagonal IRK 2 Stage 2nd order";
    static const char third[] = "Singly Diagonal IRK 2 Stage 3rd order";
    const struct {
        const char *name, *options;
        double diagonal;
        int order;
    } cases[] = {
        {"IRK 1 Stage Theta Method", "`theta`: 0.7", 0.7, 1},
        {"IRK 1 Stage Theta Method", "`theta`: 0", 0, 1},
        {"IRK 2 Stage Theta Method", "`theta`: 0.6", 0.6, 1},
        {second, "`gamma`: 0.4", 0.4, 1},
        {second, "`gamma`: 1.7071067811865475", 1 + sqrt(0.5), 2},
        {third, "`gamma`: 0.6", (3 + sqrt(3)) / 6, 3},
        {third, "`3rd Order A-stable`: false, `gamma`: 0.6", 0.6, 2},
        {third, "`3rd Order A-stable`: false, `2nd Order L-stable`: true", 1 + sqrt(0.5), 2}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const ButcherTableau *tableau = chosen(*state, cases[i].name, cases[i].options);
        const int last = tableau->stages - 1;
        assert_close(butcher_row(tableau, last)[last], cases[i].diagonal, 3e-16);
        assert_int_equal(tableau->order, cases[i].order);
    }
}

/* Bogacki and Shampine's pair, with 12 digits. */
static void a_custom_tableau_gets_its_orders_from_its_numbers(void **state) {
    const ButcherTableau *tableau =
        chosen(*state, "Custom",
               "`A`: [[], [0.5], [0, 0.75], [0.222222222222, 0.333333333333, 0.444444444444]],"
               "`b`: [0.222222222222, 0.333333333333, 0.444444444444, 0],"
               "`b Embedded`: [0.291666666667, 0.25, 0.333333333333, 0.125]");
    assert_int_equal(tableau->order, 3);
    assert_int_equal(tableau->embedded_order, 2);
    assert_close(tableau->c[2], 0.75, 0);
    assert_close(tableau->stability_interval, 2.51, 1e-12);
    assert_true(butcher_first_same_as_last(tableau));
    assert_int_equal(chosen(*state, "Custom", "`A`: [[0.5]], `b`: [1]")->order, 2);
    assert_int_equal(chosen(*state, "Custom", "`A`: [[0.5]], `b`: [1], `c`: [1]")->order, 1);
}

static void an_estimate_is_as_large_as_the_worse_solution(void **state) {
    const ButcherTableau *tableau =
        chosen(*state, "Custom", "`A`: [[0], [1]], `b`: [1, 0], `b Embedded`: [0.5, 0.5]");
    assert_int_equal(tableau->order, 1);
    assert_int_equal(tableau->embedded_order, 1);
}

static void bad_choices_are_refused_by_key(void **state) {
    static const char *const cases[][3] = {
        {"None", "", "Tableau Type: a Runge-Kutta stepper needs a tableau"},
        {"IRK 2 Stage Theta Method", "`theta`: 0", "theta: must not be 0"},
        {"Singly Diagonal IRK 2 Stage 3rd order", "`2nd Order L-stable`: true", "excludes"},
        {"Custom", "`b`: [1]", "Custom/A: is missing"},
        {"Custom", "`A`: [[1]]", "Custom/b: is missing"},
        {"Custom", "`A`: [], `b`: []", "Custom/A: needs 1 to 30 rows"},
        {"Custom", "`A`: [[1, 2]], `b`: [1]", "Custom/A: must be square"},
        {"Custom", "`A`: [[1]], `b`: [0.5, 0.5]", "Custom/b: needs one number for each"},
        {"Custom", "`A`: [[1]], `b`: [1], `c`: [1, 2]", "Custom/c: needs one number for each"},
        {"Custom", "`A`: [[], [1]], `b`: [0.333, 0.666]", "Custom/b: the weights must add up to 1"},
        {"Custom", "`A`: [[], [1]], `b`: [0, 1], `b Embedded`: [1, -1]", "Embedded: the weights"},
        {"Custom", "`A`: [[1]], `b`: [1], `b Embedded`: [1]", "b Embedded: equals b"}};
    Fixture *fixture = *state;
    for (int i = 0; i < COUNT_OF(cases); i++) {
        assert_int_equal(choose(fixture, cases[i][0], cases[i][1]), TACTUS_BAD_INPUT);
        CHECK(strstr(fixture->error.message, cases[i][2]), "%s", fixture->error.message);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_give_the_named_tableaus),
        cmocka_unit_test(options_set_the_diagonal_and_the_order),
        cmocka_unit_test(a_custom_tableau_gets_its_orders_from_its_numbers),
        cmocka_unit_test(an_estimate_is_as_large_as_the_worse_solution),
        cmocka_unit_test(bad_choices_are_refused_by_key)};
    return cmocka_run_group_tests(tests, set_up, tear_down);
}

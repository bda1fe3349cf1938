/* The command line, and the commands that only print. */
#include <stdio.h>

#include "tests/cli/run_files.h"

TEST(help_names_every_command_and_its_options) {
    static const char *const commands[] = {"run",    "check",    "list",    "schema",   "import",
                                           "export", "converge", "compare", "stability"};
    const char *overview = assert_done(TACTUS("--help")).out;
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        char usage[64];
        snprintf(usage, sizeof usage, "usage: tactus %s ", commands[i]);
        assert_contains(overview, commands[i]);
        assert_contains(assert_done(TACTUS(commands[i], "--help")).out, usage);
    }
    assert_contains(assert_done(TACTUS("help", "run")).out, "--checkpoint FILE");
    assert_null(strstr(TACTUS("list", "-h").out, "--rtol"));
    assert_contains(assert_done(TACTUS("--version")).out, tactus_version());
}

TEST(the_manual_names_every_option) {
    static const char *const commands[] = {"run", "schema", "converge", "compare", "stability"};
    const char *manual = scratch_read(source_path("docs/command.md"), NULL);
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        for (const char *at = TACTUS(commands[i], "--help").out; (at = strstr(at + 1, "\n  --"));) {
            char option[64];
            snprintf(option, sizeof option, "`%.*s", (int)strcspn(at + 3, " "), at + 3);
            CHECK(strstr(manual, option), "the manual lacks %s`", option);
        }
}

TEST(a_misspelling_gets_the_nearest_name) {
    assert_exits(TACTUS("rnu", "decay.json"), 2, "did you mean 'run'");
    assert_exits(TACTUS("stab"), 2, "did you mean 'stability'");
    assert_exits(TACTUS("--verison"), 2, "did you mean '--version'");
    assert_exits(TACTUS("decay.json"), 2, "tactus run decay.json");
    assert_exits(TACTUS("run", "decay.json", "--metod=bdf"), 2,
                 "'--metod'; did you mean '--method'");
    assert_exits(TACTUS("run", "decay.json", "-rtol", "1"), 2, "did you mean '--rtol'");
    assert_exits(TACTUS("run", "decay.json", "-o", "x"), 2, "did you mean '--output'");
    assert_exits(TACTUS("list", "--rtol", "1"), 2, "'list' does not take --rtol");
}

TEST(bad_values_are_refused_by_name) {
    static const char *const cases[][3] = {
        {"--rtol", "-1", "not -1"},          {"--rtol", "1,5", "not '1,5'"},
        {"--atol", "nan", "not 'nan'"},      {"--dt", "0", "must be positive"},
        {"--steps", "2.5", "whole number"},  {"--steps", "1e10", "whole number"},
        {"--repeat", "0", "whole number"},   {"--format", "xml", "csv, json"},
        {"--set", "k", "KEY=VALUE"},         {"--plot", "a.png", "SVG"},
        {"--method", "--rtol", "a value"},   {"--method", NULL, "a value"},
        {"extra", NULL, "one file"},         {"--checkpoint-interval", "1", "--checkpoint FILE"},
        {"--dt=1", "--steps=1", "not both"}, {"--repeat=2", "--resume=a", "--repeat"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const Reply reply = TACTUS("run", "decay.json", cases[i][0], cases[i][1]);
        assert_string_equal(assert_exits(reply, 2, cases[i][2]).out, "");
    }
    assert_exits(TACTUS("run"), 2, "needs a file");
    assert_exits(TACTUS("run", "absent.json"), 2, "absent.json");
    assert_exits(TACTUS(NULL), 2, "no command");
}

TEST(options_apply_in_a_fixed_order_however_they_are_typed) {
    /* Theta = 1 at the endpoint is backward Euler: x = (1 + k/4)^-4. */
    const Reply reply = TACTUS("run", "--set=Theta=1", "--steps=4", "--format", "json", "--set",
                               "k=4", "--method=theta", "--", "decay.json");
    assert_close(number_at(reply_json(assert_done(reply).out), "final/x/0"), 1.0 / 16, 1e-14);
}

TEST(the_output_of_check_runs_the_same_without_options) {
    static const char *const edits[][3] = {{"--method=bdf", "--rtol=1e-4", "--set=k=3"},
                                           {"--method=rk:4", "--dt=0.125", "--set=Final Time=2"},
                                           {"--atol=1e-3", NULL, NULL}};
    for (size_t i = 0; i < sizeof edits / sizeof *edits; i++) {
        const char *const *edit = edits[i];
        scratch_write("resolved.json",
                      assert_done(TACTUS("check", "decay.json", edit[0], edit[1], edit[2])).out);
        assert_string_equal(assert_done(TACTUS("run", "resolved.json")).out,
                            TACTUS("run", "decay.json", edit[0], edit[1], edit[2]).out);
    }
}

TEST(check_refuses_what_run_would_and_writes_no_file) {
    scratch_write("dae.json", "{`Model`: {`States`: {`x`: 1, `y`: 1},"
                              " `Equations`: [`x' = -y`, `0 = x - y`]}}");
    assert_exits(TACTUS("check", "dae.json", "--method", "rk:4", "--steps", "4"), 2, "rk:4");
    assert_exits(TACTUS("check", "decay.json", "--output", "a.pvd"), 2, "grid");
    assert_done(TACTUS("check", "decay.json", "--output=a.csv", "--plot=a.svg", "--checkpoint=a"));
    assert_true(!scratch_read("a.csv", NULL) && !scratch_read("a.svg", NULL) &&
                !scratch_read("a", NULL));
}

TEST(list_has_a_line_for_each_method) {
    const char *table = assert_done(TACTUS("list")).out;
    assert_int_equal(occurrences(table, "\n"),
                     3 + tactus_method_count()); /* with two heads, and a gap */
    const char *line = strstr(table, "\nbdf ");
    CHECK(line, "no line for bdf");
    char order[16], stability[16], steps[16], form[16];
    assert_int_equal(sscanf(line, " bdf %15s %15s %15s %15s", order, stability, steps, form), 4);
    assert_string_equal(order, "1-5");
    assert_string_equal(stability, "A(alpha)");
    assert_string_equal(steps, "adaptive");
    assert_string_equal(form, "implicit");
}

TEST(schema_and_export_print_their_documents) {
    const cJSON *schema = reply_json(assert_done(TACTUS("schema")).out);
    assert_contains(text_at(schema, "$schema"), "json-schema.org");
    reply_entry(schema, "properties/Model");
    assert_contains(assert_done(TACTUS("schema", "--markdown")).out, "Final Time");
    assert_done(TACTUS("export", "decay.json", "--output", "decay.c"));
    assert_contains(scratch_read("decay.c", NULL), "#include");
}

TEST(import_says_what_it_left_out) {
    if (!HAVE_EXPAT)
        skip();
    scratch_write("deck.xml", "<ParameterList><ParameterList name=`Mesh`>"
                              "<Parameter name=`Cells` type=`int` value=`4`/></ParameterList>"
                              "<ParameterList name=`Rythmos`>"
                              "<ParameterList name=`Integrator Settings`>"
                              "<Parameter name=`Final Time` type=`double` value=`7`/>"
                              "</ParameterList></ParameterList></ParameterList>");
    const Reply reply = assert_exits(TACTUS("import", "deck.xml"), 0, "Mesh");
    assert_close(number_at(reply_json(reply.out), "Integrator Settings/Final Time"), 7, 0);
    assert_exits(TACTUS("import", "deck.xml", "--output", "deck.xml"), 2, "overwrite");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(help_names_every_command_and_its_options),
        cmocka_unit_test(the_manual_names_every_option),
        cmocka_unit_test(a_misspelling_gets_the_nearest_name),
        cmocka_unit_test(bad_values_are_refused_by_name),
        cmocka_unit_test(options_apply_in_a_fixed_order_however_they_are_typed),
        cmocka_unit_test(the_output_of_check_runs_the_same_without_options),
        cmocka_unit_test(check_refuses_what_run_would_and_writes_no_file),
        cmocka_unit_test(list_has_a_line_for_each_method),
        cmocka_unit_test(schema_and_export_print_their_documents),
        cmocka_unit_test(import_says_what_it_left_out),
    };
    return cmocka_run_group_tests(tests, lay_run_files, scratch_leave);
}

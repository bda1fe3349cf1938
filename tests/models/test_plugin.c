/* Plugins, exported and written by hand. */
#include "models/native/compiler.h"
#include "tests/models/agreement.h"
#include "tests/models/workbench.h"

/* Gives a run file for the plugin, with `more` in its list `Model`. */
static const char *build_plugin(char source[512], const char *folder, const char *code,
                                const char *more) {
    FILE *file = fopen(PATH_IN(folder, "model.c"), "w");
    CHECK(file && fputs(code, file) >= 0 && fclose(file) == 0, "cannot write in %s", folder);
    Arena arena = {0};
    Compiler compiler;
    tactus_error error;
    assert_ok(compiler_find(true, &arena, &compiler, &error));
    const char *root = getenv("TACTUS_SOURCE");
    APPEND(&arena, compiler.words, "-I");
    APPEND(&arena, compiler.words, arena_text(&arena, PATH_IN(root ? root : ".", "include")));
    assert_ok(compiler_run(&compiler, PATH_IN(folder, "model.c"), PATH_IN(folder, "model.so"),
                           PATH_IN(folder, "log"), &arena, &error));
    arena_release(&arena);
    snprintf(source, 512, "{`Model`: {%s `Plugin`: `%s/model.so`}}", more, folder);
    return source;
}

static void check_description(const tactus_model *copy, const tactus_model *original) {
    assert_int_equal(copy->flags, original->flags);
    assert_string_equal(copy->names[1], "θ");
    assert_string_equal(copy->parameter_names[1], "\"*/ ?\?/ \\\n%s");
    assert_string_equal(copy->events[0].name, "\");");
    assert_true(copy->events[0].direction == TACTUS_FALLING && copy->events[1].terminates);
    assert_string_equal(copy->switch_names[0], "x < t");
    assert_true(copy->nonnegative_count == 1 && copy->nonnegative[0] == 2 && copy->xdot[0] == 1);
    for (int matrix = TACTUS_JACOBIAN; matrix <= TACTUS_MASS; matrix++) {
        const Pattern pattern = original->patterns[matrix];
        assert_memory_equal(copy->patterns[matrix].starts, pattern.starts, 4 * sizeof(int));
        assert_memory_equal(copy->patterns[matrix].rows, pattern.rows,
                            pattern.starts[3] * sizeof(int));
    }
}

static void an_exported_model_is_the_same_model(void **state) {
    static const char source[] = "{`Model`: {" RICH_MODEL("k*x' + z' = t");
    tactus_settings *settings = probe_settings(source);
    tactus_error error;
    char *code;
    assert_ok(tactus_model_export(settings, &code, &error));
    tactus_settings_destroy(settings);
    Probe original = probe_open(source),
          copy = probe_open(build_plugin((char[512]){0}, *state, code, ""));
    tactus_text_free(code);
    check_description(copy.model, original.model);
    check_agreement(&original, &copy);
}

static const char by_hand[] =
    "#include <tactus/plugin.h>\n"
    "static tactus_reply f(double t, const double *x, double *out, const tactus_context *c) {\n"
    "    out[0] = c->p[0] * x[0];\n"
    "    return TACTUS_CONTINUE;\n"
    "}\n"
    "static void destroy(void *data) {}\n"
    "static tactus_status create(tactus_model **model, tactus_error *error) {\n"
    "    const tactus_model_functions table = {sizeof table, .rhs = f, .destroy = destroy};\n"
    "    tactus_model_create(&table, 0, 1, (double[]){1}, model, error);\n"
    "    return tactus_model_set_parameters(*model, 1, (const char *[]){\"k\"}, (double[]){1}, "
    "error);\n"
    "}\n"
    "TACTUS_PLUGIN(create);\n";

static void the_run_file_overrides_a_plugin(void **state) {
    char source[512];
    Probe probe = probe_open(
        build_plugin(source, *state, by_hand, "`Parameters`: {`k`: 3}, `States`: {`x[0]`: 5},"));
    assert_close(probe_rhs(&probe, 0, probe.model->x)[0], 15, 0);
    probe_close(&probe);

    snprintf(source, sizeof source, "{`Model`: {`Plugin`: `%s/model.so`}}", (const char *)*state);
    tactus_settings *settings = probe_settings(source);
    tactus_error error;
    char *code;
    assert_ok(tactus_model_declare(settings, &error));
    assert_ok(tactus_settings_set(settings, "k", "7", &error));
    assert_non_null(settings_find(settings, "Model/Parameters/k"));
    assert_fails(tactus_model_export(settings, &code, &error), TACTUS_BAD_INPUT, "written in C");
    tactus_settings_destroy(settings);
}

static void what_is_no_plugin_is_refused(void **state) {
    static const char *const cases[][2] = {
        {"int other;", "lacks TACTUS_PLUGIN"},
        {"const int tactus_plugin_entry[4] = {99};", "version 99"},
        {"#include <tactus/plugin.h>\n"
         "static tactus_status create(tactus_model **model, tactus_error *error) {\n"
         "    return *error = (tactus_error){\"no mesh\"}, TACTUS_FAILED;\n}\n"
         "TACTUS_PLUGIN(create);",
         "made no model: no mesh"}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        probe_refused(build_plugin((char[512]){0}, *state, cases[k][0], ""), cases[k][1]);
    probe_refused("{`Model`: {`Plugin`: `absent.so`}}", "Model/Plugin: ./absent.so");
}

int main(void) {
    const struct CMUnitTest tests[] = {WORKBENCH_TEST(an_exported_model_is_the_same_model),
                                       WORKBENCH_TEST(the_run_file_overrides_a_plugin),
                                       WORKBENCH_TEST(what_is_no_plugin_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

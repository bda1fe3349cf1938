/* Each allocation of loading, compiling and exporting fails in turn, by way of the linker.
 * LeakSanitizer judges what is left. */
#include "tests/models/agreement.h"
#include "tests/models/workbench.h"

static long countdown = -1; /* the allocation that brings it to 0 fails */

// NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses): the linker's names
#define WRAP(name, parameters, arguments)                                                          \
    void *__real_##name parameters, *__wrap_##name parameters;                                     \
    void *__wrap_##name parameters {                                                               \
        return --countdown == 0 ? NULL : __real_##name arguments;                                  \
    }
WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *old, size_t size), (old, size))
// NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses)

/* Destroys the settings. */
static void starve(tactus_settings *settings, bool exporting) {
    long index = 0;
    for (bool failed = true; failed;) {
        tactus_model *model = NULL;
        char *source = NULL;
        tactus_error error = {"none"};
        countdown = ++index;
        const tactus_status status = exporting ? tactus_model_export(settings, &source, &error)
                                               : tactus_model_load(settings, &model, &error);
        failed = countdown <= 0;
        countdown = -1;
        CHECK(status == (failed ? TACTUS_NO_MEMORY : TACTUS_OK), "allocation %ld: %s", index,
              error.message);
        tactus_text_free(source);
        tactus_model_destroy(model);
    }
    assert_true(index > 100);
    tactus_settings_destroy(settings);
}

TEST(exporting) {
    starve(probe_settings("{`Model`: {" RICH_MODEL("k*x' + z' = t")), true);
}

TEST(compiling) {
    starve(probe_settings(
               "{`Model`: {`Compile`: true, `Definitions`: {`a`: `b`, `b`: `t^2 > k`}," RICH_MODEL(
                   "x'^3 = a")),
           false);
}

TEST(reading_a_mechanism) {
    tactus_settings *settings;
    tactus_error error;
    assert_ok(settings_from_file(
        PATH_IN(getenv("TACTUS_SOURCE"), "examples/chemistry/ignition.json"), &settings, &error));
    starve(settings, false);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(exporting), WORKBENCH_TEST(compiling),
                                       cmocka_unit_test(reading_a_mechanism)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* "Compile": native code computes what the interpreter does, and its cache can be trusted. */
#include <glob.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "models/machine/machine.h"
#include "tests/models/agreement.h"
#include "tests/models/random_model.h"
#include "tests/models/workbench.h"

#define COMPILE "`Compile`: true,"

static void check_compiled(Probe interpreted, Probe compiled) {
    const char *expected = interpreted.model->warnings, *warnings = compiled.model->warnings;
    assert_string_equal(warnings ? warnings : "", expected ? expected : "");
    assert_true(compiled.model->identity == interpreted.model->identity);
    check_agreement(&interpreted, &compiled);
}

TEST(every_callback_agrees_with_the_interpreter) {
    check_compiled(probe_open("{`Model`: {" RICH_MODEL("k*x' + z' = t")),
                   probe_open("{`Model`: {" COMPILE RICH_MODEL("k*x' + z' = t")));
    check_compiled(probe_open("{`Model`: {" RICH_MODEL("x'^3 = z")),
                   probe_open("{`Model`: {" COMPILE RICH_MODEL("x'^3 = z")));
}

TEST(a_program_of_several_parts_agrees) {
    const Probe interpreted = random_model(7, "");
    assert_true(((const Machine *)interpreted.model->data)->routines[ROUTINE_RHS_JACOBIAN].count >
                1100);
    check_compiled(interpreted, random_model(7, COMPILE));
}

static const char decay[] = "{`Model`: {" COMPILE "`Problem`: `Dahlquist`}}";

/* `warning` is NULL where it must be compiled. */
static void check_decay(const char *warning) {
    Probe probe = probe_open(decay);
    const char *warnings = tactus_model_warnings(probe.model);
    CHECK(warning ? warnings && strstr(warnings, warning) : !warnings, "warnings: %s",
          warnings ? warnings : "none");
    assert_close(probe_rhs(&probe, 0, (double[]){3})[0], -3, 0);
    probe_close(&probe);
}

/* Checks that the cache holds `count` things, and gives the path of the first. */
static void list_cache(const char *folder, size_t count, char path[256]) {
    glob_t found = {0};
    glob(PATH_IN(folder, "tactus/*"), 0, NULL, &found);
    assert_int_equal(found.gl_pathc, count);
    snprintf(path, 256, "%s", count > 0 ? found.gl_pathv[0] : "");
    globfree(&found);
}

static struct stat facts_of(const char *path) {
    struct stat facts;
    CHECK(stat(path, &facts) == 0, "%s is missing", path);
    return facts;
}

static void an_entry_is_private_reused_and_mended(void **state) {
    char entry[256];
    check_decay(NULL);
    list_cache(*state, 1, entry);
    const struct stat first = facts_of(entry);
    assert_int_equal((first.st_mode | facts_of(PATH_IN(*state, "tactus")).st_mode) & 077, 0);
    check_decay(NULL);
    assert_int_equal(facts_of(entry).st_ino, first.st_ino);

    assert_int_equal(truncate(entry, first.st_size / 3), 0);
    assert_int_equal(truncate(entry, first.st_size), 0);
    check_decay(NULL);
    assert_int_not_equal(facts_of(entry).st_ino, first.st_ino);
    list_cache(*state, 1, entry);
}

static void a_cache_that_others_can_write_is_not_used(void **state) {
    assert_int_equal(mkdir(PATH_IN(*state, "tactus"), 0700), 0);
    assert_int_equal(chmod(PATH_IN(*state, "tactus"), 0777), 0);
    check_decay(NULL);
    list_cache(*state, 0, (char[256]){0});
}

static void concurrent_runs_share_one_entry(void **state) {
    enum { RUNS = 3 };
    for (int k = 0; k < RUNS; k++)
        if (fork() == 0) {
            tactus_model *model;
            _exit(probe_try_load(decay, &model, NULL) != TACTUS_OK || model->warnings);
        }
    for (int k = 0, status; k < RUNS; k++)
        assert_true(wait(&status) > 0 && status == 0);
    list_cache(*state, 1, (char[256]){0});
}

static void without_a_compiler_the_model_is_interpreted(void **state) {
    setenv("CC", "no-such-compiler", 1);
    check_decay("'no-such-compiler' was not found");
    setenv("CC", "cc --no-such-option", 1);
    check_decay("no-such-option");
    list_cache(*state, 0, (char[256]){0});
}

int main(void) {
    const struct CMUnitTest tests[] = {WORKBENCH_TEST(every_callback_agrees_with_the_interpreter),
                                       WORKBENCH_TEST(a_program_of_several_parts_agrees),
                                       WORKBENCH_TEST(an_entry_is_private_reused_and_mended),
                                       WORKBENCH_TEST(a_cache_that_others_can_write_is_not_used),
                                       WORKBENCH_TEST(concurrent_runs_share_one_entry),
                                       WORKBENCH_TEST(without_a_compiler_the_model_is_interpreted)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The manual's run files and commands work, and its reference is current. */
#include <glob.h>
#include <stdio.h>
#include <unistd.h>

#include "tests/support/command.h"

/* Calls `check` on the content of each fenced block of this language, and adds up its answers. */
static int check_blocks(const char *fence, int (*check)(const char *page, char *block)) {
    glob_t pages;
    assert_int_equal(glob(source_path("docs/*.md"), 0, NULL, &pages), 0);
    assert_int_equal(glob(source_path("README.md"), GLOB_APPEND, NULL, &pages), 0);
    int count = 0;
    for (size_t k = 0; k < pages.gl_pathc; k++)
        for (char *block = scratch_read(pages.gl_pathv[k], NULL); (block = strstr(block, fence));) {
            char *end = strstr(block, "\n```\n");
            CHECK(end, "%s has an open block", pages.gl_pathv[k]);
            *end = '\0';
            count += check(pages.gl_pathv[k], block + strlen(fence));
            block = end + 1;
        }
    globfree(&pages);
    return count;
}

static int check_run_file(const char *page, char *block) {
    if (!strstr(block, "\"Model\""))
        return 0;
    scratch_write("manual.json", block);
    const Reply reply = TACTUS("run", "manual.json");
    CHECK(reply.exit == 0, "%s: %s", page, reply.err);
    return 1;
}

/* Those that work on the examples; others name files that stand for the reader's own. */
static int check_commands(const char *page, char *block) {
    for (char *at = block; (at = strstr(at, "\\\n"));)
        at[0] = at[1] = ' ';
    int count = 0;
    for (char *rest, *line = strtok_r(block, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest)) {
        const char *arguments = strstr(line, "tactus ");
        if (!arguments || !(strstr(line, " examples/") || strstr(line, "tactus stability")) ||
            strstr(line, "pkg-config"))
            continue;
        char command[1024];
        snprintf(command, sizeof command, "exec >log 2>&1; \"$TACTUS_COMMAND\" %s",
                 arguments + strlen("tactus "));
        CHECK(system(command) == 0, "%s: %s: %s", page, line, scratch_read("log", NULL));
        count++;
    }
    return count;
}

TEST(every_run_file_runs) {
    assert_int_equal(symlink(source_path("examples/chemistry/hydrogen.inp"), "hydrogen.inp"), 0);
    assert_true(check_blocks("```json\n", check_run_file) >= 6);
}

TEST(every_command_succeeds) {
    assert_int_equal(symlink(source_path("examples"), "examples"), 0);
    assert_true(check_blocks("```sh\n", check_commands) >= 3);
    assert_true(check_blocks("```console\n", check_commands) >= 2);
}

TEST(the_reference_is_current) {
    CHECK(strcmp(TACTUS("schema", "--markdown").out,
                 scratch_read(source_path("docs/parameters.md"), NULL)) == 0,
          "run: build/tactus schema --markdown --output docs/parameters.md");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_run_file_runs),
                                       cmocka_unit_test(every_command_succeeds),
                                       cmocka_unit_test(the_reference_is_current)};
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}

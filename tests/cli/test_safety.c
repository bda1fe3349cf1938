/* No result is lost in silence, no file is overwritten by mistake, and names stay text. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "tests/cli/run_files.h"

TEST(a_full_disk_is_an_error) {
    static const char *const targets[] = {"--output=-", "--output=a.csv", "--output=a.json",
                                          "--output=a.npy", "--checkpoint=a"};
    for (size_t i = 0; i < sizeof targets / sizeof *targets; i++) {
        const pid_t run = command_start(
            ARGUMENTS("run", "wave.json", "--method=euler", "--steps=100", targets[i]),
            (Launch){.file_limit = 500});
        assert_exits(command_wait(run), 1, "File too large");
    }
    const Launch limited = {.file_limit = 1000};
    assert_exits(
        command_wait(command_start(
            ARGUMENTS("run", "wave.json", "--plot=a.svg", "--set=Output/Times=[1]"), limited)),
        1, "cannot write a.svg");
    assert_exits(command_wait(command_start(ARGUMENTS("list"), limited)), 1, "standard output");
    assert_exits(command_wait(command_start(ARGUMENTS("run", "wave.json", "--method=euler",
                                                      "--steps=100000", "--format=json"),
                                            limited)),
                 1, "TMPDIR");
}

TEST(a_closed_pipe_ends_the_run_with_an_error) {
    int ends[2];
    assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
    close(ends[0]);
    const pid_t run =
        command_start(ARGUMENTS("run", "wave.json", "--method=euler", "--steps=2000000000"),
                      (Launch){.output = ends[1]});
    close(ends[1]);
    assert_exits(command_wait(run), 1, "Broken pipe");
}

TEST(a_refused_run_leaves_its_files_alone) {
    static const char *const faults[] = {
        "--method=nonesuch",  "--set=kk=1",     "--plot=absent/a.svg", "--resume=absent",
        "--resume=ball.json", "--checkpoint=.", "--format=pvd"};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        scratch_write("kept.csv", "precious");
        assert_exits(TACTUS("run", "decay.json", "--output=kept.csv", faults[i]), 2, "");
        assert_string_equal(scratch_read("kept.csv", NULL), "precious");
    }
}

TEST(no_option_may_name_the_run_file_or_the_file_of_another) {
    const char *before = scratch_read("decay.json", NULL);
    assert_int_equal(symlink("decay.json", "link.svg"), 0);
    assert_exits(TACTUS("run", "decay.json", "--output=./decay.json"), 2, "overwrite the input");
    assert_exits(TACTUS("run", "decay.json", "--plot=link.svg"), 2, "overwrite the input");
    assert_exits(TACTUS("run", "link.svg", "--checkpoint=decay.json"), 2, "overwrite the input");
    assert_exits(TACTUS("converge", "decay.json", "--output=link.svg"), 2, "overwrite the input");
    assert_string_equal(scratch_read("decay.json", NULL), before);
    assert_exits(TACTUS("run", "decay.json", "--output=n", "--plot=./n"), 2, "overwrite --output");
    assert_exits(TACTUS("run", "decay.json", "--output=n", "--resume=n"), 2, "--resume");
    assert_exits(TACTUS("run", "decay.json", "--output=n.rows", "--checkpoint=n"), 2, "the rows");
}

TEST(names_stay_text_in_json_and_svg) {
    scratch_write("a<b\xFF.json",
                  "{`Model`: {`States`: {`\u03B8`: 1}, `Equations`: [`\u03B8' = -1`],"
                  " `Events`: {`\\`<&\\\\\\n`: {`Zero Of`: `\u03B8 - 0.5`}}}}");
    const Reply reply = TACTUS("run", "a<b\xFF.json", "--format=json", "--plot=names.svg");
    const cJSON *json = reply_json(assert_done(reply).out);
    assert_string_equal(text_at(json, "names/0"), "\u03B8");
    assert_string_equal(text_at(json, "events/0/name"), "\"<&\\\n");
    assert_contains(reply.out, "\\u000a");
    const char *svg = scratch_read("names.svg", NULL);
    assert_contains(svg, ">a&#60;b\uFFFD<");
    assert_contains(svg, ">&#34;&#60;&#38;\\ <");
}

TEST(names_stay_text_in_csv) {
    assert_int_equal(system("cc -shared -fPIC -I\"$TACTUS_SOURCE/include\" -o odd.so "
                            "\"$TACTUS_SOURCE/tests/cli/odd_names.c\""),
                     0);
    scratch_write("odd.json", "{`Model`: {`Plugin`: `odd.so`}}");
    assert_contains(assert_done(TACTUS("run", "odd.json")).out,
                    "t,'=1+1,\"a,\"\"b\"\"\",\"'@x\ny\",'-z\uFFFD\n");
    const Reply reply = TACTUS("run", "odd.json", "--format=json");
    assert_string_equal(text_at(reply_json(reply.out), "names/3"), "-z\uFFFD");
}

TEST(only_a_terminal_gets_the_progress_line) {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0)
        skip();
    const int screen = open(ptsname(terminal), O_RDWR | O_NOCTTY | O_CLOEXEC);
    const pid_t run = command_start(ARGUMENTS("run", "wave.json", "--method=rk:4",
                                              "--steps=2000000000", "--set=Output/Times=[10]"),
                                    (Launch){.errors = screen});
    close(screen);
    char line[256] = "";
    const ssize_t length = read(terminal, line, sizeof line - 1);
    kill(run, SIGKILL);
    command_wait(run);
    close(terminal);
    assert_true(length > 0 && line[0] == '\r');
    assert_contains(line, "%  t = ");
    assert_null(strchr(assert_done(TACTUS("run", "wave.json")).err, '\r'));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_disk_is_an_error),
        cmocka_unit_test(a_closed_pipe_ends_the_run_with_an_error),
        cmocka_unit_test(a_refused_run_leaves_its_files_alone),
        cmocka_unit_test(no_option_may_name_the_run_file_or_the_file_of_another),
        cmocka_unit_test(names_stay_text_in_json_and_svg),
        cmocka_unit_test(names_stay_text_in_csv),
        cmocka_unit_test(only_a_terminal_gets_the_progress_line),
    };
    return cmocka_run_group_tests(tests, lay_run_files, scratch_leave);
}

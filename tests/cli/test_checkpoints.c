/* A run that is interrupted or killed, and resumed, writes what an unbroken run writes. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/cli/run_files.h"

/* Ten states, an event in each period, and some megabytes of rows. */
static int lay_long_run(void **state) {
    if (lay_run_files(state) != 0)
        return -1;
    scratch_write("long.json",
                  "{`Model`: {`States`: {`x`: 2, `v`: 0, `a`: 1, `b`: 2, `c`: 3, `d`: 4, `e`: 5,"
                  "                      `f`: 6, `g`: 7, `h`: 8},"
                  "  `Equations`: [`x' = v`, `v' = (1 - x^2)*v - x`, `a' = 0`, `b' = 0`, `c' = 0`,"
                  "                `d' = 0`, `e' = 0`, `f' = 0`, `g' = 0`, `h' = 0`],"
                  "  `Events`: {`rising`: {`Zero Of`: `x`, `Direction`: 1}}},"
                  " `Integrator Settings`: {`Final Time`: 700}}");
    return 0;
}

#define LONG_RUN "run", "long.json", "--method=bdf", "--rtol=1e-6", "--atol=1e-6"

static bool has_ended(pid_t process) {
    siginfo_t info = {0};
    waitid(P_PID, process, &info, WEXITED | WNOHANG | WNOWAIT);
    return info.si_pid == process;
}

static off_t size_of(const char *name) {
    struct stat file;
    return stat(name, &file) == 0 ? file.st_size : 0;
}

/* Kills the run a random while after it has saved a further state, until it ends by itself. */
static void survive_kills(const char *output, uint64_t seed) {
    enum { MOST_KILLS = 6 };
    remove("saved");
    int kills = 0;
    for (int exit = -SIGKILL; exit != 0; kills += exit != 0) {
        const off_t before = size_of("saved");
        const pid_t run = command_start(ARGUMENTS(LONG_RUN, output, "--checkpoint=saved",
                                                  "--checkpoint-interval=0.004",
                                                  before ? "--resume=saved" : NULL),
                                        (Launch){0});
        while (!has_ended(run) && size_of("saved") == before)
            usleep(200);
        usleep((useconds_t)random_between(&seed, 0, kills == 0 ? 1e3 : 1e4));
        if (kills < MOST_KILLS)
            kill(run, SIGKILL);
        const Reply reply = command_wait(run);
        exit = reply.exit;
        CHECK(exit == 0 || exit == -SIGKILL, "exit %d: %s", exit, reply.err);
    }
    assert_true(kills > 0);
    assert_true(size_of("saved.rows") > 0);
}

TEST(random_kills_change_no_byte_of_the_output) {
    assert_done(TACTUS(LONG_RUN, "--output=whole.csv"));
    survive_kills("--output=pieces.csv", 1);
    assert_true(
        same_but_for_time(scratch_read("whole.csv", NULL), scratch_read("pieces.csv", NULL)));
    assert_done(TACTUS(LONG_RUN, "--output=whole.json"));
    survive_kills("--output=pieces.json", 2);
    assert_true(occurrences(scratch_read("whole.json", NULL), "rising") > 90);
    assert_true(
        same_but_for_time(scratch_read("whole.json", NULL), scratch_read("pieces.json", NULL)));
}

/* The run waits on a full pipe, so the signal is sure to find it under way. */
static Reply interrupt(int signal, size_t after_bytes, const char *into) {
    int ends[2];
    assert_int_equal(pipe2(ends, O_CLOEXEC), 0);
    const pid_t run =
        command_start(ARGUMENTS(LONG_RUN, "--checkpoint=stop"), (Launch){.output = ends[1]});
    close(ends[1]);
    FILE *file = fopen(into, "w");
    CHECK(file, "cannot write %s", into);
    char bytes[4096];
    size_t total = 0;
    for (ssize_t count; (count = read(ends[0], bytes, sizeof bytes)) > 0; total += count) {
        fwrite(bytes, 1, count, file);
        if (total <= after_bytes && total + count > after_bytes)
            kill(run, signal);
    }
    fclose(file);
    close(ends[0]);
    return command_wait(run);
}

TEST(a_signal_saves_the_run_and_standard_output_goes_on) {
    const char *whole = assert_done(TACTUS(LONG_RUN)).out;
    assert_exits(interrupt(SIGINT, 0, "first.csv"), 1, "interrupted by SIGINT");
    const char *first = scratch_read("first.csv", NULL);
    const char *rest = assert_done(TACTUS(LONG_RUN, "--resume=stop")).out;
    assert_memory_equal(first, whole, strlen(first));
    assert_memory_equal(rest, "t,x,v,", 6);
    assert_true(strcmp(strchr(rest, '\n') + 1, whole + strlen(first)) == 0);

    const int file = open("first.csv", O_WRONLY | O_APPEND | O_CLOEXEC);
    assert_done(command_wait(
        command_start(ARGUMENTS(LONG_RUN, "--resume=stop"), (Launch){.output = file})));
    close(file);
    assert_true(strcmp(scratch_read("first.csv", NULL), whole) == 0);
}

static void flip_a_byte(const char *name) {
    const int file = open(name, O_RDWR | O_CLOEXEC);
    char byte = 0;
    assert_int_equal(pread(file, &byte, 1, 1000), 1);
    byte ^= 1;
    assert_int_equal(pwrite(file, &byte, 1, 1000), 1);
    close(file);
}

TEST(earlier_rows_come_back_in_any_format_unless_they_are_damaged) {
    assert_exits(interrupt(SIGTERM, 950000, "first.csv"), 1, "--resume stop");
    assert_done(TACTUS(LONG_RUN, "--output=whole.npy"));
    assert_done(TACTUS(LONG_RUN, "--resume=stop", "--checkpoint=other", "--output=again.npy"));
    size_t size;
    const char *whole = scratch_read("whole.npy", &size);
    assert_memory_equal(scratch_read("again.npy", NULL), whole, size);
    assert_done(TACTUS(LONG_RUN, "--resume=other", "--output=again.npy"));
    assert_memory_equal(scratch_read("again.npy", NULL), whole, size);

    flip_a_byte("stop.rows");
    assert_exits(TACTUS(LONG_RUN, "--resume=stop", "--output=again.npy"), 2, "damaged");
    remove("stop.rows");
    assert_exits(TACTUS(LONG_RUN, "--resume=stop", "--output=again.npy"), 2, "stop.rows");
    assert_memory_equal(scratch_read("again.npy", NULL), whole, size);
    assert_done(TACTUS(LONG_RUN, "--resume=stop"));
}

TEST(saving_after_every_step_changes_nothing) {
    const char *plain = assert_done(TACTUS("run", "ball.json", "--format=json")).out;
    const Reply saved =
        TACTUS("run", "ball.json", "--format=json", "--checkpoint=ball", "--checkpoint-interval=0");
    assert_true(same_but_for_time(plain, assert_done(saved).out));
    const Reply resumed = TACTUS("run", "ball.json", "--format=json", "--resume=ball");
    assert_true(same_but_for_time(plain, assert_done(resumed).out));
    assert_null(scratch_read("ball.rows", NULL));
    assert_exits(TACTUS("run", "decay.json", "--resume=ball"), 2, "ball");
    assert_exits(TACTUS("run", "ball.json", "--resume=ball", "--set=Output/States=[\"v\"]"), 2, "");
}

/* Saves decay.json before its first step, as another program or another release would. */
static void save_with_note(const void *note, size_t size) {
    tactus_error error;
    tactus_settings *settings;
    tactus_model *model;
    tactus_integrator *integrator;
    assert_ok(tactus_settings_read("decay.json", &settings, &error));
    assert_ok(tactus_model_declare(settings, &error));
    assert_ok(tactus_model_load(settings, &model, &error));
    assert_ok(tactus_integrator_create(model, settings, &integrator, &error));
    assert_ok(tactus_integrator_save(integrator, "noted", note, size, &error));
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    tactus_settings_destroy(settings);
}

/* This spells out version 1 of the note, which every later release must read. */
TEST(notes_of_this_version_are_read_and_others_are_told_apart) {
    const uint64_t prime = 0x100000001b3U;
    struct {
        char tag[8];
        uint64_t version, columns, filed, checksum;
        double solve_seconds, row_time;
        uint64_t no_name;
        double row[2], event_time;
        uint64_t name_size;
        char name[8];
    } note = {"command", 1, (2 * prime ^ 1) * prime, 0,  0, 100,
              -2,        0, {INFINITY, 6},           -1, 8, "early"};
    save_with_note(&note, sizeof note);
    const cJSON *json =
        reply_json(assert_done(TACTUS("run", "decay.json", "--resume=noted", "--format=json")).out);
    assert_close(number_at(json, "t/0"), -2, 0);
    assert_true(cJSON_IsNull(reply_entry(json, "x/0/0")));
    assert_close(number_at(json, "x/0/1"), 6, 0);
    assert_string_equal(text_at(json, "events/0/name"), "early");
    assert_true(number_at(json, "statistics/solve_seconds") >= 100);
    note.version = 2;
    save_with_note(&note, sizeof note);
    assert_exits(TACTUS("run", "decay.json", "--resume=noted"), 2, "later release");
    save_with_note("mine", 4);
    assert_exits(TACTUS("run", "decay.json", "--resume=noted"), 0, "another program");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_kills_change_no_byte_of_the_output),
        cmocka_unit_test(a_signal_saves_the_run_and_standard_output_goes_on),
        cmocka_unit_test(earlier_rows_come_back_in_any_format_unless_they_are_damaged),
        cmocka_unit_test(saving_after_every_step_changes_nothing),
        cmocka_unit_test(notes_of_this_version_are_read_and_others_are_told_apart),
    };
    return cmocka_run_group_tests(tests, lay_long_run, scratch_leave);
}

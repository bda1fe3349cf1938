/* A run that is saved and resumed after every step ends with the bits of an unbroken one. */
#include <stdio.h>
#include <unistd.h>

#include "integrator/checkpoint.h"
#include "lib/file.h"
#include "tests/support/methods.h"

#define RUN_FILE(second, rest)                                                                     \
    "{`Model`: {`Parameters`: {`k`: 3}, `States`: {`x`: 2, `v`: 0.1}, `Equations`: [`x' = v - x "  \
    "+ explicit(sin(t)) + (t > 0.71)`, `" second "`],"                                             \
    "`Events`: {`kick`: {`Zero Of`: `x - 1.6`, `Direction`: -1, `Assign`: {`x`: `x + 0.2`, `k`: "  \
    "`k + 1`}}}}, `Integrator Settings`: {`Breakpoints`: [0.4]}" rest "}"

static const char ode[] = RUN_FILE("v' = k*(1 - x^2)*v - x", "");
static const char dae[] = RUN_FILE("0 = v^3 + k*v + x", "");
static const char implicit[] = RUN_FILE("(1 + x^2)*v' = -k*v - x", "");
static const char buffered[] =
    RUN_FILE("v' = -300*k*v - x", ", `Interpolation Buffer Settings`: {`Trailing Interpolation "
                                  "Buffer Selection`: {`Interpolation Buffer Type`: `Interpolation "
                                  "Buffer`, `Interpolation Buffer`: {`StorageLimit`: 5}}}");

static void transfer(tactus_integrator *from, tactus_integrator *to) {
    tactus_error error;
    Archive file = {0}, note;
    assert_ok(checkpoint_write(from, NULL, 0, &file, &error));
    assert_ok(
        checkpoint_read(to, &(Archive){.reading = true, .bytes = file.bytes, .size = file.position},
                        &note, &error));
    free(file.bytes);
}

static void check_same_bits(const char *source, RunOptions options) {
    tactus_error error;
    Run whole = run_try_solve(source, options), run = run_build(source, options);
    for (int step = 0; tactus_integrator_outcome(run.integrator) == TACTUS_RUNNING; step++) {
        if (step < 12 || step % 37 == 0) {
            tactus_integrator *fresh;
            assert_ok(tactus_integrator_create(run.model, run.settings, &fresh, &error));
            transfer(run.integrator, fresh);
            tactus_integrator_destroy(run.integrator);
            run.integrator = fresh;
        }
        run.status = tactus_integrator_step(run.integrator, &error);
    }
    const size_t size = tactus_model_size(run.model) * sizeof(double);
    CHECK(run.status == whole.status && memcmp(run_state(&run), run_state(&whole), size) == 0,
          "%s ends elsewhere", options.method);
    CHECK(memcmp(run_statistics(&run), run_statistics(&whole), sizeof(tactus_statistics)) == 0,
          "%s does other work", options.method);
    assert_ok(tactus_integrator_reset(run.integrator, NULL, NULL, &error));
    assert_int_equal(tactus_integrator_run(run.integrator, &error), whole.status);
    CHECK(memcmp(run_state(&run), run_state(&whole), size) == 0, "%s remembers the last run",
          options.method);
    run_release(&run);
    run_release(&whole);
}

TEST(every_stepper_goes_on_with_the_same_bits) {
    const char *last_type = "";
    int of_this_type = 0;
    EACH_METHOD (method) {
        of_this_type = strcmp(method->stepper_type, last_type) == 0 ? of_this_type + 1 : 0;
        last_type = method->stepper_type;
        if (of_this_type % 4 != 0)
            continue;
        const RunOptions fixed = {.method = method->name, .steps = 14},
                         adaptive = {.method = method->name};
        check_same_bits(ode, fixed);
        if (method->adaptive)
            check_same_bits(ode, adaptive);
        if (method->dae_index > 0)
            check_same_bits(dae, method->adaptive ? adaptive : fixed);
        if (method->form == TACTUS_IMPLICIT_FORM)
            check_same_bits(implicit, method->adaptive ? adaptive : fixed);
    }
}

TEST(so_do_the_solvers_and_the_buffer) {
    check_same_bits(buffered, (RunOptions){.method = "auto"});
    check_same_bits("examples/robertson-dae.json",
                    (RunOptions){.method = "rosw:rodas5p",
                                 .rtol = 1e-4,
                                 .set = {HAVE_KLU ? "Linear Solver=KLU" : NULL}});
    check_same_bits(buffered, (RunOptions){.method = "radau", .set = {"Linear Solver=GMRES"}});
    check_same_bits(
        dae, (RunOptions){.method = "radau", .set = {HAVE_KLU ? "Linear Solver=KLU" : NULL}});
    check_same_bits("examples/brusselator-1d.json",
                    (RunOptions){.method = "auto", .rtol = 1e-3, .set = {"N=100"}});
    check_same_bits("examples/brusselator-2d.json",
                    (RunOptions){.method = "auto", .rtol = 1e-3, .set = {"N=16"}});
}

static void save_half_way(const char *path) {
    tactus_error error;
    Run run = run_build(ode, (RunOptions){.rtol = 1e-9});
    assert_ok(tactus_integrator_advance(run.integrator, 0.5, NULL, &error));
    assert_ok(tactus_integrator_save(run.integrator, path, "mine", 4, &error));
    assert_fails(tactus_integrator_save(run.integrator, "/", NULL, 0, &error), TACTUS_IO_ERROR,
                 "cannot write");
    run_release(&run);
}

TEST(a_damaged_or_foreign_file_is_refused) {
    char path[] = "checkpoint-XXXXXX";
    close(mkstemp(path));
    save_half_way(path);
    tactus_error error;
    Run run = run_build(ode, (RunOptions){.rtol = 1e-9}),
        other = run_build(ode, (RunOptions){.rtol = 1e-9, .set = {"k=4"}});
    assert_fails(tactus_integrator_resume(other.integrator, path, NULL, NULL, &error),
                 TACTUS_BAD_INPUT, "another model");
    char *text;
    size_t size;
    assert_ok(tactus_integrator_resume(run.integrator, path, &text, &size, &error));
    assert_true(size == 4 && strcmp(text, "mine") == 0 &&
                !tactus_integrator_warnings(run.integrator));
    tactus_text_free(text);
    unsigned char *bytes;
    Archive note;
    assert_ok(file_read(path, &bytes, &size, &error));
    for (size_t i = 0; i < size; i += 7) {
        assert_fails(checkpoint_read(run.integrator,
                                     &(Archive){.reading = true, .bytes = bytes, .size = i}, &note,
                                     &error),
                     TACTUS_BAD_INPUT, "checkpoint");
        bytes[i] ^= 16;
        assert_fails(checkpoint_read(run.integrator,
                                     &(Archive){.reading = true, .bytes = bytes, .size = size},
                                     &note, &error),
                     TACTUS_BAD_INPUT, "checkpoint");
        bytes[i] ^= 16;
    }
    free(bytes);
    unlink(path);
    run_release(&run);
    run_release(&other);
}

TEST(other_settings_restart_from_the_saved_state) {
    tactus_error error;
    Run whole = run_solve(ode, (RunOptions){.rtol = 1e-10}),
        first = run_build(ode, (RunOptions){.rtol = 1e-9}),
        second = run_build(ode, (RunOptions){.method = "bdf", .rtol = 1e-9});
    assert_ok(tactus_integrator_advance(first.integrator, 0.5, NULL, &error));
    transfer(first.integrator, second.integrator);
    assert_non_null(strstr(tactus_integrator_warnings(second.integrator), "restarts"));
    assert_ok(tactus_integrator_run(second.integrator, &error));
    assert_close(run_error(&second, run_state(&whole), 1), 0, 1e-7);
    run_release(&whole);
    run_release(&first);
    run_release(&second);
}

/* The ball bounces at t = 1 and 2 with a speed of 2, and each bounce doubles g. */
TEST(a_file_of_format_1_goes_on) {
    tactus_error error;
    char *note, stored[4096];
    size_t note_size;
    snprintf(stored, sizeof stored, "%s/tests/stored/ball-1.checkpoint", getenv("TACTUS_SOURCE"));
    Run run = run_build("tests/stored/ball-1.json", (RunOptions){0});
    assert_ok(tactus_integrator_resume(run.integrator, stored, &note, &note_size, &error));
    assert_true(note_size == 4 && memcmp(note, "note", 4) == 0);
    assert_true(tactus_integrator_time(run.integrator) >= 1.5);
    assert_ok(tactus_integrator_run(run.integrator, &error));
    assert_close(run_error(&run, (const double[]){0.1875, 1}, 0), 0, 1e-9);
    tactus_text_free(note);
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_stepper_goes_on_with_the_same_bits),
        cmocka_unit_test(so_do_the_solvers_and_the_buffer),
        cmocka_unit_test(a_damaged_or_foreign_file_is_refused),
        cmocka_unit_test(other_settings_restart_from_the_saved_state),
        cmocka_unit_test(a_file_of_format_1_goes_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

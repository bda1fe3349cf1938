/* Consistent initial values, against those that follow from the equations by hand. */
#include "integrator/integrator.h"
#include "tests/support/run.h"

#define MODEL(states, equations) "{`Model`: {`States`: {" states "}, `Equations`: [" equations "]}}"

static void check_start(const char *source, RunOptions options, int size, const double *x,
                        const double *xdot, double tolerance) {
    Run run = run_build(source, options);
    tactus_error error;
    assert_ok(tactus_integrator_advance(run.integrator, 0, NULL, &error));
    for (int i = 0; i < size; i++) {
        assert_close(run_state(&run)[i], x[i], tolerance * (1 + fabs(x[i])));
        if (xdot)
            assert_close(run.integrator->context.xdot->data[i], xdot[i],
                         tolerance * (1 + fabs(xdot[i])));
    }
    run_release(&run);
}

static void check_failure(const char *source, const char *method, const char *text) {
    Run run = run_try_solve(source, (RunOptions){.method = method});
    CHECK(run.status == TACTUS_FAILED && strstr(run.error.message, text), "expected '%s': %s", text,
          run.error.message);
    run_release(&run);
}

TEST(a_far_guess_is_corrected) {
    check_start(MODEL("`x`: 1, `z`: 25", "`x' = -z`, `0 = z^3 + z - x^3 - x + 4*t`"),
                (RunOptions){0}, 2, (double[]){1, 1}, (double[]){-1, -2}, 1e-13);
    check_start(MODEL("`x`: 1, `z`: 9", "`x' = -z`, `0 = atan(z - x)`"), (RunOptions){0}, 2,
                (double[]){1, 1}, (double[]){-1, -1}, 1e-13);
    check_start(MODEL("`x`: 4, `z`: 0", "`x' = -z`, `0 = z^2 - x`"), (RunOptions){0}, 2,
                (double[]){4, 2}, (double[]){-2, -0.5}, 1e-13);
}

/* The capacitor keeps its voltage a - b = 1, and the currents then give a + b = 3. */
TEST(a_floating_capacitor_keeps_its_charge) {
    check_start(MODEL("`a`: 1, `b`: 0", "`a' - b' = 3 - a`, `b' - a' = -b`"), (RunOptions){0}, 2,
                (double[]){2, 1}, (double[]){0.5, -0.5}, 1e-13);
}

/* The derivatives are those of the Test Set for IVP Solvers. */
TEST(the_transistor_amplifier_needs_no_derivatives) {
    check_start("examples/transistor.json", (RunOptions){.set = {"Model/Derivatives={}"}}, 8,
                (double[]){0, 3, 3, 6, 3, 3, 6, 0},
                (double[]){51.33927651718072, 51.33927651718072, -166.66666666666666,
                           -24.97032851540633, -24.97032851540633, -83.33333333333333,
                           -10.000276402456338, -10.000276402456338},
                1e-10);
}

TEST(a_derivative_that_enters_nonlinearly_is_no_constraint) {
    check_start(MODEL("`x`: 8", "`x'^3 = -x`"), (RunOptions){0}, 1, (double[]){8}, (double[]){-2},
                1e-13);
    check_failure(MODEL("`x`: 0", "`x*x' = 1`"), "radau", "singular");
}

/* The hidden constraint is cos t = z - x. */
TEST(index_two_finds_the_hidden_constraint) {
    check_start(MODEL("`x`: 0, `z`: 7", "`x' = z - x`, `0 = x - sin(t)`"),
                (RunOptions){.method = "radau"}, 2, (double[]){0, 1}, NULL, 1e-6);
    check_failure(MODEL("`x`: 0.5, `z`: 7", "`x' = z - x`, `0 = x - sin(t)`"), "radau",
                  "'x' is 0.5");
    check_failure(MODEL("`x`: 0, `z`: 1", "`x' = z - x`, `0 = x - sin(t)`"), "rosw:rodas4",
                  "'z' has the DAE index 2");
}

TEST(what_cannot_start_says_why) {
    check_failure(MODEL("`x`: 0, `v`: 1, `force`: 0", "`x' = v`, `v' = force`, `0 = x - sin(t)`"),
                  "radau", "'force' has a DAE index of 3");
    check_failure(
        MODEL("`x`: 1, `a`: 0, `b`: 0", "`x' = -x`, `0 = a + b - x`, `0 = 2*a + 2*b - 2*x`"), "bdf",
        "do not determine every state");
    check_failure(MODEL("`x`: 1, `z`: 1", "`x' = -x`, `0 = z^2 + x`"), "auto",
                  "no consistent values");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_far_guess_is_corrected),
        cmocka_unit_test(a_floating_capacitor_keeps_its_charge),
        cmocka_unit_test(the_transistor_amplifier_needs_no_derivatives),
        cmocka_unit_test(a_derivative_that_enters_nonlinearly_is_no_constraint),
        cmocka_unit_test(index_two_finds_the_hidden_constraint),
        cmocka_unit_test(what_cannot_start_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

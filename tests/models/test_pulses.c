/* Discontinuities that the equations' text gives away are found without breakpoints. */
#include <stdio.h>

#include "lib/status.h"
#include "tests/support/run.h"

TEST(integrals_of_jumps_are_exact) {
    static const struct {
        const char *slope;
        double end, integral;
    } cases[] = {{"if(t >= 40 && t <= 40.001, 1000, 0)", 100, 1},
                 {"if(abs(t - 50) < 0.001, 500, 0)", 100, 1},
                 {"if((t - 40)*(t - 40.001) < 0, 1000, 0)", 100, 1},
                 {"if(exp(-((t - 50)/0.001)^2) > 1/e, 500, 0)", 100, 1},
                 {"if(sin(t) > cos(0.001), 500, 0)", 100, 16},
                 {"if(fmod(t, 1) < 0.001, 1000, 0)", 10, 10},
                 {"if(t > 1 && t < 1 + 2^-30, 2^30, 0)", 1e7, 1},
                 {"floor(t)", 100, 4950},
                 {"ceil(t)", -10, 45},
                 {"sign(sin(t))", 100, 32 * M_PI - 100},
                 {"if(t < 1, sqrt(1 - t), 0)", 2, 2.0 / 3},
                 {"if(t < 1, exp(-1/(1 - t)), 0)", 2, 0.148495506775922}, /* E_2(1) */
                 {"if(t == 0, 1, sin(t)/t)", 1, 0.946083070367183}};
    static const char *const methods[] = {"auto", "bdf", "rk:5dp", "radau"};
    for (int k = 0; k < COUNT_OF(cases); k++)
        for (int m = 0; m < COUNT_OF(methods); m++) {
            char source[256];
            snprintf(source, sizeof source,
                     "{`Model`: {`States`: {`q`: 0}, `Equations`: [`q' = %s`]},"
                     "`Integrator Settings`: {`Final Time`: %s}}",
                     cases[k].slope, NUMBER(cases[k].end));
            Run run =
                run_solve(source, (RunOptions){.method = methods[m], .rtol = 1e-9, .atol = 1e-11});
            CHECK(run_error(&run, &cases[k].integral, 0) < 1e-6, "%s with %s gives %.9g",
                  cases[k].slope, methods[m], run_state(&run)[0]);
            run_release(&run);
        }
}

/* A peak detector, against fine fixed steps; and a linear filter that is at rest at t = 0. */
TEST(no_cycle_of_a_periodic_drive_is_stepped_over) {
    static const char *const methods[] = {"auto", "bdf", "rk:5dp", "radau", "rosw:rodas5p"};
    const char *detector =
        "{`Model`: {`States`: {`v`: 0}, `Equations`: [`v' = 1e3*max(0, sin(t) - v) - 0.01*v`]},"
        "`Integrator Settings`: {`Final Time`: 100}}";
    Run fine = run_solve(detector, (RunOptions){.method = "rk:4", .steps = 200000});
    for (int m = 0; m < COUNT_OF(methods); m++) {
        const RunOptions options = {.method = methods[m], .rtol = 1e-7, .atol = 1e-9};
        Run run = run_solve(detector, options);
        CHECK(run_error(&run, run_state(&fine), 0) < 1e-4, "%s: %g", methods[m],
              run_state(&run)[0]);
        run_release(&run);
        run = run_solve("{`Model`: {`States`: {`x`: 0}, `Equations`: [`x' = sin(2*pi*t)^2 - x`]},"
                        "`Integrator Settings`: {`Final Time`: 1000}}",
                        options);
        assert_close(run_state(&run)[0], 0.5 - 0.5 / (1 + 16 * M_PI * M_PI), 1e-4);
        run_release(&run);
    }
    run_release(&fine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integrals_of_jumps_are_exact),
        cmocka_unit_test(no_cycle_of_a_periodic_drive_is_stepped_over)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

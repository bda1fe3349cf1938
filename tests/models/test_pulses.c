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
                 {"floor(t)", 100, 4950},
                 {"ceil(t)", -10, 45},
                 {"sign(sin(t))", 100, 32 * M_PI - 100},
                 {"if(t < 1, sqrt(1 - t), 0)", 2, 2.0 / 3},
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

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(integrals_of_jumps_are_exact)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The hydrogen example: its ignition delay, and what a reactor conserves. */
#include <stdio.h>

#include "models/chemistry/mechanism.h"
#include "tests/support/run.h"

static const char example[] = "examples/chemistry/ignition.json";

typedef struct Totals {
    double atoms[3], energy; /* in a kilogram; the energy is h, or u at constant volume */
} Totals;

static Totals add_up(const Mechanism *mechanism, const double *x, bool fixed_volume) {
    Totals totals = {0};
    const double t = x[0];
    for (int k = 0; k < mechanism->species.count; k++) {
        const Species *species = &mechanism->species.items[k];
        const double moles = x[k + 1] / species->weight,
                     *a = t > 1000 ? species->high : species->low;
        const double enthalpy =
            a[5] + t * (a[0] + t * (a[1] / 2 + t * (a[2] / 3 + t * (a[3] / 4 + t * a[4] / 5))));
        totals.energy += moles * GAS_CONSTANT * (enthalpy - fixed_volume * t);
        for (int i = 0; i < MOST_ELEMENTS_IN_SPECIES; i++)
            totals.atoms[species->atoms[i].element] += moles * species->atoms[i].count;
    }
    return totals;
}

TEST(elements_and_energy_are_conserved) {
    char path[4096];
    snprintf(path, sizeof path, "%s/examples/chemistry/hydrogen.inp", getenv("TACTUS_SOURCE"));
    Arena arena = {0};
    SourceFile file;
    Mechanism mechanism;
    tactus_error error;
    assert_ok(source_file_read(path, &arena, &file, &error));
    assert_ok(mechanism_read(file, (SourceFile){0}, &arena, &mechanism, &error));
    assert_null(mechanism.warnings);
    for (int fixed = 0; fixed < 2; fixed++) {
        Run run =
            run_build(example, (RunOptions){"radau", 1e-10, 1e-16,
                                            .set = {fixed ? "Reactor=Constant Volume" : NULL}});
        const Totals before = add_up(&mechanism, run_state(&run), fixed);
        assert_ok(tactus_integrator_run(run.integrator, &error));
        const Totals after = add_up(&mechanism, run_state(&run), fixed);
        assert_true(run_state(&run)[0] > 2500);
        for (int element = 0; element < 3; element++)
            assert_close(after.atoms[element], before.atoms[element],
                         1e-11 * before.atoms[element]);
        assert_close(after.energy, before.energy, 1e-8 * fabs(before.energy));
        run_release(&run);
    }
    arena_release(&arena);
}

/* The whole of GRI-Mech 3.0, integrated with SciPy, has these temperatures before its nitrogen
 * starts to react. */
TEST(hydrogen_ignites_as_with_the_full_mechanism) {
    Run run = run_build(
        example, (RunOptions){"bdf", 1e-9, 1e-16, .set = {"Model/Events/ignition/Terminate=true"}});
    tactus_error error;
    double x[10];
    assert_ok(tactus_integrator_advance(run.integrator, 0.26e-3, x, &error));
    assert_close(x[0], 1003.395, 0.01);
    assert_ok(tactus_integrator_advance(run.integrator, 0.3e-3, x, &error));
    assert_close(x[0], 1064.698, 0.1);
    assert_ok(tactus_integrator_run(run.integrator, &error));
    assert_close(run_state(&run)[0], 1401, 1e-6);
    assert_close(tactus_integrator_time(run.integrator), 0.31e-3, 0.005e-3);
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(elements_and_energy_are_conserved),
        cmocka_unit_test(hydrogen_ignites_as_with_the_full_mechanism)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

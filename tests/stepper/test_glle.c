#include "tests/support/tracking.h"

TEST(each_order_is_attained_at_and_between_steps) {
    const KnownRun *forms[] = {&swing_explicit, &swing_mass, &swing_implicit, &swing_dae,
                               &swing_backward};
    for (int form = 0; form < COUNT_OF(forms); form++)
        for (int order = 1; order <= 5; order++) {
            const Tracked measured =
                track_fixed_order(forms[form], "glle", order, order <= 3 ? 100 : 20);
            /* The error constants are so small that higher orders may show instead. */
            CHECK(measured.at_steps > order - 0.25 && measured.between > order - 0.25,
                  "form %d, order %d: %g, %g", form, order, measured.at_steps, measured.between);
        }
}

#define ROBERTSON(third)                                                                           \
    "{`Model`: {`States`: {`a`: 1, `b`: 0, `c`: 0}, `Equations`: [`a' = -0.04*a + 1e4*b*c`,"       \
    " `b' = 0.04*a - 1e4*b*c - 3e7*b^2`, `" third                                                  \
    "`]}, `Integrator Settings`: {`Final Time`: 1e5}}"

static const char van_der_pol[] =
    "{`Model`: {`States`: {`x`: 2, `v`: 0}, `Equations`: [`x' = v`, `v' = 1000*(1 - x^2)*v - x`]},"
    " `Integrator Settings`: {`Final Time`: 2000}}";
/* VDPOL of the Test Set for IVP Solvers (Mazzia and Magherini), on this time scale. */
static const double van_der_pol_end[] = {1.706167732170465, -0.8928097010248165e-3};
/* As Radau IIA gives it at rtol 1e-13, rounded. */
static const double robertson_end[] = {1.78659211421e-2, 7.27475146844e-8, 0.982134006110};

static void solve_stiff(const char *source, const double *end, double atol_factor, double bound,
                        const char *setting) {
    for (int digits = 3; digits <= 7; digits++) {
        const double rtol = pow(10, -digits);
        Run run = run_solve(source, (RunOptions){"glle", .rtol = rtol, .atol = rtol * atol_factor,
                                                 .set = {setting}});
        const double error = run_error(&run, end, 1);
        const tactus_statistics *work = run_statistics(&run);
        CHECK(error < bound * rtol, "rtol %g: error %g", rtol, error);
        assert_in_range(work->steps + work->rejected_steps, 30, 100 * pow(rtol, -0.22));
        run_release(&run);
    }
}

TEST(stiff_van_der_pol_and_robertson_are_solved_at_all_tolerances) {
    solve_stiff(van_der_pol, van_der_pol_end, 1, 30, NULL);
    solve_stiff(ROBERTSON("c' = 3e7*b^2"), robertson_end, 1e-4, 1, NULL);
    solve_stiff(ROBERTSON("0 = a + b + c - 1"), robertson_end, 1e-4, 1, NULL);
}

TEST(a_smaller_tolerance_gives_a_smaller_error) {
    const char *problems[] = {"robertson",  "robertson-dae", "vanderpol", "hires",
                              "oregonator", "pollution",     "akzo",      "transistor"};
    for (int i = 0; i < COUNT_OF(problems); i++)
        assert_tolerance_pays(problems[i], (RunOptions){"glle", .rtol = 1e-4}, 1e-6, 1e-4);
}

/* These once spiralled to a step of zero, with every other attempt rejected. */
TEST(a_disturbed_algebraic_state_does_not_stall_the_run) {
    for (int i = 0; i < 8; i++) {
        const RunOptions options = {"glle", .rtol = ldexp(4e-3, -i),
                                    .set = {"Min Order=3", i % 2 ? "Rescaling=Rescale" : NULL}};
        assert_tolerance_pays("akzo", options, options.rtol / 1000, options.rtol / 100);
    }
}

TEST(stiff_output_between_steps_meets_the_tolerance) {
    const Tracked errors =
        track_errors(&stiff_cosine, (RunOptions){"glle", .rtol = 1e-7, .atol = 1e-7});
    assert_close(errors.at_steps, 0, 2e-7);
    assert_close(errors.between, 0, 2e-7);
}

TEST(the_adaptation_decides_what_changes) {
    Run both = run_build(swing_explicit.source, (RunOptions){"glle", .rtol = 1e-6, .atol = 1e-6});
    Run step =
        run_build(swing_explicit.source, (RunOptions){"glle", .rtol = 1e-6, .atol = 1e-6,
                                                      .set = {"Adapt=Step", "Start Order=2"}});
    Run none = run_build(swing_explicit.source,
                         (RunOptions){"glle", .rtol = 1e-9, .atol = 1e-9,
                                      .set = {"Adapt=None", "Initial Step Size=0.125"}});
    assert_int_equal(track_highest_order(&both), 3);
    assert_int_equal(track_highest_order(&step), 2);
    assert_int_equal(track_highest_order(&none), 1);
    assert_true(run_statistics(&both)->steps < run_statistics(&step)->steps);
    assert_int_equal(run_statistics(&none)->steps, 16);
    assert_int_equal(run_statistics(&none)->rejected_steps, 0);
    run_release(&both);
    run_release(&step);
    run_release(&none);
}

TEST(prescribed_steps_still_raise_the_order) {
    Run run = run_build(swing_explicit.source, (RunOptions){"glle", .steps = 50});
    assert_int_equal(track_highest_order(&run), 3);
    run_release(&run);
}

TEST(both_rescalings_meet_the_tolerance) {
    RunOptions options = {"glle", .rtol = 1e-7, .atol = 1e-7};
    const double modified = track_errors(&swing_dae, options).between;
    options.set[0] = "Rescaling=Rescale";
    const double plain = track_errors(&swing_dae, options).between;
    assert_close(modified, 0, 1e-6);
    assert_close(plain, 0, 1e-6);
    assert_true(plain != modified);
}

TEST(orders_that_conflict_are_refused) {
    const char *settings[][2] = {{"Min Order=4", "GLLE/Min Order: 4 is above Max Order"},
                                 {"Start Order=4", "GLLE/Start Order: 4 is not between"}};
    for (int i = 0; i < 2; i++) {
        Run run = run_try_build(van_der_pol, (RunOptions){"glle", .set = {settings[i][0]}});
        const tactus_error error = run.error;
        assert_fails(run.status, TACTUS_BAD_INPUT, settings[i][1]);
        run_release(&run);
    }
}

TEST(high_orders_warn_in_variable_steps) {
    Run run = run_build(van_der_pol, (RunOptions){"glle", .set = {"Max Order=5"}});
    const char *warnings = tactus_integrator_warnings(run.integrator);
    assert_true(warnings && strstr(warnings, "Max Order"));
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_order_is_attained_at_and_between_steps),
        cmocka_unit_test(stiff_van_der_pol_and_robertson_are_solved_at_all_tolerances),
        cmocka_unit_test(a_smaller_tolerance_gives_a_smaller_error),
        cmocka_unit_test(a_disturbed_algebraic_state_does_not_stall_the_run),
        cmocka_unit_test(stiff_output_between_steps_meets_the_tolerance),
        cmocka_unit_test(the_adaptation_decides_what_changes),
        cmocka_unit_test(prescribed_steps_still_raise_the_order),
        cmocka_unit_test(both_rescalings_meet_the_tolerance),
        cmocka_unit_test(orders_that_conflict_are_refused),
        cmocka_unit_test(high_orders_warn_in_variable_steps)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

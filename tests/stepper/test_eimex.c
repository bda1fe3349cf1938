#include "tests/support/tracking.h"

TEST(each_order_is_attained_at_and_between_steps) {
    const KnownRun *forms[] = {&swing_explicit, &swing_mass, &swing_backward};
    for (int form = 0; form < COUNT_OF(forms); form++)
        for (int order = 1; order <= 6; order++) {
            const Tracked measured =
                track_fixed_order(forms[form], "eimex", order, order <= 5 ? 24 : 12);
            CHECK(fabs(measured.at_steps - order) < 0.6 && measured.between > order - 0.4,
                  "form %d, order %d: %g, %g", form, order, measured.at_steps, measured.between);
        }
}

/* These reach round-off within a dozen steps, so terms beyond their own still show. */
TEST(high_orders_are_attained_in_a_few_steps) {
    for (int order = 7; order <= 9; order++) {
        const Tracked measured = track_fixed_order(&swing_mass, "eimex", order, 3);
        CHECK(measured.at_steps > order && measured.between > order, "order %d: %g, %g", order,
              measured.at_steps, measured.between);
    }
}

/* Without the term df/dt these fall to order 2. */
TEST(a_constraint_that_depends_on_time_keeps_the_order) {
    for (int order = 1; order <= 4; order++) {
        const Tracked measured = track_fixed_order(&swing_dae, "eimex", order, 40);
        CHECK(measured.at_steps > order - 0.3 && measured.between > order - 0.3, "order %d: %g, %g",
              order, measured.at_steps, measured.between);
    }
}

/* From PETSc 3.18, -ts_type eimex -ts_eimex_max_rows 3. */
TEST(the_matrix_sees_the_implicit_part_alone) {
    Run run = run_solve("{`Model`: {`States`: {`u`: 1.2, `v`: 2}, `Equations`: ["
                        "`u' = 1 - 3.5*u + explicit(u^2*v)`,"
                        "`v' = 2.5*u - 0.3*v^2 + explicit(-v*u^2)`]},"
                        " `Integrator Settings`: {`Final Time`: 2}}",
                        (RunOptions){"eimex", .steps = 10, .set = {"Min Order=3", "Max Order=3"}});
    assert_close(run_error(&run, (const double[]){0.37167966522403767, 1.6453089581603408}, 0), 0,
                 1e-12);
    assert_int_equal(run_statistics(&run)->jacobians, 10);
    assert_int_equal(run_statistics(&run)->factorizations, 30);
    run_release(&run);
}

TEST(a_smaller_tolerance_gives_a_smaller_error) {
    const char *problems[] = {"robertson",  "robertson-dae", "vanderpol", "hires",
                              "oregonator", "pollution",     "akzo",      "transistor"};
    for (int i = 0; i < COUNT_OF(problems); i++)
        assert_tolerance_pays(problems[i], (RunOptions){"eimex", .rtol = 1e-3}, 1e-7, 1e-5);
}

static int highest_order(RunOptions options) {
    Run run = run_build(swing_explicit.source, options);
    const int order = track_highest_order(&run);
    run_release(&run);
    return order;
}

TEST(the_order_follows_the_tolerance) {
    assert_in_range(highest_order((RunOptions){"eimex", .rtol = 1e-2, .atol = 1e-2}), 2, 4);
    assert_int_equal(highest_order((RunOptions){"eimex", .rtol = 1e-10, .atol = 1e-10}), 7);
    assert_int_equal(
        highest_order((RunOptions){"eimex", .rtol = 1e-10, .atol = 1e-10, .set = {"Max Order=4"}}),
        4);
    assert_int_equal(
        highest_order((RunOptions){"eimex", .rtol = 1e-3, .atol = 1e-3, .set = {"Max Order=1"}}),
        1);
}

TEST(a_prescribed_step_gets_the_rows_that_the_tolerance_needs) {
    assert_int_equal(highest_order((RunOptions){"eimex", .rtol = 1e-1, .atol = 1e-1, .steps = 40}),
                     2);
    assert_close(track_errors(&swing_explicit,
                              (RunOptions){"eimex", .rtol = 1e-9, .atol = 1e-9, .steps = 40})
                     .at_steps,
                 0, 1e-8);
}

TEST(stiff_and_algebraic_output_between_steps_meets_the_tolerance) {
    const RunOptions options = {"eimex", .rtol = 1e-7, .atol = 1e-7};
    assert_close(track_errors(&stiff_cosine, options).between, 0, 1e-6);
    assert_close(track_errors(&swing_dae, options).between, 0, 1e-6);
}

/* The rate drops to zero within the last substep, where no row evaluates it. */
TEST(a_sudden_change_at_the_end_of_a_step_is_noticed) {
    Run run = run_solve("{`Model`: {`States`: {`s`: 1, `p`: 0}, `Nonnegative`: [`s`], `Equations`:"
                        " [`s' = -s/(1e-7 + s)`, `p' = s/(1e-7 + s)`]},"
                        " `Integrator Settings`: {`Final Time`: 3}}",
                        (RunOptions){"eimex", .rtol = 1e-4, .atol = 1e-6});
    assert_close(run_error(&run, (const double[]){0, 1}, 1), 0, 1e-3);
    run_release(&run);
}

TEST(no_step_ends_where_the_model_is_undefined) {
    Run run = run_try_solve("{`Model`: {`States`: {`x`: 0}, `Equations`: [`x' = sqrt(1 - t)`]},"
                            " `Integrator Settings`: {`Final Time`: 2}}",
                            (RunOptions){.method = "eimex"});
    assert_int_equal(run.status, TACTUS_FAILED);
    assert_close(tactus_integrator_time(run.integrator), 1, 1e-12);
    run_release(&run);
}

TEST(a_varying_mass_matrix_is_refused) {
    Run run = run_try_build(swing_implicit.source, (RunOptions){.method = "eimex"});
    const tactus_error error = run.error;
    assert_fails(run.status, TACTUS_BAD_INPUT, "eimex");
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_order_is_attained_at_and_between_steps),
        cmocka_unit_test(high_orders_are_attained_in_a_few_steps),
        cmocka_unit_test(a_constraint_that_depends_on_time_keeps_the_order),
        cmocka_unit_test(the_matrix_sees_the_implicit_part_alone),
        cmocka_unit_test(a_smaller_tolerance_gives_a_smaller_error),
        cmocka_unit_test(the_order_follows_the_tolerance),
        cmocka_unit_test(a_prescribed_step_gets_the_rows_that_the_tolerance_needs),
        cmocka_unit_test(stiff_and_algebraic_output_between_steps_meets_the_tolerance),
        cmocka_unit_test(a_sudden_change_at_the_end_of_a_step_is_noticed),
        cmocka_unit_test(no_step_ends_where_the_model_is_undefined),
        cmocka_unit_test(a_varying_mass_matrix_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

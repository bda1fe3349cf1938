/* The production methods on the standard problems, against published reference values. */
#include "tests/support/methods.h"
#include "tests/support/problems.h"

static double error_of(const Problem *problem, const char *method, double rtol,
                       const char *option) {
    Run run = run_solve(problem->run_file, (RunOptions){.method = method,
                                                        .rtol = rtol,
                                                        .atol = rtol * problem->atol_factor,
                                                        .set = {option}});
    const double error = problem_error(problem, run_state(&run));
    run_release(&run);
    return error;
}

static bool is_quick(const Problem *problem) {
    return !problem->states || strcmp(problem->name, "brusselator-1d") == 0;
}

TEST(tight_tolerances_reach_the_references) {
    static const char *const methods[] = {"auto", "bdf", "radau", "rosw:rodas5p"};
    for (const Problem *problem = standard_problems;
         problem < standard_problems + standard_problem_count; problem++)
        for (int m = 0; is_quick(problem) && m < (problem->kind == PROBLEM_NONSTIFF ? 1 : 4); m++) {
            const double tight = error_of(problem, methods[m], 1e-9, NULL),
                         loose = error_of(problem, methods[m], 1e-4, NULL);
            CHECK(tight < (problem->kind == PROBLEM_NONSTIFF ? 1e-4 : 1e-6) && tight < loose,
                  "%s on %s: %g, then %g", methods[m], problem->name, loose, tight);
        }
}

TEST(every_explicit_pair_gains_from_a_smaller_tolerance) {
    const Problem *problem = problem_named("lotka-volterra");
    static const char *const controls[] = {"Step Control Strategy Type=Basic Step Control Strategy",
                                           "Step Control Strategy Type=PI Step Control Strategy"};
    EACH_METHOD (method) {
        if (!method->adaptive || method->stability != TACTUS_CONDITIONALLY_STABLE ||
            strncmp(method->name, "rk", 2) != 0)
            continue;
        const double tight = error_of(problem, method->name, 1e-8, NULL),
                     loose = error_of(problem, method->name, 1e-4, NULL);
        CHECK(tight < 1e-4 && tight < loose / 30, "%s: %g, then %g", method->name, loose, tight);
        for (int k = 0; k < 2; k++)
            assert_close(error_of(problem, method->name, 0, controls[k]), 0, 3e-3);
    }
}

static int64_t steps_of(const Run *run, const char *prefix) {
    int64_t total = 0, steps;
    const char *name;
    for (int i = 0; (name = tactus_integrator_method(run->integrator, i, &steps)); i++)
        total += strncmp(name, prefix, strlen(prefix)) == 0 ? steps : 0;
    return total;
}

/* The solution is cos t, and the rate is 1e6 near t = 0 and 1 from t = 15 on. */
TEST(auto_switches_both_ways) {
    Run run = run_solve("{`Model`: {`States`: {`x`: 1}, `Equations`: [`x' = -(1 + 1e6*exp(-t))*(x "
                        "- cos(t)) - sin(t)`]}, `Integrator Settings`: {`Final Time`: 200}}",
                        (RunOptions){.rtol = 1e-8, .atol = 1e-8});
    assert_close(run_state(&run)[0], cos(200), 1e-6);
    assert_true(run_statistics(&run)->method_switches >= 2 && run_statistics(&run)->steps < 1500);
    assert_true(steps_of(&run, "rk:") > 100 && steps_of(&run, "rk:") < run_statistics(&run)->steps);
    run_release(&run);
    run = run_solve("examples/pleiades.json", (RunOptions){.rtol = 1e-8, .atol = 1e-8});
    assert_int_equal(run_statistics(&run)->jacobians, 0);
    run_release(&run);
}

/* Steady rotation at unit speed, with the constraint on the velocity. */
TEST(index_two_is_solved) {
    static const char *const methods[] = {"radau", "auto", "bdf"};
    for (int m = 0; m < 3; m++)
        for (int digits = 4; digits <= 8; digits += 4) {
            const double tolerance = pow(10, -digits);
            Run run = run_solve(
                "{`Model`: {`States`: {`x`: 1, `y`: 0, `u`: 0, `v`: 1, `force`: 0}, `Equations`: "
                "[`x' = u`, `y' = v`, `u' = -force*x`, `v' = -force*y`, `0 = x*u + y*v`]},"
                "`Integrator Settings`: {`Final Time`: 5}}",
                (RunOptions){.method = methods[m], .rtol = tolerance, .atol = tolerance});
            assert_close(run_error(&run, (double[]){cos(5), sin(5), -sin(5), cos(5), 1}, 1), 0,
                         200 * tolerance);
            run_release(&run);
        }
}

/* Errors left in the constraints, or a cycle of doubling and rejection at order 1, would each get
 * half of all steps rejected. */
TEST(bdf_keeps_to_the_constraints_of_a_circuit) {
    Run run = run_solve("examples/transistor.json",
                        (RunOptions){.method = "bdf", .rtol = 1e-6, .atol = 1e-9});
    assert_true(run_statistics(&run)->rejected_steps < run_statistics(&run)->steps / 10);
    run_release(&run);
}

/* The reference is the closed form; with this many states the stages are taken in place. */
TEST(the_classical_method_advects_a_long_vector) {
    Run run = run_build("examples/advection-1d.json",
                        (RunOptions){.method = "rk:4", .steps = 10, .set = {"N=100000"}});
    static double x[100000], exact[100000];
    tactus_error error;
    for (int k = 1; k <= 3; k++) {
        assert_ok(tactus_integrator_advance(run.integrator, 5e-5 * k / 3, x, &error));
        assert_ok(tactus_integrator_exact_solution(run.integrator, 5e-5 * k / 3, exact, &error));
        for (int i = 0; i < 100000; i += 37)
            assert_close(x[i], exact[i], 1e-12);
    }
    run_release(&run);
}

/* One pair is blind to the error of a quadrature, and two to that of a linear problem. */
TEST(an_estimate_that_is_blind_comes_with_a_warning) {
    EACH_METHOD (method) {
        if (!method->adaptive || method->max_order < 2 || strcmp(method->name, "pseudo") == 0)
            continue;
        for (int linear = 0; linear < 2; linear++) {
            Run run = run_solve(
                linear ? "{`Model`: {`States`: {`x`: 0, `v`: 9}, `Equations`: [`x' = v`, `v' = "
                         "-81*x`]}}"
                       : "{`Model`: {`States`: {`x`: 0}, `Equations`: [`x' = 9*cos(9*t)`]}}",
                (RunOptions){.method = method->name, .rtol = 1e-7, .atol = 1e-7});
            CHECK(fabs(run_state(&run)[0] - sin(9)) < 1e-3 ||
                      tactus_integrator_warnings(run.integrator),
                  "%s is silently wrong", method->name);
            run_release(&run);
        }
    }
}

/* With too few iterations the solves fail until the step is tiny, and KLU has to take over. */
TEST(a_grid_goes_by_krylov_while_that_works) {
    for (int crippled = 0; HAVE_KLU && crippled < 2; crippled++) {
        Run run = run_solve("examples/brusselator-2d.json",
                            (RunOptions){.method = "bdf",
                                         .rtol = 1e-5,
                                         .atol = 1e-5,
                                         .set = {"N=40", crippled ? "Krylov Dimension=1" : NULL}});
        assert_true(run_statistics(&run)->linear_iterations > 0 &&
                    run_statistics(&run)->steps < 1000);
        assert_int_equal(run_statistics(&run)->jacobians > 0, crippled);
        run_release(&run);
    }
}

TEST(tolerances_by_state_reach_a_small_state) {
    static const char source[] = "{`Model`: {`States`: {`large`: 1, `small`: 0}, `Equations`: "
                                 "[`large' = -large`, `small' = 1e-20*cos(40*log(large))`]}}";
    Run run = run_solve(
        source,
        (RunOptions){
            .set = {"Error Weight Vector Calculator Type=Per State Error Weight Vector Calculator",
                    "Absolute Tolerances={\"small\": 1e-29}"}});
    assert_close(run_state(&run)[1], 1e-20 * sin(40) / 40, 1e-26);
    run_release(&run);
    run = run_solve(source, (RunOptions){0});
    assert_true(fabs(run_state(&run)[1] - 1e-20 * sin(40) / 40) > 1e-26);
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tight_tolerances_reach_the_references),
        cmocka_unit_test(every_explicit_pair_gains_from_a_smaller_tolerance),
        cmocka_unit_test(auto_switches_both_ways),
        cmocka_unit_test(index_two_is_solved),
        cmocka_unit_test(bdf_keeps_to_the_constraints_of_a_circuit),
        cmocka_unit_test(the_classical_method_advects_a_long_vector),
        cmocka_unit_test(an_estimate_that_is_blind_comes_with_a_warning),
        cmocka_unit_test(a_grid_goes_by_krylov_while_that_works),
        cmocka_unit_test(tolerances_by_state_reach_a_small_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

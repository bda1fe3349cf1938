/* Implicit Runge-Kutta methods on every form and structure of model, and on long steps. */
#include <stdio.h>

#include "tableaus/stability.h"
#include "tests/stepper/circle.h"

typedef struct Method {
    const ButcherTableau *tableau; /* NULL past the last */
    char name[96];
} Method;

static Method implicit_method(int index) {
    Method method = {butcher_at(0), ""};
    for (int i = 0; (method.tableau = butcher_at(i)); i++)
        if (butcher_shape(method.tableau) != TABLEAU_EXPLICIT && index-- == 0) {
            (void)snprintf(method.name, sizeof method.name, "rk:%s", method.tableau->name);
            break;
        }
    return method;
}

TEST(every_form_gives_the_same) {
    Method method;
    for (int i = 0; (method = implicit_method(i)).tableau; i++) {
        const RunOptions options = {method.name, .steps = 6};
        assert_same_end(circle, options, circle_with_mass, options, 1e-13);
        assert_same_end(circle, options, circle_implicit, options, 1e-12);
    }
}

TEST(a_dae_is_solved_unless_the_tableau_is_singular) {
    Method method;
    for (int i = 0; (method = implicit_method(i)).tableau; i++) {
        const RunOptions options = {method.name, .steps = 6};
        if (strstr(method.name, "Lobatto A") || strstr(method.name, "Lobatto B") ||
            strstr(method.name, "2 Stage Theta") || strstr(method.name, "rk:Diagonal")) {
            assert_refused(circle_dae, options, method.name);
            continue;
        }
        assert_same_end(circle, options, circle_dae, options, 1e-13);
        Run run = run_solve(circle_dae, options);
        if (butcher_stiffly_accurate(method.tableau))
            assert_close(run_state(&run)[2], run_state(&run)[0] + 2 * run_state(&run)[1], 1e-13);
        run_release(&run);
    }
}

TEST(every_linear_solver_gives_the_same) {
    static const char source[] =
        "{`Model`: {`Problem`: `brusselator-1d`, `Parameters`: {`N`: 12}}}";
    static const char *const methods[] = {
        "rk:Implicit 3 Stage 6th order Gauss", "rk:Implicit 4 Stage 6th order Lobatto A",
        "rk:Implicit 3 Stage 4th order Lobatto B", "rk:Singly Diagonal IRK 5 Stage 4th order"};
    static const char *const solvers[] = {"Linear Solver=Band", "Linear Solver=Sparse",
                                          "Linear Solver=GMRES"};
    for (int m = 0; m < COUNT_OF(methods); m++)
        for (int s = 0; s < COUNT_OF(solvers); s++)
            assert_same_end(
                source, (RunOptions){methods[m], .steps = 5, .set = {"Linear Solver=Dense"}},
                source, (RunOptions){methods[m], .steps = 5, .set = {solvers[s]}}, 1e-11);
}

/* The values are from Newton's method on the whole system of the stages, computed with NumPy. */
TEST(long_steps_are_solved_to_round_off) {
    static const char robertson[] =
        "{`Model`: {`States`: {`a`: 1, `b`: 0, `c`: 0}, `Equations`: [`a' = -0.04*a + 1e4*b*c`,"
        "`b' = 0.04*a - 1e4*b*c - 3e7*b^2`, `0 = a + b + c - 1`]},"
        "`Integrator Settings`: {`Final Time`: 40}}";
    static const char oscillator[] =
        "{`Model`: {`States`: {`x`: 2, `v`: 0}, `Equations`: [`x' = v`, `v' = 5*(1 - x^2)*v - x`]},"
        "`Integrator Settings`: {`Final Time`: 8}}";
    static const struct {
        const char *method;
        double robertson[3], oscillator[2];
    } cases[] = {{"rk:Implicit 3 Stage 5th order Radau right",
                  {0.7157413971495902, 9.182205936503596e-06, 0.28424942064447345},
                  {-1.6753348969520234, 0.18123414457895998}},
                 {"rk:Implicit 3 Stage 4th order Lobatto C",
                  {0.7160409743516246, 9.193852506248154e-06, 0.28394983179586913},
                  {-1.647963058280726, 0.18718889738129835}},
                 {"rk:Implicit 2 Stage 3rd order Radau left",
                  {0.7163689825064732, 9.178805958874752e-06, 0.2836218386875682},
                  {-1.6457291562128777, 0.18763894532891506}}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Run run = run_solve(robertson, (RunOptions){cases[i].method, .steps = 4});
        assert_close(run_error(&run, cases[i].robertson, 1e-4), 0, 1e-12);
        run_release(&run);
        run = run_solve(oscillator, (RunOptions){cases[i].method, .steps = 32});
        assert_close(run_error(&run, cases[i].oscillator, 0), 0, 1e-12);
        run_release(&run);
    }
}

TEST(output_between_steps_has_the_order_of_the_steps) {
    Method method;
    for (int i = 0; (method = implicit_method(i)).tableau; i++) {
        const int steps = method.tableau->order > 4 ? 8 : 20; /* well above round-off */
        const double order =
            log2(circle_dense_error(circle, (RunOptions){method.name, .steps = steps}) /
                 circle_dense_error(circle, (RunOptions){method.name, .steps = 2 * steps}));
        CHECK(order > method.tableau->order - 0.5, "%s shows order %g", method.name, order);
    }
}

/* A formula in the slopes would reach h lambda = 1e8 here. */
TEST(output_is_bounded_on_a_stiff_component) {
    static const char source[] = "{`Model`: {`States`: {`x`: 1}, `Equations`: [`x' = -1e8*x`]}}";
    Method method;
    for (int i = 0; (method = implicit_method(i)).tableau; i++) {
        if (butcher_stability(method.tableau) == TACTUS_CONDITIONALLY_STABLE)
            continue;
        Run run = run_build(source, (RunOptions){method.name, .steps = 1});
        tactus_error error;
        for (int k = 1; k < 20; k++) {
            double x;
            assert_ok(tactus_integrator_advance(run.integrator, k / 20.0, &x, &error));
            CHECK(fabs(x) < 4, "%s reaches %g", method.name, x);
        }
        run_release(&run);
    }
}

static RunOptions custom(const char *a, const char *b, const char *embedded) {
    return (RunOptions){.method = "rk:Backward Euler",
                        .set = {"Runge Kutta Butcher Tableau Type=Custom", a, b, embedded}};
}

/* Among them are a defective, a nilpotent and a singular matrix, and one with two complex pairs. */
TEST(any_matrix_gives_its_stability_function) {
    static const char source[] = "{`Model`: {`States`: {`x`: 1}, `Equations`: [`2*x' = -6*x`]}}";
    static const double special[][16] = {{0.5, 1, 0, 0, 0, 0.5, 1, 0, 0, 0, 0.5, 1, 0, 0, 0, 0.5},
                                         {1, 1, 0, 0, -1, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0},
                                         {1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 0, 0, 0, 0},
                                         {1, -1, 1, 0, 1, 1, 0, 1, 0, 0, 1, -1, 0, 0, 1, 1}};
    uint64_t seed = 11;
    for (int trial = 0; trial < 24; trial++) {
        double a[16];
        char text[640] = "A=[";
        for (int k = 0; k < 16; k++) {
            a[k] = trial < COUNT_OF(special) ? special[trial][k] : random_between(&seed, -0.1, 0.3);
            (void)snprintf(text + strlen(text), 32, "%s%.17g%s", k % 4 ? "" : "[", a[k],
                           k == 15      ? "]]"
                           : k % 4 == 3 ? "],"
                                        : ",");
        }
        const StabilityFunction function = stability_function(
            &(ButcherTableau){.stages = 4, .a = a, .b = (const double[]){0.1, 0.2, 0.3, 0.4}});
        RunOptions options = custom(text, "b=[0.1, 0.2, 0.3, 0.4]", NULL);
        options.steps = 1;
        Run run = run_solve(source, options);
        assert_close(fabs(run_state(&run)[0]) / stability_modulus(&function, -3, 0), 1, 1e-11);
        assert_in_range(run_statistics(&run)->newton_iterations, 1, 4);
        run_release(&run);
    }
}

/* TR-BDF2 (Hosea and Shampine 1996), and Lobatto IIIC with the trapezoidal rule beside it. */
TEST(custom_pairs_control_their_error_on_a_dae) {
    RunOptions pairs[] = {
        custom("A=[[0], [0.2928932188134525, 0.2928932188134525],"
               "[0.3535533905932738, 0.3535533905932738, 0.2928932188134525]]",
               "b=[0.3535533905932738, 0.3535533905932738, 0.2928932188134525]",
               "b Embedded=[0.2154822031355754, 0.6868867239266071, 0.0976310729378175]"),
        custom("A=[[0.16666666666666666, -0.3333333333333333, 0.16666666666666666],"
               "[0.16666666666666666, 0.4166666666666667, -0.08333333333333333],"
               "[0.16666666666666666, 0.6666666666666666, 0.16666666666666666]]",
               "b=[0.16666666666666666, 0.6666666666666666, 0.16666666666666666]",
               "b Embedded=[0.5, 0, 0.5]"),
        {.method = "rk:Singly Diagonal IRK 5 Stage 4th order"}};
    for (int i = 0; i < COUNT_OF(pairs); i++) {
        RunOptions loose = pairs[i], tight = pairs[i];
        loose.rtol = loose.atol = 1e-5;
        tight.rtol = tight.atol = 1e-8;
        const double error = circle_dense_error(circle_dae, tight);
        CHECK(error < 1e-4 && error < circle_dense_error(circle_dae, loose) / 50, "pair %d: %g", i,
              error);
    }
}

/* The plain estimate takes this for an error of order 2, and needs some 10000 steps. */
TEST(a_stiff_component_does_not_hold_the_steps_down) {
    Run run = run_solve(
        "{`Model`: {`States`: {`x`: 1}, `Equations`: [`x' = 1e8*(cos(t) - x) - sin(t)`]}}",
        (RunOptions){"rk:Singly Diagonal IRK 5 Stage 4th order", 1e-9, .atol = 1e-9});
    assert_close(run_state(&run)[0], cos(1), 1e-8);
    assert_in_range(run_statistics(&run)->steps, 1, 100);
    run_release(&run);
}

TEST(a_linear_problem_takes_one_factorization_for_each_eigenvalue_or_pair) {
    static const struct {
        const char *method;
        int factorizations;
    } cases[] = {{"rk:Singly Diagonal IRK 5 Stage 5th order", 1},
                 {"rk:Implicit 2 Stage 4th order Gauss", 1},
                 {"rk:Implicit 3 Stage 4th order Lobatto A", 1},
                 {"rk:Implicit 4 Stage 6th order Lobatto C", 2}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Run run = run_solve("{`Model`: {`Problem`: `SinCos`}}",
                            (RunOptions){cases[i].method, .steps = 8});
        assert_int_equal(run_statistics(&run)->factorizations, cases[i].factorizations);
        run_release(&run);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same),
        cmocka_unit_test(a_dae_is_solved_unless_the_tableau_is_singular),
        cmocka_unit_test(every_linear_solver_gives_the_same),
        cmocka_unit_test(long_steps_are_solved_to_round_off),
        cmocka_unit_test(output_between_steps_has_the_order_of_the_steps),
        cmocka_unit_test(output_is_bounded_on_a_stiff_component),
        cmocka_unit_test(any_matrix_gives_its_stability_function),
        cmocka_unit_test(custom_pairs_control_their_error_on_a_dae),
        cmocka_unit_test(a_stiff_component_does_not_hold_the_steps_down),
        cmocka_unit_test(a_linear_problem_takes_one_factorization_for_each_eigenvalue_or_pair)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

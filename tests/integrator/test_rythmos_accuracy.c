/* The order and the stability function of each of Rythmos's methods, and Table 2 of its manual. */
#include "tests/integrator/rythmos.h"

/* The stability function is P / Q. Q is the denominator of the Pade approximant of these degrees,
 * or (1 - gamma z)^n; P is the start of the series of Q e^z. */
typedef struct Tableau {
    const char *name;
    int order, numerator, denominator;
    double gamma;
    double fourth, fifth; /* further coefficients of P */
} Tableau;

#define EXPLICIT(title, p)                                                                         \
    { .name = (title), .order = (p), .numerator = (p) }
#define PADE(title, p, m, n)                                                                       \
    { .name = (title), .order = (p), .numerator = (m), .denominator = (n) }
#define SINGLY(title, p, m, n, g)                                                                  \
    {                                                                                              \
        .name = "Singly Diagonal IRK " title, .order = (p), .numerator = (m), .denominator = (n),  \
        .gamma = (g)                                                                               \
    }

static const Tableau tableaus[] = {
    EXPLICIT("Forward Euler", 1),
    EXPLICIT("Explicit 2 Stage 2nd order by Runge", 2),
    EXPLICIT("Explicit Trapezoidal", 2),
    EXPLICIT("Explicit 2 Stage 2nd order TVD", 2),
    EXPLICIT("Explicit 3 Stage 3rd order", 3),
    EXPLICIT("Explicit 3 Stage 3rd order by Heun", 3),
    EXPLICIT("Explicit 3 Stage 3rd order TVD", 3),
    {"Explicit 4 Stage 3rd order by Runge", 3, 3, .fourth = 1.0 / 12},
    {"Explicit 5 Stage 3rd order by Kinnmark and Gray", 3, 3, .fourth = 1.0 / 30, 1.0 / 150},
    EXPLICIT("Explicit 4 Stage", 4),
    EXPLICIT("Explicit 3/8 Rule", 4),
    PADE("Backward Euler", 1, 0, 1),
    PADE("IRK 1 Stage Theta Method", 2, 1, 1),
    PADE("IRK 2 Stage Theta Method", 2, 1, 1),
    SINGLY("2 Stage 2nd order", 2, 2, 2, 0.29289321881345248), /* 1 - 1 / sqrt 2 */
    SINGLY("2 Stage 3rd order", 3, 2, 2, 0.78867513459481288), /* (3 + sqrt 3) / 6 */
    SINGLY("3 Stage 4th order", 4, 3, 3, 1.0685790213016288),  /* 1/2 + cos(pi / 18) / sqrt 3 */
    SINGLY("5 Stage 4th order", 4, 4, 5, 0.25),
    SINGLY("5 Stage 5th order", 5, 5, 5, 0.35505102572168219), /* (6 - sqrt 6) / 10 */
    PADE("Diagonal IRK 2 Stage 3rd order", 3, 2, 1),
    PADE("Implicit 1 Stage 2nd order Gauss", 2, 1, 1),
    PADE("Implicit 2 Stage 4th order Gauss", 4, 2, 2),
    PADE("Implicit 3 Stage 6th order Gauss", 6, 3, 3),
    PADE("Implicit 2 Stage 4th Order Hammer & Hollingsworth", 4, 2, 2),
    PADE("Implicit 3 Stage 6th Order Kuntzmann & Butcher", 6, 3, 3),
    PADE("Implicit 1 Stage 1st order Radau left", 1, 0, 1),
    PADE("Implicit 2 Stage 3rd order Radau left", 3, 1, 2),
    PADE("Implicit 3 Stage 5th order Radau left", 5, 2, 3),
    PADE("Implicit 1 Stage 1st order Radau right", 1, 0, 1),
    PADE("Implicit 2 Stage 3rd order Radau right", 3, 1, 2),
    PADE("Implicit 3 Stage 5th order Radau right", 5, 2, 3),
    PADE("Implicit 2 Stage 2nd order Lobatto A", 2, 1, 1),
    PADE("Implicit 3 Stage 4th order Lobatto A", 4, 2, 2),
    PADE("Implicit 4 Stage 6th order Lobatto A", 6, 3, 3),
    PADE("Implicit 2 Stage 2nd order Lobatto B", 2, 1, 1),
    PADE("Implicit 3 Stage 4th order Lobatto B", 4, 2, 2),
    PADE("Implicit 4 Stage 6th order Lobatto B", 6, 3, 3),
    PADE("Implicit 2 Stage 2nd order Lobatto C", 2, 0, 2),
    PADE("Implicit 3 Stage 4th order Lobatto C", 4, 1, 3),
    PADE("Implicit 4 Stage 6th order Lobatto C", 6, 2, 4),
};
_Static_assert(COUNT_OF(tableaus) == 40, "Rythmos has 40 tableaus");

static double stability_function(const Tableau *tableau, double z) {
    const int m = tableau->numerator, n = tableau->denominator;
    double q[6] = {1}, denominator = 1;
    for (int j = 1; j <= n; j++) {
        q[j] = -q[j - 1] * (n - j + 1) / j *
               (tableau->gamma > 0 ? tableau->gamma : 1.0 / (m + n - j + 1));
        denominator += q[j] * pow(z, j);
    }
    double numerator = tableau->fourth * pow(z, 4) + tableau->fifth * pow(z, 5);
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= i; j++)
            numerator += q[j] / tgamma(i - j + 1) * pow(z, i);
    return numerator / denominator;
}

#define TABLEAU_LISTS(tableau)                                                                     \
    FORMAT(RUNGE_KUTTA("%s RK", "%s"), (tableau)->denominator ? "Implicit" : "Explicit",           \
           (tableau)->name)

TEST(one_step_on_dahlquist_is_the_stability_function) {
    const double points[] = {0.4, -0.5, -2.5, -40};
    for (const Tableau *tableau = tableaus; tableau < tableaus + COUNT_OF(tableaus); tableau++) {
        for (int i = 0; i < COUNT_OF(points); i++) {
            const double got = trace_last(trace_run(
                FORMAT("{`Model`: {`Problem`: `Dahlquist`, `States`: {`x`: 1}, `Parameters`: "
                       "{`lambda`: %g}}" FIXED("`Fixed dt`: 1") "%s}",
                       points[i], TABLEAU_LISTS(tableau))));
            const double expected = stability_function(tableau, points[i]);
            CHECK(fabs(got - expected) <= 1e-12 * (1 + fabs(expected)),
                  "%s: R(%g) = %.15g, not %.15g", tableau->name, points[i], got, expected);
        }
    }
}

typedef struct Problem {
    const char *model;
    double final[2]; /* at t = 2 */
} Problem;

static Problem problem_at(int index) {
    if (index == 0)
        return (Problem){SINCOS, {sin(2), cos(2)}};
    return (Problem){ODE("`u`: 1, `v`: 1", "`u' = u*v`, `v' = exp(2*sin(t)) - u^2 - sin(t)`"),
                     {exp(sin(2)), cos(2)}};
}

static double final_error(const Problem *problem, const char *lists) {
    Run run = run_solve(FORMAT("%s" UNTIL(2) "%s}", problem->model, lists), (RunOptions){0});
    const double error =
        hypot(run_state(&run)[0] - problem->final[0], run_state(&run)[1] - problem->final[1]);
    run_release(&run);
    return error;
}

/* The lists `fine` halve the step of `coarse`. */
static void assert_order(const char *name, int order, const char *coarse, const char *fine) {
    for (int i = 0; i < 2; i++) {
        const Problem problem = problem_at(i);
        const double measured = log2(final_error(&problem, coarse) / final_error(&problem, fine));
        CHECK(fabs(measured - order) < 0.2, "%s has order %g on problem %d, not %d", name, measured,
              i, order);
    }
}

static void assert_fixed_step_order(const char *name, int order, const char *lists) {
    const int steps = order > 5 ? 16 : 512 >> (order - 1);
    assert_order(name, order, FORMAT(FIXED("`Number of Time Steps`: %d") "%s", steps, lists),
                 FORMAT(FIXED("`Number of Time Steps`: %d") "%s", 2 * steps, lists));
}

TEST(every_tableau_has_its_order) {
    for (const Tableau *tableau = tableaus; tableau < tableaus + COUNT_OF(tableaus); tableau++)
        assert_fixed_step_order(tableau->name, tableau->order, TABLEAU_LISTS(tableau));
}

TEST(the_euler_steppers_have_order_one) {
    assert_fixed_step_order("Forward Euler", 1, STEPPER("Forward Euler"));
    assert_fixed_step_order("Backward Euler", 1, STEPPER("Backward Euler"));
}

/* The steps of lower order at the start are so short that they add no error. Order 5 would
 * amplify rounding errors if its steps grew much faster. */
TEST(bdf_has_each_order) {
#define RAMP_TO                                                                                    \
    BDF_RAMPING("`Initial Step Size`: 1e-8, `Step Size Increase Factor`: 1.1,"                     \
                " `Max Order`: %d, `Max Step Size`: %g")
    for (int order = 1; order <= 5; order++)
        assert_order("BDF", order, FORMAT(RAMP_TO, order, 0.01), FORMAT(RAMP_TO, order, 0.005));
}

/* On x' = 2 t every step has the local error h^2. */
TEST(backward_euler_estimates_its_local_error_with_either_predictor) {
    const char *const predictors[] = {"Predictor=Natural", "Predictor=Lagged"};
    for (int i = 0; i < COUNT_OF(predictors); i++) {
        const Trace *trace =
            trace_try(ODE("`x`: 0", "`x' = 2*t`") "}",
                      (RunOptions){"beuler", .rtol = 1e-12, .atol = 1e-3, .set = {predictors[i]}});
        assert_true(trace->status == TACTUS_OK && trace->count > 10);
        for (int n = 0; n < trace->count; n++)
            assert_close(trace->steps[n].error, pow(trace->steps[n].h, 2) / 1e-3, 1e-8);
    }
}

static double log_time(double t) {
    return 1.4 * (1e-4 + 0.1 * sqrt(t)) * pow(t, 4) / ((1e-4 + sqrt(t)) * (1e-36 + pow(t, 4)));
}

/* The manual counts nodes, which are one more than the steps. The last column is the steps with the
 * natural predictor, from an independent implementation. */
TEST(table_2_of_the_manual) {
    static const struct {
        double tolerance;
        const char *errors;
        int steps, natural_steps;
    } rows[] = {{1e-2, "0.0224098 0.0224576", 212, 154},
                {1e-3, "0.0132322 0.0132634", 562, 402},
                {1e-4, "0.00480765 0.00482358", 1533, 1089},
                {1e-5, "0.00153523 0.00154173", 4167, 2951}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        RunOptions options = {.rtol = rows[i].tolerance};
        const Trace *trace = trace_try("examples/log-time.json", options);
        assert_int_equal(trace->status, TACTUS_OK);
        assert_int_equal(trace->count, rows[i].steps);
        double integral = 0, error = 0;
        for (int n = 0; n < trace->count; n++) {
            const double before = error, h = trace->steps[n].h;
            error = trace->x[n] - log_time(trace->steps[n].t + h);
            integral += h * (before * before + error * error) / 2;
        }
        assert_string_equal(FORMAT("%.6g %.6g", sqrt(integral), fabs(error)), rows[i].errors);
        options.set[0] = "Predictor=Natural";
        assert_int_equal(trace_try("examples/log-time.json", options)->count,
                         rows[i].natural_steps);
    }
}

TEST(the_sincos_example_meets_its_solution) {
    Run run = run_solve("examples/sincos.json", (RunOptions){0});
    assert_close(run_error(&run, (const double[]){sin(10), cos(10)}, 1), 0, 1e-5);
    run_release(&run);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_step_on_dahlquist_is_the_stability_function),
        cmocka_unit_test(every_tableau_has_its_order),
        cmocka_unit_test(the_euler_steppers_have_order_one),
        cmocka_unit_test(bdf_has_each_order),
        cmocka_unit_test(backward_euler_estimates_its_local_error_with_either_predictor),
        cmocka_unit_test(table_2_of_the_manual),
        cmocka_unit_test(the_sincos_example_meets_its_solution),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

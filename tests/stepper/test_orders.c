/* The measured order of every method of one order in the catalogue, and of its dense output. */
#include "tests/support/methods.h"

/* Nonlinear and time-dependent, with the solution u = exp(sin t), v = 1 / (2 + cos t). */
#define MODEL                                                                                      \
    "`Model`: {`States`: {`u`: 1, `v`: 0.33333333333333333}, `Equations`: ["                       \
    "`u' = u*cos(t) + explicit(u*v*(2 + cos(t)) - exp(sin(t)))/4`, `v' = explicit(v^2*sin(t)) + "  \
    "(log(u) - sin(t))/2`]}"

static double error_at(double t, const double *x) {
    return hypot(x[0] - exp(sin(t)), x[1] - 1 / (2 + cos(t)));
}

/* The largest error at the steps, or inside them. */
static double measure(const char *method, int steps, bool inside) {
    /* A high order needs long steps to stay above round-off. */
    const bool high = method_named(method)->max_order > 5;
    Run run =
        run_build("{" MODEL "}", (RunOptions){.method = method,
                                              .steps = steps,
                                              .set = {high ? "Final Time=4" : "Final Time=2"}});
    tactus_error error;
    double worst = 0, x[2];
    for (int n = 0; n < steps; n++) {
        const double t = (high ? 4 : 2) * (n + (inside ? 0.37 : 1)) / steps;
        CHECK(tactus_integrator_advance(run.integrator, t, x, &error) == TACTUS_OK, "%s: %s",
              method, error.message);
        worst = fmax(worst, error_at(t, x));
    }
    run_release(&run);
    return worst;
}

/* The better of the last two halvings, with steps as short as keeps the error above round-off. */
static double measured_order(const char *method, bool inside) {
    double coarse = measure(method, method_named(method)->max_order > 4 ? 8 : 24, inside),
           order = NAN, earlier = NAN;
    for (int steps = method_named(method)->max_order > 4 ? 16 : 48; steps <= 192; steps *= 2) {
        const double fine = measure(method, steps, inside);
        if (fine < 1e-14 && steps > 16)
            break;
        earlier = order;
        order = log2(coarse / fine);
        coarse = fine;
    }
    return fmax(order, earlier);
}

static bool has_one_order(const tactus_method *method) {
    return method->min_order == method->max_order && strcmp(method->name, "pseudo") != 0;
}

TEST(every_method_has_its_order) {
    int count = 0;
    EACH_METHOD (method) {
        if (!has_one_order(method))
            continue;
        const double order = measured_order(method->name, false);
        CHECK(order > method->max_order - 0.5 && order < method->max_order + 1.5,
              "%s has order %g, not %d", method->name, order, method->max_order);
        count++;
    }
    assert_true(count > 100);
}

/* An interpolant of order q has the local error h^(q + 1). Those that fall short of the step's own
 * order are the published ones of ARK5 and the collocation polynomials, with q = s. */
static int dense_order(const tactus_method *method) {
    const bool collocation =
        strcmp(method->stepper_type, "Implicit RK") == 0 || strcmp(method->name, "arkimex:5") == 0;
    return collocation && method->max_order > 4    ? 4
           : collocation && method->max_order == 4 ? 3
                                                   : method->max_order;
}

TEST(every_dense_output_has_its_order) {
    EACH_METHOD (method) {
        if (!has_one_order(method))
            continue;
        const double order = measured_order(method->name, true);
        CHECK(order > dense_order(method) - 0.6, "the dense output of %s has order %g, not %d",
              method->name, order, dense_order(method));
    }
}

TEST(radau_has_orders_5_9_and_13) {
    static const struct {
        const char *min_order;
        int order, steps;
    } cases[] = {{"Min Order=5", 5, 32}, {"Min Order=9", 9, 8}, {"Min Order=13", 13, 4}};
    for (int k = 0; k < 3; k++) {
        double errors[2];
        for (int halved = 0; halved < 2; halved++) {
            Run run = run_solve(
                "{`Model`: {`Problem`: `SinCos`}, `Integrator Settings`: {`Final Time`: 10}}",
                (RunOptions){.method = "radau",
                             .steps = cases[k].steps << halved,
                             .set = {cases[k].min_order}});
            errors[halved] = hypot(run_state(&run)[0] - sin(10), run_state(&run)[1] - cos(10));
            run_release(&run);
        }
        assert_close(log2(errors[0] / errors[1]), cases[k].order, 0.3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_has_its_order),
        cmocka_unit_test(every_dense_output_has_its_order),
        cmocka_unit_test(radau_has_orders_5_9_and_13),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The built-in problems: their exact solutions solve them, and their Jacobians fit. */
#include "tests/models/probe.h"

static double *exact(Probe *probe, double t0, double t) {
    double *x = probe_array(probe, probe->size);
    assert_int_equal(probe->call->exact_solution(t0, probe->model->x, t, x, &probe->context),
                     TACTUS_CONTINUE);
    return x;
}

TEST(exact_solutions_solve_their_equations) {
    static const char *const sources[] = {
        "{`Model`: {`Problem`: `SinCos`, `Parameters`: {`a`: 0.5, `f`: 3, `L`: 2}}}",
        "{`Model`: {`Problem`: `SinCos`, `Parameters`: {`f`: 0}, `States`: {`x0`: 1}}}",
        "{`Model`: {`Problem`: `Log-Time`, `Parameters`: {`b`: 0.3, `d`: 2}, `States`: {`x`: 1}}}",
        "{`Model`: {`Problem`: `dahlquist`, `Parameters`: {`lambda`: -2}, `States`: {`x`: 3}}}",
        "{`Model`: {`Problem`: `advection-1d`, `Parameters`: {`N`: 7}, `States`: {`u[3]`: 1}}}"};
    for (int k = 0; k < COUNT_OF(sources); k++) {
        Probe probe = probe_open(sources[k]);
        const double t0 = 0.25, t = 1.1, h = 1e-5;
        const double *start = exact(&probe, t0, t0),
                     *f = probe_rhs(&probe, t, exact(&probe, t0, t));
        const double *before = exact(&probe, t0, t - h), *after = exact(&probe, t0, t + h);
        for (int i = 0; i < probe.size; i++) {
            assert_close(start[i], probe.model->x[i], 1e-15);
            assert_close(f[i], (after[i] - before[i]) / (2 * h), 1e-8);
        }
        probe_close(&probe);
    }
}

TEST(log_time_matches_the_rythmos_manual) {
    Probe probe = probe_open("{`Model`: {`Problem`: `Log-Time`}}");
    assert_close(exact(&probe, 0, 1)[0], 0.140126, 5e-7);
    assert_close(probe_rhs(&probe, 0, probe.model->x)[0], 0, 0);
    probe_close(&probe);
}

TEST(advection_damps_and_moves_its_wave) {
    Probe probe = probe_open("{`Model`: {`Problem`: `advection-1d`, `Parameters`: {`N`: 2000}}}");
    const double a = 2 * M_PI / 1000, *x = exact(&probe, 0, 0.5);
    for (int i = 0; i < probe.size; i++)
        assert_close(x[i], exp(-1000 * (1 - cos(a))) * sin(a * i - 1000 * sin(a)), 1e-12);
    probe_close(&probe);
}

TEST(grid_jacobians_agree_with_differences) {
    static const char *const sources[] = {
        "{`Model`: {`Problem`: `brusselator-1d`, `Parameters`: {`N`: 1}}}",
        "{`Model`: {`Problem`: `brusselator-1d`, `Parameters`: {`N`: 6}}}",
        "{`Model`: {`Problem`: `brusselator-2d`, `Parameters`: {`N`: 3}}}",
        "{`Model`: {`Problem`: `brusselator-2d`, `Parameters`: {`N`: 5}}}",
        "{`Model`: {`Problem`: `advection-1d`, `Parameters`: {`N`: 5}}}"};
    for (int k = 0; k < COUNT_OF(sources); k++) {
        Probe probe = probe_open(sources[k]);
        probe_check_jacobian(&probe, 0, probe.model->x, 1e-9);
        probe_close(&probe);
    }
}

TEST(the_square_brusselator_follows_its_formula) {
    Probe probe = probe_open("{`Model`: {`Problem`: `brusselator-2d`, `Parameters`: {`N`: 10}}}");
    const double *f = probe_rhs(&probe, 0, probe.model->x);
    /* At (p, q) = (0.3, 0.6), where the source has its peak of 5. */
    const double u = 22 * 0.6 * pow(0.4, 1.5), v = 27 * 0.3 * pow(0.7, 1.5);
    const double u_around = 22 * (0.5 * pow(0.5, 1.5) + 0.7 * pow(0.3, 1.5));
    const double v_around = 27 * (0.2 * pow(0.8, 1.5) + 0.4 * pow(0.6, 1.5));
    assert_close(f[126], 1 + u * u * v - 4.4 * u + 10 * (u_around - 2 * u) + 5, 1e-12);
    assert_close(f[127], 3.4 * u - u * u * v + 10 * (v_around - 2 * v), 1e-12);
    probe_close(&probe);
}

TEST(wrong_overrides_are_refused) {
    probe_refused("{`Model`: {`Problem`: `SinCos`, `Parameters`: {`l`: 1}}}", "the nearest is 'L'");
    probe_refused("{`Model`: {`Problem`: `SinCos`, `States`: {`x2`: 1}}}", "no state 'x2'");
    probe_refused("{`Model`: {`Problem`: `brusselator-2d`, `Parameters`: {`N`: 2.5}}}",
                  "whole number");
    probe_refused("{`Model`: {`Problem`: `brusselator-1d`, `Events`: {`e`: {`Zero Of`: `t`}}}}",
                  "Model/Events: expressions cannot");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(exact_solutions_solve_their_equations),
                                       cmocka_unit_test(log_time_matches_the_rythmos_manual),
                                       cmocka_unit_test(advection_damps_and_moves_its_wave),
                                       cmocka_unit_test(grid_jacobians_agree_with_differences),
                                       cmocka_unit_test(the_square_brusselator_follows_its_formula),
                                       cmocka_unit_test(wrong_overrides_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

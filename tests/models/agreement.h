/* Two forms of one model, compared callback by callback. */
#ifndef TESTS_MODELS_AGREEMENT_H
#define TESTS_MODELS_AGREEMENT_H

#include "tests/models/probe.h"

/* The keys of a model that has every callback of its form, given its first equation. */
#define RICH_MODEL(first)                                                                           \
    "`Parameters`: {`k`: 2, `\\`*/ ?\?/ \\\\\\n%s`: -3}, `States`: {`x`: 0.5, `θ`: 1.5, `z`: 2},"  \
    "`Equations`: [`" first "`, `θ' = if(x < t, sin(θ)*cos(θ), 1e22) + explicit(t*x/θ)`,"       \
    "`z' = lgamma(z)/x + max(sqrt(x), sqrt(θ), floor(t))^k - 1/exp(k)`], `Nonnegative`: [`z`],"    \
    "`Derivatives`: {`x`: 1}, `Events`: {`\\`);`: {`Zero Of`: `x - k`, `Direction`: -1,"            \
    "`Assign`: {`x`: `z`, `z`: `x`, `k`: `k + 1`}}, `end`: {`Zero Of`: `θ`, `Terminate`: true}}}," \
    "`Sensitivity`: {`Objective`: {`Final`: `k*x^2`, `Integrand`: `z`}}}"

enum { MOST_OUTPUTS = 1000 };

static inline void evaluate_all(Probe *probe, double out[][MOST_OUTPUTS]) {
    const tactus_model_functions *call = probe->call;
    const tactus_context *context = &probe->context;
    double *x = probe->model->x;
    const double t = 1.25;
    if (call->event_action)
        call->event_action(0, t, x, probe->p, context);
    probe_settle(probe, t, x);
    const tactus_function plain[] = {
        call->rhs,           call->rhs_jacobian,      call->rhs_time_derivative,
        call->explicit_part, call->explicit_jacobian, call->explicit_time_derivative,
        call->events,        call->objective_final,   call->objective_integrand};
    for (int k = 0; k < COUNT_OF(plain); k++, out++)
        if (plain[k])
            plain[k](t, x, *out, context);
    if (call->mass)
        call->mass(out[0], context);
    if (call->residual) {
        call->residual(t, x, x, out[1], context);
        call->jacobian(&(tactus_point){t, x, x, 3, 0.5}, out[2], context);
    }
    call->parameter_jacobian(t, x, x, out[3], context);
}

/* Closes both. They may differ by the rounding of fused multiplications. */
static inline void check_agreement(Probe *first, Probe *second) {
    enum { CALLBACKS = 13 };
    double(*out)[MOST_OUTPUTS] = arena_allocate(&first->arena, 2 * CALLBACKS, sizeof *out);
    CHECK(out, "out of memory");
    assert_true(first->call->parameter_jacobian != second->call->parameter_jacobian);
    evaluate_all(first, out);
    evaluate_all(second, out + CALLBACKS);
    for (int k = 0; k < CALLBACKS; k++)
        for (int i = 0; i < MOST_OUTPUTS; i++)
            assert_close(out[CALLBACKS + k][i], out[k][i], 1e-13 * (1 + fabs(out[k][i])));
    probe_close(first);
    probe_close(second);
}

#endif

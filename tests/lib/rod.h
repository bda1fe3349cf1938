/* A small stiff problem with a known solution, in each form and on any N_Vector:
 *
 *     m(u, u')_i = k (u_(i-1) - 2 u_i + u_(i+1)) + G_i,    G_i = s_i(t) - u_i^2,
 *
 * where the source s is made so that u_i = (1 + sin(i + 1) / 2) exp(-t). Each callback gathers the
 * whole state, so it communicates where the vector is distributed. */
#ifndef TESTS_LIB_ROD_H
#define TESTS_LIB_ROD_H

#include <tactus/vector.h>

#include "tests/support/methods.h"

enum { POINTS = 6, ALGEBRAIC_POINT = 4 };
static const double conductivity = 3;

/* m is u'; a tridiagonal M u'; that with one row zero; or (1 + u^2) u'. */
typedef enum RodForm { ROD_ODE, ROD_MASS, ROD_DAE, ROD_IMPLICIT } RodForm;

typedef struct Rod {
    RodForm form;
    void (*gather)(N_Vector from, double *whole);
    void (*scatter)(const double *whole, N_Vector to);
    /* Callback number `failing_call` answers `failure`; TACTUS_CONTINUE stands for a NaN. */
    int calls, failing_call;
    tactus_reply failure;
} Rod;

/* A method for each stepper, each way of solving stages, and each kind of dense output. */
static const char *const rod_methods[] = {"auto",
                                          "euler",
                                          "beuler",
                                          "bdf",
                                          "adams",
                                          "radau",
                                          "cn",
                                          "theta",
                                          "alpha",
                                          "glle",
                                          "eimex",
                                          "rkc",
                                          "rk:5dp",
                                          "rk:dop853",
                                          "ssp:rk104",
                                          "glee:35",
                                          "arkimex:4",
                                          "rosw:rodas5p",
                                          "rosw:ra34pw2",
                                          "rk:Implicit 2 Stage 4th order Gauss",
                                          "rk:Singly Diagonal IRK 5 Stage 4th order",
                                          NULL};

static inline double rod_exact(int i, double t) {
    return (1 + sin(i + 1) / 2) * exp(-t);
}

static inline double neighbours(const double *u, int i) {
    return (i > 0 ? u[i - 1] : 0) + (i < POINTS - 1 ? u[i + 1] : 0);
}

static inline bool is_algebraic(const Rod *rod, int i) {
    return rod->form == ROD_DAE && i == ALGEBRAIC_POINT;
}

/* m, less the conduction. */
static inline double rod_balance(const Rod *rod, const double *u, const double *udot, int i) {
    const double left = rod->form == ROD_ODE        ? udot[i]
                        : rod->form == ROD_IMPLICIT ? (1 + u[i] * u[i]) * udot[i]
                        : is_algebraic(rod, i)      ? 0
                                                    : (4 * udot[i] + neighbours(udot, i)) / 6;
    return left - conductivity * (neighbours(u, i) - 2 * u[i]);
}

static inline double rod_reaction(const Rod *rod, double t, const double *u, int i) {
    double exact[POINTS], slope[POINTS];
    for (int j = 0; j < POINTS; j++)
        slope[j] = -(exact[j] = rod_exact(j, t));
    return rod_balance(rod, exact, slope, i) + exact[i] * exact[i] - u[i] * u[i];
}

static inline tactus_reply rod_answer(Rod *rod, double *whole, N_Vector out) {
    const bool fails = ++rod->calls == rod->failing_call;
    for (int i = 0; fails && rod->failure == TACTUS_CONTINUE && i < POINTS; i++)
        whole[i] = NAN;
    rod->scatter(whole, out);
    return fails ? rod->failure : TACTUS_CONTINUE;
}

/* With `xdot` NULL, f. A constraint is all implicit. */
static inline tactus_reply rod_residual(double t, N_Vector x, N_Vector xdot, N_Vector out,
                                        const tactus_context *context) {
    Rod *rod = context->data;
    double u[POINTS], udot[POINTS] = {0}, whole[POINTS];
    rod->gather(x, u);
    if (xdot)
        rod->gather(xdot, udot);
    for (int i = 0; i < POINTS; i++)
        whole[i] = (xdot ? 1 : -1) * (rod_balance(rod, u, udot, i) -
                                      (is_algebraic(rod, i) ? rod_reaction(rod, t, u, i) : 0));
    return rod_answer(rod, whole, out);
}

static inline tactus_reply rod_rhs(double t, N_Vector x, N_Vector out,
                                   const tactus_context *context) {
    return rod_residual(t, x, NULL, out, context);
}

static inline tactus_reply rod_explicit_part(double t, N_Vector x, N_Vector out,
                                             const tactus_context *context) {
    Rod *rod = context->data;
    double u[POINTS], whole[POINTS];
    rod->gather(x, u);
    for (int i = 0; i < POINTS; i++)
        whole[i] = is_algebraic(rod, i) ? 0 : rod_reaction(rod, t, u, i);
    return rod_answer(rod, whole, out);
}

/* Halves the first state's initial value at t = log 2. */
static inline tactus_reply rod_event(double t, N_Vector x, double *values,
                                     const tactus_context *context) {
    (void)t;
    double u[POINTS];
    ((const Rod *)context->data)->gather(x, u);
    values[0] = u[0] - rod_exact(0, 0) / 2;
    return TACTUS_CONTINUE;
}

/* Starts from the exact state, which it writes to `x`. `functions` may bring a linear solver. */
static inline tactus_model *rod_model(Rod *rod, N_Vector x, tactus_vector_functions functions) {
    tactus_error error;
    tactus_model *model;
    double u[POINTS];
    for (int i = 0; i < POINTS; i++)
        u[i] = rod_exact(i, 0);
    rod->scatter(u, x);
    functions.size = sizeof functions;
    functions.rhs = rod->form == ROD_ODE ? rod_rhs : NULL;
    functions.residual = rod->form == ROD_ODE ? NULL : rod_residual;
    functions.explicit_part = rod_explicit_part;
    functions.events = rod_event;
    assert_ok(tactus_model_create_on_vector(&functions, rod, x, &model, &error));
    if (rod->form == ROD_MASS || rod->form == ROD_DAE)
        assert_ok(tactus_model_set_flags(model, TACTUS_CONSTANT_MASS, &error));
    return model;
}

static inline bool rod_suits(const char *name, RodForm form) {
    const tactus_method *method = method_named(name);
    const tactus_form needed = form == ROD_ODE        ? TACTUS_EXPLICIT_FORM
                               : form == ROD_IMPLICIT ? TACTUS_IMPLICIT_FORM
                                                      : TACTUS_MASS_FORM;
    return method->form >= needed && (form != ROD_DAE || method->dae_index > 0);
}

/* To t = 1, in `steps` equal steps; or, if that is 0 and the method can, to a tolerance of 1e-5. */
static inline tactus_integrator *rod_integrator(const tactus_model *model, const char *method,
                                                int steps) {
    tactus_error error;
    tactus_settings *settings;
    tactus_integrator *integrator;
    assert_ok(tactus_settings_create(NULL, &settings, &error));
    assert_ok(tactus_settings_set_method(settings, method, &error));
    if (steps > 0 || !method_named(method)->adaptive)
        assert_ok(tactus_settings_set_fixed_steps(settings, 0,
                                                  steps > 0                              ? steps
                                                  : method_named(method)->max_order == 1 ? 100
                                                                                         : 10,
                                                  &error));
    else
        assert_ok(tactus_settings_set_tolerances(settings, 1e-5, 1e-5, &error));
    assert_ok(tactus_integrator_create(model, settings, &integrator, &error));
    tactus_settings_destroy(settings);
    return integrator;
}

/* Errors of first order add up over many steps. */
static inline double rod_allowed_error(const char *method) {
    return method_named(method)->max_order == 1 ? 2e-3 : 1e-4;
}

static inline double rod_error(const Rod *rod, N_Vector x, double t) {
    double u[POINTS], squares = 0;
    rod->gather(x, u);
    for (int i = 0; i < POINTS; i++)
        squares += pow(u[i] - rod_exact(i, t), 2);
    return sqrt(squares / POINTS);
}

/* Checks a whole run against the exact solution, between two steps and at the end. */
static inline void rod_check_run(const Rod *rod, const tactus_model *model, const char *method,
                                 N_Vector x) {
    tactus_error error;
    tactus_integrator *integrator = rod_integrator(model, method, 0);
    for (int k = 0; k < 2; k++) {
        const double t = k == 0 ? 0.4321 : 1;
        CHECK(tactus_integrator_advance_vector(integrator, t, x, &error) == TACTUS_OK,
              "%s, form %d: %s", method, rod->form, error.message);
        const double found = rod_error(rod, x, t);
        /* Some dense outputs are of a lower order than their steps. */
        CHECK(found < rod_allowed_error(method) * (t < 1 ? 3 : 1),
              "%s, form %d: the error at t = %g is %g", method, rod->form, t, found);
    }
    tactus_integrator_destroy(integrator);
}

static inline void gather_packed(N_Vector from, double *whole) {
    N_VBufPack(from, whole);
}

static inline void scatter_packed(const double *whole, N_Vector to) {
    N_VBufUnpack(to, (double *)whole);
}

static inline SUNContext context_for_tests(void) {
    SUNContext context;
#if SUNDIALS_VERSION_MAJOR >= 7
    CHECK(SUNContext_Create(SUN_COMM_NULL, &context) == 0, "no context");
#else
    CHECK(SUNContext_Create(NULL, &context) == 0, "no context");
#endif
    return context;
}

#endif

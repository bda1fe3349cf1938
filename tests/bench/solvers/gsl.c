/* GSL's odeiv2 driver. */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <stdlib.h>
#include <string.h>

#include "tests/bench/common.h"
#include "tests/bench/layout.h"
#include "tests/bench/solver.h"

typedef struct Gsl {
    Runner runner;
    const Case *test;
    gsl_odeiv2_system system;
    gsl_odeiv2_driver *driver;
    Layout layout;
    double *start, *x;
} Gsl;

static int rhs(double t, const double *x, double *f, void *data) {
    const Gsl *self = data;
    if (deadline == DEADLINE_PASSED)
        return GSL_EBADFUNC;
    return self->test->rhs(t, x, f) ? GSL_SUCCESS : GSL_EDOM;
}

static int jacobian(double t, const double *x, double *by_state, double *by_time, void *data) {
    const Gsl *self = data;
    layout_fill(&self->layout, t, x, 0, 1, by_state);
    if (self->test->time_derivative)
        self->test->time_derivative(t, x, by_time);
    else
        memset(by_time, 0, self->test->size * sizeof *by_time);
    return GSL_SUCCESS;
}

static void prepare(Runner *runner, Accuracy accuracy) {
    Gsl *self = (Gsl *)runner;
    MUST(gsl_odeiv2_control_init(self->driver->c, accuracy.atol, accuracy.rtol, 1, 0));
}

static const double *solve(Runner *runner) {
    Gsl *self = (Gsl *)runner;
    double t = 0;
    memcpy(self->x, self->start, self->test->size * sizeof *self->x);
    MUST(gsl_odeiv2_driver_reset_hstart(self->driver, case_first_step(self->test)));
    return gsl_odeiv2_driver_apply(self->driver, &t, self->test->final_time, self->x) ? NULL
                                                                                      : self->x;
}

static void destroy(Runner *runner) {
    Gsl *self = (Gsl *)runner;
    gsl_odeiv2_driver_free(self->driver);
    layout_destroy(&self->layout);
    free(self->start);
    free(self->x);
    free(self);
}

static const gsl_odeiv2_step_type *step_type(const char *name) {
    const gsl_odeiv2_step_type *const types[] = {gsl_odeiv2_step_bsimp, gsl_odeiv2_step_msbdf,
                                                 gsl_odeiv2_step_rk8pd, gsl_odeiv2_step_rkck,
                                                 gsl_odeiv2_step_rkf45, gsl_odeiv2_step_msadams};
    for (size_t i = 0; i < sizeof types / sizeof(const gsl_odeiv2_step_type *); i++)
        if (strcmp(types[i]->name, name) == 0)
            return types[i];
    die("GSL has no method %s", name);
}

static Runner *create(const Solver *solver, const Case *test) {
    gsl_set_error_handler_off();
    Gsl *self = NEW(Gsl, 1);
    *self = (Gsl){.runner = {prepare, solve, destroy},
                  .test = test,
                  .system = {rhs, jacobian, test->size, self},
                  .start = NEW(double, test->size),
                  .x = NEW(double, test->size)};
    case_start(test, self->start);
    if (solver->algebra == ALGEBRA_DENSE)
        self->layout = layout_create(test, STORE_ROWS);
    self->driver = gsl_odeiv2_driver_alloc_y_new(&self->system, step_type(solver->method), 1, 1, 1);
    return &self->runner;
}

const Package gsl_package = {"GSL", false, create};

/* Two integrators with different steps solve one system between them:
 *
 *     fast:  x' = -50 (x - y) + 48 exp(-t)      slow:  y' = x - 3 y
 *
 * Each reads the other's state from its trailing buffer. They sweep over the interval in turn,
 * until the coupling has converged (waveform relaxation). The solution is x = 2 y = 2 exp(-t). */
#include <math.h>
#include <stdio.h>
#include <tactus/tactus.h>

typedef struct Side {
    tactus_model *model;
    tactus_integrator *integrator;
    const struct Side *other;
} Side;

/* Before its first sweep, the other side stands still at its initial state. */
static tactus_reply read_other(const tactus_context *context, double t, double *value) {
    tactus_integrator *other = ((const Side *)context->data)->other->integrator;
    return tactus_integrator_advance(other, fmin(t, tactus_integrator_time(other)), value, NULL)
               ? TACTUS_STOP
               : TACTUS_CONTINUE;
}

static tactus_reply fast(double t, const double *x, double *f, const tactus_context *context) {
    double y = NAN;
    const tactus_reply reply = read_other(context, t, &y);
    *f = -50 * (*x - y) + 48 * exp(-t);
    return reply;
}

static tactus_reply slow(double t, const double *y, double *f, const tactus_context *context) {
    double x = NAN;
    const tactus_reply reply = read_other(context, t, &x);
    *f = x - 3 * *y;
    return reply;
}

static bool build(Side *side, tactus_function rhs, double initial, int steps, tactus_error *error) {
    const tactus_model_functions functions = {.size = sizeof functions, .rhs = rhs};
    tactus_settings *settings = NULL;
    const bool failed =
        tactus_model_create(&functions, side, 1, &initial, &side->model, error) ||
        tactus_settings_create(NULL, &settings, error) ||
        tactus_settings_set_method(settings, "rk:5dp", error) ||
        tactus_settings_set_fixed_steps(settings, 0, steps, error) ||
        tactus_settings_set(settings, "Interpolation Buffer Type", "Interpolation Buffer", error) ||
        tactus_settings_set_number(settings, "StorageLimit", steps + 1, error) ||
        tactus_settings_set(
            settings, "Interpolation Buffer Settings/Interpolator Selection/Interpolator Type",
            "Hermite Interpolator", error) ||
        tactus_integrator_create(side->model, settings, &side->integrator, error);
    tactus_settings_destroy(settings);
    return !failed;
}

static bool sweep(const Side *side, tactus_error *error) {
    return !tactus_integrator_reset(side->integrator, NULL, NULL, error) &&
           !tactus_integrator_run(side->integrator, error);
}

int main(void) {
    Side sides[2] = {{.other = &sides[1]}, {.other = &sides[0]}};
    tactus_error error;
    bool good = build(&sides[0], fast, 2, 100, &error) && build(&sides[1], slow, 1, 16, &error);
    double y = 0, change = 1;
    for (int round = 1; good && change > 1e-9 && round < 50; round++) {
        good = sweep(&sides[0], &error) && sweep(&sides[1], &error);
        change = fabs(*tactus_integrator_state(sides[1].integrator) - y);
        y = *tactus_integrator_state(sides[1].integrator);
        printf("sweep %2d: y(1) is off by %.1e\n", round, fabs(y - exp(-1)));
    }
    if (!good)
        fprintf(stderr, "%s\n", error.message);
    for (int k = 0; k < 2; k++) {
        tactus_integrator_destroy(sides[k].integrator);
        tactus_model_destroy(sides[k].model);
    }
    return !(good && fabs(y - exp(-1)) < 1e-7);
}

/* Fits the four rates of a predator and prey model to counts of both, by the Levenberg-Marquardt
 * method. Forward sensitivities give the Jacobian of the misfits, and one integrator serves for
 * all the solves. The counts are made from known rates, which the fit has to find again. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/tactus.h>

enum { STATES = 2, RATES = 4, TIMES = 12 };

static const char run_file[] =
    "{\"Model\": {\"Parameters\": {\"a\": 1.5, \"b\": 1, \"c\": 3, \"d\": 1},"
    "             \"States\": {\"prey\": 1, \"predator\": 1},"
    "             \"Equations\": [\"prey' = (a - b*predator)*prey\","
    "                             \"predator' = (d*prey - c)*predator\"]},"
    " \"Integrator Settings\": {\"Final Time\": 3},"
    " \"Output\": {\"Interval\": 0.25},"
    " \"Sensitivity\": {\"Parameters\": [\"a\", \"b\", \"c\", \"d\"]}}";

typedef struct Fit {
    double counts[TIMES + 1][STATES];
    double squares;                  /* |r|^2, for the misfits r */
    double normal[RATES][RATES + 1]; /* J^T J, and J^T r in the last column */
} Fit;

/* A row holds the state, and then its derivative by each rate. */
static tactus_reply add_row(tactus_integrator *integrator, double t, const double *x, void *data) {
    (void)integrator;
    Fit *fit = data;
    for (int i = 0; i < STATES; i++) {
        const double misfit = x[i] - fit->counts[lround(t / 0.25)][i], *by_rate = x + STATES + i;
        fit->squares += misfit * misfit;
        for (int j = 0; j < RATES; j++)
            for (int k = 0; k <= RATES; k++)
                fit->normal[j][k] +=
                    by_rate[j * STATES] * (k < RATES ? by_rate[k * STATES] : misfit);
    }
    return TACTUS_CONTINUE;
}

static tactus_status evaluate(tactus_integrator *integrator, const double *rates, Fit *fit,
                              tactus_error *error) {
    fit->squares = 0;
    memset(fit->normal, 0, sizeof fit->normal);
    const tactus_status status = tactus_integrator_reset(integrator, NULL, rates, error);
    return status ? status : tactus_integrator_run(integrator, error);
}

/* Solves the damped normal equations by Gauss-Jordan elimination, on a copy. */
static void propose(Fit fit, double damping, const double *rates, double *trial) {
    for (int j = 0; j < RATES; j++)
        fit.normal[j][j] *= 1 + damping;
    for (int j = 0; j < RATES; j++)
        for (int i = 0; i < RATES; i++)
            for (int k = RATES; i != j && k >= j; k--)
                fit.normal[i][k] -= fit.normal[i][j] / fit.normal[j][j] * fit.normal[j][k];
    for (int j = 0; j < RATES; j++)
        trial[j] = rates[j] - fit.normal[j][RATES] / fit.normal[j][j];
}

static tactus_status find_rates(tactus_integrator *integrator, double *rates, tactus_error *error) {
    Fit fit;
    const tactus_observer observer = {.size = sizeof observer, .output = add_row};
    tactus_status status = TACTUS_OK;
    for (int k = 0; k <= TIMES && !status; k++)
        status = tactus_integrator_advance(integrator, 0.25 * k, fit.counts[k], error);
    if (status || (status = tactus_integrator_observe(integrator, &observer, &fit, error)) ||
        (status = evaluate(integrator, rates, &fit, error)))
        return status;
    Fit best = fit;
    double damping = 1, trial[RATES];
    for (int round = 0; round < 100 && best.squares > 1e-16; round++) {
        propose(best, damping, rates, trial);
        const bool better = !evaluate(integrator, trial, &fit, NULL) && fit.squares < best.squares;
        damping *= better ? 0.2 : 10;
        if (better) {
            best = fit;
            memcpy(rates, trial, sizeof trial);
        }
    }
    return TACTUS_OK;
}

int main(void) {
    tactus_settings *settings = NULL;
    tactus_model *model = NULL;
    tactus_integrator *integrator = NULL;
    tactus_error error;
    double rates[RATES] = {1, 0.7, 2, 0.6};
    const bool failed = tactus_settings_create(run_file, &settings, &error) ||
                        tactus_settings_set_tolerances(settings, 1e-9, 1e-12, &error) ||
                        tactus_model_load(settings, &model, &error) ||
                        tactus_integrator_create(model, settings, &integrator, &error) ||
                        find_rates(integrator, rates, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    bool recovered = !failed;
    for (int j = 0; j < RATES && !failed; j++) {
        double truth;
        const char *name = tactus_model_parameter(model, j, &truth);
        printf("%s = %.6f (true: %g)\n", name, rates[j], truth);
        recovered &= fabs(rates[j] - truth) < 1e-6;
    }
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    tactus_settings_destroy(settings);
    return recovered ? EXIT_SUCCESS : EXIT_FAILURE;
}

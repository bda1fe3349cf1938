/* A hot spot lights hydrogen and air on a periodic line, and two fronts run out from it:
 *
 *     y_t = D y_xx + f(y)
 *
 * where y holds T and the mass fractions, and f is the reactor of a run file. Strang splitting
 * alternates the two terms; one integrator serves every cell's chemistry in turn.
 *
 *     cc flame.c $(pkg-config --cflags --libs tactus) -o flame && ./flame ignition.json
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <tactus/tactus.h>

enum { CELLS = 48, STEPS = 100 };
static const double length = 4e-3, diffusivity = 3e-4, step = 1e-6; /* m, m^2/s, s */
static const double cold = 600, hot = 1600;                         /* K */

/* Advances the first term. Its state is the cells' states in a row; `data` is their size. */
static tactus_reply diffuse(double t, const double *y, double *out, const tactus_context *context) {
    (void)t;
    const int fields = *(const int *)context->data, size = fields * CELLS;
    const double rate = diffusivity * (CELLS / length) * (CELLS / length);
    for (int k = 0; k < size; k++)
        out[k] = rate * (y[(k + size - fields) % size] - 2 * y[k] + y[(k + fields) % size]);
    return TACTUS_CONTINUE;
}

typedef struct Term {
    tactus_settings *settings;
    tactus_model *model;
    tactus_integrator *integrator;
} Term;

/* Neither term depends on t, so each of their runs can start at 0. */
static bool build(Term *term, const char *method, double duration, tactus_error *error) {
    return !tactus_settings_set_method(term->settings, method, error) &&
           !tactus_settings_set_tolerances(term->settings, 1e-5, 1e-10, error) &&
           !tactus_settings_set_number(term->settings, "Integrator Settings/Final Time", duration,
                                       error) &&
           !tactus_integrator_create(term->model, term->settings, &term->integrator, error);
}

static bool advance(const Term *term, double *y, tactus_error *error) {
    if (tactus_integrator_reset(term->integrator, y, NULL, error) ||
        tactus_integrator_run(term->integrator, error))
        return false;
    memcpy(y, tactus_integrator_state(term->integrator),
           tactus_model_size(term->model) * sizeof *y);
    return true;
}

static void release(const Term *term) {
    tactus_integrator_destroy(term->integrator);
    tactus_model_destroy(term->model);
    tactus_settings_destroy(term->settings);
}

static bool burn(const Term *chemistry, Term *diffusion, int *fields, double *y,
                 tactus_error *error) {
    for (int i = 0; i < CELLS; i++) {
        memcpy(y + i * *fields, tactus_integrator_state(chemistry->integrator),
               *fields * sizeof *y);
        y[i * *fields] = abs(i - CELLS / 2) <= CELLS / 12 ? hot : cold;
    }
    const tactus_model_functions functions = {.size = sizeof functions, .rhs = diffuse};
    bool ok =
        !tactus_settings_create(NULL, &diffusion->settings, error) &&
        !tactus_model_create(&functions, fields, *fields * CELLS, y, &diffusion->model, error) &&
        build(diffusion, "rk:5dp", step / 2, error);
    for (int n = 0; ok && n < STEPS; n++) {
        ok = advance(diffusion, y, error);
        for (int i = 0; ok && i < CELLS; i++)
            ok = advance(chemistry, y + i * *fields, error);
        ok = ok && advance(diffusion, y, error);
    }
    return ok;
}

int main(int argc, char **argv) {
    tactus_error error = {"out of memory"};
    Term chemistry = {0}, diffusion = {0};
    bool ok =
        !tactus_settings_read(argc > 1 ? argv[1] : "ignition.json", &chemistry.settings, &error) &&
        !tactus_model_load(chemistry.settings, &chemistry.model, &error) &&
        build(&chemistry, "bdf", step, &error);
    int fields = ok ? tactus_model_size(chemistry.model) : 1;
    double *y = calloc((size_t)fields * CELLS, sizeof *y);
    ok = ok && y && burn(&chemistry, &diffusion, &fields, y, &error);
    if (ok) {
        puts("x,T");
        for (int i = 0; i < CELLS; i++)
            printf("%g,%.1f\n", i * length / CELLS, y[i * fields]);
    } else {
        fprintf(stderr, "%s\n", error.message);
    }
    free(y);
    release(&diffusion);
    release(&chemistry);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

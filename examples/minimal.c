/* The oscillator x'' = -x on plain arrays.
 *
 *     cc minimal.c $(pkg-config --cflags --libs tactus) -lm
 */
#include <math.h>
#include <stdio.h>
#include <tactus/tactus.h>

static tactus_reply swing(double t, const double *x, double *f, const tactus_context *context) {
    (void)t, (void)context;
    f[0] = x[1];
    f[1] = -x[0];
    return TACTUS_CONTINUE;
}

int main(void) {
    const tactus_model_functions functions = {.size = sizeof functions, .rhs = swing};
    double x[] = {1, 0};
    tactus_model *model = NULL;
    tactus_integrator *integrator = NULL;
    tactus_error error;
    /* Without settings the run goes from 0 to 1, with a method of its own choice. */
    if (tactus_model_create(&functions, NULL, 2, x, &model, &error) ||
        tactus_integrator_create(model, NULL, &integrator, &error) ||
        tactus_integrator_advance(integrator, 1, x, &error))
        fprintf(stderr, "%s\n", error.message);
    printf("x(1) = %.7f, and cos(1) = %.7f\n", x[0], cos(1));
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    return !(fabs(x[0] - cos(1)) < 1e-6);
}

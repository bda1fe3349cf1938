/* A model in C for the command: logistic growth, whose run ends when half the capacity is reached.
 * That is at t = log(capacity / x0 - 1) / rate.
 *
 *     cc -shared -fPIC $(pkg-config --cflags tactus) plugin.c -o logistic.so
 *     tactus run plugin.json --set rate=2
 *
 * where plugin.json is
 *
 *     {"Model": {"Plugin": "logistic.so"}, "Integrator Settings": {"Final Time": 100}}
 */
#include <tactus/plugin.h>

enum { RATE, CAPACITY };

static tactus_reply grow(double t, const double *x, double *f, const tactus_context *context) {
    (void)t;
    *f = context->p[RATE] * *x * (1 - *x / context->p[CAPACITY]);
    return TACTUS_CONTINUE;
}

static tactus_reply half(double t, const double *x, double *value, const tactus_context *context) {
    (void)t;
    *value = *x - context->p[CAPACITY] / 2;
    return TACTUS_CONTINUE;
}

static tactus_status create(tactus_model **model, tactus_error *error) {
    const tactus_model_functions functions = {
        .size = sizeof functions, .rhs = grow, .events = half};
    tactus_status status =
        tactus_model_create(&functions, NULL, 1, (const double[]){1}, model, error);
    if (status == TACTUS_OK)
        status = tactus_model_set_names(*model, (const char *const[]){"population"}, error);
    if (status == TACTUS_OK)
        status = tactus_model_set_parameters(*model, 2, (const char *const[]){"rate", "capacity"},
                                             (const double[]){1, 100}, error);
    if (status == TACTUS_OK)
        status = tactus_model_add_event(*model, "half", TACTUS_RISING, true, error);
    return status;
}

TACTUS_PLUGIN(create);

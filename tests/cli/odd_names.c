/* A plugin whose states have names that the equation language would not allow. */
#include <tactus/plugin.h>

enum { SIZE = 4 };

static tactus_reply rhs(double t, const double *x, double *out, const tactus_context *context) {
    (void)t, (void)context;
    for (int i = 0; i < SIZE; i++)
        out[i] = -x[i];
    return TACTUS_CONTINUE;
}

static tactus_status create(tactus_model **model, tactus_error *error) {
    static const char *const names[SIZE] = {"=1+1", "a,\"b\"", "@x\ny", "-z\xFF"};
    const tactus_model_functions functions = {.size = sizeof functions, .rhs = rhs};
    const tactus_status status =
        tactus_model_create(&functions, NULL, SIZE, (const double[SIZE]){1}, model, error);
    return status == TACTUS_OK ? tactus_model_set_names(*model, names, error) : status;
}

TACTUS_PLUGIN(create);

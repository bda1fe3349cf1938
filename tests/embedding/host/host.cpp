// A host in C++, whose model is a lambda.
#include <cmath>
#include <tactus/extend.h>
#include <tactus/plugin.h>

static tactus_status create(tactus_model **model, tactus_error *error) {
    const double one = 1;
    tactus_model_functions functions = {};
    functions.size = sizeof functions;
    functions.rhs = [](double, const double *x, double *f, const tactus_context *) {
        *f = -*x;
        return TACTUS_CONTINUE;
    };
    return tactus_model_create(&functions, nullptr, 1, &one, model, error);
}

TACTUS_PLUGIN(create);

int main() {
    tactus_model *model = nullptr;
    tactus_integrator *integrator = nullptr;
    double x = 0;
    if (tactus_plugin_entry.create(&model, nullptr) == TACTUS_OK &&
        tactus_integrator_create(model, nullptr, &integrator, nullptr) == TACTUS_OK)
        tactus_integrator_advance(integrator, 1, &x, nullptr);
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    return !(std::fabs(x - std::exp(-1)) < 1e-6);
}

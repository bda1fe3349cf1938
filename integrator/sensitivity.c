#include "integrator/integrator.h"

const char *tactus_integrator_sensitivity_name(const tactus_integrator *self, int index) {
    (void)self, (void)index;
    return NULL;
}
const double *tactus_integrator_sensitivity(const tactus_integrator *self, int index) {
    (void)self, (void)index;
    return NULL;
}
tactus_status tactus_integrator_objective(const tactus_integrator *self, double *value,
                                          double *gradient, tactus_error *error) {
    (void)self, (void)value, (void)gradient;
    return REFUSE(error, "the model has no objective");
}

#include "integrator/sensitivity/sensitivity.h"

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
void sensitivity_declare(Schema *root) {
    (void)root;
}
tactus_status sensitivity_create(tactus_integrator *self, Section root, tactus_error *error) {
    (void)self, (void)root, (void)error;
    return TACTUS_OK;
}
tactus_status sensitivity_complete(tactus_integrator *self, const tactus_settings *s,
                                   tactus_error *error) {
    (void)self, (void)s, (void)error;
    return TACTUS_OK;
}
tactus_status sensitivity_before_restart(tactus_integrator *self, tactus_error *error) {
    (void)self, (void)error;
    return TACTUS_OK;
}
tactus_status sensitivity_after_restart(tactus_integrator *self, tactus_error *error) {
    (void)self, (void)error;
    return TACTUS_OK;
}
tactus_status sensitivity_step(tactus_integrator *self, double from, tactus_error *error) {
    (void)self, (void)from, (void)error;
    return TACTUS_OK;
}
tactus_status sensitivity_finish(tactus_integrator *self, tactus_error *error) {
    (void)self, (void)error;
    return TACTUS_OK;
}
void sensitivity_reset(tactus_integrator *self) {
    (void)self;
}
void sensitivity_archive(tactus_integrator *self, Archive *archive) {
    (void)self, (void)archive;
}

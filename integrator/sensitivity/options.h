/* The list `Sensitivity`. */
#ifndef INTEGRATOR_SENSITIVITY_OPTIONS_H
#define INTEGRATOR_SENSITIVITY_OPTIONS_H

#include "integrator/sensitivity/probe.h"
#include "params/section.h"

typedef enum SensitivityMethod { FORWARD_METHOD, ADJOINT_METHOD } SensitivityMethod;

typedef struct SensitivityOptions {
    const cJSON *names; /* valid while the tree is */
    int method;         /* a SensitivityMethod */
    struct ObjectiveTexts {
        const char *final, *integrand;
    } objective;
    double buffer_size;
    int checkpoints;
} SensitivityOptions;

extern const Part sensitivity_list;

static inline bool model_has_objective(const tactus_model *model) {
    return model->functions.objective_final || model->functions.objective_integrand;
}

/* Refuses what does not fit the model. */
tactus_status sensitivity_options_read(Section list, const tactus_model *model,
                                       SensitivityOptions *options, tactus_error *error);

/* Finds each name among the parameters, or else among the states. The arena owns the results. */
tactus_status sensitivity_options_find(Section list, const cJSON *items, const tactus_model *model,
                                       Arena *arena, Variable **variables, const char ***names,
                                       tactus_error *error);

#endif

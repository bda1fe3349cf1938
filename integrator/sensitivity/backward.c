#include "integrator/sensitivity/backward.h"

#include "integrator/tree.h"

/* A backward step may be this many times as long as the forward steps that it passes. */
#define STEP_RATIO 4

/* Keeps the backward steps from leaping over what the forward run had to resolve. Without error
 * control they are the forward steps. */
typedef struct Mirror {
    IntegrationControl base;
    Trajectory *trajectory;
} Mirror;

static void request_step(IntegrationControl *control, int64_t steps, Request *request) {
    (void)steps;
    Mirror *self = (Mirror *)control;
    const bool controlled = self->trajectory->integrator->system.tolerance.in_play;
    request->size =
        trajectory_step_limit(self->trajectory, request->t, controlled ? STEP_RATIO : 0);
    request->fixed = control->always_fixed;
}

static const IntegrationControlKind mirror_control = {.request = request_step};

static tactus_status reverse_settings(tactus_settings *settings, const tactus_integrator *forward,
                                      tactus_error *error) {
    static const char *const dropped[] = {
        "Model",
        "Output",
        "Sensitivity",
        "Interpolation Buffer Settings",
        INTEGRATOR_SETTINGS,
        STEPPER_SETTINGS "/" CONTROL_SETTINGS "/Error Weight Vector Calculator Selection",
        STEPPER_PATH "Implicit BDF/" CONTROL_SETTINGS "/stopTime",
        CONTROL_PATH "Implicit BDF Stepper Step Control Strategy/stopTime"};
    for (int k = 0; k < COUNT_OF(dropped); k++)
        TRY(tactus_settings_set(settings, dropped[k], NULL, error));
    return tactus_settings_set_number(settings, INTEGRATOR_SETTINGS "/Final Time",
                                      -forward->context.direction * forward->system.span, error);
}

static void destroy_backward(void *integrator) {
    tactus_integrator_destroy(integrator);
}

tactus_status backward_create(Transposed *transposed, const tactus_settings *settings,
                              tactus_integrator **backward, tactus_error *error) {
    tactus_integrator *forward = transposed->trajectory->integrator;
    tactus_settings *reversed;
    TRY(tactus_settings_copy(settings, &reversed, error));
    tactus_status status = reverse_settings(reversed, forward, error);
    if (status == TACTUS_OK)
        status = tactus_integrator_create(&transposed->model, reversed, backward, error);
    tactus_settings_destroy(reversed);
    if (status == TACTUS_BAD_INPUT)
        error_prepend(error, "Sensitivity: the adjoint equations cannot be integrated: ");
    TRY(status);
    Mirror *mirror = NEW(&forward->arena, Mirror);
    if (!arena_adopt(&forward->arena, *backward, destroy_backward) || !mirror)
        return OUT_OF_MEMORY(error);
    *mirror =
        (Mirror){{&mirror_control, forward->context.fixed_steps, {0}}, transposed->trajectory};
    (*backward)->integration_control = &mirror->base;
    return TACTUS_OK;
}

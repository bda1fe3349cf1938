/* A stepper of your own: the implicit two-stage method of order 2 with the diagonal g,
 *
 *     Y = x + g h Y',    x+ = x + (1 - g) h Y' + g h x+',    g = 1 - 1/sqrt(2).
 *
 * It gets Newton's method, step control, dense output, events and checkpoints from the library,
 * and works on ODEs, on DAEs and on any vector. */
#include <math.h>
#include <stdio.h>
#include <tactus/extend.h>

static tactus_reply attempt(const tactus_part *part, const tactus_attempt *step) {
    const double g = 1 - sqrt(0.5);
    tactus_vector *stage = part->vectors[0], *known = part->vectors[1];
    const tactus_vector *const states[] = {step->x, stage, step->result};

    tactus_part_combine(part, stage, step->x, 0, 0, NULL, NULL); /* the first guess */
    tactus_attempt_solve(step, g, g, step->x, stage);

    /* With h Y' = (Y - x) / g */
    tactus_part_combine(part, known, step->x, (1 - g) / g, 2, (const double[]){-1, 1}, states);
    tactus_part_combine(part, step->result, stage, 0, 0, NULL, NULL);
    tactus_attempt_solve(step, 1, g, known, step->result);

    if (step->error) /* the distance from x + h Y', which has order 1 */
        tactus_part_combine(part, step->error, NULL, 1, 3, (const double[]){1 / g - 1, -1 / g, 1},
                            states);
    return TACTUS_CONTINUE;
}

/* A stiff DAE with the solution x = cos t, y = cos^2 t. */
static const char run_file[] =
    "{\"Model\": {\"States\": {\"x\": 1, \"y\": 1},"
    "  \"Equations\": [\"x' = -1000*(y - cos(t)^2) - sin(t)\", \"0 = y - x^2\"]},"
    " \"Stepper Settings\": {\"Stepper Selection\": {\"Stepper Type\": \"My SDIRK\"}}}";

int main(void) {
    const tactus_kind kind = {.size = sizeof kind, .name = "My SDIRK", .vectors = 2};
    const tactus_stepper stepper = {.size = sizeof stepper,
                                    .order = 2,
                                    .error_order = 2,
                                    .implicit = true,
                                    .dae = true,
                                    .attempt = attempt};
    tactus_settings *settings = NULL;
    tactus_model *model = NULL;
    tactus_integrator *integrator = NULL;
    tactus_error error;
    double x[2] = {0};
    if (tactus_settings_create(run_file, &settings, &error) ||
        tactus_settings_add_stepper(settings, &kind, &stepper, &error) ||
        tactus_model_load(settings, &model, &error) ||
        tactus_integrator_create(model, settings, &integrator, &error) ||
        tactus_integrator_advance(integrator, 0.5, x, &error))
        fprintf(stderr, "%s\n", error.message);
    tactus_integrator_destroy(integrator);
    tactus_model_destroy(model);
    tactus_settings_destroy(settings);

    const double off = hypot(x[0] - cos(0.5), x[1] - pow(cos(0.5), 2));
    printf("at t = 0.5 the error is %.1e\n", off);
    return !(off < 1e-6);
}

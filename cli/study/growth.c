/* The model is x' = z x for the real and imaginary parts of x, with those of z as parameters. */
#include "cli/study/growth.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "cli/report.h"

/* A run ends early, well inside the range of doubles, once it has grown or shrunk by this. */
static const double far = 1e120;

static tactus_reply rhs(double t, const double *x, double *out, const tactus_context *context) {
    (void)t;
    out[0] = context->p[0] * x[0] - context->p[1] * x[1];
    out[1] = context->p[1] * x[0] + context->p[0] * x[1];
    return TACTUS_CONTINUE;
}

static tactus_reply jacobian(double t, const double *x, double *out,
                             const tactus_context *context) {
    (void)x;
    rhs(t, (const double[]){1, 0}, out, context);
    return rhs(t, (const double[]){0, 1}, out + 2, context);
}

static tactus_status make_model(tactus_model **model, tactus_error *error) {
    const tactus_model_functions functions = {
        .size = sizeof functions, .rhs = rhs, .rhs_jacobian = jacobian};
    TRY(tactus_model_create(&functions, NULL, 2, (const double[]){1, 0}, model, error));
    TRY(tactus_model_set_parameters(*model, 2, (const char *[]){"re", "im"},
                                    (const double[]){-1, 0}, error));
    return tactus_model_set_flags(
        *model, TACTUS_AUTONOMOUS | TACTUS_LINEAR | TACTUS_CONSTANT_JACOBIAN, error);
}

/* Keeps the method of a run file, and drops what belongs to its problem. */
static tactus_status make_settings(Job *job, const Options *options, tactus_error *error) {
    static const char *const dropped[] = {"Model", "Output", "Sensitivity", "Solver Settings",
                                          "Integrator Settings"};
    TRY(job_read(job, options->file, error));
    for (int i = 0; i < COUNT(dropped); i++)
        tactus_settings_set(job->settings, dropped[i], NULL, NULL); /* it may be absent */
    TRY(tactus_settings_set_number(job->settings, "Integrator Settings/Final Time", MANY_STEPS,
                                   error));
    const Options edits = {.method = options->method, .rtol = NAN, .atol = NAN, .dt = 1};
    TRY(job_edit(job->settings, &edits, error));
    /* Its own control picks the order by the error; this one takes the highest. */
    if (options->method && strcasecmp(options->method, "bdf") == 0)
        TRY(tactus_settings_set(job->settings, "Step Control Strategy Type",
                                "Multistep Step Control Strategy", error));
    return job_assign(job->settings, options->assignments, error);
}

static tactus_reply on_step(tactus_integrator *integrator, const tactus_step *step, void *data) {
    (void)integrator;
    Probe *probe = data;
    if (step->order > probe->order)
        probe->order = step->order;
    return TACTUS_CONTINUE;
}

/* A method outside the catalogue is run for many steps, which suits any kind. */
static tactus_status look_up(Probe *probe, tactus_error *error) {
    probe->multistep = true;
    for (int i = 0; i < tactus_method_count(); i++) {
        tactus_method method = {.size = sizeof method};
        TRY(tactus_method_describe(i, &method, error));
        if (strcmp(method.name, probe->method) == 0) {
            probe->multistep = method.multistep;
            break;
        }
    }
    return TACTUS_OK;
}

tactus_status probe_build(Probe *probe, const Options *options, tactus_error *error) {
    Job *job = &probe->job;
    if (!options->method && !options->file)
        return REFUSE(error, "'stability' needs --method M, or a run file that selects one");
    TRY(make_settings(job, options, error));
    TRY(make_model(&job->model, error));
    TRY(tactus_integrator_create(job->model, job->settings, &job->integrator, error));
    if (tactus_integrator_method(job->integrator, 1, NULL) ||
        (options->method && strcasecmp(options->method, "auto") == 0))
        return REFUSE(error, "auto switches between methods, so it has no one stability region; "
                             "name a method, as in --method radau");
    probe->method = tactus_integrator_method(job->integrator, 0, NULL);
    TRY(look_up(probe, error));
    const tactus_observer observer = {.size = sizeof observer, .accepted_step = on_step};
    TRY(tactus_integrator_observe(job->integrator, &observer, probe, error));
    TRY(tactus_integrator_reset(job->integrator, NULL, (const double[]){-1e-3, 0}, error));
    return tactus_integrator_step(job->integrator, error);
}

/* |x| after one more step. */
static double step_once(Probe *probe) {
    tactus_integrator *integrator = probe->job.integrator;
    const double before = tactus_integrator_time(integrator);
    if (tactus_integrator_step(integrator, &probe->failure) != TACTUS_OK ||
        fabs(tactus_integrator_time(integrator) - before - 1) > 1e-9)
        return INFINITY;
    const double *x = tactus_integrator_state(integrator);
    const double size = hypot(x[0], x[1]);
    return isnan(size) ? INFINITY : size;
}

static double largest(const double *sizes, int end, int count) {
    double result = 0;
    for (int i = end - count; i < end; i++)
        result = fmax(result, sizes[i]);
    return result;
}

double probe_growth(Probe *probe, double complex z, int steps) {
    tactus_integrator *integrator = probe->job.integrator;
    if (tactus_integrator_reset(integrator, NULL, (const double[]){creal(z), cimag(z)}, NULL))
        return INFINITY;
    if (!probe->multistep)
        return step_once(probe);
    double sizes[MANY_STEPS];
    int count = 0;
    do
        sizes[count++] = step_once(probe);
    while (count < steps && sizes[count - 1] < far && sizes[count - 1] > 1 / far);
    if (count < 2)
        return sizes[0];
    /* Roots of equal size beat against each other, so two windows are compared by their peaks. */
    const int window = 1 + count / 8, gap = count / 2;
    return pow(largest(sizes, count, window) / largest(sizes, count - gap, window), 1.0 / gap);
}

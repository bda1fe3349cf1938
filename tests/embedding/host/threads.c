/* Every method, in several threads at once, on one model and one tree. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <tactus/tactus.h>

enum { THREADS = 4 };

/* x = exp(-t), which the event halves at t = 1/2. */
static const char run_file[] =
    "{\"Model\": {\"Parameters\": {\"k\": 1}, \"States\": {\"x\": 1}, \"Equations\": [\"x' = "
    "-k*x\"],"
    " \"Events\": {\"half\": {\"Zero Of\": \"t - 0.5\", \"Assign\": {\"x\": \"x/2\"}}}}}";

typedef struct Worker {
    pthread_t thread;
    int first, solved;
    const tactus_settings *settings;
    const tactus_model *model;
} Worker;

static bool solve(const tactus_model *model, const tactus_settings *settings, tactus_error *error) {
    tactus_integrator *integrator;
    double x = 0;
    if (tactus_integrator_create(model, settings, &integrator, error) == TACTUS_OK &&
        tactus_integrator_advance(integrator, 1, &x, error) == TACTUS_OK)
        snprintf(error->message, sizeof error->message, "x(1) is %g", x);
    tactus_integrator_destroy(integrator);
    return fabs(x - exp(-1) / 2) < 0.01;
}

static bool solve_by(const Worker *worker, const tactus_method *method, tactus_error *error) {
    tactus_settings *own = NULL;
    const bool good = !tactus_settings_copy(worker->settings, &own, error) &&
                      !tactus_settings_set_method(own, method->name, error) &&
                      !tactus_settings_set_fixed_steps(own, 0, 20, error) &&
                      solve(worker->model, own, error);
    tactus_settings_destroy(own);
    return good;
}

/* Two threads take each method, so that any state that it shares shows as a race. */
static void *work(void *argument) {
    Worker *worker = argument;
    tactus_error error = {""};
    tactus_method method = {.size = sizeof method};
    tactus_model *own = NULL;
    bool good =
        !tactus_model_load(worker->settings, &own, &error) && solve(own, worker->settings, &error);
    tactus_model_destroy(own);
    for (int index = worker->first; good && index < tactus_method_count(); index += THREADS / 2) {
        good = !tactus_method_describe(index, &method, &error) &&
               (strcmp(method.name, "pseudo") == 0 || solve_by(worker, &method, &error));
        worker->solved += good;
    }
    if (!good)
        fprintf(stderr, "%s: %s\n", method.name, error.message);
    return NULL;
}

int main(void) {
    tactus_settings *settings;
    tactus_model *model;
    if (tactus_settings_create(run_file, &settings, NULL) ||
        tactus_model_load(settings, &model, NULL))
        return 1;
    Worker workers[THREADS];
    int started = 0, solved = 0;
    for (; started < THREADS; started++) {
        workers[started] = (Worker){.first = started / 2, .settings = settings, .model = model};
        if (pthread_create(&workers[started].thread, NULL, work, &workers[started]) != 0)
            break;
    }
    for (int k = 0; k < started; k++)
        solved += pthread_join(workers[k].thread, NULL) == 0 ? workers[k].solved : 0;
    tactus_model_destroy(model);
    tactus_settings_destroy(settings);
    printf("%d runs in %d threads\n", solved, started);
    return solved != 2 * tactus_method_count();
}

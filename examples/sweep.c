/* A sweep over the rate k of x' = -k (x - cos t) - sin t, from gentle to stiff, on threads. They
 * share the model. Each has an integrator, which it resets for each k without allocating.
 *
 *     cc sweep.c $(pkg-config --cflags --libs tactus) -lm -pthread
 */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <tactus/tactus.h>

enum { THREADS = 4, RATES = 200 };

typedef struct Worker {
    pthread_t thread;
    int first;
    const tactus_model *model;
    double *results;
} Worker;

static double rate(int index) {
    return pow(10, 6.0 * index / RATES - 1);
}

static tactus_reply relax(double t, const double *x, double *f, const tactus_context *context) {
    *f = -context->p[0] * (*x - cos(t)) - sin(t);
    return TACTUS_CONTINUE;
}

static void *work(void *argument) {
    const Worker *worker = argument;
    tactus_integrator *integrator;
    tactus_error error;
    bool failed = tactus_integrator_create(worker->model, NULL, &integrator, &error);
    for (int index = worker->first; index < RATES && !failed; index += THREADS)
        failed = tactus_integrator_reset(integrator, NULL, (const double[]){rate(index)}, &error) ||
                 tactus_integrator_advance(integrator, 1, &worker->results[index], &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    tactus_integrator_destroy(integrator);
    return NULL;
}

int main(void) {
    const tactus_model_functions functions = {.size = sizeof functions, .rhs = relax};
    tactus_model *model;
    tactus_error error;
    if (tactus_model_create(&functions, NULL, 1, (const double[]){2}, &model, &error) ||
        tactus_model_set_parameters(model, 1, (const char *const[]){"k"}, (const double[]){1},
                                    &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    double results[RATES] = {0}, worst = 0;
    Worker workers[THREADS];
    int started = 0;
    for (; started < THREADS; started++) {
        workers[started] = (Worker){.first = started, .model = model, .results = results};
        if (pthread_create(&workers[started].thread, NULL, work, &workers[started]) != 0)
            break;
    }
    while (started > 0)
        pthread_join(workers[--started].thread, NULL);
    tactus_model_destroy(model);

    for (int index = 0; index < RATES; index++)
        worst = fmax(worst, fabs(results[index] - cos(1) - exp(-rate(index))));
    printf("over %d rates the largest error is %.1e\n", RATES, worst);
    return !(worst < 1e-5);
}

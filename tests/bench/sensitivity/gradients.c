/* The time to an error in sensitivities and gradients, beside CVODES and IDAS; and what a gradient
 * costs against the plain solve. Arguments are the names of the problems to run. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/bench/common.h"
#include "tests/bench/sensitivity/study.h"
#include "tests/bench/sweep.h"

enum { ROUNDS = 7, MOST_FORWARD_PARAMETERS = 10, OWN_VARIANTS = 2 };

static const double targets[] = {1e-4, 1e-7};

static const Variant variants[] = {{"auto", tactus_create, false, false},
                                   {"bdf", tactus_create, true, false},
                                   {"CVODES Adams", cvodes_create, false, false},
                                   {"CVODES Adams*", cvodes_create, false, true},
                                   {"CVODES BDF", cvodes_create, true, false},
                                   {"CVODES BDF*", cvodes_create, true, true},
                                   {"IDAS", idas_create, true, false},
                                   {"IDAS*", idas_create, true, true}};
enum { VARIANTS = COUNT(variants) };

static bool suits(const Variant *variant, const Study *study) {
    if (variant->create == tactus_create)
        return study->stiff || !variant->stiff;
    return variant->create == idas_create
               ? study->constrained
               : !study->constrained && (variant->stiff || !study->stiff);
}

/* Gives another runner's results in units of the largest that is expected. */
typedef struct Scaled {
    Runner runner, *inner;
    int count;
    double unit, *values;
} Scaled;

static void prepare_scaled(Runner *runner, Accuracy accuracy) {
    Runner *inner = ((Scaled *)runner)->inner;
    inner->prepare(inner, accuracy);
}

static const double *solve_scaled(Runner *runner) {
    Scaled *self = (Scaled *)runner;
    const double *result = self->inner->solve(self->inner);
    for (int k = 0; result && k < self->count; k++)
        self->values[k] = result[k] / self->unit;
    return result ? self->values : NULL;
}

/* From the last peer that suits, at a tight tolerance. Returns the unit. */
static double find_reference(const Study *study, Task task, int count, double *reference) {
    const Variant *variant = &variants[VARIANTS - 1];
    while (!suits(variant, study))
        variant--;
    Runner *runner = variant->create(variant, study, task);
    const double *result = NULL;
    for (int digits = 12; !result && digits >= 10; digits--) {
        const double rtol = pow(10, -digits);
        runner->prepare(runner, (Accuracy){.rtol = rtol, .atol = rtol * study->atol_factor});
        result = runner_attempt(runner, 5).result;
    }
    if (!result)
        die("%s: %s fails to give a reference", study->name, variant->name);
    double unit = 0;
    for (int k = 0; k < count; k++)
        unit = fmax(unit, fabs(result[k]));
    for (int k = 0; k < count; k++)
        reference[k] = result[k] / unit;
    runner->destroy(runner);
    return unit;
}

static double seconds_to(const Sweep *sweep, double target) {
    const int point = sweep_best(sweep, target);
    return point == NO_POINT ? INFINITY : sweep->points[point].seconds;
}

/* The plain solve is timed at the tolerance at which `auto` meets the target. */
static void print_row(const Study *study, Task task, Sweep *sweeps, Runner *plain, double target) {
    const int point = sweep_best(&sweeps[0], target);
    const double rtol = sweep_rtol(point);
    double plain_seconds = INFINITY;
    plain->prepare(plain, (Accuracy){.rtol = rtol, .atol = rtol * study->atol_factor});
    for (int round = 0; round < ROUNDS; round++) {
        for (int k = 0; k < VARIANTS; k++)
            if (sweep_best(&sweeps[k], target) != NO_POINT)
                sweep_retime(&sweeps[k], sweep_best(&sweeps[k], target));
        plain_seconds = fmin(plain_seconds, runner_time(plain, CLOCK_THREAD_CPUTIME_ID));
    }
    int best = OWN_VARIANTS;
    for (int k = OWN_VARIANTS; k < VARIANTS; k++)
        best = seconds_to(&sweeps[k], target) < seconds_to(&sweeps[best], target) ? k : best;
    const double own = seconds_to(&sweeps[0], target), peer = seconds_to(&sweeps[best], target);
    printf("%-15s %-8s %6.0e %10.1f ", study->name, task == FORWARD ? "forward" : "adjoint", target,
           1e6 * own);
    if (study->stiff)
        printf("%10.1f", 1e6 * seconds_to(&sweeps[1], target));
    printf("%*.1f  %-14s %9.2f %11.1f\n", study->stiff ? 11 : 21, 1e6 * peer, variants[best].name,
           peer / own, own / plain_seconds);
    fflush(stdout);
}

static void compare(const Study *study, Task task) {
    const int count = study->count * (task == FORWARD ? study->size : 1);
    double *reference = NEW(double, 2 * count);
    const double unit = find_reference(study, task, count, reference);
    const Problem problem = {
        .atol_factor = study->atol_factor, .reference = reference, .count = count};
    Scaled runners[VARIANTS];
    Sweep *sweeps = NEW(Sweep, VARIANTS);
    for (int k = 0; k < VARIANTS; k++) {
        if (!suits(&variants[k], study))
            continue;
        runners[k] = (Scaled){{prepare_scaled, solve_scaled, NULL},
                              variants[k].create(&variants[k], study, task),
                              count,
                              unit,
                              reference + count};
        sweeps[k] = (Sweep){.problem = &problem, .runner = &runners[k].runner};
        for (int target = 0; target < COUNT(targets); target++)
            sweep_search(&sweeps[k], targets[target], 2);
    }
    Runner *plain = tactus_create(&variants[0], study, PLAIN);
    for (int target = 0; target < COUNT(targets); target++)
        print_row(study, task, sweeps, plain, targets[target]);
    plain->destroy(plain);
    for (int k = 0; k < VARIANTS; k++)
        if (sweeps[k].runner)
            runners[k].inner->destroy(runners[k].inner);
    free(sweeps);
    free(reference);
}

int main(int argc, char **argv) {
    if (!SUNDIALS_OPTIMISED)
        puts("This SUNDIALS may be unoptimised; see --sundials. Claim no speed-up against it.");
    puts("Times in microseconds; * is the staggered corrector, or polynomial interpolation.");
    printf("%-15s %-8s %6s %10s %10s %10s  %-14s %9s %11s\n", "problem", "method", "error", "auto",
           "bdf", "best peer", "", "peer/auto", "auto/plain");
    for (const Study *study = studies; study < studies + study_count; study++) {
        bool wanted = argc == 1;
        for (int k = 1; k < argc; k++)
            wanted |= strcmp(argv[k], study->name) == 0;
        if (wanted && study->count <= MOST_FORWARD_PARAMETERS)
            compare(study, FORWARD);
        if (wanted)
            compare(study, ADJOINT);
    }
    return EXIT_SUCCESS;
}

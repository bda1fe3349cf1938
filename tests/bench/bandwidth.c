/* 100 classical Runge-Kutta steps on a million unknowns, where memory sets the pace. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "tests/bench/common.h"
#include "tests/bench/solver.h"

enum { STEPS = 100, ROUNDS = 5 };

static const Solver solvers[] = {
    {.name = "rk:4", .package = &tactus_package, .method = "rk:4"},
#if HAVE_PETSC
    {.name = "rk 4", .package = &petsc_package, .method = "-ts_type rk -ts_rk_type 4"},
#endif
};

static double peak_resident_bytes(void) {
    struct rusage usage;
    MUST(getrusage(RUSAGE_SELF, &usage));
    return 1024 * (double)usage.ru_maxrss;
}

/* Sets a solver up, and sees that it gets the right answer. */
static Runner *start(const Solver *solver) {
    Runner *runner = solver->package->create(solver, &advection_case);
    runner->prepare(runner, (Accuracy){.steps = STEPS});
    const double *x = runner->solve(runner);
    if (!x || problem_error(case_problem(&advection_case), x) > 1e-12)
        die("%s does not solve %s", solver->package->name, advection_case.name);
    return runner;
}

int main(void) {
    Runner *runners[COUNT(solvers)];
    double seconds[COUNT(solvers)], vectors = 0;
    const double bytes_before = peak_resident_bytes();
    for (int i = 0; i < COUNT(solvers); i++) {
        runners[i] = start(&solvers[i]);
        seconds[i] = INFINITY;
        if (i == 0)
            vectors = (peak_resident_bytes() - bytes_before) / sizeof(double) / advection_case.size;
    }
    for (int round = 0; round < ROUNDS; round++)
        for (int i = 0; i < COUNT(solvers); i++)
            seconds[i] = fmin(seconds[i], runner_time(runners[i], CLOCK_THREAD_CPUTIME_ID));

    printf("%d steps on %s. Tactus, with its model, raised the peak of resident memory by %.1f "
           "state vectors.\n\n",
           STEPS, advection_case.name, vectors);
    puts("| solver      | seconds | relative |\n|-------------|--------:|---------:|");
    for (int i = 0; i < COUNT(solvers); i++) {
        printf("| %-6s %-4s | %7.3f | %8.2f |\n", solvers[i].package->name, solvers[i].name,
               seconds[i], seconds[i] / seconds[0]);
        runners[i]->destroy(runners[i]);
    }
    return EXIT_SUCCESS;
}

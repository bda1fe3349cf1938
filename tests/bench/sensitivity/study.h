/* Problems M x' = f(x, p) that are differentiated by all their parameters, and their solvers. The
 * forward method gives dx/dp at the end; the adjoint gives the gradient of the integral of |x|^2.
 */
#ifndef TESTS_BENCH_SENSITIVITY_STUDY_H
#define TESTS_BENCH_SENSITIVITY_STUDY_H

#include <stdio.h>

#include "tests/bench/case.h"
#include "tests/bench/runner.h"

typedef struct Study {
    const char *name;
    int size, count; /* of states and of parameters */
    bool stiff, tridiagonal;
    bool constrained; /* the last equation is a linear constraint, free of the parameters */
    double final_time, atol_factor;
    void (*start)(double *x, double *p);
    void (*rhs)(const double *restrict x, const double *restrict p, double *restrict f);
    /* These list df/dx and df/dp, and return the end of the list. */
    Entry *(*jacobian)(const double *restrict x, const double *restrict p, Entry *restrict out);
    Entry *(*by_parameters)(const double *restrict x, const double *restrict p,
                            Entry *restrict out);
    /* Writes f_i for Tactus, in the names x0, x1, ... and p0, p1, ... */
    void (*print)(FILE *file, int i);
} Study;

enum { MAX_ENTRIES = 4096 };

extern const Study studies[];
extern const int study_count;

typedef enum Task { PLAIN, FORWARD, ADJOINT } Task;

typedef struct Variant {
    const char *name;
    Runner *(*create)(const struct Variant *variant, const Study *study, Task task);
    bool stiff;
    bool alternative; /* forward: a staggered corrector; adjoint: polynomial interpolation */
} Variant;

/* Each solve returns p_j dx_i/dp_j, a parameter at a time, or p_j times the gradient. */
Runner *cvodes_create(const Variant *variant, const Study *study, Task task);
Runner *idas_create(const Variant *variant, const Study *study, Task task);
/* The variant's name is the method. */
Runner *tactus_create(const Variant *variant, const Study *study, Task task);

#endif

/* The problems as the peers get them: M x' = f(t, x) from t = 0, in C. Tactus reads the same
 * problems from their run files, and one reference judges both. */
#ifndef TESTS_BENCH_CASE_H
#define TESTS_BENCH_CASE_H

#include <stdbool.h>

#include "tests/support/problems.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* A term of a matrix. Terms at one place add up. */
typedef struct Entry {
    int row, column;
    double value;
} Entry;

/* A Jacobian has at most this many terms for each state. */
enum { ENTRIES_PER_STATE = 16 };

typedef struct Case {
    const char *name;
    const Problem *problem; /* NULL: the standard problem of this name */
    int size;
    bool slow; /* its runs take long, and a quick benchmark leaves it out */
    double final_time;
    const double *start;           /* the initial state, or else */
    void (*fill_start)(double *x); /* the function that writes it */

    /* False where f is not defined. */
    bool (*rhs)(double t, const double *restrict x, double *restrict f);
    /* Lists df/dx, always at the same places, and returns the end of the list. NULL if the problem
     * is not stiff. */
    Entry *(*jacobian)(double t, const double *x, Entry *out);
    /* Optional: df/dt (NULL for an autonomous ODE, or any DAE), and the product (df/dx) v. */
    void (*time_derivative)(double t, const double *x, double *out);
    void (*jacobian_times)(const double *x, const double *restrict v, double *restrict out);

    /* Of a DAE only. */
    const double *start_derivative;
    const Entry *mass;
    int mass_count;
    int multiplier_count; /* so many states, the last ones, have index 2 */
} Case;

/* Problems that are summed up together. */
typedef struct Group {
    const char *name;
    const Case *cases;
    int count;
} Group;

extern const Group stiff_group, nonstiff_group, large_group, unseen_stiff_group,
    unseen_nonstiff_group;
extern const Case advection_case;

/* The members of a Problem of our own, whose run file lies beside its C. */
#define OWN_PROBLEM(text, values)                                                                  \
    .name = (text), .run_file = "tests/bench/problems/" text ".json", .reference = (values),       \
    .count = COUNT(values)

/* Appends `count` terms to a list, and returns its new end. */
Entry *entries_append(Entry *out, const Entry *entries, int count);

const Problem *case_problem(const Case *test);
void case_start(const Case *test, double *x);
/* The consistent x' that goes with the initial state x. */
void case_start_derivative(const Case *test, const double *x, double *xdot);

/* For the peers that cannot choose their own first step. */
static inline double case_first_step(const Case *test) {
    return (test->jacobian ? 1e-4 : 1e-2) * (test->final_time < 1 ? test->final_time : 1);
}

/* r = M x' - f; false where f is not defined. */
static inline bool case_residual(const Case *test, double t, const double *x,
                                 const double *restrict xdot, double *restrict r) {
    if (!test->rhs(t, x, r))
        return false;
    if (!test->mass) {
        for (int i = 0; i < test->size; i++)
            r[i] = xdot[i] - r[i];
        return true;
    }
    for (int i = 0; i < test->size; i++)
        r[i] = -r[i];
    for (const Entry *m = test->mass; m < test->mass + test->mass_count; m++)
        r[m->row] += m->value * xdot[m->column];
    return true;
}

/* Compares each analytic derivative with central differences, and dies if one is wrong. */
void case_verify(const Case *test);

#endif

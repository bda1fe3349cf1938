#include "tests/bench/case.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/bench/common.h"

Entry *entries_append(Entry *out, const Entry *entries, int count) {
    memcpy(out, entries, count * sizeof *out);
    return out + count;
}

const Problem *case_problem(const Case *test) {
    return test->problem ? test->problem : problem_named(test->name);
}

void case_start(const Case *test, double *x) {
    if (test->start)
        memcpy(x, test->start, test->size * sizeof *x);
    else
        test->fill_start(x);
}

void case_start_derivative(const Case *test, const double *x, double *xdot) {
    if (test->mass)
        memcpy(xdot, test->start_derivative, test->size * sizeof *xdot);
    else
        test->rhs(0, x, xdot);
}

/* The point at which derivatives are verified, and room for that. */
typedef struct Probe {
    const Case *test;
    double t, *x;
    double *noise; /* of each component of f, from rounding */
    double *direction, *claimed, *shifted, *ahead, *behind;
} Probe;

/* `claimed` must be the change of f along (dt, direction). */
static void compare(const Probe *probe, double dt, const char *what) {
    const Case *test = probe->test;
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int i = 0; i < test->size; i++)
            probe->shifted[i] = probe->x[i] + sign * probe->direction[i];
        test->rhs(probe->t + sign * dt, probe->shifted, sign > 0 ? probe->ahead : probe->behind);
    }
    for (int i = 0; i < test->size; i++) {
        const double change = (probe->ahead[i] - probe->behind[i]) / 2;
        if (!(fabs(change - probe->claimed[i]) <= 1e-5 * fabs(change) + probe->noise[i]))
            die("%s: row %d of %s gives a change of %g, differences give %g", test->name, i, what,
                probe->claimed[i], change);
    }
}

static void verify_column(const Probe *probe, const Entry *entries, const Entry *end, int column) {
    const Case *test = probe->test;
    memset(probe->direction, 0, test->size * sizeof(double));
    memset(probe->claimed, 0, test->size * sizeof(double));
    probe->direction[column] = 1e-6 * probe->x[column];
    for (const Entry *entry = entries; entry < end; entry++)
        probe->claimed[entry->row] += entry->value * probe->direction[entry->column];
    compare(probe, 0, "the Jacobian");
    if (test->jacobian_times) {
        test->jacobian_times(probe->x, probe->direction, probe->claimed);
        compare(probe, 0, "the Jacobian's product");
    }
}

static void verify_time_derivative(const Probe *probe) {
    const Case *test = probe->test;
    const double dt = 1e-7 * test->final_time;
    memset(probe->direction, 0, test->size * sizeof(double));
    memset(probe->claimed, 0, test->size * sizeof(double));
    if (test->time_derivative)
        test->time_derivative(probe->t, probe->x, probe->claimed);
    for (int i = 0; i < test->size; i++)
        probe->claimed[i] *= dt;
    compare(probe, dt, "df/dt");
}

void case_verify(const Case *test) {
    if (!test->jacobian)
        return;
    const Problem *problem = case_problem(test);
    const int n = test->size;
    double *room = NEW(double, 7 * n);
    const Probe probe = {test,         0.37 * test->final_time,
                         room,         room + n,
                         room + 2 * n, room + 3 * n,
                         room + 4 * n, room + 5 * n,
                         room + 6 * n};
    /* Near the final state, where it is known, the states have their natural sizes. */
    case_start(test, probe.x);
    for (int i = 0; i < n; i++)
        probe.x[i] = (problem->states ? probe.x[i] : problem->reference[i]) +
                     1e-3 * problem->atol_factor * (2 + sin(i));

    Entry *entries = NEW(Entry, ENTRIES_PER_STATE * n);
    const Entry *end = test->jacobian(probe.t, probe.x, entries);
    test->rhs(probe.t, probe.x, probe.noise);
    for (int i = 0; i < n; i++)
        probe.noise[i] = 1e-14 * fabs(probe.noise[i]);
    for (const Entry *entry = entries; entry < end; entry++)
        probe.noise[entry->row] += 1e-14 * fabs(entry->value * probe.x[entry->column]);

    for (int column = 0; column < n; column += 1 + 2 * (n / 500))
        verify_column(&probe, entries, end, column);
    if (!test->mass)
        verify_time_derivative(&probe);
    free(entries);
    free(room);
}

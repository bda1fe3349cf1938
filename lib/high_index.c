#include "lib/high_index.h"

#include <float.h>
#include <math.h>

static const char *state_name(const System *system, int state, char *spare) {
    return tactus_model_state_name(system->model, state, spare);
}

/* A rate above all of the model's own: the largest ratio of J to M within a row. */
static double fastest_rate(const Linearization *linearization, Vector *mass_sizes,
                           Vector *jacobian_sizes) {
    const Matrix *const matrices[] = {&linearization->mass, &linearization->jacobian};
    Vector *const sizes[] = {mass_sizes, jacobian_sizes};
    for (int m = 0; m < 2; m++) {
        vector_fill(&linearization->system->space, sizes[m], 0);
        for (int k = 0; k < matrix_entries(matrices[m]); k++)
            sizes[m]->data[matrices[m]->rows[k]] += fabs(matrices[m]->values[k]);
    }
    double rate = 1 / linearization->system->span;
    for (int i = 0; i < linearization->mass.size; i++)
        if (mass_sizes->data[i] > 0)
            rate = fmax(rate, jacobian_sizes->data[i] / mass_sizes->data[i]);
    return rate;
}

static bool respond(LinearSolver *solver, double shift, Vector *response) {
    Space *space = &solver->linearization->system->space;
    if (!linear_solver_factor(solver, shift, 0))
        return false;
    for (int i = 0; i < space->size; i++)
        response->data[i] = 1 + fmod(0.618 * i, 1);
    linear_solver_solve(solver, response);
    return vector_is_finite(space, response);
}

/* For a large shift s, the response (s M - J)^-1 r of a state of index k grows as s^(k - 1). */
tactus_status consistency_find_index(Consistency *self, double t, const Vector *x, Vector *xdot,
                                     tactus_error *error) {
    System *system = self->system;
    LinearSolver *solver = newton_solver(self->newton);
    Vector *low = self->work[0], *high = self->work[1];
    linearization_update(solver->linearization, t, x, xdot);
    const double shift = 1e3 * fastest_rate(solver->linearization, low, high), stride = 100;
    if (!respond(solver, shift, low) || !respond(solver, stride * shift, high))
        return FAIL(error, TACTUS_FAILED,
                    "the equations are singular at t = %s: they do not determine every state; look "
                    "for an equation that repeats others, or a state that none fixes",
                    NUMBER(t));
    const double largest = vector_max_norm(&system->space, high);
    system->index = 1;
    for (int i = 0; i < system->space.size; i++) {
        const bool algebraic =
            self->constraints->null_space.algebraic[i % system_block_size(system)];
        const double growth = fabs(high->data[i]) > 1e-10 * largest
                                  ? log(fabs(high->data[i] / low->data[i])) / log(stride)
                                  : 0;
        if (algebraic && growth > 1.5)
            return FAIL(error, TACTUS_FAILED,
                        "at t = %s the state '%s' has a DAE index of 3 or more; differentiate its "
                        "constraint until the index is 2 (for radau) or 1",
                        NUMBER(t), state_name(system, i, (char[TACTUS_NAME_SIZE]){0}));
        if (growth > 0.5 && (algebraic || fabs(high->data[i]) > 1e-3 * largest)) {
            system->index = 2;
            self->index_two[system->tolerance.index_two_count++] = i;
        }
    }
    return TACTUS_OK;
}

/* Leaves the second and the third step's results in work[1] and work[2]. */
static bool take_steps(Consistency *self, double t, double h, Vector *x) {
    newton_restart(self->newton);
    self->system->tolerance.index_two_factor = fabs(h) / self->system->span;
    for (int k = 0; k < 3; k++) {
        Vector *from = k == 0 ? x : self->work[k - 1];
        vector_copy(&self->system->space, self->work[k], from);
        if (!newton_solve(self->newton, t + (k + 1) * h, from, 1 / h, self->work[k]))
            return false;
    }
    return true;
}

/* With index 2 the differential states have to meet a constraint of their own. */
static tactus_status check_differential_states(Consistency *self, double t, Vector *given,
                                               Vector *found, tactus_error *error) {
    System *system = self->system;
    Vector *change = self->work[0];
    vector_add(&system->space, change, found, -1, given);
    system_drop_algebraic(system, change);
    for (int i = 0; i < system->space.size; i++)
        if (fabs(change->data[i]) * system->tolerance.weights->data[i] > 100 &&
            fabs(change->data[i]) > 1e-9 * fabs(given->data[i]))
            return FAIL(error, TACTUS_FAILED,
                        "at t = %s the states do not meet the constraints of this index-2 DAE: "
                        "'%s' is %s, and the nearest consistent value is %s",
                        NUMBER(t), state_name(system, i, (char[TACTUS_NAME_SIZE]){0}),
                        NUMBER(given->data[i]), NUMBER(given->data[i] + change->data[i]));
    return TACTUS_OK;
}

/* The relative change in the last step, but for the states of index 2. */
static double relative_change(Consistency *self, Vector *change) {
    Space *space = &self->system->space;
    vector_add(space, change, self->work[2], -1, self->work[1]);
    return vector_norm(space, change,
                       convergence_weights(self->system, self->work[1], self->work[0]));
}

/* The first step lands on the constraints, the second gives the states of index 2, and the third
 * the slope, along which the result is taken back to t. */
tactus_status consistency_by_small_steps(Consistency *self, double t, int direction, Vector *x,
                                         Vector *xdot, tactus_error *error) {
    System *system = self->system;
    Space *space = &system->space;
    const bool in_play = system->tolerance.in_play;
    system->tolerance.in_play = false;
    tolerance_weigh(&system->tolerance, system->tolerance.weights, x, x);
    double h = 1e-8 * direction * system->span, change = INFINITY;
    for (int round = 0; round < 6 && space->fault != TACTUS_STOP; round++) {
        space->fault = TACTUS_CONTINUE;
        change = take_steps(self, t, h, x) ? relative_change(self, xdot) : INFINITY;
        /* A state that starts at rest has no size to compare with. */
        if (change <= 1e-5 || (isfinite(change) && round > 0))
            break;
        h *= isfinite(change) ? 1e-6 / change : 1e-2;
    }
    system->tolerance.in_play = in_play;
    if (!isfinite(change))
        return FAIL(error, TACTUS_FAILED,
                    "no consistent values were found at t = %s; check that the constraints have a "
                    "solution, and give better initial values",
                    NUMBER(t));
    Vector *found = self->work[1];
    vector_add(space, found, found, -2, xdot);
    vector_add(space, xdot, NULL, 1 / h, xdot);
    if (system->index == 2)
        TRY(check_differential_states(self, t, x, found, error));
    vector_copy(space, x, found);
    return TACTUS_OK;
}

/* mask_i = 1 where (M v)_i is not 0. Returns the number of such rows. */
static double mark_rows(Consistency *self, Vector *v, Vector *mask) {
    Space *space = &self->system->space;
    Vector *product = self->work[1];
    vector_fill(space, product, 0);
    linearization_add_product(newton_solver(self->newton)->linearization, product, 1, 0, v);
    /* A quotient of equal numbers is exactly 1, and the least addend changes only a zero. */
    space->kernels.absolute(space, product, product);
    vector_fill(space, mask, DBL_MIN);
    vector_add(space, mask, mask, 1, product);
    space->kernels.divide(space, mask, product, mask);
    return vector_dot(space, mask, mask);
}

void consistency_find_zero_rows(Consistency *self) {
    System *system = self->system;
    Space *space = &system->space;
    Vector *v = self->work[0], *states = self->differential_states;
    vector_fill(space, states, 1);
    vector_fill(space, v, 1);
    for (int i = 0; v->data && i < space->size; i++) /* so that no row cancels */
        v->data[i] += fmod(0.618 * i, 1);
    system->index = mark_rows(self, v, self->differential_rows) < space->global_size - 0.5;
    if (system->index == 0)
        return;
    /* The states of those rows are the algebraic ones, if M has no column for them. */
    vector_add(space, v, states, -1, self->differential_rows);
    if (mark_rows(self, v, self->work[3]) == 0)
        vector_copy(space, states, self->differential_rows);
}

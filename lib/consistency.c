#include "lib/consistency.h"

#include <math.h>

#include "lib/high_index.h"

enum { MAX_ITERATIONS = 200, MAX_HALVINGS = 40 };

typedef enum Outcome { SOLVED, SINGULAR, NO_SOLUTION } Outcome;

/* R(t, x, x') = 0, to be solved for x' and, unless the state is held, for x along N. */
typedef struct Problem {
    Terms terms;
    double t;
    Vector *x, *xdot;
    bool hold_state;
} Problem;

void consistency_create(System *system) {
    Space *space = &system->space;
    if (system->form == TACTUS_EXPLICIT_FORM)
        return;
    Consistency *self = system->consistency = NEW(space->arena, Consistency);
    if (!self)
        return;
    self->system = system;
    const bool assembled = system_can_assemble(system);
    if (assembled)
        self->constraints = constraints_create(system);
    else
        self->differential_rows = vector_create(space);
    self->differential_states = assembled ? NULL : vector_create(space);
    self->newton = newton_create_on(assembled ? linearization_create_assembled(system, ALL_TERMS)
                                              : linearization_create(system, ALL_TERMS),
                                    1);
    for (int i = 0; i < COUNT_OF(self->work); i++)
        self->work[i] = vector_create_scratch(space);
    system->tolerance.index_two = self->index_two =
        NEW_ARRAY(space->arena, int, assembled ? space->size : 0);
}

static void compute_update(Consistency *self, const Problem *problem, Vector *update) {
    system_defect(self->system, problem->terms, problem->t, problem->x, problem->xdot, update);
    constraints_solve(self->constraints, update);
}

/* The size of an update against the values in `x` and `xdot`. Where F is linear in x', that part
 * of it is exact and does not count. NaN if any entry is not finite. */
static double update_size(Consistency *self, const Problem *problem, const Vector *update,
                          const Vector *x, const Vector *xdot) {
    System *system = self->system;
    const double largest = vector_max_norm(&system->space, x),
                 state_floor = 1e-3 * (largest > 0 ? largest : 1);
    const double slope_floor =
        1e-3 * vector_max_norm(&system->space, xdot) + state_floor / system->span;
    const int block_size = system_block_size(system);
    double size = 0;
    for (int i = 0; i < system->space.size; i++) {
        const bool algebraic = self->constraints->null_space.algebraic[i % block_size];
        if (algebraic ? problem->hold_state
                      : system->form == TACTUS_MASS_FORM && system->model->blocks == 1)
            continue;
        size = fmax(size, fabs(update->data[i]) / (algebraic ? fabs(x->data[i]) + state_floor
                                                             : fabs(xdot->data[i]) + slope_floor));
    }
    return vector_is_finite(&system->space, update) ? size : NAN;
}

static void take_update(Consistency *self, const Problem *problem, double scale,
                        const Vector *update) {
    constraints_add_differential(self->constraints, problem->xdot, scale, update);
    if (!problem->hold_state)
        constraints_add_algebraic(self->constraints, problem->x, scale, update);
}

/* Takes as much of the update as makes the next one smaller (Deuflhard's natural monotonicity). */
static bool take_damped_update(Consistency *self, const Problem *problem, double size) {
    Space *space = &self->system->space;
    Vector *update = self->work[0], *next = self->work[1], *x = self->work[2],
           *xdot = self->work[3];
    vector_copy(space, x, problem->x);
    vector_copy(space, xdot, problem->xdot);
    for (int halvings = 0; halvings < MAX_HALVINGS && space->fault != TACTUS_STOP; halvings++) {
        space->fault = TACTUS_CONTINUE;
        take_update(self, problem, ldexp(1, -halvings), update);
        compute_update(self, problem, next);
        /* Sensitivities lag the state by an iteration, so their updates may grow at first. */
        const double next_size = update_size(self, problem, next, x, xdot);
        if (next_size < size ||
            (self->system->model->blocks > 1 && halvings > 3 && isfinite(next_size)))
            return true;
        vector_copy(space, problem->x, x);
        vector_copy(space, problem->xdot, xdot);
    }
    return false;
}

static Outcome iterate(Consistency *self, const Problem *problem) {
    Vector *update = self->work[0];
    bool polished = problem->hold_state;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        if (!constraints_factor(self->constraints, problem->t, problem->x, problem->xdot))
            return iteration == 0 ? SINGULAR : NO_SOLUTION;
        compute_update(self, problem, update);
        const double size = update_size(self, problem, update, problem->x, problem->xdot);
        if (isnan(size))
            return NO_SOLUTION;
        /* Newton's method squares an error this small into round-off. */
        if (size < 1e-9) {
            take_update(self, problem, 1, update);
            if (size < 1e-14 || polished)
                return SOLVED;
            polished = true; /* once more, for a Jacobian at the solution */
            continue;
        }
        if (!take_damped_update(self, problem, size))
            return size < 1e-6 && !self->system->space.fault ? SOLVED : NO_SOLUTION;
    }
    return NO_SOLUTION;
}

/* A vector of this size, with no pattern that a model might share. */
static Vector *irregular(Consistency *self, double size) {
    for (int i = 0; i < self->system->space.size; i++)
        self->work[0]->data[i] = (size > 0 ? size : 1) * (0.5 + 0.5 * fmod(0.618 * (i + 1), 1));
    return self->work[0];
}

/* The dimension of the null space at a point; `otherwise` if the model refuses that point. */
static int probe_dimension(Consistency *self, double t, const Vector *x, Vector *xdot,
                           int otherwise) {
    Space *space = &self->system->space;
    constraints_factor(self->constraints, t, x, xdot);
    if (space->fault != TACTUS_RETRY)
        return self->constraints->null_space.dimension;
    space->fault = TACTUS_CONTINUE;
    return otherwise;
}

/* dF/dx' may lose rank at the guess alone, as that of x'^3 does at 0. Were that taken for a
 * constraint, the state would be changed for nothing. A guess with such a loss is moved. */
static tactus_status check_rank(Consistency *self, const Problem *problem, tactus_error *error) {
    System *system = self->system;
    Space *space = &system->space;
    const int at_guess = probe_dimension(self, problem->t, problem->x, problem->xdot, 0);
    if (at_guess == 0)
        return TACTUS_OK;
    Vector *x = self->work[1], *xdot = self->work[2];
    const double size = vector_max_norm(space, problem->x);
    vector_add(space, xdot, problem->xdot, 1,
               irregular(self, fmax(vector_max_norm(space, problem->xdot), size / system->span)));
    const int moved = probe_dimension(self, problem->t, problem->x, xdot, at_guess);
    if (moved < at_guess)
        vector_copy(space, problem->xdot, xdot);
    vector_add(space, x, problem->x, 1e-6, irregular(self, size));
    if (probe_dimension(self, problem->t + 1e-6 * system->direction * system->span, x, xdot,
                        moved) < (moved < at_guess ? moved : at_guess))
        return FAIL(error, TACTUS_FAILED,
                    "the equations are singular at t = %s: a factor of a derivative is zero there; "
                    "start a little off that point",
                    NUMBER(problem->t));
    return TACTUS_OK;
}

/* Completes x' along N from the derivative of the equations, M x'' = R_t + J x'. */
static void find_algebraic_slopes(Consistency *self, const Problem *problem, int direction) {
    System *system = self->system;
    const Space *space = &system->space;
    Vector *rate = self->work[0], *defect = self->work[1];
    const double h = 1e-4 * direction * system->span;
    if (system->model->flags & TACTUS_AUTONOMOUS) {
        vector_fill(space, rate, 0);
    } else if (system->form == TACTUS_MASS_FORM) {
        system_rhs(system, ALL_TERMS, problem->t, problem->x, defect);
        system_time_derivative(system, ALL_TERMS, problem->t, h, problem->x, defect, rate);
    } else {
        const double later = nextafter(problem->t + 1e-4 * h, direction * HUGE_VAL);
        system_defect(system, ALL_TERMS, later, problem->x, problem->xdot, rate);
        vector_add(space, rate, NULL, 1 / (later - problem->t), rate);
    }
    linearization_add_product(self->constraints->linearization, rate, 0, -1, problem->xdot);
    constraints_solve(self->constraints, rate);
    if (vector_is_finite(&system->space, rate))
        constraints_add_algebraic(self->constraints, problem->xdot, 1, rate);
    if (system->space.fault == TACTUS_RETRY)
        system->space.fault = TACTUS_CONTINUE;
}

/* C can be singular at the guess alone, as for 0 = z^2 - 1 at z = 0. */
static Outcome iterate_from_nearby(Consistency *self, const Problem *problem) {
    Space *space = &self->system->space;
    Vector *x = self->work[1];
    vector_copy(space, x, problem->x);
    constraints_add_algebraic(self->constraints, x, 0.1,
                              irregular(self, vector_max_norm(space, x)));
    if (!constraints_factor(self->constraints, problem->t, x, problem->xdot))
        return SINGULAR;
    vector_copy(space, problem->x, x);
    return iterate(self, problem);
}

static tactus_status report_no_solution(Consistency *self, const Problem *problem,
                                        tactus_error *error) {
    Vector *defect = self->work[0];
    system_defect(self->system, ALL_TERMS, problem->t, problem->x, problem->xdot, defect);
    int worst = 0;
    for (int i = 1; i < system_block_size(self->system); i++)
        if (!isnan(defect->data[worst]) && !(fabs(defect->data[i]) <= fabs(defect->data[worst])))
            worst = i;
    return FAIL(error, TACTUS_FAILED,
                "no consistent values were found at t = %s: the equation for '%s' is left with the "
                "residual %s; check that the constraints have a solution, and give better guesses "
                "in States or Derivatives",
                NUMBER(problem->t),
                tactus_model_state_name(self->system->model, worst, (char[TACTUS_NAME_SIZE]){0}),
                NUMBER(-defect->data[worst]));
}

static tactus_status solve(Consistency *self, const Problem *problem, int direction,
                           tactus_error *error) {
    System *system = self->system;
    if (!self->constraints) {
        TRY(consistency_by_small_steps(self, problem->t, direction, problem->x, problem->xdot,
                                       error));
        consistency_find_zero_rows(self);
        return TACTUS_OK;
    }
    if (system->form == TACTUS_IMPLICIT_FORM)
        TRY(check_rank(self, problem, error));
    Outcome outcome = iterate(self, problem);
    if (outcome == SINGULAR)
        outcome = iterate_from_nearby(self, problem);
    if (outcome == NO_SOLUTION)
        return report_no_solution(self, problem, error);
    if (outcome == SINGULAR) {
        TRY(consistency_find_index(self, problem->t, problem->x, problem->xdot, error));
        return consistency_by_small_steps(self, problem->t, direction, problem->x, problem->xdot,
                                          error);
    }
    system->index = self->constraints->null_space.dimension > 0;
    if (system->index > 0)
        find_algebraic_slopes(self, problem, direction);
    return TACTUS_OK;
}

tactus_status consistency_solve(System *system, double t, int direction, Vector *x, Vector *xdot,
                                tactus_error *error) {
    system->index = system->tolerance.index_two_count = 0;
    if (!system->consistency) {
        system_rhs(system, ALL_TERMS, t, x, xdot);
        return TACTUS_OK;
    }
    return solve(system->consistency, &(Problem){ALL_TERMS, t, x, xdot, false}, direction, error);
}

/* Without matrices, M^-1 is the limit of shift (shift M - J)^-1. */
static void solve_mass_by_limit(Consistency *self, Vector *v) {
    LinearSolver *solver = newton_solver(self->newton);
    const double shift = 0x1p70 / self->system->span;
    Tolerance *tolerance = &self->system->tolerance;
    const bool in_play = tolerance->in_play;
    tolerance->in_play = false;
    const Space *space = &self->system->space;
    if (self->system->index > 0)
        space->kernels.multiply(space, v, v, self->differential_rows);
    vector_add(space, v, NULL, shift, v);
    if (linear_solver_factor(solver, shift, 0))
        linear_solver_solve(solver, v);
    else
        system_note(self->system, TACTUS_RETRY, v);
    system_drop_algebraic(self->system, v);
    tolerance->in_play = in_play;
}

void system_solve_mass(System *system, Vector *v) {
    Consistency *self = system->consistency;
    if (!self)
        return;
    if (!self->constraints) {
        solve_mass_by_limit(self, v);
    } else if (self->constraints->factored) {
        constraints_solve(self->constraints, v);
        const NullSpace *null_space = &self->constraints->null_space;
        for (int i = 0; null_space->dimension > 0 && i < system->space.size; i++)
            if (null_space->algebraic[i % null_space->basis.size])
                v->data[i] = 0;
    } else {
        system->singular = true;
        vector_fill(&system->space, v, NAN);
    }
}

void system_slope_general(System *system, Terms terms, double t, const Vector *x, Vector *xdot) {
    if (system->form == TACTUS_MASS_FORM) {
        system_rhs(system, terms, t, x, xdot);
        system_solve_mass(system, xdot);
        return;
    }
    Consistency *self = system->consistency;
    Vector *state = system->scratch[2];
    vector_copy(&system->space, state, x);
    const bool solved =
        self->constraints ? iterate(self, &(Problem){terms, t, state, xdot, true}) == SOLVED
                          : consistency_by_small_steps(self, t, 1, state, xdot, NULL) == TACTUS_OK;
    if (!solved)
        vector_fill(&system->space, xdot, NAN);
}

void system_drop_algebraic(System *system, Vector *v) {
    if (system->index == 0)
        return;
    const Consistency *self = system->consistency;
    if (self->constraints)
        constraints_add_algebraic(self->constraints, v, -1, v);
    else
        system->space.kernels.multiply(&system->space, v, v, self->differential_states);
}

void consistency_archive(System *system, Archive *archive) {
    Consistency *self = system->consistency;
    if (!self)
        return;
    Tolerance *tolerance = &system->tolerance;
    archive_integer(archive, &system->index, 0, 2);
    archive_integer(archive, &tolerance->index_two_count, 0,
                    self->constraints ? system->space.size : 0);
    for (int k = 0; k < tolerance->index_two_count; k++)
        archive_integer(archive, &self->index_two[k], 0, system->space.size - 1);
    if (self->constraints)
        constraints_archive(self->constraints, archive);
    newton_archive(self->newton, archive);
}

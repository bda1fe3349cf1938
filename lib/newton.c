#include "lib/newton.h"

#include <math.h>

enum {
    CONTROLLED_ITERATIONS = 4, /* with one matrix, where a smaller step is the cheaper cure */
    TIGHT_ITERATIONS = 12,
    TIGHT_JACOBIANS = 60,
    MAX_AGE = 60,     /* of a Jacobian, in solves */
    FAILURE_DEBT = 12 /* the Krylov solves that must succeed for each that fails */
};

struct Newton {
    System *system;
    Terms terms;
    double accuracy;
    Linearization *linearization;
    LinearSolver *solver;
    /* Where factoring is dear, a Krylov solver goes first, until it has failed too often. */
    LinearSolver *direct, *krylov;
    int krylov_debt, debt_limit;
    Vector *guess, *previous, *update, *xdot, *weights;
    int age;     /* solves since the Jacobian was evaluated */
    double rate; /* of contraction, as expected with the exact shift */
};

/* One stage equation. */
typedef struct Stage {
    double t, shift;
    Vector *z, *y;
} Stage;

/* BiCGStab does less vector work than GMRES, and if it breaks down there is a solver to fall back
 * on. Its failures may cost as much as a hundred steps with that one would. */
static void add_krylov_solver(Newton *self) {
    self->krylov = linear_solver_create(
        linearization_create_free(self->system, self->terms, SOLVER_BICGSTAB), REAL_FIELD);
    self->debt_limit = (int)fmin(FAILURE_DEBT * linear_solver_step_cost(self->direct), 1e6);
}

Newton *newton_create_on(Linearization *linearization, double accuracy) {
    if (!linearization)
        return NULL;
    Space *space = &linearization->system->space;
    Newton *self = NEW(space->arena, Newton);
    if (!self)
        return NULL;
    *self = (Newton){.system = linearization->system,
                     .terms = linearization->terms,
                     .accuracy = accuracy,
                     .linearization = linearization,
                     .age = MAX_AGE,
                     .rate = 1};
    self->solver = self->direct = linear_solver_create(linearization, REAL_FIELD);
    if (self->direct && linear_solver_is_dear(self->direct))
        add_krylov_solver(self);
    /* An iteration that stops short gives an update of 0, which would pass for convergence. */
    if (self->solver)
        (self->krylov ? self->krylov : self->direct)->tightening = fmin(1, accuracy / 0.02);
    Vector **const work[] = {&self->guess, &self->previous, &self->update, &self->xdot,
                             &self->weights};
    for (int i = 0; i < COUNT_OF(work); i++)
        *work[i] = vector_create_scratch(space);
    return space->arena->failed ? NULL : self;
}

Newton *newton_create(System *system, Terms terms, double accuracy) {
    return newton_create_on(linearization_create(system, terms), accuracy);
}

static void forget(Newton *self) {
    self->age = MAX_AGE;
    self->rate = 1;
    self->solver->version = 0;
}

void newton_restart(Newton *self) {
    forget(self);
    self->krylov_debt = 0;
}

static void choose_solver(Newton *self) {
    LinearSolver *solver = self->system->tolerance.in_play && self->krylov_debt < self->debt_limit
                               ? self->krylov
                               : self->direct;
    if (solver == self->solver)
        return;
    self->solver = solver;
    self->linearization = solver->linearization;
    forget(self);
}

LinearSolver *newton_solver(const Newton *self) {
    return self->solver;
}

static Vector *stage_derivative(Newton *self, const Stage *stage) {
    vector_combine(&self->system->space, self->xdot, NULL, stage->shift, 2, (const double[]){-1, 1},
                   (Vector *const[]){stage->z, stage->y});
    return self->xdot;
}

static void refresh(Newton *self, const Stage *stage) {
    linearization_update(self->linearization, stage->t, stage->y,
                         self->system->form == TACTUS_IMPLICIT_FORM ? stage_derivative(self, stage)
                                                                    : NULL);
    self->age = 0;
}

/* Factors, unless the old factors are for a shift that is near enough to be worth keeping. */
static bool prepare_matrix(Newton *self, double shift) {
    LinearSolver *solver = self->solver;
    const bool dear =
        self->system->tolerance.in_play && !solver->iterative && solver->factor_cost > 1;
    const double allowed = !dear ? 0 : solver->factor_cost > 5 ? 0.3 : 0.1;
    if (solver->version > 0 && solver->version == self->linearization->version &&
        fabs(shift - solver->shift) <= allowed * fabs(shift))
        return true;
    return linear_solver_factor(solver, shift, 0);
}

/* update = (shift M - J)^-1 (-R). `at_point` says that the linearization has just evaluated it. */
static void compute_update(Newton *self, const Stage *stage, bool at_point) {
    System *system = self->system;
    if (system->form == TACTUS_EXPLICIT_FORM) {
        if (!at_point)
            system_rhs(system, self->terms, stage->t, stage->y, self->update);
        vector_combine(&system->space, self->update,
                       at_point ? self->linearization->defect : self->update, stage->shift, 2,
                       (const double[]){1, -1}, (Vector *const[]){stage->z, stage->y});
    } else {
        system_defect(system, self->terms, stage->t, stage->y, stage_derivative(self, stage),
                      self->update);
    }
    linear_solver_solve(self->solver, self->update);
    system->statistics.newton_iterations++;
}

static bool solves_exactly(const Newton *self, double shift) {
    const unsigned flags = self->system->model->flags;
    return (flags & TACTUS_CONSTANT_JACOBIAN || (flags & TACTUS_LINEAR && self->age == 0)) &&
           self->linearization->exact && self->solver->factorization &&
           self->solver->shift == shift && self->solver->blocks == 1 &&
           self->system->model->nonnegative_count == 0;
}

/* Iterates with one matrix. An update that diverges is not taken; `previous` is the iterate before
 * the last that was. */
static Verdict iterate(Newton *self, const Stage *stage, bool *not_finite) {
    System *system = self->system;
    Space *space = &system->space;
    *not_finite = true;
    if (!prepare_matrix(self, stage->shift))
        return DIVERGED;
    /* With an old shift, stiff components want the update as it is, and the others want it times
     * `ratio`. Take the harmonic mean. */
    const double ratio = self->solver->shift / stage->shift, damping = 2 * ratio / (1 + ratio),
                 mismatch = fabs(1 - damping);
    Convergence convergence =
        convergence_begin(system, self->accuracy,
                          system->tolerance.in_play ? CONTROLLED_ITERATIONS : TIGHT_ITERATIONS,
                          self->rate + mismatch);
    if (self->age == 0)
        convergence_trust(&convergence, system);
    const Vector *weights = NULL;
    for (Verdict verdict = ITERATE; verdict == ITERATE;) {
        compute_update(self, stage, !weights && self->age == 0 && !self->linearization->assembled);
        vector_add(space, self->xdot, stage->y, damping, self->update); /* the next iterate */
        if (!weights)
            weights = convergence_weights(system, self->xdot, self->weights);
        const double norm = damping * vector_norm(space, self->update, weights);
        *not_finite = !isfinite(norm);
        verdict = convergence_judge(&convergence, norm);
        if (verdict == DIVERGED)
            return verdict;
        vector_swap(self->previous, stage->y);
        vector_swap(stage->y, self->xdot);
        if (solves_exactly(self, stage->shift))
            return CONVERGED;
        if (verdict == ITERATE)
            continue;
        /* A rate that is not measured is trusted less each time. */
        self->rate = convergence.iterations > 1
                         ? fmax(convergence.rate - mismatch, 0.3 * convergence.rate)
                         : fmin(1, 1.5 * self->rate + 0.002);
        if (convergence.iterations > 1 && self->rate > (self->solver->factor_cost > 1 ? 0.1 : 0.01))
            self->age = MAX_AGE - 1;
        return verdict;
    }
    return DIVERGED;
}

/* With no smaller step to fall back on: new Jacobians along the way, and back half way from any
 * iterate at which the model is not defined. */
static bool persist(Newton *self, const Stage *stage, bool not_finite) {
    Space *space = &self->system->space;

    for (int round = 0; round < TIGHT_JACOBIANS && !isnan(space_total(space, 0)); round++) {
        if (not_finite)
            vector_mix(space, stage->y, 0.5, stage->y, 0.5, self->previous);
        refresh(self, stage);
        if (iterate(self, stage, &not_finite) == CONVERGED)
            return true;
    }
    return false;
}

bool newton_solve(Newton *self, double t, Vector *z, double shift, Vector *y) {
    Space *space = &self->system->space;
    const Stage stage = {t, shift, z, y};
    const bool controlled = self->system->tolerance.in_play;
    bool not_finite;
    if (self->krylov)
        choose_solver(self);
    /* Without a matrix, a new point costs nothing. */
    if (self->age >= MAX_AGE || self->solver->iterative)
        refresh(self, &stage);
    const bool fresh = self->age == 0;
    if (!fresh)
        vector_copy(space, self->guess, y);
    if (!controlled)
        vector_copy(space, self->previous, y);
    bool converged = iterate(self, &stage, &not_finite) == CONVERGED;
    if (!converged && !fresh && !isnan(space_total(space, 0))) {
        vector_copy(space, y, self->guess);
        vector_copy(space, self->previous, y);
        refresh(self, &stage);
        self->rate = 1;
        converged = iterate(self, &stage, &not_finite) == CONVERGED;
    }
    if (!converged && !controlled)
        converged = persist(self, &stage, not_finite);
    if (converged)
        self->age++;
    else
        forget(self);
    if (self->solver == self->krylov)
        self->krylov_debt += self->system->linear_failure ? FAILURE_DEBT : -(self->krylov_debt > 0);
    return converged;
}

void newton_archive(Newton *self, Archive *archive) {
    archive_integer(archive, &self->age, 0, MAX_AGE);
    archive_real(archive, &self->rate);
    archive_integer(archive, &self->krylov_debt, 0, self->debt_limit + FAILURE_DEBT);
    bool by_krylov = self->solver == self->krylov;
    archive_flag(archive, &by_krylov);
    self->solver = by_krylov && self->krylov ? self->krylov : self->direct;
    self->linearization = self->solver->linearization;
    LinearSolver *const solvers[] = {self->direct, self->krylov};
    for (int i = 0; i < 2 && solvers[i]; i++) {
        linearization_archive(solvers[i]->linearization, archive);
        linear_solver_archive(solvers[i], archive);
    }
}

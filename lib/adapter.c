#include "lib/adapter.h"

#include <math.h>

#include "lib/krylov.h"
#include "lib/preconditioner.h"

struct Adapter {
    LinearSolver *owner;
    System *system;
    SUNLinearSolver solver;
    SUNMatrix matrix;               /* or NULL */
    Preconditioner *preconditioner; /* or NULL */
    bool own; /* the solver works on this library's wrappers, not on the host's vectors */
    N_Vector solution, right_side, weights;
    double shift; /* of the real matrix H = shift M - J that the solver stands for */
    Vector *work[4];
};

static Vector view(const Adapter *self, N_Vector vector) {
    return self->own ? *krylov_vector(vector) : (Vector){handle_array(vector), vector};
}

/* Without a preconditioner the system is divided by its shift, which gives residuals the units of
 * the state. */
static double row_scale(const Adapter *self) {
    return self->preconditioner || self->matrix || self->shift == 0 ? 1 : 1 / self->shift;
}

static int multiply(void *data, N_Vector v, N_Vector z) {
    Adapter *self = data;
    Vector in = view(self, v), out = view(self, z);
    const double scale = row_scale(self);
    linearization_product(self->owner->linearization, &out, scale == 1 ? self->shift : 1, scale,
                          &in);
    return system_may_call(self->system) ? 0 : 1;
}

static int precondition(void *data, N_Vector r, N_Vector z, sunrealtype tolerance, int side) {
    (void)tolerance, (void)side;
    Adapter *self = data;
    Vector in = view(self, r), out = view(self, z);
    preconditioner_solve(self->preconditioner, &in, &out);
    return system_may_call(self->system) ? 0 : 1;
}

static void release_solver(void *solver) {
    SUNLinSolFree(solver);
}

static void release_matrix(void *matrix) {
    SUNMatDestroy(matrix);
}

static void create_host_solver(Adapter *self) {
    const tactus_model *model = self->system->model;
    Arena *arena = self->system->space.arena;
    self->solution = handle_clone(arena, model->vector);
    self->right_side = handle_clone(arena, model->vector);
    self->weights = handle_clone(arena, model->vector);
    if (arena->failed)
        return;
    const tactus_reply reply = model->vector_functions.create_linear_solver(
        self->solution, &self->solver, &self->matrix, &self->system->context);
    if (self->matrix)
        arena_adopt(arena, self->matrix, release_matrix);

    if (reply != TACTUS_CONTINUE || !self->solver)
        self->system->refusal = "the model's create_linear_solver made no solver";
    else if (self->matrix && !model->vector_functions.jacobian)
        self->system->refusal =
            "a linear solver with a matrix needs the model's callback 'jacobian'";
    arena->failed |= self->system->refusal != NULL;
}

static void create_krylov_solver(Adapter *self) {
    self->own = true;
    self->solution = krylov_prototype(&self->system->space);
    if (!self->solution)
        return;
    self->right_side = N_VClone(self->solution);
    self->weights = N_VClone(self->solution);
    self->solver = krylov_create(self->solution, self->owner->linearization->solver_type,
                                 self->preconditioner != NULL, &self->system->options);
}

Adapter *adapter_create(LinearSolver *owner, Field field) {
    System *system = owner->linearization->system;
    Arena *arena = system->space.arena;
    Adapter *self = NEW(arena, Adapter);
    if (!self)
        return NULL;
    *self =
        (Adapter){.owner = owner, .system = system, .preconditioner = preconditioner_create(owner)};
    for (int i = 0; i < (field == COMPLEX_FIELD ? 4 : 1); i++)
        self->work[i] = vector_create_scratch(&system->space);
    if (system->model->vector_functions.create_linear_solver)
        create_host_solver(self);
    else
        create_krylov_solver(self);
    owner->iterative = !self->matrix;
    if (self->solver && !arena->failed) {
        SUNLinSolSetATimes(self->solver, self, multiply);
        if (self->preconditioner)
            SUNLinSolSetPreconditioner(self->solver, self, NULL, precondition);
        arena->failed |= SUNLinSolInitialize(self->solver) != 0;
    }
    /* Last, so that it is freed before the vectors that it has cloned. */
    arena_adopt(arena, self->solver, release_solver);
    return arena->failed ? NULL : self;
}

static bool set_up_matrix(Adapter *self) {
    System *system = self->system;
    const Linearization *at = self->owner->linearization;
    const tactus_vector_point point = {at->t, at->x->handle, at->xdot->handle, self->shift, 1};
    system->statistics.jacobians++;
    SUNMatZero(self->matrix);
    if (system_may_call(system))
        system_note(
            system,
            system->model->vector_functions.jacobian(&point, self->matrix, &system->context), NULL);
    /* All ranks get the same answer. */
    return !isnan(space_total(&system->space, 0)) &&
           space_total(&system->space, SUNLinSolSetup(self->solver, self->matrix) != 0) == 0;
}

bool adapter_setup(Adapter *self) {
    const double real = self->owner->shift, imaginary = self->owner->imaginary_shift;
    self->shift = real + copysign(imaginary, real);
    return !self->matrix || set_up_matrix(self);
}

/* Sets the scaling and returns the goal; an iteration without scaling works in the plain norm. */
static double prepare_iteration(Adapter *self, Vector *b) {
    Space *space = &self->system->space;
    Vector weights = view(self, self->weights);
    /* A state without a tolerance has the weight 0, by which a solver cannot divide. */
    const bool scaled = self->system->tolerance.in_play && self->system->tolerance.absolute > 0 &&
                        self->solver->ops->setscalingvectors;
    if (scaled)
        vector_copy(space, &weights, self->system->tolerance.weights);
    SUNLinSolSetScalingVectors(self->solver, scaled ? self->weights : NULL,
                               scaled ? self->weights : NULL);
    const bool on_the_left =
        self->preconditioner && self->owner->linearization->solver_type != SOLVER_FGMRES;
    /* The tolerance applies to the residual only where that has the units of the state. */
    const bool absolute_goal =
        scaled &&
        (on_the_left || (self->system->form == TACTUS_EXPLICIT_FORM && !self->preconditioner));
    if (absolute_goal)
        return self->owner->tightening * self->system->options.krylov_tolerance *
               sqrt(space->global_size);
    if (on_the_left)
        preconditioner_solve(self->preconditioner, b, self->work[0]);
    Vector *start = on_the_left ? self->work[0] : b;
    const double size = scaled ? vector_norm(space, start, &weights) * sqrt(space->global_size)
                               : sqrt(vector_dot(space, start, start));
    return (self->system->tolerance.in_play ? 1e-3 * self->system->options.krylov_tolerance
                                            : 1e-10) *
           size;
}

static void solve_real(Adapter *self, Vector *b) {
    Space *space = &self->system->space;
    Vector solution = view(self, self->solution), right_side = view(self, self->right_side);
    if (self->preconditioner)
        preconditioner_refresh(self->preconditioner, self->shift);
    vector_add(space, &right_side, NULL, row_scale(self), b);
    const bool direct = SUNLinSolGetType(self->solver) == SUNLINEARSOLVER_DIRECT;
    const double goal = direct ? 0 : prepare_iteration(self, &right_side);
    vector_fill(space, &solution, 0);
    int outcome = 1;
    /* With no smaller step to fall back on, go on from where the solver gave up. */
    for (int round = 0; outcome > 0 && !isnan(goal) &&
                        round < (self->system->tolerance.in_play || direct ? 1 : 20);
         round++) {
        SUNLinSolSetZeroGuess(self->solver, round == 0);
        outcome =
            SUNLinSolSolve(self->solver, self->matrix, self->solution, self->right_side, goal);
        self->system->statistics.linear_iterations += SUNLinSolNumIters(self->solver);
    }
    vector_copy(space, b, &solution);
    if (outcome == 0)
        return;
    /* An iteration ends alike on all ranks; a direct solver may fail on one alone. */
    if (!direct && !isnan(space_total(space, 0))) {
        self->system->linear_failure = true;
        space->fault = TACTUS_RETRY;
    }
    system_note(self->system, TACTUS_RETRY, b);
    if (self->preconditioner && !direct)
        preconditioner_distrust(self->preconditioner);
}

/* A SUNLinearSolver is real. With A = a M - J, B = b M and H = A + B, the system
 * (A + i B)(u + i v) = p + i q is the fixed point of
 *
 *     H s = p + q + 2 B v,    H u = p + B s,    v <- s - u,
 *
 * which at least halves the error in each round if J has a real spectrum (the PRESB splitting of
 * Axelsson). Relaxing by 4/3 makes that a third. */
static void solve_complex(Adapter *self, Vector *p, Vector *q) {
    Space *space = &self->system->space;
    Linearization *linearization = self->owner->linearization;
    Vector *s = self->work[1], *u = self->work[2], *v = self->work[3];
    const double b = self->shift - self->owner->shift,
                 conjugate = b * self->owner->imaginary_shift < 0 ? -1 : 1;
    const int rounds = self->system->tolerance.in_play ? 6 : 24;
    vector_fill(space, v, 0);
    for (int round = 0; round < rounds; round++) {
        vector_mix(space, s, 1, p, conjugate, q);
        if (round > 0)
            linearization_add_product(linearization, s, 2 * b, 0, v);
        solve_real(self, s);
        vector_copy(space, u, p);
        linearization_add_product(linearization, u, b, 0, s);
        solve_real(self, u);
        const double relaxation = round + 1 < rounds ? 4.0 / 3 : 1;
        vector_combine(space, v, v, relaxation, 3, (const double[]){-1, 1, -1},
                       (Vector *const[]){v, s, u});
    }
    vector_copy(space, p, u);
    vector_add(space, q, NULL, conjugate, v);
}

void adapter_solve(Adapter *self, Vector *real, Vector *imaginary) {
    if (imaginary)
        solve_complex(self, real, imaginary);
    else
        solve_real(self, real);
}

void adapter_archive(Adapter *self, Archive *archive) {
    if (self->preconditioner)
        preconditioner_archive(self->preconditioner, archive);
}

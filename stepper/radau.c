/* Radau IIA of orders 5, 9 and 13 (Hairer and Wanner, Solving ODEs II, IV.8; and their paper of
 * 1999 for the choice of order). The stage increments Z solve
 *
 *     R(t + c_i h, x + Z_i, (A^-1 Z)_i / h) = 0,    x+ = x + Z_s.
 *
 * In the variables W = T^-1 Z, simplified Newton falls apart into one real system and (s - 1) / 2
 * complex ones, each (eigenvalue / h) M - J. The last step's collocation polynomial gives the
 * first guess and the dense output. The error estimate is that polynomial's defect at the start of
 * the step, filtered through the real system so that it stays bounded on stiff components. */
#include "lib/convergence.h"
#include "lib/linear_solver.h"
#include "stepper/members.h"
#include "stepper/registry.h"
#include "tableaus/radau_forms.h"

enum { MAX_STAGES = RADAU_MAX_STAGES, MAX_SYSTEMS = (MAX_STAGES + 1) / 2, TIGHT_JACOBIANS = 30 };

/* The estimate has order s, the result 2s - 1, so the estimate may be this many tolerances. */
#define SLACK 10.0
/* Newton's error, against the tolerance. */
#define NEWTON_ACCURACY 0.03

typedef struct Radau {
    Stepper base;
    RadauForms forms[RADAU_TABLEAU_COUNT];
    int lowest, highest; /* levels: indices of `forms` */
    Linearization *linearization;
    LinearSolver *solvers[MAX_SYSTEMS];
    Vector **w, **work, **f, **slopes, **polynomial, *spare;

    /* Of the attempt. */
    double right_sides[2 * MAX_STAGES * MAX_STAGES];
    int iterations;
    bool fresh_jacobian;
    /* From step to step. */
    int level, steps_at_level;
    int degree; /* of `polynomial`; 0 before the first step */
    double last_h, rate;
    bool wants_jacobian;
} Radau;

static const RadauForms *forms_of(const Radau *self) {
    return &self->forms[self->level];
}

static int stages_of(const Radau *self) {
    return forms_of(self)->tableau->stages;
}

static void start(Stepper *stepper, double t) {
    (void)t;
    Radau *self = (Radau *)stepper;
    const Context *context = stepper->context;
    const double tolerance = context->fixed_steps || context->tolerance->relative == 0
                                 ? 1
                                 : context->tolerance->relative;
    const int suited = tolerance > 1e-5 ? 0 : tolerance > 1e-11 ? 1 : 2;
    self->level = suited < self->lowest    ? self->lowest
                  : suited > self->highest ? self->highest
                                           : suited;
    self->degree = self->steps_at_level = 0;
    self->rate = 1;
    self->wants_jacobian = true;
    self->fresh_jacobian = false;
}

static void predict(Radau *self, double h) {
    const Space *space = self->base.context->space;
    const int stages = stages_of(self), degree = self->degree;
    double matrix[MAX_STAGES * MAX_STAGES], power = 1;
    const double ratio = degree > 0 ? h / self->last_h : 0;
    for (int k = 0; k < degree; k++) {
        power *= ratio;
        for (int i = 0; i < stages; i++)
            matrix[i * degree + k] = forms_of(self)->prediction[i * MAX_STAGES + k] * power;
    }
    space->kernels.transform(space, stages, degree, matrix, self->polynomial, self->w);
}

static bool factor(Radau *self, double h) {
    const double *eigenvalues = forms_of(self)->tableau->eigenvalues, per_h = 1 / h;
    bool regular = linear_solver_factor(self->solvers[0], eigenvalues[0] * per_h, 0);
    for (int i = 1; regular && i < stages_of(self); i += 2)
        regular = linear_solver_factor(self->solvers[(i + 1) / 2], eigenvalues[i] * per_h,
                                       eigenvalues[i + 1] * per_h);
    return regular;
}

static void stage_values(Radau *self) {
    const Context *context = self->base.context;
    const int stages = stages_of(self);
    Vector *terms[MAX_STAGES + 1];
    for (int i = 0; i < stages; i++)
        terms[i] = self->w[i];
    terms[stages] = context->x;
    context->space->kernels.transform(context->space, stages, stages + 1, forms_of(self)->values,
                                      terms, self->work);
}

static void stage_slopes(Radau *self, double h) {
    const Space *space = self->base.context->space;
    const int stages = stages_of(self);
    for (int i = 0; i < stages; i++)
        vector_combine(space, self->slopes[i], NULL, 1 / h, stages,
                       forms_of(self)->slopes + i * stages, self->w);
}

/* Rows [T^-1, -Lambda / h], which make the right sides from the stages' f and from M W. */
static void set_right_sides(Radau *self, double h) {
    const RadauTableau *tableau = forms_of(self)->tableau;
    const int stages = tableau->stages;
    const double *eigenvalues = tableau->eigenvalues, per_h = 1 / h;
    for (int i = 0; i < stages; i++) {
        double *row = self->right_sides + 2 * stages * i;
        for (int j = 0; j < stages; j++) {
            row[j] = tableau->t_inverse[i * stages + j];
            row[stages + j] = 0;
        }
        const int first = i == 0 ? 0 : i - 1 + i % 2; /* of its pair */
        row[stages + i] = -per_h * eigenvalues[first];
        if (i > 0)
            row[stages + (i == first ? i + 1 : first)] =
                (i == first ? per_h : -per_h) * eigenvalues[first + 1];
    }
}

static void form_right_sides(Radau *self) {
    System *system = self->base.context->system;
    const RadauTableau *tableau = forms_of(self)->tableau;
    const int stages = tableau->stages;
    if (system->form == TACTUS_IMPLICIT_FORM) {
        system->space.kernels.transform(&system->space, stages, stages, tableau->t_inverse, self->f,
                                        self->work);
        return;
    }
    Vector *terms[2 * MAX_STAGES];
    for (int i = 0; i < stages; i++) {
        terms[i] = self->f[i];
        terms[stages + i] = system->form == TACTUS_MASS_FORM ? self->slopes[i] : self->w[i];
        if (system->form == TACTUS_MASS_FORM)
            system_mass_product(system, self->slopes[i], self->w[i]);
    }
    system->space.kernels.transform(&system->space, stages, 2 * stages, self->right_sides, terms,
                                    self->work);
}

/* Leaves Newton's update of W in `work`. */
static void compute_update(Radau *self, const Step *step) {
    System *system = self->base.context->system;
    const RadauTableau *tableau = forms_of(self)->tableau;
    const int stages = tableau->stages;
    const bool implicit = system->form == TACTUS_IMPLICIT_FORM;
    Vector **work = self->work;
    stage_values(self);
    if (implicit)
        stage_slopes(self, step->h);
    for (int i = 0; i < stages; i++) {
        if (implicit)
            system_defect(system, ALL_TERMS, step_time(step, tableau->c[i]), work[i],
                          self->slopes[i], self->f[i]);
        else
            system_rhs(system, ALL_TERMS, step_time(step, tableau->c[i]), work[i], self->f[i]);
    }
    form_right_sides(self);
    linear_solver_solve(self->solvers[0], work[0]);
    for (int i = 1; i < stages; i += 2)
        linear_solver_solve_complex(self->solvers[(i + 1) / 2], work[i], work[i + 1]);
    system->statistics.newton_iterations++;
}

static int iteration_limit(const Radau *self) {
    return self->base.context->tolerance->in_play ? 7 + 3 * self->level : 20;
}

static void take_solution(Radau *self) {
    const Context *context = self->base.context;
    const int stages = stages_of(self);
    vector_combine(context->space, context->trial, context->x, 1, stages,
                   forms_of(self)->tableau->t + (stages - 1) * stages, self->w);
}

static Verdict iterate(Radau *self, const Step *step) {
    const Context *context = self->base.context;
    System *system = context->system;
    const int stages = stages_of(self);
    if (!factor(self, step->h))
        return DIVERGED;
    /* The rate goes with h times the change of J within the step, so with h^2. */
    const double growth = self->degree > 0 ? fmax(1, fabs(step->h / self->last_h)) : 1;
    self->rate = fmin(1, self->rate * growth * growth);
    Convergence convergence =
        convergence_begin(system, NEWTON_ACCURACY, iteration_limit(self), self->rate);
    if (self->fresh_jacobian)
        convergence_trust(&convergence, system);
    /* The rows of T^-1 magnify the rounding errors of the stages. */
    convergence.noise *= 1 + 2 * self->level;
    set_right_sides(self, step->h);
    Verdict verdict = ITERATE;
    while (verdict == ITERATE) {
        compute_update(self, step);
        if (!context->tolerance->in_play)
            take_solution(self);
        const Vector *weights = convergence_weights(system, context->trial, self->spare);
        verdict = convergence_judge(&convergence,
                                    vectors_norm(context->space, stages, self->work, weights));
        if (verdict != DIVERGED)
            context->space->kernels.accumulate(context->space, stages, self->w, self->work);
    }
    self->iterations = convergence.iterations;
    /* A rate that is not measured is trusted less each time. */
    self->rate = convergence.iterations > 1 ? convergence.rate : fmin(1, 4 * self->rate + 1e-4);
    return verdict;
}

/* Linearizes at the last stage of the present iterate, or at the start of the step. */
static void linearize(Radau *self, const Step *step, bool at_end) {
    const Context *context = self->base.context;
    const int stages = stages_of(self);
    Vector *xdot = context->system->form == TACTUS_IMPLICIT_FORM ? self->slopes[stages - 1] : NULL;
    if (at_end)
        take_solution(self);
    if (xdot && at_end)
        stage_slopes(self, step->h);
    else if (xdot && self->degree > 0)
        vector_add(context->space, xdot, NULL, 1 / self->last_h, self->polynomial[0]);
    else if (xdot)
        vector_copy(context->space, xdot, context->xdot);
    linearization_update(self->linearization, at_end ? step->t_end : step->t,
                         at_end ? context->trial : context->x, xdot);
    self->wants_jacobian = self->base.context->space->fault != TACTUS_CONTINUE;
    self->fresh_jacobian = !self->wants_jacobian;
}

/* With no smaller step to fall back on: start from rest, and follow the iterates with Jacobians. */
static bool persist(Radau *self, const Step *step) {
    Space *space = self->base.context->space;
    for (int i = 0; i < stages_of(self); i++)
        vector_fill(space, self->w[i], 0);
    for (int round = 0; round < TIGHT_JACOBIANS && !isnan(space_total(space, 0)); round++) {
        linearize(self, step, round > 0);
        if (iterate(self, step) == CONVERGED)
            return true;
    }
    return false;
}

static void estimate_error(Radau *self, const Step *step) {
    const Context *context = self->base.context;
    Vector *slope = self->f[0], *point = self->f[1];
    vector_combine(context->space, slope, NULL, 1 / step->h, stages_of(self),
                   forms_of(self)->first_slope, self->w);
    system_defect(context->system, ALL_TERMS, step->t, context->x, slope, context->error);
    linear_solver_solve(self->solvers[0], context->error);
    /* Off the slow manifold the estimate tends to that distance; a second pass removes it. */
    if (self->degree > 0 && step->attempts == 0)
        return;
    if (!(vector_norm(context->space, context->error, context->tolerance->weights) > SLACK))
        return;
    vector_add(context->space, point, context->x, 1, context->error);
    system_defect(context->system, ALL_TERMS, step->t, point, slope, context->error);
    linear_solver_solve(self->solvers[0], context->error);
}

static void change_level(Radau *self, int level) {
    if (level < self->lowest || level > self->highest)
        return;
    self->level = level;
    self->steps_at_level = 0;
}

static bool keeps_jacobian(const Radau *self) {
    const LinearSolver *solver = self->solvers[0];
    return !solver->iterative && self->rate < (solver->factor_cost > 5 ? 0.1 : 1e-4);
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Radau *self = (Radau *)stepper;
    const bool controlled = stepper->context->tolerance->in_play;
    const int stages = stages_of(self);
    correction->order = 2 * stages - 1;
    correction->error_order = stages + 1;
    correction->error_scale = 1 / SLACK;
    if (self->wants_jacobian || (step->attempts > 0 && !self->fresh_jacobian))
        linearize(self, step, false);
    predict(self, step->h);
    if (iterate(self, step) != CONVERGED && (controlled || !persist(self, step))) {
        correction->shrink = self->rate < 1 ? 0.6 : 0.4;
        self->rate = 1;
        if (controlled && self->steps_at_level > 3)
            change_level(self, self->level - 1);
        return false;
    }
    take_solution(self);
    if (step->estimate)
        estimate_error(self, step);
    const int limit = iteration_limit(self);
    correction->caution = (2.0 * limit + 1) / (2 * limit + self->iterations);
    correction->keep_size = keeps_jacobian(self) && self->solvers[0]->factor_cost > 1.5;
    return true;
}

/* A quick iteration shows that the step is short for this problem, and a higher order pays. */
static void choose_level(Radau *self, double ratio) {
    if (++self->steps_at_level < 6)
        return;
    if (self->rate < 0.002 && self->iterations > 1 && ratio > 0.8 && ratio < 1.2)
        change_level(self, self->level + 1);
    else if (self->rate > 0.5 && self->iterations > 1)
        change_level(self, self->level - 1);
}

static void accept(Stepper *stepper, const Step *step) {
    Radau *self = (Radau *)stepper;
    const Space *space = stepper->context->space;
    const int stages = self->degree = stages_of(self);
    space->kernels.transform(space, stages, stages, forms_of(self)->coefficients, self->w,
                             self->polynomial);
    self->wants_jacobian = !keeps_jacobian(self);
    self->fresh_jacobian = false;
    if (stepper->context->tolerance->in_play)
        choose_level(self, step->h / self->last_h);
    self->last_h = step->h;
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    (void)step;
    const Radau *self = (Radau *)stepper;
    double powers[MAX_STAGES] = {theta - 1};
    for (int k = 1; k < self->degree; k++)
        powers[k] = powers[k - 1] * powers[0];
    vector_combine(stepper->context->space, x, stepper->context->x, 1, self->degree, powers,
                   self->polynomial);
}

static void archive_history(Stepper *stepper, Archive *archive) {
    Radau *self = (Radau *)stepper;
    archive_integer(archive, &self->level, self->lowest, self->highest);
    archive_integer(archive, &self->steps_at_level, 0, INT32_MAX - 1);
    archive_integer(archive, &self->degree, 0, self->forms[self->highest].tableau->stages);
    archive_real(archive, &self->last_h);
    archive_real(archive, &self->rate);
    archive_flag(archive, &self->wants_jacobian);
    archive_flag(archive, &self->fresh_jacobian);
    linearization_archive(self->linearization, archive);
    for (int i = 0; i < self->highest + 2; i++)
        linear_solver_archive(self->solvers[i], archive);
}

Stepper *radau_create(Context *context, int min_order, int max_order) {
    Radau *self = NEW(context->arena, Radau);
    if (!self)
        return NULL;
    const Traits traits = {.name = "radau",
                           .order = max_order,
                           .min_order = min_order,
                           .error_order = (min_order + 3) / 2,
                           .stability = TACTUS_L_STABLE,
                           .form = TACTUS_IMPLICIT_FORM,
                           .dae_index = 2,
                           .supplies = SUPPLY_ERROR,
                           .implicit = true,
                           .needs_derivative = true,
                           .polish_output = true};
    self->base = (Stepper){.kind = &radau_stepper, .context = context, .traits = traits};
    self->lowest = self->level = (min_order - 5) / 4;
    self->highest = (max_order - 5) / 4;
    for (int level = 0; level < RADAU_TABLEAU_COUNT; level++)
        radau_forms_derive(&radau_tableaus[level], &self->forms[level]);
    self->linearization = linearization_create(context->system, ALL_TERMS);
    for (int i = 0; i < self->highest + 2; i++)
        self->solvers[i] =
            linear_solver_create(self->linearization, i == 0 ? REAL_FIELD : COMPLEX_FIELD);
    const int stages = radau_tableaus[self->highest].stages;
    self->polynomial = vectors_create(context->space, stages);
    self->w = vectors_create_scratch(context->space, stages);
    self->work = vectors_create_scratch(context->space, stages);
    self->f = vectors_create_scratch(context->space, stages);
    if (context->system->form != TACTUS_EXPLICIT_FORM)
        self->slopes = vectors_create_scratch(context->space, stages);
    self->spare = vector_create_scratch(context->space);
    return &self->base;
}

typedef struct Options {
    int min_order, max_order;
} Options;

static const Parameter parameters[] = {
    {"Min Order", INTEGER(Options, min_order, 5), BETWEEN(5, 13),
     .help = "The lowest order: 5, 9 or 13. Fixed steps use it."},
    {"Max Order", INTEGER(Options, max_order, 13), BETWEEN(5, 13),
     .help = "The highest order: 5, 9 or 13."},
    {0}};

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Options options;
    section_read(section, kind->part.parameters, &options);
    if (options.min_order % 4 != 1 || options.max_order % 4 != 1 ||
        options.min_order > options.max_order)
        return REFUSE_KEY(section, NULL, error,
                          "Min Order is %d and Max Order %d; each must be 5, 9 or 13, the first "
                          "not above the second",
                          options.min_order, options.max_order);
    return stepper_deliver(radau_create(context, options.min_order, options.max_order), stepper,
                           error);
}

const StepperKind radau_stepper = {
    .part = {"Radau", "Radau IIA of variable order, for stiff problems and DAEs up to index 2.",
             parameters},
    .method = "radau",
    .control = &predictive_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive_history,
};

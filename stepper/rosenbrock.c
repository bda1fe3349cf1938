/* Rosenbrock and W-methods: one Jacobian for each step, one linear solve for each stage, and no
 * iteration. The stage equation is in tableaus/rosenbrock.h. */
#include "lib/linear_solver.h"
#include "stepper/dense.h"
#include "stepper/members.h"
#include "stepper/registry.h"

enum { MAX_STAGES = 8 };

typedef struct Stage {
    Combination point, coupling;
    LinearSolver *solver; /* NULL where gamma is 0 */
    bool factors;         /* no earlier stage has this gamma */
} Stage;

typedef struct Rosenbrock {
    Stepper base;
    const RosenbrockTableau *tableau;
    Linearization *linearization;
    Stage stages[MAX_STAGES];
    Combination solution, error;
    Vector **u, *f, *f_t, *work;
    bool linearized; /* J, f and df/dt are those at the present state */
    bool time_dependent;
} Rosenbrock;

static void start(Stepper *stepper, double t) {
    (void)t;
    ((Rosenbrock *)stepper)->linearized = false;
}

static void linearize(Rosenbrock *self, const Step *step) {
    const Context *context = self->base.context;
    System *system = context->system;
    linearization_update(self->linearization, step->t, context->x, NULL);
    system_rhs(system, ALL_TERMS, step->t, context->x, self->f);
    self->time_dependent =
        system_time_derivative(system, ALL_TERMS, step->t, step->h, context->x, self->f, self->f_t);
}

/* u holds f at the stage, and gets the rest of the right side. */
static void add_coupling(Rosenbrock *self, const Stage *stage, double per_h, Vector *u) {
    System *system = self->base.context->system;
    if (system->form == TACTUS_EXPLICIT_FORM && stage->solver) {
        combination_apply(&system->space, u, u, per_h, &stage->coupling);
        return;
    }
    combination_apply(&system->space, self->work, NULL, 1, &stage->coupling);
    system_add_mass(system, u, per_h, self->work);
    if (!stage->solver)
        linearization_add_product(self->linearization, u, 0, -1, self->work);
}

/* The step from x, with the linearization as it stands. */
static bool take_step(Rosenbrock *self, const Step *step, const Vector *x, Vector *result) {
    const RosenbrockTableau *tableau = self->tableau;
    System *system = self->base.context->system;
    const Space *space = &system->space;
    const double per_h = 1 / step->h;
    for (int i = 0; i < tableau->stages; i++) {
        const Stage *stage = &self->stages[i];
        Vector *u = self->u[i];
        if (stage->factors && !linear_solver_factor(stage->solver, per_h / tableau->gamma[i], 0))
            return false;
        if (i == 0) {
            vector_copy(space, u, self->f);
        } else {
            combination_apply(space, result, x, 1, &stage->point);
            system_rhs(system, ALL_TERMS, step_time(step, tableau->c[i]), result, u);
            add_coupling(self, stage, per_h, u);
        }
        if (self->time_dependent && tableau->d[i] != 0)
            vector_add(space, u, u, tableau->d[i] * step->h, self->f_t);
        if (stage->solver && stage->solver->blocks == 1) {
            linear_solver_solve(stage->solver, u);
        } else if (stage->solver) {
            linear_solver_solve_coupled(stage->solver, step->t, x, u);
        } else {
            vector_add(space, u, NULL, step->h, u);
            system_solve_mass(system, u);
        }
    }
    combination_apply(space, result, x, 1, &self->solution);
    return true;
}

/* Some of these methods solve x' = x^2 exactly, and so would step through its pole with no error.
 * A state that runs away from zero, yet comes out on the other side, has done so. */
static bool passes_pole(const Rosenbrock *self, double h) {
    const Context *context = self->base.context;
    const double *x = context->x->data, *next = context->trial->data, *f = self->f->data,
                 *u = self->u[0]->data;
    if (!x || context->system->form != TACTUS_EXPLICIT_FORM)
        return false;
    for (int i = 0; i < context->space->size; i++)
        if (x[i] * next[i] < 0 && x[i] * u[i] < 0 && x[i] * h * f[i] > x[i] * x[i] &&
            fabs(x[i]) * context->tolerance->weights->data[i] > 10)
            return true;
    return false;
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    (void)correction;
    Rosenbrock *self = (Rosenbrock *)stepper;
    const Context *context = stepper->context;
    if (!self->linearized || step->nudged)
        linearize(self, step);
    self->linearized = true;
    if (!take_step(self, step, context->x, context->trial))
        return false;
    if (!step->estimate)
        return true;
    combination_apply(context->space, context->error, NULL, 1, &self->error);
    /* A huge error reaches all ranks through its norm. */
    if (passes_pole(self, step->h))
        vector_fill(context->space, context->error, 1e100);
    return true;
}

static void accept(Stepper *stepper, const Step *step) {
    start(stepper, step->t_end);
}

/* A method without a dense output takes a shorter step instead. */
static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    Rosenbrock *self = (Rosenbrock *)stepper;
    const RosenbrockTableau *tableau = self->tableau;
    const Context *context = stepper->context;
    if (tableau->dense) {
        double weights[MAX_STAGES];
        dense_weights(tableau->stages, tableau->dense_degree, tableau->dense, theta, weights);
        vector_combine(context->space, x, context->trial, 1, tableau->stages, weights, self->u);
    } else if (!take_step(
                   self,
                   &(Step){.t = step->t, .h = theta * step->h, .t_end = step_time(step, theta)},
                   context->trial, x)) {
        vector_fill(context->space, x, NAN);
    }
}

static void archive_solvers(Stepper *stepper, Archive *archive) {
    Rosenbrock *self = (Rosenbrock *)stepper;
    archive_flag(archive, &self->linearized);
    archive_flag(archive, &self->time_dependent);
    linearization_archive(self->linearization, archive);
    for (int i = 0; i < self->tableau->stages; i++)
        if (self->stages[i].factors)
            linear_solver_archive(self->stages[i].solver, archive);
}

static void bind_stage(Rosenbrock *self, int i) {
    const RosenbrockTableau *tableau = self->tableau;
    Stage *stage = &self->stages[i];
    combination_append(&stage->point, i, tableau->a + i * tableau->stages, self->u);
    combination_append(&stage->coupling, i, tableau->coupling + i * tableau->stages, self->u);
    for (int j = 0; j < i; j++)
        if (tableau->gamma[j] == tableau->gamma[i])
            stage->solver = self->stages[j].solver;
    stage->factors = !stage->solver && tableau->gamma[i] != 0;
    if (stage->factors)
        stage->solver = linear_solver_create(self->linearization, REAL_FIELD);
}

static Traits describe(const RosenbrockTableau *tableau, const char *name) {
    Traits traits = {.name = name,
                     .order = tableau->order,
                     .error_order = tableau->embedded_order + 1,
                     .stability = tableau->stability,
                     .form = TACTUS_MASS_FORM,
                     .dae_index = 1,
                     .supplies = tableau->error ? SUPPLY_ERROR : 0,
                     .implicit = true,
                     .polish_output = tableau->dense != NULL,
                     .weak_estimate = tableau->weak_estimate};
    for (int i = 0; i < tableau->stages; i++)
        if (tableau->gamma[i] == 0)
            traits.dae_index = 0;
    return traits;
}

Stepper *rosenbrock_create(Context *context, const RosenbrockTableau *tableau) {
    Rosenbrock *self = NEW(context->arena, Rosenbrock);
    if (!self)
        return NULL;
    Space *space = context->space;
    self->base =
        (Stepper){&rosenbrock_stepper,
                  context,
                  describe(tableau, arena_format(context->arena, "rosw:%s", tableau->name)),
                  {0}};
    self->tableau = tableau;
    self->linearization = linearization_create(context->system, ALL_TERMS);
    self->u = vectors_create(space, tableau->stages);
    self->f = vector_create(space);
    self->f_t = vector_create(space);
    self->work = vector_create_scratch(space);
    for (int i = 0; i < tableau->stages; i++)
        bind_stage(self, i);
    combination_append(&self->solution, tableau->stages, tableau->m, self->u);
    if (tableau->error)
        combination_append(&self->error, tableau->stages, tableau->error, self->u);
    return &self->base;
}

typedef struct Options {
    int scheme;
} Options;

static const char *scheme_name(int index) {
    return rosenbrock_at(index) ? rosenbrock_at(index)->name : NULL;
}

static const Parameter parameters[] = {{"Scheme", CHOICE(Options, scheme, "ra34pw2"),
                                        .choice = scheme_name, .role = ROLE_SCHEME,
                                        .help = "The method's coefficients."},
                                       {0}};

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Options options;
    section_read(section, kind->part.parameters, &options);
    return stepper_deliver(rosenbrock_create(context, rosenbrock_at(options.scheme)), stepper,
                           error);
}

const StepperKind rosenbrock_stepper = {
    .part =
        {"Rosenbrock",
         "Linearly implicit Runge-Kutta methods, for stiff problems with a constant mass matrix.",
         parameters},
    .method = "rosw",
    .control = &predictive_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive_solvers,
};

/* Extrapolated IMEX (Constantinescu and Sandu 2010). Row j crosses the step in j substeps of size
 * k = h/j of linearly implicit Euler, whose matrix sees the implicit part f alone:
 *
 *     (M/k - df/dx) (y_(i+1) - y_i) = f(t + i k, y_i) + G(t + i k, y_i) + k df/dt
 *
 * The derivatives are those at the start of the step. Extrapolating the rows 1..j to k = 0 gives
 * order j, and the same without row 1 gives order j - 1, for the estimate.
 *
 * The dense output is that of Hairer and Ostermann (1990): backward differences at the end of each
 * row are extrapolated in the same way, to the derivatives of the solution there. */
#include "lib/linear_solver.h"
#include "stepper/extrapolation.h"
#include "stepper/nordsieck.h"
#include "stepper/orders.h"
#include "stepper/registry.h"

/* Beyond this, the weights magnify rounding more than 10^5 times. */
enum { MAX_ROWS = 10, START_ORDER = 3 };

typedef struct Options {
    int min_order, max_order;
} Options;

typedef struct Row {
    Vector **substeps;            /* y_(i+1) - y_i */
    Combination change, estimate; /* of the rows up to this one */
    double error;
} Row;

typedef struct Eimex {
    Stepper base;
    Linearization *linearization;
    LinearSolver *solver;
    Vector *rhs, *time_derivative; /* at the start of the step */
    bool linearized;               /* a rejected attempt has left these and the Jacobian */
    bool forced;                   /* there is a time derivative */
    Vector *end_rhs;               /* of the last attempt */
    bool has_end_rhs;
    Row rows[MAX_ROWS + 1]; /* from 1 */
    Vector **totals;        /* y_j - x of each row */
    int order;              /* of the last attempt */
    Vector **derivatives;   /* for the dense output */
    bool differentiated;    /* they belong to the last step */
} Eimex;

static void linearize(Eimex *self, const Step *step) {
    const Context *context = self->base.context;
    System *system = context->system;
    linearization_update(self->linearization, step->t, context->x, NULL);
    if (self->has_end_rhs && step->attempts == 0 && !step->nudged)
        vector_swap(self->rhs, self->end_rhs);
    else
        system_rhs(system, ALL_TERMS, step->t, context->x, self->rhs);
    Vector *implicit_part = self->rhs;
    if (system->split && !(system->model->flags & TACTUS_AUTONOMOUS)) {
        implicit_part = context->trial;
        system_rhs(system, IMPLICIT_TERMS, step->t, context->x, implicit_part);
    }
    self->forced = system_time_derivative(system, IMPLICIT_TERMS, step->t, step->h, context->x,
                                          implicit_part, self->time_derivative);
}

static bool compute_row(Eimex *self, const Step *step, int j) {
    const Context *context = self->base.context;
    const double size = step->h / j;
    Vector *total = self->totals[j - 1], *y = context->trial;
    if (!linear_solver_factor(self->solver, 1 / size, 0))
        return false;
    for (int i = 0; i < j; i++) {
        Vector *substep = self->rows[j].substeps[i];
        if (i == 0) {
            vector_copy(context->space, substep, self->rhs);
        } else {
            vector_add(context->space, y, context->x, 1, total);
            system_rhs(context->system, ALL_TERMS, step->t + i * size, y, substep);
        }
        if (self->forced)
            vector_add(context->space, substep, substep, size, self->time_derivative);
        linear_solver_solve(self->solver, substep);
        vector_add(context->space, total, i > 0 ? total : NULL, 1, substep);
        system_limit_decrease(context->system, context->x, total);
    }
    return true;
}

/* Sets the result of this order and, from the rows up to j, its error. */
static void extrapolate(Eimex *self, int order, int j, bool estimate) {
    const Context *context = self->base.context;
    combination_apply(context->space, context->trial, context->x, 1, &self->rows[order].change);
    if (!estimate)
        return;
    combination_apply(context->space, context->error, NULL, 1, &self->rows[j].estimate);
    self->rows[j].error =
        tolerance_norm(context->tolerance, context->error, context->x, context->trial);
}

/* h^m x^(m) at the end of the step, from j^m times the m-th backward difference in each row j. */
static void differentiate(Eimex *self, int m, Vector *derivative) {
    const int first = m + 1;
    for (int j = first; j <= self->order; j++) {
        double binomials[MAX_ROWS];
        binomials[m - 1] = 1;
        for (int i = 1; i < m; i++)
            binomials[m - 1 - i] = -binomials[m - i] * (m - i) / i;
        vector_combine(self->base.context->space, derivative, j > first ? derivative : NULL,
                       extrapolation_weight(first, self->order, j) * pow(j, m), m, binomials,
                       self->rows[j].substeps + j - m);
    }
}

/* No row evaluates the model beyond its last substep, so the table is blind to a sudden change
 * there. The f that the next step needs in any case tells: a substep along f - M x', with the
 * table's own x', should go nowhere. If it goes too far, it becomes the estimate. */
static void check_end(Eimex *self, const Step *step) {
    const Context *context = self->base.context;
    Vector *slope = self->derivatives[0], *miss = self->totals[0];
    system_rhs(context->system, ALL_TERMS, step->t_end, context->trial, self->end_rhs);
    if (self->order > 1)
        differentiate(self, 1, slope);
    else
        vector_copy(context->space, slope, self->rows[1].substeps[0]);
    vector_copy(context->space, miss, self->end_rhs);
    system_add_mass(context->system, miss, -1 / step->h, slope);
    linear_solver_solve(self->solver, miss);
    if (!(tolerance_norm(context->tolerance, miss, context->x, context->trial) <= 1))
        vector_swap(context->error, miss);
}

/* If the wanted order misses the tolerance, one more row is cheaper than a rejection. A prescribed
 * step, which cannot be rejected, gets as many as it needs. Gives the last row; 0 if one fails. */
static int fill_table(Eimex *self, const Step *step) {
    const Traits *traits = &self->base.traits;
    int wanted = orders_clip(step->order, traits->min_order, traits->order);
    if (wanted == 1 && step->estimate)
        wanted = 2;
    const int last = self->base.context->tolerance->in_play ? wanted + 1 : MAX_ROWS;
    for (int j = 1; compute_row(self, step, j); j++) {
        const bool estimate = step->estimate && j > 1;
        self->order = j < traits->order ? j : traits->order;
        if (j >= wanted || estimate)
            extrapolate(self, self->order, j, estimate);
        if (j >= wanted &&
            (!estimate || !(self->rows[j].error > 1) || j >= last || j >= traits->order))
            return j;
    }
    return 0;
}

static bool attempt(Stepper *stepper, const Step *step, Correction *correction) {
    Eimex *self = (Eimex *)stepper;
    if (!self->linearized)
        linearize(self, step);
    const int rows = fill_table(self, step);
    const bool estimated = rows > 0 && step->estimate;
    self->linearized = estimated && isfinite(self->rows[rows].error);
    self->has_end_rhs =
        estimated && stepper->context->tolerance->in_play && self->rows[rows].error <= 1;
    if (self->has_end_rhs)
        check_end(self, step);
    correction->order = self->order;
    correction->error_order = rows;
    return rows > 0;
}

static double order_error(Stepper *stepper, int order) {
    const Eimex *self = (const Eimex *)stepper;
    return order >= 2 && order <= self->order ? self->rows[order].error : NAN;
}

static void accept(Stepper *stepper, const Step *step) {
    (void)step;
    Eimex *self = (Eimex *)stepper;
    self->linearized = self->differentiated = false;
}

static void interpolate(Stepper *stepper, const Step *step, double theta, Vector *x) {
    (void)step;
    Eimex *self = (Eimex *)stepper;
    for (int m = 1; m < self->order && !self->differentiated; m++)
        differentiate(self, m, self->derivatives[m - 1]);
    self->differentiated = true;
    nordsieck_interpolate(stepper->context, self->order - 1, self->derivatives, theta, x);
}

static void start(Stepper *stepper, double t) {
    (void)t;
    Eimex *self = (Eimex *)stepper;
    self->linearized = self->has_end_rhs = false;
}

static void archive(Stepper *stepper, Archive *archive) {
    Eimex *self = (Eimex *)stepper;
    archive_integer(archive, &self->order, 0, stepper->traits.order);
    archive_flag(archive, &self->differentiated);
    archive_flag(archive, &self->has_end_rhs);
    linearization_archive(self->linearization, archive);
    linear_solver_archive(self->solver, archive);
    self->linearized = false;
}

static void create_row(Eimex *self, int j) {
    double change[MAX_ROWS], estimate[MAX_ROWS];
    for (int i = 1; i <= j; i++) {
        change[i - 1] = extrapolation_weight(1, j, i);
        estimate[i - 1] = change[i - 1] - extrapolation_weight(2, j, i);
    }
    Row *row = &self->rows[j];
    row->substeps = vectors_create(self->base.context->space, j);
    combination_append(&row->change, j, change, self->totals);
    combination_append(&row->estimate, j, estimate, self->totals);
}

static Traits describe(const Options *options) {
    const int lowest = options->min_order, highest = options->max_order;
    const int first = orders_clip(START_ORDER, lowest, highest);
    return (Traits){.name = "eimex",
                    .order = highest,
                    .min_order = lowest,
                    .start_order = first,
                    .error_order = first > 1 ? first : 2,
                    .stability = highest <= 2 ? TACTUS_L_STABLE : TACTUS_A_ALPHA_STABLE,
                    .form = TACTUS_MASS_FORM,
                    .dae_index = 1,
                    .supplies = SUPPLY_ERROR | SUPPLY_EXTRAPOLATION,
                    .implicit = true,
                    .imex = true,
                    .needs_order = lowest < highest,
                    .judged_when_fixed = lowest < highest,
                    .polish_output = true};
}

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    Options options;
    section_read(section, kind->part.parameters, &options);
    TRY(orders_check(section, options.min_order, options.max_order, error));
    Eimex *self = NEW(context->arena, Eimex);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->base = (Stepper){.kind = kind, .context = context, .traits = describe(&options)};
    const int rows = options.max_order > 1 ? options.max_order : 2;
    self->linearization = linearization_create(context->system, IMPLICIT_TERMS);
    self->solver = linear_solver_create(self->linearization, REAL_FIELD);
    self->rhs = vector_create_scratch(context->space);
    self->time_derivative = vector_create_scratch(context->space);
    self->end_rhs = vector_create(context->space);
    self->totals = vectors_create(context->space, rows);
    self->derivatives = vectors_create(context->space, rows - 1);
    TRY(arena_status(context->arena, error));
    for (int j = 1; j <= rows; j++)
        create_row(self, j);
    *stepper = &self->base;
    return TACTUS_OK;
}

static const Parameter parameters[] = {
    {"Min Order", INTEGER(Options, min_order, 1), BETWEEN(1, MAX_ROWS),
     .help = "The least number of rows. The error estimate takes two, so order 1 is used only if "
             "Max Order is 1."},
    {"Max Order", INTEGER(Options, max_order, 7), BETWEEN(1, MAX_ROWS),
     .help = "The greatest number of rows. Set both to one value for a fixed order."},
    {0}};

const StepperKind eimex_stepper = {
    .part = {"EIMEX", "Extrapolation of linearly implicit IMEX Euler, of variable order.",
             parameters},
    .method = "eimex",
    .control = &extrapolation_control,
    .create = create,
    .start = start,
    .attempt = attempt,
    .accept = accept,
    .interpolate = interpolate,
    .archive = archive,
    .order_error = order_error,
};

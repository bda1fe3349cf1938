/* The stages of a fully implicit method, all at once. The unknowns are the slopes, so that A need
 * not be invertible:
 *
 *     R(t + c_i h, Y_i, K_i) = 0  with  Y_i = x + h sum_j a_ij K_j
 *
 * A simplified Newton iteration tries the Jacobian at hand, then a new one. Where the step cannot
 * be shortened, Newton's method proper follows. */
#include <float.h>
#include <math.h>

#include "lib/newton.h"
#include "stepper/stages/exact_newton.h"
#include "stepper/stages/stages.h"

/* The rate of convergence beyond which the next step takes a new Jacobian. */
static const double slow_rate = 0.01;

typedef struct Coupled {
    Stages base;
    /* By stage. The matrix rests on the middle one, and only the exact iteration uses the others.
     */
    Linearization *linearizations[BUTCHER_MAX_STAGES];
    StageMatrix *matrix;
    ExactNewton exact;
    StageVectors update, change; /* of the slopes, and of the stages in units of h */
    Vector *stage, *spare;
    bool stale;
} Coupled;

static Linearization *shared_linearization(const Coupled *self) {
    return self->linearizations[self->base.scheme.tableau->stages / 2];
}

/* Puts the defects in `update`. */
static void evaluate(Coupled *self, const Step *step, const Vector *x, bool linearize) {
    const Stages *stages = &self->base;
    const ButcherTableau *tableau = stages->scheme.tableau;
    for (int i = 0; i < tableau->stages; i++) {
        const double t = step_time(step, tableau->c[i]);
        stages_combine(stages, self->stage, x, step->h, tableau->stages,
                       (StageWeights){.main = butcher_row(tableau, i)});
        system_defect(stages->system, ALL_TERMS, t, self->stage, stages->slopes[i],
                      self->update[i]);
        if (linearize)
            linearization_update(self->linearizations[i], t, self->stage, stages->slopes[i]);
    }
}

/* Takes the update, and returns how far it moved the stages. Long slopes that cancel in the stages
 * raise the level of noise. */
static double correct(Coupled *self, double h, const Vector *x, Convergence *convergence) {
    System *system = self->base.system;
    Space *space = &system->space;
    const ButcherTableau *tableau = self->base.scheme.tableau;
    const int count = tableau->stages;
    for (int i = 0; i < count; i++)
        vector_add(space, self->base.slopes[i], self->base.slopes[i], 1, self->update[i]);
    system->statistics.newton_iterations++;
    space->kernels.transform(space, count, count, tableau->a, self->update, self->change);
    stages_combine(&self->base, self->stage, x, h, count,
                   (StageWeights){.main = butcher_row(tableau, count - 1)});
    const Vector *weights = convergence_weights(system, self->stage, self->spare);
    if (convergence->iterations > 0)
        convergence->noise =
            fmax(convergence->noise, 100 * DBL_EPSILON * fabs(h) *
                                         vectors_norm(space, count, self->base.slopes, weights));
    /* A slope that enters no stage is still an unknown of its own where F is nonlinear in it. */
    Vector *const *moved = system->form == TACTUS_IMPLICIT_FORM ? self->update : self->change;
    return fabs(h) * vectors_norm(space, count, moved, weights);
}

/* Where an iteration's Jacobians come from: an earlier step, this one's start, or each iterate. */
typedef enum Jacobians { OLD, FRESH, EXACT } Jacobians;

static bool find_update(Coupled *self, const Step *step, const Vector *x, Jacobians jacobians) {
    evaluate(self, step, x, jacobians == EXACT);
    if (!stage_matrix_factor(self->matrix, step->h))
        return false;
    stage_matrix_solve(self->matrix, self->update);
    if (jacobians == EXACT)
        exact_newton_improve(&self->exact, step->h,
                             convergence_weights(self->base.system, self->stage, self->spare),
                             self->update);
    return true;
}

/* `carried` is the share of the last slope in the first guess. */
static bool iterate(Coupled *self, const Step *step, const Vector *x, double carried,
                    Jacobians jacobians) {
    System *system = self->base.system;
    for (int i = 0; i < self->base.scheme.tableau->stages; i++)
        vector_add(&system->space, self->base.slopes[i], NULL, carried, self->base.start_slope);
    const int limit = jacobians == EXACT ? 60 : system->tolerance.in_play ? 7 : 20;
    Convergence convergence = convergence_begin(system, stages_accuracy(system), limit, 1);
    if (jacobians != OLD)
        convergence_trust(&convergence, system);
    self->stale = true;
    for (int k = 0; k < convergence.limit; k++) {
        if (!find_update(self, step, x, jacobians))
            return false;
        const double norm = correct(self, step->h, x, &convergence);
        const Verdict verdict = convergence_judge(&convergence, norm);
        if (verdict == CONVERGED) {
            self->stale = k >= 3 && convergence.rate > slow_rate;
            return true;
        }
        /* Far from the solution Newton's method proper may wander before it converges. */
        if (jacobians == EXACT ? !isfinite(norm) : verdict != ITERATE)
            break;
    }
    return false;
}

static bool find_slopes(Coupled *self, const Step *step, const Vector *x) {
    System *system = self->base.system;
    const bool controlled = system->tolerance.in_play;
    /* Over a long step a stiff slope leads far astray; but F may need a guess at x'. */
    const double carried = controlled || system->form == TACTUS_IMPLICIT_FORM ? 1 : 0;
    if (!self->stale && iterate(self, step, x, carried, OLD))
        return true;
    linearization_update(shared_linearization(self), step->t, x, self->base.start_slope);
    if (iterate(self, step, x, carried, FRESH))
        return true;
    return !controlled && (iterate(self, step, x, 0, EXACT) || iterate(self, step, x, 1, EXACT));
}

static bool solve(Stages *stages, const Step *step, Vector *x, Vector *result) {
    const ButcherTableau *tableau = stages->scheme.tableau;
    if (!find_slopes((Coupled *)stages, step, x))
        return false;
    stages_combine(stages, result, x, step->h, tableau->stages, (StageWeights){.main = tableau->b});
    return true;
}

static void restart(Stages *stages) {
    ((Coupled *)stages)->stale = true;
}

static void archive(Stages *stages, Archive *archive) {
    Coupled *self = (Coupled *)stages;
    archive_flag(archive, &self->stale);
    linearization_archive(shared_linearization(self), archive);
    stage_matrix_archive(self->matrix, archive);
}

static const StagesKind coupled_kind = {restart, solve, NULL, archive};

Stages *coupled_stages_create(System *system, const ButcherTableau *tableau) {
    Space *space = &system->space;
    Coupled *self = NEW(space->arena, Coupled);
    if (!self)
        return NULL;
    stages_initialize(&self->base, &coupled_kind, system, (Scheme){.tableau = tableau});
    for (int i = 0; i < tableau->stages; i++) {
        self->linearizations[i] = linearization_create(system, ALL_TERMS);
        self->update[i] = vector_create_scratch(space);
        self->change[i] = vector_create_scratch(space);
    }
    self->stage = vector_create_scratch(space);
    self->spare = vector_create_scratch(space);
    self->stale = true;
    if (space->arena->failed)
        return NULL;
    self->matrix = stage_matrix_create(shared_linearization(self), tableau);
    self->exact = (ExactNewton){space, tableau, self->linearizations, .matrix = self->matrix};
    exact_newton_allocate(&self->exact);
    return self->matrix ? &self->base : NULL;
}

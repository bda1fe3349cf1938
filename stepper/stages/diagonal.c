/* The stages of an explicit, diagonally implicit or additive method for F(t, x, x') = G(t, x), one
 * after the other. With a for the implicit tableau and e for the explicit one:
 *
 *     z = x + h sum_(j<i) (a_ij K_j + e_ij L_j)
 *     F(t + c_i h, Y_i, K_i) = 0  with  Y_i = z + h a_ii K_i
 *     M L_i = G(Y_i), at the explicit tableau's node
 *
 * Without a split, F - G takes the place of F and there is no L. An implicit stage takes K_i from
 * Y_i - z: evaluating the model again would multiply Newton's error by the stiffness. */
#include "lib/newton.h"
#include "stepper/stages/stages.h"

typedef struct Diagonal {
    Stages base;
    /* By stage, for all terms and for the implicit ones. Equal diagonal entries share one. */
    Newton *whole[BUTCHER_MAX_STAGES], *part[BUTCHER_MAX_STAGES];
    Newton *projection;
    Vector *known; /* z */
} Diagonal;

static double diagonal_entry(const ButcherTableau *tableau, int i) {
    return butcher_row(tableau, i)[i];
}

static bool stage_is_used(const ButcherTableau *tableau, int i) {
    bool used = tableau->b[i] != 0 || (tableau->error && tableau->error[i] != 0);
    for (int row = i + 1; row < tableau->stages; row++)
        used = used || butcher_row(tableau, row)[i] != 0;
    for (int k = 0; k < tableau->dense_degree; k++)
        used = used || tableau->dense[i * tableau->dense_degree + k] != 0;
    return used;
}

static Vector *slope_before(const Stages *stages, int i) {
    return i > 0 ? stages->slopes[i - 1] : stages->start_slope;
}

/* A DAE leaves the algebraic part of this slope open. No stage depends on it, but the guesses at
 * them do, so it is taken over from the slope before. */
static void explicit_stage(Diagonal *self, const Step *step, int i, const Vector *y) {
    const Stages *stages = &self->base;
    System *system = stages->system;
    const Space *space = &system->space;
    const double node = stages->scheme.tableau->c[i];
    const bool known =
        i == 0 && node == 0 && stages->start_known && !step->nudged && !stages->scheme.offsets;
    Vector *slope = stages->slopes[i], *before = slope_before(stages, i);
    if (known || system->form == TACTUS_IMPLICIT_FORM)
        vector_copy(space, slope, before);
    if (known)
        return;
    system_slope(system, stages->split ? IMPLICIT_TERMS : ALL_TERMS, step_time(step, node), y,
                 slope);
    if (system->index > 0 && system->form == TACTUS_MASS_FORM) {
        vector_add(space, slope, slope, -1, before);
        system_drop_algebraic(system, slope);
        vector_add(space, slope, slope, 1, before);
    }
}

/* `y` comes as the stage before. That is the safer first guess in a step that no control keeps
 * short, while the slope before gives the closer one. */
static bool implicit_stage(Diagonal *self, const Step *step, int i, Vector *y) {
    Stages *stages = &self->base;
    System *system = stages->system;
    const ButcherTableau *tableau = stages->scheme.tableau;
    Newton *newton = stages->split ? self->part[i] : self->whole[i];
    const double t = step_time(step, tableau->c[i]), length = step->h * diagonal_entry(tableau, i);
    if (system->tolerance.in_play || !newton_solve(newton, t, self->known, 1 / length, y)) {
        vector_add(&system->space, y, self->known, length, slope_before(stages, i));
        if (!newton_solve(newton, t, self->known, 1 / length, y))
            return false;
    }
    vector_mix(&system->space, stages->slopes[i], 1, y, -1, self->known);
    vector_add(&system->space, stages->slopes[i], NULL, 1 / length, stages->slopes[i]);
    return true;
}

/* False if M L = G has no solution, because G has a part in a constraint. */
static bool explicit_part(Diagonal *self, const Step *step, int i, const Vector *y) {
    System *system = self->base.system;
    Space *space = &system->space;
    const double t = step_time(step, self->base.scheme.explicit_part->c[i]);
    Vector *slope = self->base.explicit_slopes[i], *rest = self->known;
    if (system->index == 0) {
        system_slope(system, EXPLICIT_TERMS, t, y, slope);
        return true;
    }
    system_rhs(system, EXPLICIT_TERMS, t, y, rest);
    const double size = vector_max_norm(space, rest);
    vector_copy(space, slope, rest);
    system_solve_mass(system, slope);
    system_add_mass(system, rest, -1, slope);
    return !(vector_max_norm(space, rest) > 1e-12 * size);
}

/* Solves the constraints for the algebraic states, by a backward Euler step of next to no length
 * from just before x. */
static bool project(Diagonal *self, const Step *step, Vector *x) {
    const double length = 1e-8 * step->h;
    vector_add(&self->base.system->space, self->known, x, -length,
               slope_before(&self->base, self->base.scheme.tableau->stages));
    return newton_solve(self->projection, step->t_end, self->known, 1 / length, x);
}

typedef enum Outcome { SOLVED, UNSOLVED, INSEPARABLE } Outcome;

/* Leaves the last stage in `y`. */
static Outcome find_stages(Diagonal *self, const Step *step, const Vector *x, Vector *y) {
    Stages *stages = &self->base;
    const ButcherTableau *tableau = stages->scheme.tableau, *other = stages->scheme.explicit_part;
    vector_copy(&stages->system->space, y, x);
    for (int i = 0; i < tableau->stages; i++) {
        const StageWeights row = {butcher_row(tableau, i), other ? butcher_row(other, i) : NULL};
        const bool implicit = diagonal_entry(tableau, i) != 0;
        Vector *z = implicit ? self->known : y;
        stages_combine(stages, z, x, step->h, i, row);
        if (stages->offset && stages->scheme.offsets[i] != 0)
            vector_add(&stages->system->space, z, z, stages->scheme.offsets[i], stages->offset);
        if (!implicit)
            explicit_stage(self, step, i, y);
        else if (!implicit_stage(self, step, i, y))
            return UNSOLVED;
        if (other && stages->split && stage_is_used(other, i) && !explicit_part(self, step, i, y))
            return INSEPARABLE;
    }
    return SOLVED;
}

static bool solve(Stages *stages, const Step *step, Vector *x, Vector *result) {
    Diagonal *self = (Diagonal *)stages;
    const ButcherTableau *tableau = stages->scheme.tableau, *other = stages->scheme.explicit_part;
    Outcome outcome = find_stages(self, step, x, result);
    if (outcome == INSEPARABLE) { /* Until the next start all terms are implicit. */
        stages->split = stages->start_known = false;
        outcome = find_stages(self, step, x, result);
    }
    if (outcome != SOLVED || stages_end_at_last(stages))
        return outcome == SOLVED;
    stages_combine(stages, result, x, step->h, tableau->stages,
                   (StageWeights){tableau->b, other ? other->b : NULL});
    return !stages->split || stages->system->index == 0 || project(self, step, result);
}

/* error = (M - h a_ss J)^-1 M error, with the factors that the last stage has left. */
static void damp(Stages *stages, Vector *error) {
    Diagonal *self = (Diagonal *)stages;
    LinearSolver *solver = newton_solver(self->whole[stages->scheme.tableau->stages - 1]);
    vector_fill(&stages->system->space, self->known, 0);
    linearization_add_product(solver->linearization, self->known, solver->shift, 0, error);
    linear_solver_solve(solver, self->known);
    vector_copy(&stages->system->space, error, self->known);
}

/* The first stage with the same diagonal entry. */
static int first_alike(const ButcherTableau *tableau, int i) {
    int first = 0;
    while (diagonal_entry(tableau, first) != diagonal_entry(tableau, i))
        first++;
    return first;
}

enum { MAX_NEWTONS = 2 * BUTCHER_MAX_STAGES + 1 };

/* Lists each once, and returns their number. */
static int list_newtons(const Diagonal *self, Newton *list[MAX_NEWTONS]) {
    int count = 0;
    for (int i = 0; i < self->base.scheme.tableau->stages; i++) {
        if (first_alike(self->base.scheme.tableau, i) != i)
            continue;
        if (self->whole[i])
            list[count++] = self->whole[i];
        if (self->part[i])
            list[count++] = self->part[i];
    }
    if (self->projection)
        list[count++] = self->projection;
    return count;
}

static void restart(Stages *stages) {
    Newton *newtons[MAX_NEWTONS];
    const int count = list_newtons((Diagonal *)stages, newtons);
    for (int i = 0; i < count; i++)
        newton_restart(newtons[i]);
}

static void archive(Stages *stages, Archive *archive) {
    Newton *newtons[MAX_NEWTONS];
    const int count = list_newtons((Diagonal *)stages, newtons);
    for (int i = 0; i < count; i++)
        newton_archive(newtons[i], archive);
    if (stages->system->form == TACTUS_EXPLICIT_FORM) /* where a split always stands */
        stages->split = stages->scheme.explicit_part != NULL;
}

static void create_newtons(System *system, const ButcherTableau *tableau, Terms terms,
                           Newton **newtons) {
    for (int i = 0; i < tableau->stages; i++) {
        const int first = first_alike(tableau, i);
        if (diagonal_entry(tableau, i) != 0)
            newtons[i] =
                first < i ? newtons[first] : newton_create(system, terms, stages_accuracy(system));
    }
}

static const StagesKind diagonal_kind = {restart, solve, damp, archive};

Stages *diagonal_stages_create(System *system, Scheme scheme) {
    Diagonal *self = NEW(system->space.arena, Diagonal);
    if (!self)
        return NULL;
    stages_initialize(&self->base, &diagonal_kind, system, scheme);
    self->known = vector_create_scratch(&system->space);
    const bool split = self->base.split, may_be_dae = system->form != TACTUS_EXPLICIT_FORM;
    if (split)
        create_newtons(system, scheme.tableau, IMPLICIT_TERMS, self->part);
    if (!split || may_be_dae)
        create_newtons(system, scheme.tableau, ALL_TERMS, self->whole);
    if (split && may_be_dae && !stages_end_at_last(&self->base))
        self->projection = newton_create(system, IMPLICIT_TERMS, stages_accuracy(system));
    return &self->base;
}

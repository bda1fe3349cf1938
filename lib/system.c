#include "lib/system.h"

#include <float.h>
#include <math.h>

#include "lib/differences.h"

/* Without a pattern, a longer state than this gets no matrix unless a direct solver is named. */
enum { MAX_FULL_MATRIX = 2000 };

static bool is_one_array(const System *system) {
    return system->model->x && !system->space.distributed;
}

bool system_can_assemble(const System *system) {
    const tactus_model *model = system->model;
    const int named = system->options.linear_solver;
    if (!is_one_array(system) || model->vector_functions.create_linear_solver)
        return false;
    return model->patterns[TACTUS_JACOBIAN].starts ||
           system_block_size(system) <= MAX_FULL_MATRIX || model->functions.jacobian ||
           model->functions.rhs_jacobian || (named != SOLVER_AUTOMATIC && !is_krylov(named));
}

static bool is_diagonal(const Matrix *matrix) {
    const Bandwidths widths = matrix_bandwidths(matrix, (Bandwidths){0});
    return matrix->values && widths.lower + widths.upper == 0;
}

static void create_mass(System *system, Arena *arena) {
    const tactus_model *model = system->model;
    const int size = system_block_size(system);
    if (model->functions.mass) {
        system->mass = matrix_create(arena, size, model->patterns[TACTUS_MASS]);
    } else if (system->form == TACTUS_MASS_FORM && system_can_assemble(system)) {
        system->mass = matrix_create(arena, size, model->patterns[TACTUS_JACOBIAN]);
        if (!model->functions.jacobian)
            system->mass_colouring = colouring_create(system, &system->mass);
    }
}

tactus_status system_initialize(System *system, Arena *arena, const tactus_model *model,
                                const SolverOptions *options, tactus_error *error) {
    *system = (System){.model = model,
                       .options = *options,
                       .form = model_form(model),
                       .split = model_has_explicit_part(model),
                       .span = 1,
                       .direction = 1};
    Space *space = &system->space;
    space_initialize(space, arena, model->size, model->vector, options->threads,
                     &system->statistics);
    tolerance_initialize(&system->tolerance, space);
    if (!system->split && model->nonnegative_count == 0)
        system->plain_rhs = model->functions.rhs;
    system->parameters = NEW_ARRAY(arena, double, model->parameter_count);
    system->switches = NEW_ARRAY(arena, bool, model->switch_count);
    system->context = (tactus_context){model->data, system->parameters, system->switches,
                                       NEW_ARRAY(arena, double, model->workspace)};
    for (int i = 0; i < COUNT_OF(system->scratch); i++)
        system->scratch[i] = vector_create_scratch(space);
    system->zero = vector_create_scratch(space);
    if (model->nonnegative_count > 0) {
        system->mirrored = vector_create_scratch(space);
        system->held = NEW_ARRAY(arena, bool, model->size);
    }
    create_mass(system, arena);
    if (is_diagonal(&system->mass))
        system->mass_diagonal = vector_create_scratch(space);
    return arena_status(arena, error);
}

void system_note(System *system, tactus_reply reply, Vector *out) {
    if (reply == TACTUS_CONTINUE)
        return;
    space_fail(&system->space, reply);
    if (out)
        vector_fill(&system->space, out, NAN);
}

static Vector initial_state(const System *system) {
    return (Vector){system->model->x, system->model->vector};
}

void system_prepare(System *system) {
    const tactus_model_functions *functions = &system->model->functions;
    system->epoch = system->epoch % (1 << 30) + 1;
    if (functions->prepare)
        system_note(system, functions->prepare(&system->context), NULL);
    if (!system->mass.values || system->space.fault)
        return;
    const Vector x = initial_state(system);
    const tactus_point at = {system->initial_time, x.data, system->zero->data, 1, 0};
    if (functions->mass)
        system_note(system, functions->mass(system->mass.values, &system->context), NULL);
    else if (functions->jacobian)
        system_note(system, functions->jacobian(&at, system->mass.values, &system->context), NULL);
    else
        differences_fill(system, system->mass_colouring, IMPLICIT_TERMS, BY_DERIVATIVE, at.t, &x,
                         system->zero, &system->mass);
    for (int i = 0; system->mass_diagonal && i < system->space.size; i++) {
        const int *start = &system->mass.starts[i % system->mass.size];
        system->mass_diagonal->data[i] = start[0] < start[1] ? system->mass.values[start[0]] : 0;
    }
}

/* Calls whichever of the two the model has. */
static void call(System *system, tactus_function on_arrays, tactus_vector_function on_vectors,
                 double t, const Vector *x, Vector *out) {
    tactus_reply reply = system->space.fault;
    if (system_may_call(system))
        reply = on_arrays ? on_arrays(t, x->data, out->data, &system->context)
                          : on_vectors(t, x->handle, out->handle, &system->context);
    system_note(system, reply, out);
}

static void call_residual(System *system, double t, const Vector *x, const Vector *xdot,
                          Vector *out) {
    const tactus_model *model = system->model;
    tactus_reply reply = system->space.fault;
    if (system_may_call(system))
        reply = model->vector ? model->vector_functions.residual(t, x->handle, xdot->handle,
                                                                 out->handle, &system->context)
                              : model->functions.residual(t, x->data, xdot->data, out->data,
                                                          &system->context);
    system_note(system, reply, out);
}

static bool has_residual(const System *system) {
    return system->model->functions.residual || system->model->vector_functions.residual;
}

static void explicit_part(System *system, double t, const Vector *x, Vector *out) {
    const tactus_model *model = system->model;
    if (system->split)
        call(system, model->functions.explicit_part, model->vector_functions.explicit_part, t, x,
             out);
    else
        vector_fill(&system->space, out, 0);
}

/* f, or -F at this x', with G added if it takes part. */
static void evaluate(System *system, Terms terms, double t, const Vector *x, const Vector *xdot,
                     Vector *out) {
    const tactus_model *model = system->model;
    system->statistics.evaluations++;
    if (terms == EXPLICIT_TERMS) {
        explicit_part(system, t, x, out);
        return;
    }
    if (has_residual(system)) {
        call_residual(system, t, x, xdot, out);
        vector_add(&system->space, out, NULL, -1, out);
    } else {
        call(system, model->functions.rhs, model->vector_functions.rhs, t, x, out);
    }
    if (terms == ALL_TERMS && system->split) {
        explicit_part(system, t, x, system->scratch[0]);
        vector_add(&system->space, out, out, 1, system->scratch[0]);
    }
}

/* The model never sees a nonnegative state of x' = f below zero. There f is continued flat, so that
 * an explicit method can rest at zero; or else as 2 f(max(x, 0)) - f(|x|), which keeps its slope
 * and its linear invariants. A state that f would drive further down from zero is held. */
static void evaluate_nonnegative(System *system, Terms terms, double t, const Vector *x,
                                 Vector *f) {
    const tactus_model *model = system->model;
    Vector *point = system->scratch[2];
    vector_copy(&system->space, point, x);
    const bool below = model_clip_nonnegative(model, point->data);
    evaluate(system, terms, t, point, system->zero, f);
    for (int k = 0; k < model->nonnegative_count; k++) {
        const int i = model->nonnegative[k];
        system->held[i] = (terms == ALL_TERMS || !system->split) && x->data[i] <= 0 &&
                          system->direction * f->data[i] < 0;
        point->data[i] = fabs(x->data[i]);
    }
    if (below && system->keeps_slope) {
        evaluate(system, terms, t, point, system->zero, system->mirrored);
        vector_mix(&system->space, f, 2, f, -1, system->mirrored);
    }
    for (int k = 0; k < model->nonnegative_count; k++)
        if (system->held[model->nonnegative[k]])
            f->data[model->nonnegative[k]] = 0;
}

void system_limit_decrease(const System *system, const Vector *x, Vector *change) {
    const tactus_model *model = system->model;
    for (int k = 0; k < model->nonnegative_count && system->form == TACTUS_EXPLICIT_FORM; k++) {
        const int i = model->nonnegative[k];
        if (change->data[i] < -x->data[i] && x->data[i] * system->tolerance.weights->data[i] <= 1)
            change->data[i] = -x->data[i];
    }
}

void system_rhs_general(System *system, Terms terms, double t, const Vector *x, Vector *f) {
    if (system->model->nonnegative_count > 0 && system->form == TACTUS_EXPLICIT_FORM)
        evaluate_nonnegative(system, terms, t, x, f);
    else
        evaluate(system, terms, t, x, system->zero, f);
}

void system_defect(System *system, Terms terms, double t, const Vector *x, Vector *xdot,
                   Vector *out) {
    if (has_residual(system)) {
        evaluate(system, terms, t, x, xdot, out);
    } else {
        system_rhs(system, terms, t, x, out);
        system_add_mass(system, out, -1, xdot);
    }
}

/* M v = (F(s v) - F(0)) / s */
static void add_mass_by_residuals(System *system, Vector *out, double scale, Vector *v) {
    const Space *space = &system->space;
    const Vector x = initial_state(system);
    Vector *const *work = system->scratch;
    vector_add(space, work[0], NULL, HUGE_DERIVATIVE, v);
    call_residual(system, system->initial_time, &x, work[0], work[1]);
    call_residual(system, system->initial_time, &x, system->zero, work[0]);
    vector_combine(space, out, out, scale / HUGE_DERIVATIVE, 2, (const double[]){-1, 1}, work);
}

void system_add_mass(System *system, Vector *out, double scale, Vector *v) {
    if (system->mass_diagonal)
        system_mass_product(system, system->scratch[0], v);
    if (system->form == TACTUS_EXPLICIT_FORM || system->mass_diagonal)
        vector_add(&system->space, out, out, scale, system->mass_diagonal ? system->scratch[0] : v);
    else if (system->mass.values)
        matrix_add_block_products(&system->mass, system->model->blocks, scale, v->data, out->data);
    else
        add_mass_by_residuals(system, out, scale, v);
}

void system_mass_product(System *system, Vector *out, Vector *v) {
    if (system->mass_diagonal) {
        system->space.kernels.multiply(&system->space, out, system->mass_diagonal, v);
    } else {
        vector_fill(&system->space, out, 0);
        system_add_mass(system, out, 1, v);
    }
}

bool system_time_derivative(System *system, Terms terms, double t, double h, const Vector *x,
                            Vector *f, Vector *out) {
    const tactus_model_functions *functions = &system->model->functions;
    const Space *space = &system->space;
    if (system->model->flags & TACTUS_AUTONOMOUS)
        return false;
    const bool both = terms == ALL_TERMS && system->split;
    Vector *other = system->scratch[1];
    /* The model's own derivative knows nothing of a state that is held at zero. */
    if (functions->rhs_time_derivative && system->model->nonnegative_count == 0 &&
        (!both || functions->explicit_time_derivative)) {
        call(system, functions->rhs_time_derivative, NULL, t, x, out);
        if (both) {
            call(system, functions->explicit_time_derivative, NULL, t, x, other);
            vector_add(space, out, out, 1, other);
        }
        return true;
    }
    /* A one-sided difference of second order, within the step. */
    const double near = (t + copysign(fmax(1e-4 * fabs(h), 4 * DBL_EPSILON * fabs(t)), h)) - t,
                 far = (t + 2 * near) - t;
    system_rhs(system, terms, t + near, x, other);
    system_rhs(system, terms, t + far, x, out);
    const double near_weight = far / (near * (far - near)),
                 far_weight = -near / (far * (far - near));
    vector_add(space, other, other, -1, f);
    vector_add(space, out, out, -1, f);
    vector_mix(space, out, near_weight, other, far_weight, out);
    return true;
}

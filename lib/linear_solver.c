#include "lib/linear_solver.h"

#include "lib/adapter.h"

LinearSolver *linear_solver_create(Linearization *linearization, Field field) {
    if (!linearization)
        return NULL;
    Arena *arena = linearization->system->space.arena;
    LinearSolver *solver = NEW(arena, LinearSolver);
    if (!solver)
        return NULL;
    *solver = (LinearSolver){.linearization = linearization,
                             .tightening = 1,
                             .blocks = linearization->system->model->blocks};
    if (!linearization->assembled) {
        solver->adapter = adapter_create(solver, field);
        solver->factor_cost = 20;
        return solver->adapter ? solver : NULL;
    }
    const Factorization *direct = solver->factorization =
        factorization_create(arena, &linearization->system->runs, linearization->solver_type, field,
                             &linearization->mass, &linearization->jacobian);
    if (!direct)
        return NULL;
    const double iteration_work =
        direct->solve_work + matrix_entries(&linearization->jacobian) + 30;
    solver->factor_cost = direct->factor_work / (iteration_work * solver->blocks);
    return solver;
}

double linear_solver_step_cost(const LinearSolver *solver) {
    const Linearization *linearization = solver->linearization;
    const System *system = linearization->system;
    if (!solver->factorization || system->options.linear_solver != SOLVER_AUTOMATIC ||
        system->form != TACTUS_EXPLICIT_FORM || solver->blocks > 1)
        return 0;
    /* A factorization serves about ten steps. */
    const double product_work =
        matrix_entries(&linearization->jacobian) + 4.0 * linearization->jacobian.size;
    return (solver->factorization->solve_work + solver->factorization->factor_work / 10) /
           product_work;
}

static bool factor(LinearSolver *solver) {
    if (solver->adapter)
        return adapter_setup(solver->adapter);
    return solver->factorization->factor(solver->factorization, solver->shift,
                                         solver->imaginary_shift);
}

bool linear_solver_factor(LinearSolver *solver, double shift, double imaginary_shift) {
    System *system = solver->linearization->system;
    const int64_t version = solver->linearization->version;
    if (version > 0 && solver->version == version && solver->shift == shift &&
        solver->imaginary_shift == imaginary_shift)
        return true;
    solver->shift = shift;
    solver->imaginary_shift = imaginary_shift;
    system->statistics.factorizations += !solver->iterative;
    const bool factored = factor(solver);
    solver->version = factored ? version : 0;
    system->singular |= !factored;
    return factored;
}

static void solve_blocks(LinearSolver *solver, int first, int end, Vector *real,
                         Vector *imaginary) {
    const int size = solver->linearization->jacobian.size;
    for (int block = first; block < end; block++)
        solver->factorization->solve(solver->factorization, real->data + block * size,
                                     imaginary ? imaginary->data + block * size : NULL);
}

void linear_solver_solve_general(LinearSolver *solver, Vector *real, Vector *imaginary) {
    if (solver->adapter)
        adapter_solve(solver->adapter, real, imaginary);
    else
        solve_blocks(solver, 0, solver->blocks, real, imaginary);
}

void linear_solver_solve_coupled(LinearSolver *solver, double t, const Vector *x, Vector *b) {
    System *system = solver->linearization->system;
    if (solver->adapter) { /* whose products are those of the whole model */
        linear_solver_solve(solver, b);
        return;
    }
    solve_blocks(solver, 0, 1, b, NULL);
    if (system_may_call(system))
        system_note(system, system->model->add_coupling(t, x->data, b->data, &system->context), b);
    solve_blocks(solver, 1, solver->blocks, b, NULL);
}

void linear_solver_archive(LinearSolver *solver, Archive *archive) {
    archive_real(archive, &solver->shift);
    archive_real(archive, &solver->imaginary_shift);
    archive_count(archive, &solver->version);
    if (solver->adapter)
        adapter_archive(solver->adapter, archive);
    else if (solver->factorization->archive)
        solver->factorization->archive(solver->factorization, archive);
    if (!archive->reading || archive->failed)
        return;
    if (solver->version == 0 || solver->version != solver->linearization->version ||
        !factor(solver))
        solver->version = 0;
}

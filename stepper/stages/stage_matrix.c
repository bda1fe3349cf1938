#include "stepper/stages/stage_matrix.h"

#include <lapacke.h>
#include <math.h>

enum { SIZE = BUTCHER_MAX_STAGES };

/* A diagonal block of T: u alone, or [[u, -v], [v, u]], which acts as the number u + i v. */
typedef struct Block {
    int first;
    double u, v;
    LinearSolver *solver; /* NULL where the block's matrix is the identity */
} Block;

struct StageMatrix {
    Linearization *linearization;
    int stages, block_count;
    Block blocks[SIZE];
    double t[SIZE * SIZE], q[SIZE * SIZE], q_inverse[SIZE * SIZE]; /* row by row */
    double h;
    Vector *transformed[SIZE], *spare;
};

/* A = Q T Q^T. LAPACK gives each pair's block equal diagonal entries. */
static bool find_schur_form(StageMatrix *self, const ButcherTableau *tableau) {
    const int n = self->stages;
    double columns[SIZE * SIZE], real[SIZE], imaginary[SIZE], work[8 * SIZE];
    lapack_int sorted;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            columns[j * n + i] = butcher_row(tableau, i)[j];
    if (LAPACKE_dgees_work(LAPACK_COL_MAJOR, 'V', 'N', NULL, n, columns, n, &sorted, real,
                           imaginary, self->q_inverse, n, work, COUNT_OF(work), NULL) != 0)
        return false;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            self->t[i * n + j] = columns[j * n + i];
            self->q[i * n + j] = self->q_inverse[j * n + i];
        }
    return true;
}

/* Scales one vector of the basis. */
static void rescale(StageMatrix *self, int k, double factor) {
    const int n = self->stages;
    for (int i = 0; i < n; i++) {
        self->q[i * n + k] *= factor;
        self->q_inverse[k * n + i] /= factor;
        self->t[i * n + k] *= factor;
        self->t[k * n + i] /= factor;
    }
}

static Block make_block(StageMatrix *self, int k) {
    const int n = self->stages;
    Block block = {.first = k, .u = self->t[k * n + k]};
    if (k + 1 < n && self->t[(k + 1) * n + k] != 0) {
        rescale(self, k + 1, sqrt(-self->t[(k + 1) * n + k] / self->t[k * n + k + 1]));
        block.v = self->t[(k + 1) * n + k];
    } else if (fabs(block.u) < 1e-14) {
        if (self->linearization->system->form == TACTUS_EXPLICIT_FORM)
            return block;
        block.u = 1e-30; /* M alone, as the limit of a large shift */
    }
    block.solver =
        linear_solver_create(self->linearization, block.v != 0 ? COMPLEX_FIELD : REAL_FIELD);
    return block;
}

StageMatrix *stage_matrix_create(Linearization *linearization, const ButcherTableau *tableau) {
    Space *space = &linearization->system->space;
    StageMatrix *self = NEW(space->arena, StageMatrix);
    if (!self)
        return NULL;
    self->linearization = linearization;
    self->stages = tableau->stages;
    if (!find_schur_form(self, tableau))
        return NULL;
    for (int k = 0; k < self->stages; k += self->blocks[self->block_count++].v != 0 ? 2 : 1)
        self->blocks[self->block_count] = make_block(self, k);
    for (int i = 0; i < self->stages; i++)
        self->transformed[i] = vector_create_scratch(space);
    self->spare = vector_create_scratch(space);
    return self;
}

/* M - h (u + i v) J is h (u + i v) (shift M - J), with the shift 1 / (h (u + i v)). */
bool stage_matrix_factor(StageMatrix *matrix, double h) {
    matrix->h = h;
    for (int k = 0; k < matrix->block_count; k++) {
        const Block *block = &matrix->blocks[k];
        if (!block->solver)
            continue;
        const double scale = 1 / (h * (block->u * block->u + block->v * block->v));
        if (!linear_solver_factor(block->solver, scale * block->u, -scale * block->v))
            return false;
    }
    return true;
}

static void solve_block(StageMatrix *self, const Block *block) {
    const Space *space = &self->linearization->system->space;
    const double p = block->solver->shift, q = block->solver->imaginary_shift;
    Vector *real = self->transformed[block->first];
    if (block->v == 0) {
        vector_add(space, real, NULL, p, real);
        linear_solver_solve(block->solver, real);
        return;
    }
    Vector *imaginary = self->transformed[block->first + 1];
    vector_mix(space, self->spare, p, real, -q, imaginary);
    vector_mix(space, imaginary, q, real, p, imaginary);
    vector_swap(real, self->spare);
    linear_solver_solve_complex(block->solver, real, imaginary);
}

void stage_matrix_solve(StageMatrix *matrix, Vector *const *vectors) {
    const Space *space = &matrix->linearization->system->space;
    const int n = matrix->stages;
    space->kernels.transform(space, n, n, matrix->q_inverse, vectors, matrix->transformed);
    int solved = n; /* the first row that is */
    for (int k = matrix->block_count - 1; k >= 0; k--) {
        const Block *block = &matrix->blocks[k];
        for (int i = block->first; i < solved && solved < n; i++) {
            vector_combine(space, matrix->spare, NULL, 1, n - solved, &matrix->t[i * n + solved],
                           matrix->transformed + solved);
            linearization_add_product(matrix->linearization, matrix->transformed[i], 0, -matrix->h,
                                      matrix->spare);
        }
        if (block->solver)
            solve_block(matrix, block);
        solved = block->first;
    }
    space->kernels.transform(space, n, n, matrix->q, matrix->transformed, vectors);
}

void stage_matrix_archive(StageMatrix *matrix, Archive *archive) {
    for (int k = 0; k < matrix->block_count; k++)
        if (matrix->blocks[k].solver)
            linear_solver_archive(matrix->blocks[k].solver, archive);
}

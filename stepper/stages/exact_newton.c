#include "stepper/stages/exact_newton.h"

#include <math.h>

void exact_newton_allocate(ExactNewton *newton) {
    for (int i = 0; i < newton->tableau->stages; i++) {
        newton->residual[i] = vector_create_scratch(newton->space);
        for (int k = 0; k < EXACT_NEWTON_DIRECTIONS; k++) {
            newton->directions[k][i] = vector_create_scratch(newton->space);
            newton->images[k][i] = vector_create_scratch(newton->space);
        }
    }
    for (int i = 0; i < COUNT_OF(newton->spare); i++)
        newton->spare[i] = vector_create_scratch(newton->space);
}

/* out = base + scale terms, in each stage. `base` may be NULL. */
static void add(const ExactNewton *self, Vector *const *out, Vector *const *base, double scale,
                Vector *const *terms) {
    for (int i = 0; i < self->tableau->stages; i++)
        vector_add(self->space, out[i], base ? base[i] : NULL, scale, terms[i]);
}

static double dot(ExactNewton *self, Vector *const *a, Vector *const *b, const Vector *weights) {
    Space *space = self->space;
    double sum = 0;
    for (int i = 0; i < self->tableau->stages; i++) {
        space->kernels.multiply(space, self->spare[0], a[i], weights);
        space->kernels.multiply(space, self->spare[1], b[i], weights);
        sum += space->kernels.dot(space, self->spare[0], self->spare[1]);
    }
    return space_total(space, sum);
}

/* image_i = M_i v_i - h J_i sum_j a_ij v_j, and then preconditioned. */
static void apply(ExactNewton *self, double h, Vector *const *v, Vector *const *image) {
    const int stages = self->tableau->stages;
    for (int i = 0; i < stages; i++) {
        vector_combine(self->space, self->spare[0], NULL, 1, stages, butcher_row(self->tableau, i),
                       v);
        vector_fill(self->space, image[i], 0);
        linearization_add_product(self->linearizations[i], image[i], 1, 0, v[i]);
        linearization_add_product(self->linearizations[i], image[i], 0, h, self->spare[0]);
    }
    stage_matrix_solve(self->matrix, image);
}

/* Makes image k orthonormal to those before; false if nothing is left of it. */
static bool orthonormalize(ExactNewton *self, int k, const Vector *weights) {
    Vector *const *direction = self->directions[k], *const *image = self->images[k];
    const double before = dot(self, image, image, weights);
    for (int j = 0; j < k; j++) {
        const double overlap = dot(self, image, self->images[j], weights);
        add(self, image, image, -overlap, self->images[j]);
        add(self, direction, direction, -overlap, self->directions[j]);
    }
    const double after = dot(self, image, image, weights);
    if (!(after > 1e-24 * before))
        return false;
    add(self, image, NULL, 1 / sqrt(after), image);
    add(self, direction, NULL, 1 / sqrt(after), direction);
    return true;
}

/* Orthodir (Young and Jea 1980): the iterates of GMRES, with no least-squares problem to solve. */
void exact_newton_improve(ExactNewton *newton, double h, const Vector *weights,
                          Vector *const *update) {
    Vector *const *residual = newton->residual;
    add(newton, residual, NULL, 1, update);
    const double goal = 1e-10 * dot(newton, residual, residual, weights);
    for (int k = 0; k < EXACT_NEWTON_DIRECTIONS; k++) {
        add(newton, newton->directions[k], NULL, 1, k > 0 ? newton->images[k - 1] : residual);
        apply(newton, h, newton->directions[k], newton->images[k]);
        if (!orthonormalize(newton, k, weights))
            return;
        const double length = dot(newton, residual, newton->images[k], weights);
        add(newton, update, k > 0 ? update : NULL, length, newton->directions[k]);
        add(newton, residual, residual, -length, newton->images[k]);
        if (!(dot(newton, residual, residual, weights) > goal))
            return;
    }
}

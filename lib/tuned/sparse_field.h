/* The planned LU in one field; see scalar.h. The diagonal holds the pivots' reciprocals, and each
 * column of U is scaled by its own. */
#include "lib/tuned/scalar.h"

static bool IN_FIELD(follow_plan)(const Elimination *plan, int size, Scalar *storage) {
    Scalar *entries = storage + size;
    bool sound = true;
    for (int k = 0, entry = 0, index = 0; k < size; k++) {
        const Pivot pivot = plan->pivots[k];
        const Scalar reciprocal = storage[pivot.state] = IN_FIELD(reciprocal)(storage[pivot.state]);
        sound &= IN_FIELD(magnitude)(reciprocal) < INFINITY;
        for (; entry < pivot.lower_end; entry++) {
            entries[entry] = IN_FIELD(times)(entries[entry], reciprocal);
            sound &= IN_FIELD(magnitude)(entries[entry]) <= LARGEST_MULTIPLIER;
        }
        for (; index < pivot.update_end; index++) {
            const Update update = plan->updates[index];
            storage[update.target] = IN_FIELD(eliminate)(
                storage[update.target], storage[update.left], storage[update.right]);
        }
    }
    for (int entry = plan->lower_count; entry < plan->count; entry++)
        entries[entry] = IN_FIELD(times)(entries[entry], storage[plan->positions[entry].column]);
    return sound;
}

static bool IN_FIELD(factor)(Factorization *base, double shift, double imaginary_shift) {
    Sparse *self = (Sparse *)base;
    const int size = base->a->size;
    Scalar *storage = (Scalar *)self->factors;
    IN_FIELD(assemble)(base, storage, size + self->plan.count, shift, imaginary_shift);
    self->gave_way = !IN_FIELD(follow_plan)(&self->plan, size, storage);
    return !self->gave_way || self->dense->factor(self->dense, shift, imaginary_shift);
}

static void IN_FIELD(solve)(Factorization *base, double *real, double *imaginary) {
    const Sparse *self = (Sparse *)base;
    if (self->gave_way) {
        self->dense->solve(self->dense, real, imaginary);
        return;
    }
    const int size = base->a->size;
    const Scalar *diagonal = (Scalar *)self->factors, *entries = diagonal + size;
    Scalar *y = (Scalar *)(COMPLEX ? self->work : real);
    for (int i = 0; COMPLEX && i < size; i++)
        y[i] = IN_FIELD(get)(real, imaginary, i);
    for (int entry = 0; entry < self->plan.count; entry++) {
        const Position at = self->plan.positions[entry];
        y[at.row] = IN_FIELD(eliminate)(y[at.row], entries[entry], y[at.column]);
    }
    for (int i = 0; i < size; i++)
        IN_FIELD(put)(real, imaginary, i, IN_FIELD(times)(y[i], diagonal[i]));
}

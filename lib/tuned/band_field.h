/* The band LU in one field; see scalar.h. With `column` at a diagonal entry, column[i] is i rows
 * below it, and the next column's entry in the same row is height - 1 further on. The diagonal
 * holds the pivots' reciprocals, and each column of U is scaled by its own. */
#include "lib/tuned/scalar.h"

TEMPLATE Scalar *IN_FIELD(diagonal)(const Band *self, int j) {
    return (Scalar *)self->factors + j * self->height + self->lower + self->upper;
}

/* Returns how far below the diagonal the pivot was; the diagonal is kept unless it is small. */
TEMPLATE int IN_FIELD(pivot)(Band *self, Scalar *column, int below, int remaining) {
    double largest = 10 * IN_FIELD(magnitude)(column[0]);
    int pivot = 0;
    for (int i = 1; i <= below; i++)
        if (IN_FIELD(magnitude)(column[i]) > largest) {
            largest = IN_FIELD(magnitude)(column[i]);
            pivot = i;
        }
    if (pivot == 0)
        return 0;
    self->swapped = true;
    for (int j = 0; j <= least(self->lower + self->upper, remaining); j++) {
        Scalar *row = column + j * (self->height - 1);
        const Scalar kept = row[0];
        row[0] = row[pivot];
        row[pivot] = kept;
    }
    return pivot;
}

TEMPLATE void IN_FIELD(update)(Scalar *column, int stride, int below, int right) {
    for (int j = 1; j <= right; j++) {
        Scalar *row = column + j * stride;
        const Scalar above = row[0];
        INDEPENDENT_ITERATIONS
        for (int i = 1; i <= below; i++)
            row[i] = IN_FIELD(eliminate)(row[i], column[i], above);
    }
}

TEMPLATE bool IN_FIELD(eliminate_column)(Band *self, int k, int lower, int upper, int below,
                                         int remaining) {
    Scalar *column = IN_FIELD(diagonal)(self, k);
    self->swaps[k] = k + 1 + IN_FIELD(pivot)(self, column, below, remaining);
    if (!(IN_FIELD(magnitude)(column[0]) > 0))
        return false;
    const Scalar reciprocal = IN_FIELD(reciprocal)(column[0]);
    for (int i = -upper; i <= below; i++)
        column[i] = IN_FIELD(times)(column[i], reciprocal);
    column[0] = reciprocal;
    if (self->swapped || remaining < upper) {
        for (int i = -upper - lower; i < -upper; i++)
            column[i] = IN_FIELD(times)(column[i], reciprocal);
        IN_FIELD(update)(column, 2 * lower + upper, below, least(lower + upper, remaining));
    } else {
        IN_FIELD(update)(column, 2 * lower + upper, below, upper);
    }
    return true;
}

TEMPLATE bool IN_FIELD(factor_sized)(Band *self, int lower, int upper) {
    int k = 0;
    for (; k < self->size - lower; k++)
        if (!IN_FIELD(eliminate_column)(self, k, lower, upper, lower, self->size - 1 - k))
            return false;
    for (; k < self->size; k++)
        if (!IN_FIELD(eliminate_column)(self, k, lower, upper, self->size - 1 - k,
                                        self->size - 1 - k))
            return false;
    return true;
}

static bool IN_FIELD(factor_wide)(Band *self) {
    if (LAPACK(gbtrf)(LAPACK_COL_MAJOR, self->size, self->size, self->lower, self->upper,
                      (Scalar *)self->factors, self->height, self->swaps) != 0)
        return false;
    for (int k = 0; k < self->size; k++) {
        self->swapped |= self->swaps[k] != k + 1;
        Scalar *column = IN_FIELD(diagonal)(self, k);
        column[0] = IN_FIELD(reciprocal)(column[0]);
        for (int i = 1; i <= least(self->lower + self->upper, k); i++)
            column[-i] = IN_FIELD(times)(column[-i], column[0]);
    }
    return true;
}

static bool IN_FIELD(factor)(Factorization *base, double shift, double imaginary_shift) {
    Band *self = (Band *)base;
    IN_FIELD(assemble)
    (base, (Scalar *)self->factors, (size_t)self->height * self->size, shift, imaginary_shift);
    self->swapped = false;
    if (self->lower > MAX_PLAIN)
        return IN_FIELD(factor_wide)(self);
    switch (self->lower == self->upper ? self->lower : 0) {
    case 1:
        return IN_FIELD(factor_sized)(self, 1, 1);
    case 2:
        return IN_FIELD(factor_sized)(self, 2, 2);
    default:
        return IN_FIELD(factor_sized)(self, self->lower, self->upper);
    }
}

/* Without swaps. `window` holds the entries that the present column changes. */
TEMPLATE void IN_FIELD(solve_window)(const Band *self, int width, double *real, double *imaginary) {
    const int size = self->size, height = 3 * width + 1;
    const Scalar *first = IN_FIELD(diagonal)(self, 0);
    Scalar *y = (Scalar *)self->work;
    Scalar window[MAX_WINDOW + 1];
    for (int i = 0; i < width; i++)
        window[i] = i < size ? IN_FIELD(get)(real, imaginary, i) : 0;
    for (int j = 0; j < size; j++) {
        const Scalar known = y[j] = window[0];
        window[width] = j + width < size ? IN_FIELD(get)(real, imaginary, j + width) : 0;
        for (int i = 1; i <= width; i++)
            window[i - 1] = IN_FIELD(eliminate)(window[i], first[j * height + i], known);
    }
    for (int i = 0; i < width; i++)
        window[i] = i < size ? y[size - 1 - i] : 0;
    for (int j = size - 1; j >= 0; j--) {
        const Scalar known = window[0];
        window[width] = j >= width ? y[j - width] : 0;
        for (int i = 1; i <= width; i++)
            window[i - 1] = IN_FIELD(eliminate)(window[i], first[j * height - i], known);
        IN_FIELD(put)(real, imaginary, j, IN_FIELD(times)(known, first[j * height]));
    }
}

static void IN_FIELD(solve_plain)(const Band *self, double *real, double *imaginary) {
    const int size = self->size, upper = self->upper + (self->swapped ? self->lower : 0);
    Scalar *restrict y = (Scalar *)self->work;
    for (int i = 0; i < size; i++)
        y[i] = IN_FIELD(get)(real, imaginary, i);
    for (int j = 0; j < size; j++) {
        const Scalar *column = IN_FIELD(diagonal)(self, j), known = y[self->swaps[j] - 1];
        y[self->swaps[j] - 1] = y[j];
        y[j] = known;
        for (int i = 1, end = least(self->lower, size - 1 - j); i <= end; i++)
            y[j + i] = IN_FIELD(eliminate)(y[j + i], column[i], known);
    }
    for (int j = size - 1; j >= 0; j--) {
        const Scalar *column = IN_FIELD(diagonal)(self, j), known = y[j];
        for (int i = -least(upper, j); i < 0; i++)
            y[j + i] = IN_FIELD(eliminate)(y[j + i], column[i], known);
        IN_FIELD(put)(real, imaginary, j, IN_FIELD(times)(known, column[0]));
    }
}

static void IN_FIELD(solve)(Factorization *base, double *real, double *imaginary) {
    const Band *self = (Band *)base;
    switch (self->swapped || self->lower != self->upper ? 0 : self->lower) {
    case 1:
        IN_FIELD(solve_window)(self, 1, real, imaginary);
        break;
    case 2:
        IN_FIELD(solve_window)(self, 2, real, imaginary);
        break;
    case 3:
        IN_FIELD(solve_window)(self, 3, real, imaginary);
        break;
    case 4:
        IN_FIELD(solve_window)(self, 4, real, imaginary);
        break;
    default:
        IN_FIELD(solve_plain)(self, real, imaginary);
    }
}

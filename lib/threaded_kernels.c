#include "lib/kernels.h"

#ifdef _OPENMP

/* Slices are fixed by the number of threads asked for, and their sums are added in order, so the
 * result does not depend on scheduling. */
#define EACH_SLICE                                                                                 \
    _Pragma("omp parallel for num_threads(space->threads) schedule(static)") for (int index = 0;   \
                                                                                  index <          \
                                                                                  space->threads;  \
                                                                                  index++)

typedef struct Slice {
    Space space;
    int first, count;
    Vector vectors[2 * MAX_TERMS];
    Vector *pointers[2 * MAX_TERMS];
} Slice;

static int slice_start(const Space *space, int index) {
    enum { CACHE_LINE_ENTRIES = 8 };
    const int64_t share = (int64_t)space->size * index / space->threads;
    return index == space->threads ? space->size : (int)(share - share % CACHE_LINE_ENTRIES);
}

static const Space *slice_open(Slice *slice, const Space *space, int index) {
    slice->first = slice_start(space, index);
    slice->space.size = slice_start(space, index + 1) - slice->first;
    slice->count = 0;
    return &slice->space;
}

static Vector *part(Slice *slice, const Vector *whole) {
    if (!whole)
        return NULL;
    Vector *vector = slice->pointers[slice->count] = &slice->vectors[slice->count];
    slice->count++;
    *vector = (Vector){whole->data + slice->first, NULL};
    return vector;
}

static Vector *const *parts(Slice *slice, int count, Vector *const *wholes) {
    Vector *const *list = slice->pointers + slice->count;
    for (int j = 0; j < count; j++)
        part(slice, wholes[j]);
    return list;
}

static double total(const Space *space, const double *sums) {
    double sum = 0;
    for (int index = 0; index < space->threads; index++)
        sum += sums[index];
    return sum;
}

static void combine(const Space *space, Vector *out, const Vector *base, double scale, int count,
                    const double *weights, Vector *const *terms) {
    EACH_SLICE {
        Slice slice;
        const Space *own = slice_open(&slice, space, index);
        space->serial.combine(own, part(&slice, out), part(&slice, base), scale, count, weights,
                              parts(&slice, count, terms));
    }
}

static void transform(const Space *space, int rows, int columns, const double *matrix,
                      Vector *const *in, Vector *const *out) {
    EACH_SLICE {
        Slice slice;
        const Space *own = slice_open(&slice, space, index);
        space->serial.transform(own, rows, columns, matrix, parts(&slice, columns, in),
                                parts(&slice, rows, out));
    }
}

static void accumulate(const Space *space, int count, Vector *const *out, Vector *const *in) {
    for (int j = 0; j < count; j++)
        combine(space, out[j], out[j], 1, 1, (const double[]){1}, &in[j]);
}

static double squares(const Space *space, int count, Vector *const *terms, const Vector *weights) {
    double sums[MAX_THREADS];
    EACH_SLICE {
        Slice slice;
        const Space *own = slice_open(&slice, space, index);
        sums[index] =
            space->serial.squares(own, count, parts(&slice, count, terms), part(&slice, weights));
    }
    return total(space, sums);
}

static void weigh(const Space *space, Vector *out, const Vector *a, const Vector *b,
                  double relative, double absolute) {
    EACH_SLICE {
        Slice slice;
        const Space *own = slice_open(&slice, space, index);
        space->serial.weigh(own, part(&slice, out), part(&slice, a), part(&slice, b), relative,
                            absolute);
    }
}

static double dot(const Space *space, const Vector *a, const Vector *b) {
    double sums[MAX_THREADS];
    EACH_SLICE {
        Slice slice;
        const Space *own = slice_open(&slice, space, index);
        sums[index] = space->serial.dot(own, part(&slice, a), part(&slice, b));
    }
    return total(space, sums);
}

typedef void Pairwise(const Space *space, Vector *out, const Vector *a, const Vector *b);

static void pairwise(Pairwise *kernel, const Space *space, Vector *out, const Vector *a,
                     const Vector *b) {
    EACH_SLICE {
        Slice slice;
        const Space *own = slice_open(&slice, space, index);
        kernel(own, part(&slice, out), part(&slice, a), part(&slice, b));
    }
}

static void multiply(const Space *space, Vector *out, const Vector *a, const Vector *b) {
    pairwise(space->serial.multiply, space, out, a, b);
}

static void divide(const Space *space, Vector *out, const Vector *a, const Vector *b) {
    pairwise(space->serial.divide, space, out, a, b);
}

/* This one is too rare to be worth threads. */
static void absolute(const Space *space, Vector *out, const Vector *a) {
    space->serial.absolute(space, out, a);
}

static void fill(const Space *space, Vector *out, double value) {
    EACH_SLICE {
        Slice slice;
        const Space *own = slice_open(&slice, space, index);
        space->serial.fill(own, part(&slice, out), value);
    }
}

const Kernels threaded_kernels = {combine, transform, accumulate, squares,  weigh,
                                  dot,     multiply,  divide,     absolute, fill};

#endif

/* Kernels for vectors of up to 8 entries, each held in registers.
 *
 * Here the cost is latency. A wide load of what was just stored entry by entry stalls, while the
 * reverse does not. So stores are wide, and operands that may be fresh from a model or a solver
 * are read entry by entry. */
#include "lib/tuned/tuned.h"

typedef double Quad __attribute__((vector_size(4 * sizeof(double)), aligned(8), may_alias));
typedef double Pair __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));

/* The binary digits of the size tell which members are in use. */
typedef struct Short {
    Quad low, high;
    Pair pair;
    double single;
} Short;

/* Expands STATEMENT(member, its type, its first entry) for each member in use. */
#define EACH_PART(size, STATEMENT)                                                                 \
    do {                                                                                           \
        if ((size) >= 4)                                                                           \
            STATEMENT(low, Quad, 0);                                                               \
        if ((size) == 8)                                                                           \
            STATEMENT(high, Quad, 4);                                                              \
        if ((size)&2)                                                                              \
            STATEMENT(pair, Pair, (size)&4);                                                       \
        if ((size)&1)                                                                              \
            STATEMENT(single, double, (size)-1);                                                   \
    } while (0)

TEMPLATE void load(int size, Short *v, const Vector *from) {
#define LOAD(part, Type, first) v->part = *(const Type *)(from->data + (first))
    EACH_PART(size, LOAD);
}

TEMPLATE void load_fresh(int size, Short *v, const Vector *from) {
    const volatile double *x = from->data; /* which keeps the compiler from merging the loads */
    if (size >= 4)
        v->low = (Quad){x[0], x[1], x[2], x[3]};
    if (size == 8)
        v->high = (Quad){x[4], x[5], x[6], x[7]};
    if (size & 2)
        v->pair = (Pair){x[size & 4], x[(size & 4) + 1]};
    if (size & 1)
        v->single = x[size - 1];
}

TEMPLATE void store(int size, const Vector *to, const Short *v) {
    double *data = to->data;
#define STORE(part, Type, first) *(Type *)(data + (first)) = v->part
    EACH_PART(size, STORE);
}

/* sum += factor v */
TEMPLATE void add(int size, Short *sum, double factor, const Short *v) {
#define ADD(part, Type, first) (sum->part += factor * v->part)
    EACH_PART(size, ADD);
}

/* sum += a b, entry by entry */
TEMPLATE void add_product(int size, Short *sum, const Short *a, const Short *b) {
#define ADD_PRODUCT(part, Type, first) (sum->part += a->part * b->part)
    EACH_PART(size, ADD_PRODUCT);
}

TEMPLATE void multiply_by(int size, Short *a, const Short *b) {
#define MULTIPLY(part, Type, first) a->part *= b->part
    EACH_PART(size, MULTIPLY);
}

TEMPLATE double total(int size, const Short *v) {
    Quad quad = v->low;
    if (size == 8)
        quad += v->high;
    const double wide = (quad[0] + quad[2]) + (quad[1] + quad[3]), narrow = v->pair[0] + v->pair[1];
    const double even = size < 4 ? narrow : size & 2 ? wide + narrow : wide;
    return size == 1 ? v->single : size & 1 ? even + v->single : even;
}

/* The last term is the newest, so it is the last to be waited for. */
TEMPLATE void combine(int size, Vector *out, const Vector *base, double scale, int count,
                      const double *weights, Vector *const *terms) {
    Short sum = {0}, older = {0}, term = {0};
    for (int j = 0; j < count - 1; j++) {
        load(size, &term, terms[j]);
        add(size, &older, weights[j], &term);
    }
    if (base)
        load_fresh(size, &sum, base);
    if (count > 1)
        add(size, &sum, scale, &older);
    if (count > 0) {
        load_fresh(size, &term, terms[count - 1]);
        add(size, &sum, scale * weights[count - 1], &term);
    }
    store(size, out, &sum);
}

TEMPLATE void transform(int size, int rows, int columns, const double *matrix, Vector *const *in,
                        Vector *const *out) {
    Short terms[MAX_TERMS];
    for (int j = 0; j < columns; j++)
        load_fresh(size, &terms[j], in[j]);
    /* Two rows at a time; an odd last one stands for both. */
    for (int i = 0; i < rows; i += 2) {
        const int other = i + 1 < rows ? i + 1 : i;
        Short first = {0}, second = {0};
        for (int j = 0; j < columns; j++) {
            add(size, &first, matrix[i * columns + j], &terms[j]);
            add(size, &second, matrix[other * columns + j], &terms[j]);
        }
        store(size, out[i], &first);
        store(size, out[other], &second);
    }
}

TEMPLATE void accumulate(int size, int count, Vector *const *out, Vector *const *in) {
    for (int j = 0; j < count; j++)
        combine(size, out[j], out[j], 1, 1, (const double[]){1}, &in[j]);
}

TEMPLATE double squares(int size, int count, Vector *const *terms, const Vector *weights) {
    Short sum = {0}, scales = {0}, term = {0};
    load_fresh(size, &scales, weights);
    for (int j = 0; j < count; j++) {
        load_fresh(size, &term, terms[j]);
        multiply_by(size, &term, &scales);
        add_product(size, &sum, &term, &term);
    }
    return total(size, &sum);
}

TEMPLATE double dot(int size, const Vector *a, const Vector *b) {
    Short first = {0}, second = {0};
    load(size, &first, a);
    load(size, &second, b);
    multiply_by(size, &first, &second);
    return total(size, &first);
}

TEMPLATE void multiply(int size, Vector *out, const Vector *a, const Vector *b) {
    Short first = {0}, second = {0};
    load_fresh(size, &first, a);
    load(size, &second, b);
    multiply_by(size, &first, &second);
    store(size, out, &first);
}

TEMPLATE void weigh(int size, Vector *out, const Vector *a, const Vector *b, double relative,
                    double absolute) {
    double weights[MAX_SMALL_SIZE];
    for (int i = 0; i < size; i++)
        weights[i] = error_weight(a->data[i], b->data[i], relative, absolute);
    for (int i = 0; i < size; i++)
        out->data[i] = weights[i];
}

#define UNUSED_SPACE const Space *space __attribute__((unused))

#define SHORT_KERNELS(SIZE)                                                                        \
    static void combine_##SIZE(UNUSED_SPACE, Vector *out, const Vector *base, double scale,        \
                               int count, const double *weights, Vector *const *terms) {           \
        combine(SIZE, out, base, scale, count, weights, terms);                                    \
    }                                                                                              \
    static void transform_##SIZE(UNUSED_SPACE, int rows, int columns, const double *matrix,        \
                                 Vector *const *in, Vector *const *out) {                          \
        transform(SIZE, rows, columns, matrix, in, out);                                           \
    }                                                                                              \
    static void accumulate_##SIZE(UNUSED_SPACE, int count, Vector *const *out,                     \
                                  Vector *const *in) {                                             \
        accumulate(SIZE, count, out, in);                                                          \
    }                                                                                              \
    static double squares_##SIZE(UNUSED_SPACE, int count, Vector *const *terms,                    \
                                 const Vector *weights) {                                          \
        return squares(SIZE, count, terms, weights);                                               \
    }                                                                                              \
    static void weigh_##SIZE(UNUSED_SPACE, Vector *out, const Vector *a, const Vector *b,          \
                             double relative, double absolute) {                                   \
        weigh(SIZE, out, a, b, relative, absolute);                                                \
    }                                                                                              \
    static double dot_##SIZE(UNUSED_SPACE, const Vector *a, const Vector *b) {                     \
        return dot(SIZE, a, b);                                                                    \
    }                                                                                              \
    static void multiply_##SIZE(UNUSED_SPACE, Vector *out, const Vector *a, const Vector *b) {     \
        multiply(SIZE, out, a, b);                                                                 \
    }

#define SHORT_CASE(SIZE)                                                                           \
    case SIZE:                                                                                     \
        *kernels =                                                                                 \
            (Kernels){combine_##SIZE,    transform_##SIZE, accumulate_##SIZE, squares_##SIZE,      \
                      weigh_##SIZE,      dot_##SIZE,       multiply_##SIZE,   kernels->divide,     \
                      kernels->absolute, kernels->fill};                                           \
        break;

EACH_SMALL_SIZE(SHORT_KERNELS)

void TUNED(choose_short_kernels)(int size, Kernels *kernels) {
    switch (size) {
        EACH_SMALL_SIZE(SHORT_CASE)
    default:
        break;
    }
}

/* State vectors, and the kernels through which all methods work on them. */
#ifndef LIB_VECTOR_H
#define LIB_VECTOR_H

#include <sundials/sundials_nvector.h>
#include <tactus/integrator.h>

#include "lib/arena.h"

typedef struct Vector {
    double *data;    /* the local entries; NULL if the host's vector has no array */
    N_Vector handle; /* NULL for a model on arrays */
} Vector;

typedef struct Space Space;

/* The list of vectors that checkpoints hold. */
typedef struct SpaceEntry {
    Vector vector;
    struct SpaceEntry *next;
} SpaceEntry;

/* The most vectors that one kernel call takes. */
enum { MAX_TERMS = 32 };
enum { MAX_THREADS = 256 };

/* A component whose tolerance is below this takes no part in norms. */
#define SMALLEST_TOLERANCE 1e-300

static inline double error_weight(double a, double b, double relative, double absolute) {
    const double first = __builtin_fabs(a), second = __builtin_fabs(b);
    const double tolerance = absolute + relative * (first > second ? first : second);
    return tolerance < SMALLEST_TOLERANCE ? 0 : 1 / tolerance;
}

/* Kernels see local entries only. An output may be any of the inputs, except where noted. */
typedef struct Kernels {
    /* out = base + scale sum_j weights_j terms_j. `base` may be NULL, `count` may be 0. */
    void (*combine)(const Space *space, Vector *out, const Vector *base, double scale, int count,
                    const double *weights, Vector *const *terms);
    /* out_i = sum_j matrix[i columns + j] in_j. An output may only be an input that
     * has the weight 0 in all later rows. */
    void (*transform)(const Space *space, int rows, int columns, const double *matrix,
                      Vector *const *in, Vector *const *out);
    /* out_j += in_j, for each j */
    void (*accumulate)(const Space *space, int count, Vector *const *out, Vector *const *in);
    /* sum_j sum_i (terms_ji weights_i)^2 */
    double (*squares)(const Space *space, int count, Vector *const *terms, const Vector *weights);
    /* out_i = error_weight(a_i, b_i, relative, absolute) */
    void (*weigh)(const Space *space, Vector *out, const Vector *a, const Vector *b,
                  double relative, double absolute);
    double (*dot)(const Space *space, const Vector *a, const Vector *b);
    void (*multiply)(const Space *space, Vector *out, const Vector *a, const Vector *b);
    void (*divide)(const Space *space, Vector *out, const Vector *a, const Vector *b);
    void (*absolute)(const Space *space, Vector *out, const Vector *a);
    void (*fill)(const Space *space, Vector *out, double value);
} Kernels;

/* The vectors of one integrator. */
struct Space {
    Kernels kernels;
    int size; /* local entries */
    double global_size;
    double reciprocal_size; /* 1 / global_size */
    bool distributed;
    /* The worst answer of any callback in this attempt. While it is set, norms are NaN, so a
     * method need not check its evaluations. It is the same on all ranks: what happens on one of
     * them waits in `own_fault` for the next sum, and nothing may branch on that. */
    tactus_reply fault, own_fault;
    tactus_statistics *statistics;
    Arena *arena;
    N_Vector prototype;
    Vector *scratch[2]; /* for distributed vectors, and kernels on those without an array */
    Kernels serial;     /* what each thread runs, when `kernels` are threaded */
    int threads, arrays;
    SpaceEntry *entries;
};

/* `prototype` is NULL for plain arrays of `size` entries. */
void space_initialize(Space *space, Arena *arena, int size, N_Vector prototype, int threads,
                      tactus_statistics *statistics);

/* Vectors start as zeros, belong to the arena and are saved in checkpoints. Create them only while
 * the integrator is built. A failure gives NULL and is left in the arena, for the builder to see.
 */
Vector *vector_create(Space *space);
Vector **vectors_create(Space *space, int count);
/* As vector_create, for a vector that carries nothing from one step to the next. */
Vector *vector_create_scratch(Space *space);
Vector **vectors_create_scratch(Space *space, int count);

/* Records a failure that other ranks need not have had. */
void space_fail(Space *space, tactus_reply reply);

/* Whether `condition` holds on any rank. */
bool space_any(Space *space, bool condition);

/* Whether all ranks have this value, which is below 2^32. */
bool space_agrees(Space *space, uint32_t value);

/* Sums over the ranks, in place; all become NaN if any rank has a fault. */
void space_sum(Space *space, int count, double *values);

static inline double space_total(Space *space, double local) {
    if (space->distributed || space->fault)
        space_sum(space, 1, &local);
    return local;
}

/* Exchanges the contents in constant time, so that lists of vectors stay valid. */
static inline void vector_swap(Vector *a, Vector *b) {
    const Vector kept = *a;
    *a = *b;
    *b = kept;
}

static inline void vector_combine(const Space *space, Vector *out, const Vector *base, double scale,
                                  int count, const double *weights, Vector *const *terms) {
    space->kernels.combine(space, out, base, scale, count, weights, terms);
}

/* out = base + scale term. `base` may be NULL. */
static inline void vector_add(const Space *space, Vector *out, const Vector *base, double scale,
                              Vector *term) {
    vector_combine(space, out, base, 1, 1, &scale, &term);
}

/* out = p a + q b */
static inline void vector_mix(const Space *space, Vector *out, double p, Vector *a, double q,
                              Vector *b) {
    vector_combine(space, out, NULL, 1, 2, (const double[]){p, q}, (Vector *const[]){a, b});
}

static inline void vector_copy(const Space *space, Vector *out, const Vector *in) {
    vector_combine(space, out, in, 0, 0, NULL, NULL);
}

static inline void vector_fill(const Space *space, Vector *out, double value) {
    space->kernels.fill(space, out, value);
}

static inline double vector_dot(Space *space, const Vector *a, const Vector *b) {
    return space_total(space, space->kernels.dot(space, a, b));
}

/* The weighted root mean square over `count` vectors. */
static inline double vectors_norm(Space *space, int count, Vector *const *terms,
                                  const Vector *weights) {
    const double sum = space_total(space, space->kernels.squares(space, count, terms, weights));
    return __builtin_sqrt(sum * (space->reciprocal_size / count));
}

static inline double vector_norm(Space *space, Vector *vector, const Vector *weights) {
    return vectors_norm(space, 1, &vector, weights);
}

/* max |v_i|, or NaN if any entry is NaN. */
double vector_max_norm(Space *space, const Vector *vector);
bool vector_is_finite(Space *space, const Vector *vector);
/* The same for this rank's entries, without a reduction. */
bool vector_is_locally_finite(const Space *space, const Vector *vector);

/* A row of a tableau, bound to its vectors once, with the zeros left out. */
typedef struct Combination {
    int count;
    double weights[MAX_TERMS];
    Vector *terms[MAX_TERMS];
} Combination;

/* Appends the terms whose weight is not zero. `terms` may be NULL after a failed allocation. */
void combination_append(Combination *combination, int count, const double *weights,
                        Vector *const *terms);

/* out = base + scale combination */
static inline void combination_apply(const Space *space, Vector *out, const Vector *base,
                                     double scale, const Combination *combination) {
    vector_combine(space, out, base, scale, combination->count, combination->weights,
                   combination->terms);
}

N_Vector handle_clone(Arena *arena, N_Vector prototype);
/* The local array of a vector whose entries are all in it; otherwise NULL. */
double *handle_array(N_Vector handle);
int handle_local_size(N_Vector handle);

#endif

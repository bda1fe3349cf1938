#include "lib/vector.h"

#include <math.h>
#include <sys/mman.h>

#include "lib/kernels.h"
#include "lib/tuned/tuned.h"

/* Below this many entries for each, threads cost more to wake than they save. */
enum { ENTRIES_PER_THREAD = 8192 };

const TunedCode *tuned_code(void) {
#if HAVE_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &tuned_avx2;
#endif
    return &tuned_portable;
}

static bool is_distributed(N_Vector handle) {
    return handle && handle->ops->nvdotprodmultiallreduce && handle->ops->nvdotprodlocal;
}

void space_initialize(Space *space, Arena *arena, int size, N_Vector prototype, int threads,
                      tactus_statistics *statistics) {
    *space =
        (Space){.size = size, .arena = arena, .prototype = prototype, .statistics = statistics};
    space->global_size = prototype ? (double)N_VGetLength(prototype) : size;
    space->reciprocal_size = 1 / space->global_size;
    space->distributed = is_distributed(prototype);
    space->threads = threads < size / ENTRIES_PER_THREAD ? threads : size / ENTRIES_PER_THREAD;
    space->kernels = space->serial = tuned_code()->kernels(size);
#ifdef _OPENMP
    if (space->threads > 1)
        space->kernels = threaded_kernels;
#endif
    const bool has_array = !prototype || handle_array(prototype);
    if (!has_array)
        space->kernels = handle_kernels;
    for (int i = 0; i < (has_array ? space->distributed : COUNT_OF(space->scratch)); i++)
        space->scratch[i] = vector_create_scratch(space);
}

enum { PAGE = 4096, HUGE_PAGE = 2 << 20 };

typedef struct Mapping {
    char *start;
    size_t size;
} Mapping;

static void unmap(void *resource) {
    munmap(((Mapping *)resource)->start, ((Mapping *)resource)->size);
}

/* Fresh pages cost no memory until they are used, and huge ones spare misses of the page table. */
static char *map_pages(Arena *arena, size_t size) {
    Mapping *mapping = NEW(arena, Mapping);
    if (!mapping)
        return NULL;
    *mapping = (Mapping){
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
        size + HUGE_PAGE};
    if (!arena_adopt(arena, mapping->start == MAP_FAILED ? NULL : mapping, unmap))
        return NULL;
    char *aligned = mapping->start + HUGE_PAGE - (uintptr_t)mapping->start % HUGE_PAGE;
#ifdef MADV_HUGEPAGE
    madvise(aligned, size, MADV_HUGEPAGE);
#endif
    return aligned;
}

/* Arrays start at different places in a page, lest a store to one seem to the processor to overlap
 * the loads from another. */
static double *array_create(Space *space) {
    enum { STAGGER = 9 * 64 };
    const size_t size = (size_t)space->size * sizeof(double),
                 offset = size < PAGE ? 0 : (size_t)space->arrays++ * STAGGER % PAGE;
    char *bytes = size < HUGE_PAGE ? arena_allocate(space->arena, size + offset, 1)
                                   : map_pages(space->arena, size + offset);
    return bytes ? (double *)(bytes + offset) : NULL;
}

static SpaceEntry *entry_create(Space *space) {
    SpaceEntry *entry = NEW(space->arena, SpaceEntry);
    if (!entry)
        return NULL;
    Vector *vector = &entry->vector;
    if (!space->prototype) {
        vector->data = array_create(space);
        return vector->data ? entry : NULL;
    }
    vector->handle = handle_clone(space->arena, space->prototype);
    if (!vector->handle)
        return NULL;
    N_VConst(0, vector->handle);
    vector->data = handle_array(vector->handle);
    return entry;
}

Vector *vector_create_scratch(Space *space) {
    SpaceEntry *entry = entry_create(space);
    return entry ? &entry->vector : NULL;
}

Vector *vector_create(Space *space) {
    SpaceEntry *entry = entry_create(space);
    if (!entry)
        return NULL;
    entry->next = space->entries;
    space->entries = entry;
    return &entry->vector;
}

static Vector **list_create(Space *space, int count, Vector *(*create)(Space *)) {
    Vector **vectors = NEW_ARRAY(space->arena, Vector *, count);
    for (int i = 0; vectors && i < count; i++)
        vectors[i] = create(space);
    return vectors;
}

Vector **vectors_create(Space *space, int count) {
    return list_create(space, count, vector_create);
}

Vector **vectors_create_scratch(Space *space, int count) {
    return list_create(space, count, vector_create_scratch);
}

void space_fail(Space *space, tactus_reply reply) {
    tactus_reply *fault = space->distributed ? &space->own_fault : &space->fault;
    /* A fault that all ranks know of is no news, and would outlive its attempt. */
    if (*fault != TACTUS_STOP && reply != space->fault)
        *fault = reply == TACTUS_RETRY ? TACTUS_RETRY : TACTUS_STOP;
}

static void reduce(Space *space, int count, double *values) {
    N_VDotProdMultiAllReduce(count, space->prototype, values);
    space->statistics->reductions++;
}

bool space_any(Space *space, bool condition) {
    double count = condition;
    if (space->distributed)
        reduce(space, 1, &count);
    return count > 0;
}

bool space_agrees(Space *space, uint32_t value) {
    double sums[] = {value, 1};
    if (space->distributed)
        reduce(space, 2, sums);
    return !space_any(space, sums[0] != sums[1] * value);
}

/* The ranks' faults travel with the sums, at no extra reduction. */
static void sum_over_ranks(Space *space, int count, double *values) {
    double packed[MAX_TERMS + 2];
    for (int i = 0; i < count; i++)
        packed[i] = values[i];
    packed[count] = space->own_fault == TACTUS_RETRY;
    packed[count + 1] = space->own_fault == TACTUS_STOP;
    space->own_fault = TACTUS_CONTINUE;
    reduce(space, count + 2, packed);
    for (int i = 0; i < count; i++)
        values[i] = packed[i];
    if (packed[count] > 0 && !space->fault)
        space->fault = TACTUS_RETRY;
    if (packed[count + 1] > 0)
        space->fault = TACTUS_STOP;
}

void space_sum(Space *space, int count, double *values) {
    if (space->distributed)
        sum_over_ranks(space, count, values);
    for (int i = 0; space->fault && i < count; i++)
        values[i] = NAN;
}

/* N_VMaxNorm can skip a NaN and carries no fault. A rank that has either offers infinity, and only
 * then a sum follows. */
static double handle_max_norm(Space *space, const Vector *vector) {
    const bool has_nan = isnan(space->kernels.dot(space, vector, vector)),
               spoilt = has_nan || space->fault || space->own_fault;
    if (spoilt)
        vector_fill(space, space->scratch[0], INFINITY);
    space->statistics->reductions += space->distributed;
    const double largest = N_VMaxNorm((spoilt ? space->scratch[0] : vector)->handle);
    return isinf(largest) && space_total(space, has_nan) != 0 ? NAN : largest;
}

double vector_max_norm(Space *space, const Vector *vector) {
    if (space->distributed || !vector->data)
        return handle_max_norm(space, vector);
    double largest = 0;
    bool has_nan = space->fault != TACTUS_CONTINUE;
    for (int i = 0; i < space->size; i++) {
        const double size = fabs(vector->data[i]);
        largest = size > largest ? size : largest;
        has_nan |= isnan(size);
    }
    return has_nan ? NAN : largest;
}

bool vector_is_locally_finite(const Space *space, const Vector *vector) {
    const double squares = space->kernels.dot(space, vector, vector);
    if (!isinf(squares))
        return !isnan(squares);
    /* The squares may have overflowed. */
    if (!vector->data)
        return isfinite(space->distributed ? N_VMaxNormLocal(vector->handle)
                                           : N_VMaxNorm(vector->handle));
    for (int i = 0; i < space->size; i++)
        if (isinf(vector->data[i]))
            return false;
    return true;
}

bool vector_is_finite(Space *space, const Vector *vector) {
    return space_total(space, !vector_is_locally_finite(space, vector)) == 0;
}

void combination_append(Combination *combination, int count, const double *weights,
                        Vector *const *terms) {
    for (int j = 0; terms && j < count; j++)
        if (weights[j] != 0) {
            combination->weights[combination->count] = weights[j];
            combination->terms[combination->count++] = terms[j];
        }
}

/* Every tuned kernel against its plain twin, which works through SUNDIALS's serial vector. */
#include <nvector/nvector_serial.h>

#include "lib/kernels.h"
#include "lib/tuned/tuned.h"
#include "tests/support/check.h"

enum { TERMS = 7, ROWS = 3 };

typedef struct Bench {
    Space space;
    Kernels tested;
    Vector **in, **got, **expected;
    double weights[ROWS * TERMS];
} Bench;

static void assert_same(const Bench *bench, int rows) {
    for (int row = 0; row < rows; row++)
        for (int i = 0; i < bench->space.size; i++) {
            const double expected = bench->expected[row]->data[i];
            assert_close(bench->got[row]->data[i], expected, 1e-13 * (1 + fabs(expected)));
        }
}

/* Runs a kernel from both tables, with `out` standing for each one's outputs. */
#define COMPARE(bench, rows, kernel, ...)                                                          \
    do {                                                                                           \
        Vector **out = (bench)->got;                                                               \
        (bench)->tested.kernel(&(bench)->space, __VA_ARGS__);                                      \
        out = (bench)->expected;                                                                   \
        handle_kernels.kernel(&(bench)->space, __VA_ARGS__);                                       \
        assert_same(bench, rows);                                                                  \
    } while (0)

static void compare_kernels(Bench *bench) {
    const Space *space = &bench->space;
    Vector **in = bench->in;
    for (int count = 0; count < TERMS; count++) {
        COMPARE(bench, 1, combine, out[0], NULL, 0.7, count, bench->weights, in);
        COMPARE(bench, 1, combine, out[0], in[TERMS - 1], -1.3, count, bench->weights, in);
        COMPARE(bench, 1, combine, out[0], out[0], 0.1, 2, bench->weights,
                (Vector *const[]){in[0], out[0]});
    }
    COMPARE(bench, ROWS, transform, ROWS, TERMS, bench->weights, in, out);
    COMPARE(bench, ROWS, accumulate, ROWS, out, in);
    COMPARE(bench, 1, weigh, out[0], in[0], in[1], 0.5, 0.25);
    COMPARE(bench, 1, multiply, out[0], in[0], in[1]);
    COMPARE(bench, 1, divide, out[0], in[0], in[1]);
    COMPARE(bench, 1, absolute, out[0], in[0]);
    COMPARE(bench, 1, fill, out[0], 4.5);
    assert_close(bench->tested.dot(space, in[0], in[1]), handle_kernels.dot(space, in[0], in[1]),
                 1e-14 * space->size);
    assert_close(bench->tested.squares(space, 3, in, in[4]),
                 handle_kernels.squares(space, 3, in, in[4]), 1e-13 * space->size);
    in[0]->data[0] = in[1]->data[0] = 0; /* a state with no tolerance at all */
    COMPARE(bench, 1, weigh, out[0], in[0], in[1], 1e6, 0);
    assert_true(bench->got[0]->data[0] == 0);
    in[2]->data[space->size - 1] = NAN;
    assert_true(isnan(bench->tested.squares(space, 3, in, in[4])));
}

/* `code` NULL stands for the kernels that the space chooses. */
static void compare_at_size(const TunedCode *code, int size, int threads) {
    SUNContext context;

#if SUNDIALS_VERSION_MAJOR >= 7
    assert_int_equal(SUNContext_Create(SUN_COMM_NULL, &context), 0);
#else
    assert_int_equal(SUNContext_Create(NULL, &context), 0);
#endif
    N_Vector prototype = N_VNew_Serial(size, context);
    Arena arena = {0};
    tactus_statistics statistics = {0};
    Bench bench;
    space_initialize(&bench.space, &arena, size, prototype, threads, &statistics);
    bench.tested = code ? code->kernels(size) : bench.space.kernels;
    bench.space.scratch[0] = vector_create(&bench.space);
    bench.space.scratch[1] = vector_create(&bench.space);
    bench.in = vectors_create(&bench.space, TERMS);
    bench.got = vectors_create(&bench.space, ROWS);
    bench.expected = vectors_create(&bench.space, ROWS);
    uint64_t seed = (uint64_t)size;
    for (int k = 0; k < ROWS * TERMS; k++)
        bench.weights[k] = random_between(&seed, -1, 1);
    for (int j = 0; j < TERMS; j++)
        for (int i = 0; i < size; i++)
            bench.in[j]->data[i] = random_between(&seed, -1, 1);
    compare_kernels(&bench);
    arena_release(&arena);
    N_VDestroy(prototype);
    SUNContext_Free(&context);
}

TEST(each_instruction_set_matches_at_every_tail_length) {
    for (int size = 1; size <= 600; size += size < 70 ? 1 : 173) {
        compare_at_size(&tuned_portable, size, 1);
        compare_at_size(tuned_code(), size, 1);
    }
}

TEST(threads_match) {
    compare_at_size(NULL, 3 * 8192 + 5, 3);
}

TEST(a_huge_state_is_still_finite) {
    Arena arena = {0};
    Space space;
    space_initialize(&space, &arena, 3, NULL, 1, &(tactus_statistics){0});
    Vector *vector = vector_create(&space);
    vector->data[1] = -1e300;
    assert_true(vector_is_finite(&space, vector) && vector_max_norm(&space, vector) == 1e300);
    vector->data[2] = INFINITY;
    assert_false(vector_is_finite(&space, vector));
    vector->data[2] = NAN;
    assert_true(!vector_is_finite(&space, vector) && isnan(vector_max_norm(&space, vector)));
    arena_release(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_instruction_set_matches_at_every_tail_length),
        cmocka_unit_test(threads_match),
        cmocka_unit_test(a_huge_state_is_still_finite),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

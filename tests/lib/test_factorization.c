/* The direct solvers on seeded random matrices, judged by the residuals of their solutions. */
#include <complex.h>

#include "lib/tuned/tuned.h"
#include "tests/support/check.h"

typedef struct Shape {
    int size, lower, upper;
    double density;
    double diagonal; /* added to it; 0 forces pivoting */
} Shape;

static Matrix random_matrix(Arena *arena, Shape shape, uint64_t *seed) {
    int *starts = NEW_ARRAY(arena, int, shape.size + 1),
        *rows = NEW_ARRAY(arena, int, shape.size *shape.size);
    double *values = NEW_ARRAY(arena, double, shape.size *shape.size);
    for (int j = 0, count = 0; j < shape.size; starts[++j] = count)
        for (int i = 0; i < shape.size; i++)
            if (i - j <= shape.lower && j - i <= shape.upper &&
                (abs(i - j) <= 1 || random_between(seed, 0, 1) < shape.density)) {
                rows[count] = i;
                values[count] =
                    i == j ? shape.diagonal : random_between(seed, 0.2, 1) * (count % 3 ? 1 : -1);
                count++;
            }
    return (Matrix){shape.size, starts, rows, values};
}

/* |(shift A - B) x - b| / |x| */
static double residual(const Matrix *a, const Matrix *b, double complex shift, double x[2][200],
                       double right[2][200]) {
    matrix_add_product(a, -creal(shift), x[0], right[0]);
    matrix_add_product(a, cimag(shift), x[1], right[0]);
    matrix_add_product(a, -creal(shift), x[1], right[1]);
    matrix_add_product(a, -cimag(shift), x[0], right[1]);
    double worst = 0, size = 0;
    for (int part = 0; part < 2; part++) {
        matrix_add_product(b, 1, x[part], right[part]);
        for (int i = 0; i < a->size; i++) {
            worst += fabs(right[part][i]);
            size += fabs(x[part][i]);
        }
    }
    return worst / size;
}

static void check_solver(FactorizationCreate *create, Shape shape) {
    Arena arena = {0};
    uint64_t seed = (uint64_t)shape.size;
    const Matrix a = matrix_identity(&arena, shape.size), b = random_matrix(&arena, shape, &seed);
    for (Field field = REAL_FIELD; field <= COMPLEX_FIELD; field++) {
        Factorization *lu = create(&arena, field, &a, &b);
        for (int round = 0; round < 3; round++) {
            const double complex shift =
                (round == 1 ? 1e-12 : 2.0 + round) * (field == COMPLEX_FIELD ? 1 + 0.7 * I : 1);
            double x[2][200] = {{0}}, right[2][200] = {{0}};
            for (int part = 0; part <= (int)field; part++)
                for (int i = 0; i < shape.size; i++)
                    x[part][i] = right[part][i] = random_between(&seed, -1, 1);
            assert_true(lu->factor(lu, creal(shift), cimag(shift)));
            lu->solve(lu, x[0], field == COMPLEX_FIELD ? x[1] : NULL);
            assert_close(residual(&a, &b, shift, x, right), 0, 1e-10);
        }
        memset(b.values, 0, (field == COMPLEX_FIELD) * b.starts[1] * sizeof(double));
        if (field == COMPLEX_FIELD)
            assert_false(lu->factor(lu, 0, 0));
    }
    arena_release(&arena);
}

static void check_both_sets(FactorizationCreate *portable, FactorizationCreate *best, Shape shape) {
    for (int diagonal = 0; diagonal <= 9; diagonal += 9) {
        shape.diagonal = -diagonal;
        check_solver(portable, shape);
        check_solver(best, shape);
    }
}

TEST(dense_at_every_size) {
    for (int size = 1; size < 100; size += size < 14 ? 1 : 17)
        check_both_sets(tuned_portable.dense, tuned_code()->dense, (Shape){size, size, size, 1, 0});
}

TEST(band_at_every_width) {
    static const int widths[][2] = {{1, 1}, {2, 2}, {3, 3}, {4, 4},
                                    {1, 3}, {7, 2}, {2, 9}, {40, 35}};
    for (int k = 0; k < COUNT_OF(widths); k++)
        for (int size = 2; size < 200; size *= 3)
            check_both_sets(tuned_portable.band, tuned_code()->band,
                            (Shape){size, widths[k][0], widths[k][1], 1, 0});
}

TEST(sparse_with_and_without_sound_pivots) {
    for (int size = 6; size < 200; size *= 2)
        check_both_sets(tuned_portable.sparse, tuned_code()->sparse,
                        (Shape){size, size, size, 0.5 / size, 0});
}

#if HAVE_KLU
static Factorization *klu(Arena *arena, Field field, const Matrix *a, const Matrix *b) {
    static const int64_t run = 1;
    return klu_create(arena, &run, field, a, b);
}

TEST(klu_chooses_new_pivots_when_the_old_decay) {
    check_both_sets(klu, klu, (Shape){150, 150, 150, 0.01, 0});
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dense_at_every_size),
        cmocka_unit_test(band_at_every_width),
        cmocka_unit_test(sparse_with_and_without_sound_pivots),
#if HAVE_KLU
        cmocka_unit_test(klu_chooses_new_pivots_when_the_old_decay),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

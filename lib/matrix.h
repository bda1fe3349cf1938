/* A square matrix in compressed columns. */
#ifndef LIB_MATRIX_H
#define LIB_MATRIX_H

#include "lib/model.h"

typedef struct Matrix {
    int size;
    const int *starts, *rows;
    double *values;
} Matrix;

static inline int matrix_entries(const Matrix *matrix) {
    return matrix->starts[matrix->size];
}

/* Zeros on this pattern, which must outlive the matrix. A failure is left in the arena. */
Matrix matrix_create(Arena *arena, int size, Pattern pattern);
Matrix matrix_identity(Arena *arena, int size);

/* out += scale A v */
void matrix_add_product(const Matrix *matrix, double scale, const double *v, double *out);

/* The same for each of `blocks` consecutive vectors. */
static inline void matrix_add_block_products(const Matrix *matrix, int blocks, double scale,
                                             const double *v, double *out) {
    for (int block = 0; block < blocks; block++)
        matrix_add_product(matrix, scale, v + block * matrix->size, out + block * matrix->size);
}

/* The pattern of the transpose; `origins[k]`, unless NULL, gets where its entry k stands in A. */
Pattern matrix_transposed_pattern(Arena *arena, const Matrix *matrix, int *origins);

/* The pattern of A + B. */
Pattern matrix_joint_pattern(Arena *arena, const Matrix *a, const Matrix *b);

/* Where each entry of the matrix stands in a pattern that includes its own. */
int *matrix_places(Arena *arena, const Matrix *matrix, Pattern within);

typedef struct Bandwidths {
    int lower, upper;
} Bandwidths;

/* The least that hold the matrix and are at least `widths`. */
Bandwidths matrix_bandwidths(const Matrix *matrix, Bandwidths widths);

#endif

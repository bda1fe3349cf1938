#include "lib/matrix.h"

#include <limits.h>

/* Each of the columns has `height` rows from `slope` times its index on. */
static Pattern regular_pattern(Arena *arena, int size, int height, int slope) {
    if ((int64_t)size * height > INT_MAX) {
        arena->failed = true;
        return (Pattern){0};
    }
    int *starts = NEW_ARRAY(arena, int, (size_t)size + 1),
        *rows = NEW_ARRAY(arena, int, size *height);
    if (!starts || !rows)
        return (Pattern){0};
    for (int j = 0; j < size; j++) {
        starts[j + 1] = (j + 1) * height;
        for (int i = 0; i < height; i++)
            rows[j * height + i] = slope * j + i;
    }
    return (Pattern){starts, rows};
}

Matrix matrix_create(Arena *arena, int size, Pattern pattern) {
    if (!pattern.starts && !arena->failed)
        pattern = regular_pattern(arena, size, size, 0);
    if (!pattern.starts)
        return (Matrix){0};
    return (Matrix){size, pattern.starts, pattern.rows,
                    NEW_ARRAY(arena, double, pattern.starts[size])};
}

Matrix matrix_identity(Arena *arena, int size) {
    const Matrix matrix = matrix_create(arena, size, regular_pattern(arena, size, 1, 1));
    for (int j = 0; matrix.values && j < size; j++)
        matrix.values[j] = 1;
    return matrix;
}

void matrix_add_product(const Matrix *matrix, double scale, const double *v, double *out) {
    const int *rows = matrix->rows;
    const double *values = matrix->values;
    for (int j = 0, k = 0; j < matrix->size; j++) {
        const double factor = scale * v[j];
        for (const int end = matrix->starts[j + 1]; k < end; k++)
            out[rows[k]] += values[k] * factor;
    }
}

Pattern matrix_transposed_pattern(Arena *arena, const Matrix *matrix, int *origins) {
    const int size = matrix->size;
    int *starts = NEW_ARRAY(arena, int, (size_t)size + 2),
        *rows = NEW_ARRAY(arena, int, matrix_entries(matrix));
    if (!starts || !rows)
        return (Pattern){0};
    for (int k = 0; k < matrix_entries(matrix); k++)
        starts[matrix->rows[k] + 2]++;
    for (int i = 0; i < size; i++)
        starts[i + 2] += starts[i + 1];
    for (int j = 0; j < size; j++)
        for (int k = matrix->starts[j]; k < matrix->starts[j + 1]; k++) {
            const int place = starts[matrix->rows[k] + 1]++;
            rows[place] = j;
            if (origins)
                origins[place] = k;
        }
    return (Pattern){starts, rows};
}

Pattern matrix_joint_pattern(Arena *arena, const Matrix *a, const Matrix *b) {
    int *starts = NEW_ARRAY(arena, int, (size_t)a->size + 1);
    int *rows = NEW_ARRAY(arena, int, (size_t)matrix_entries(a) + matrix_entries(b));
    if (!starts || !rows)
        return (Pattern){0};
    for (int j = 0, p = 0, q = 0, count = 0; j < a->size; j++) {
        while (p < a->starts[j + 1] || q < b->starts[j + 1]) {
            const int first = p < a->starts[j + 1] ? a->rows[p] : INT_MAX;
            const int second = q < b->starts[j + 1] ? b->rows[q] : INT_MAX;
            rows[count++] = first < second ? first : second;
            p += first <= second;
            q += second <= first;
        }
        starts[j + 1] = count;
    }
    return (Pattern){starts, rows};
}

int *matrix_places(Arena *arena, const Matrix *matrix, Pattern within) {
    int *places = NEW_ARRAY(arena, int, matrix_entries(matrix));
    if (!places || !within.starts)
        return NULL;
    for (int j = 0; j < matrix->size; j++)
        for (int k = matrix->starts[j], place = within.starts[j]; k < matrix->starts[j + 1]; k++) {
            while (within.rows[place] != matrix->rows[k])
                place++;
            places[k] = place;
        }
    return places;
}

Bandwidths matrix_bandwidths(const Matrix *matrix, Bandwidths widths) {
    for (int j = 0; j < matrix->size; j++) {
        if (matrix->starts[j] == matrix->starts[j + 1])
            continue;
        const int above = j - matrix->rows[matrix->starts[j]],
                  below = matrix->rows[matrix->starts[j + 1] - 1] - j;
        widths.upper = above > widths.upper ? above : widths.upper;
        widths.lower = below > widths.lower ? below : widths.lower;
    }
    return widths;
}

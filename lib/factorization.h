/* LU factorizations of shift A - B, for a real or a complex shift. */
#ifndef LIB_FACTORIZATION_H
#define LIB_FACTORIZATION_H

#include "lib/archive.h"
#include "lib/matrix.h"

typedef enum Field { REAL_FIELD, COMPLEX_FIELD } Field;

typedef enum LinearSolverType {
    SOLVER_AUTOMATIC,
    SOLVER_DENSE,
    SOLVER_BAND,
    SOLVER_SPARSE,
    SOLVER_KLU,
    SOLVER_GMRES,
    SOLVER_FGMRES,
    SOLVER_BICGSTAB,
    SOLVER_TFQMR
} LinearSolverType;

static inline bool is_krylov(LinearSolverType type) {
    return type >= SOLVER_GMRES;
}

typedef struct Factorization Factorization;

/* The first member of every factorization. */
struct Factorization {
    /* Reads the present values of A and B. False if the matrix is singular. */
    bool (*factor)(Factorization *factorization, double shift, double imaginary_shift);
    /* Replaces the right side by the solution; `imaginary` is NULL in the real field. */
    void (*solve)(Factorization *factorization, double *real, double *imaginary);
    /* What a later `factor` depends on, besides its arguments. May be NULL. */
    void (*archive)(Factorization *factorization, Archive *archive);

    const Matrix *a, *b;
    /* Where each entry of A and of B goes in the storage that is factored. */
    int *a_places, *b_places;
    double factor_work, solve_work; /* multiplications, roughly */
};

/* NULL, with the failure left in the arena, if memory runs out. The matrices must outlive it. */
typedef Factorization *FactorizationCreate(Arena *arena, Field field, const Matrix *a,
                                           const Matrix *b);

/* SOLVER_AUTOMATIC chooses from the patterns. */
Factorization *factorization_create(Arena *arena, const int64_t *run, LinearSolverType type,
                                    Field field, const Matrix *a, const Matrix *b);

/* Sets the places for storage that has entry (i, j) at first + i + j stride. */
void factorization_place(Factorization *factorization, Arena *arena, int first, int stride);

/* The sparse solver plans on a full table of the pattern, which limits its size. */
enum { MAX_SPARSE_SIZE = 400 };

/* Only with HAVE_KLU. It keeps its pivots while `*run` stays the same, so that no run depends on an
 * earlier one. */
Factorization *klu_create(Arena *arena, const int64_t *run, Field field, const Matrix *a,
                          const Matrix *b);

#endif

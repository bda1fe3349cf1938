/* Radau IIA with s = 3, 5 and 7 stages, of order 2s - 1. Matrices are stored row by row. */
#ifndef TABLEAUS_RADAU_H
#define TABLEAUS_RADAU_H

enum { RADAU_TABLEAU_COUNT = 3, RADAU_MAX_STAGES = 7 };

typedef struct RadauTableau {
    int stages;
    const double *c;
    const double *a_inverse;
    /* T^-1 A^-1 T is block diagonal: eigenvalues[0], then [[u, -v], [v, u]] for each further pair
     * (u, v) of `eigenvalues`. */
    const double *t, *t_inverse, *eigenvalues;
    /* With the increments Z, the embedded solution differs by (h / eigenvalues[0]) f + sum e_i Z_i.
     */
    const double *error;
} RadauTableau;

extern const RadauTableau radau_tableaus[RADAU_TABLEAU_COUNT];

#endif

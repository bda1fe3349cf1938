/* Puts a problem's list of Jacobian terms into whatever storage a peer wants. */
#ifndef TESTS_BENCH_LAYOUT_H
#define TESTS_BENCH_LAYOUT_H

#include "tests/bench/case.h"

typedef enum Storage {
    STORE_COLUMNS, /* dense */
    STORE_ROWS,
    STORE_BAND,           /* by columns, with room above for the fill of pivoting */
    STORE_SPARSE_COLUMNS, /* compressed; the diagonal is always there */
    STORE_SPARSE_ROWS,
    STORE_BLOCKS /* only the 2 by 2 blocks on the diagonal, each by rows */
} Storage;

typedef struct Layout {
    const Case *test;
    int length;            /* of the array of values */
    int half_bandwidth;    /* the largest distance of a term from the diagonal */
    int *starts, *indices; /* of the compressed forms */
    int mass_count, count;
    Entry *entries; /* those of M, then those of df/dx */
    int *slots;     /* the place of each in the values; -1 if it has none */
} Layout;

Layout layout_create(const Case *test, Storage storage);
void layout_destroy(Layout *layout);

/* values = alpha M + beta df/dx */
void layout_fill(const Layout *layout, double t, const double *x, double alpha, double beta,
                 double *values);

#endif

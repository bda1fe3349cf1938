/* Rooted trees, each of which stands for one order condition (Butcher 1963). A vertex has the
 * colour of one part of an additive method; a leaf may also stand for the time. */
#ifndef TABLEAUS_TREES_H
#define TABLEAUS_TREES_H

#include "lib/arena.h"

enum { MAX_TREE_ORDER = 14, TIME_LEAF = -1 };

/* A single vertex, or the tree `trunk` with one more `branch` on its root. */
typedef struct Tree {
    const struct Tree *trunk, *branch;
    int rank;        /* its place among all trees */
    int colour;      /* of the root, or TIME_LEAF */
    double density;  /* the exact solution gives the tree the weight 1 / density */
    double *weights; /* room for its elementary weight in each stage */
} Tree;

/* Set the first three members, and zero the rest. */
typedef struct Forest {
    int colours, stages;
    bool time_leaves;
    int order, total;
    int counts[MAX_TREE_ORDER + 1]; /* by order */
    Tree *trees[MAX_TREE_ORDER + 1];
} Forest;

/* Adds the trees of the next order, up to MAX_TREE_ORDER. False if memory runs out. */
bool forest_grow(Forest *forest, Arena *arena);

#endif

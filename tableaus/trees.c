#include "tableaus/trees.h"

/* These two count the trees of the forest's order, and store them unless `trees` is NULL. */
static int list_vertices(const Forest *forest, Tree *trees) {
    int count = 0;
    for (int colour = forest->time_leaves ? TIME_LEAF : 0; colour < forest->colours; colour++) {
        if (trees)
            trees[count] = (Tree){.colour = colour, .density = 1};
        count++;
    }
    return count;
}

/* Branches are grafted in the order of their ranks, so that each tree arises once. */
static int list_grafts(const Forest *forest, Tree *trees) {
    int count = 0;
    for (int size = 1; size < forest->order; size++)
        for (int i = 0; i < forest->counts[size]; i++)
            for (int j = 0; j < forest->counts[forest->order - size]; j++) {
                const Tree *trunk = &forest->trees[size][i];
                const Tree *branch = &forest->trees[forest->order - size][j];
                if (trunk->colour == TIME_LEAF ||
                    (trunk->branch && trunk->branch->rank > branch->rank))
                    continue;
                const double density = trunk->density / size * branch->density * forest->order;
                if (trees)
                    trees[count] =
                        (Tree){trunk, branch, .colour = trunk->colour, .density = density};
                count++;
            }
    return count;
}

bool forest_grow(Forest *forest, Arena *arena) {
    const int order = ++forest->order;
    int (*const list)(const Forest *, Tree *) = order == 1 ? list_vertices : list_grafts;
    const int count = list(forest, NULL);
    Tree *trees = NEW_ARRAY(arena, Tree, count);
    double *weights = NEW_ARRAY(arena, double, (size_t)count * forest->stages);
    if (!trees || !weights)
        return false;
    list(forest, trees);
    for (int i = 0; i < count; i++) {
        trees[i].rank = forest->total++;
        trees[i].weights = weights + (ptrdiff_t)i * forest->stages;
    }
    forest->trees[order] = trees;
    forest->counts[order] = count;
    return true;
}

#include "tableaus/order.h"

#include <math.h>

#include "tableaus/trees.h"

static double dot(int count, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* If so, the time is a state like any other, and needs no conditions of its own. */
static bool nodes_are_row_sums(const Formula *formula, int stages, double tolerance) {
    for (int part = 0; part < formula->parts; part++)
        for (int i = 0; i < stages; i++) {
            double excess = formula->tableaus[part]->c[i];
            for (int j = 0; j < stages; j++)
                excess -= butcher_row(formula->tableaus[part], i)[j];
            if (fabs(excess) > tolerance)
                return false;
        }
    return true;
}

static double elementary_weight(const Formula *formula, const Tree *tree, int stages, int i) {
    const Tree *branch = tree->branch;
    if (!branch)
        return 1;
    if (branch->colour == TIME_LEAF)
        return tree->trunk->weights[i] * formula->tableaus[tree->colour]->c[i];
    const double *row = butcher_row(formula->tableaus[branch->colour], i);
    return tree->trunk->weights[i] * dot(stages, row, branch->weights);
}

static bool meets_highest_order(const Formula *formula, const Forest *forest, double tolerance) {
    const double power = pow(formula->theta, forest->order);
    for (int k = 0; k < forest->counts[forest->order]; k++) {
        const Tree *tree = &forest->trees[forest->order][k];
        if (tree->colour == TIME_LEAF)
            continue;
        for (int i = 0; i < forest->stages; i++)
            tree->weights[i] = elementary_weight(formula, tree, forest->stages, i);
        const double value = dot(forest->stages, formula->weights[tree->colour], tree->weights);
        if (!(fabs(value - power / tree->density) <= tolerance))
            return false;
    }
    return true;
}

int formula_order(const Formula *formula, double tolerance) {
    const int stages = formula->tableaus[0]->stages + formula->tableaus[0]->extra_stages;
    Forest forest = {.colours = formula->parts,
                     .stages = stages,
                     .time_leaves = !nodes_are_row_sums(formula, stages, tolerance)};
    Arena arena = {0};
    int order = 0;
    while (order < MAX_TREE_ORDER && forest_grow(&forest, &arena) &&
           meets_highest_order(formula, &forest, tolerance))
        order++;
    if (arena.failed)
        order = -1;
    arena_release(&arena);
    return order;
}

/* The results as Markdown on standard output. `methods` are those of Tactus, and the first one is
 * held against the best peer. */
#ifndef TESTS_BENCH_TABLE_H
#define TESTS_BENCH_TABLE_H

#include "tests/bench/contest.h"

void table_print_head(const Solver *methods, int method_count);
void table_print_rows(const Contest *contest, const Solver *methods, int method_count);

/* For each class, each method against the best peer, and `bdf` against IDA. */
void table_print_summary(const Contest *contests, int count, const Solver *methods,
                         int method_count);

#endif

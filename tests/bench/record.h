/* The work-precision data: a line of tab-separated values for each run that was solved. */
#ifndef TESTS_BENCH_RECORD_H
#define TESTS_BENCH_RECORD_H

#include "tests/bench/contest.h"

void record_write(const char *path, const Contest *contests, int count);

/* Gives the peers in a contest their points from such a file. If it has any for the problem, a
 * peer that has none is taken to have failed. */
void record_recall(const char *path, Contest *contest);

#endif

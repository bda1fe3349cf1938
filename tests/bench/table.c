#include "tests/bench/table.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const Package *const columns[] = {&cvode_package,
                                         &ida_package,
                                         &arkode_package,
#if HAVE_GSL
                                         &gsl_package,
#endif
#if HAVE_PETSC
                                         &petsc_package,
#endif
                                         NULL};

enum { TIME_WIDTH = 9, NAME_WIDTH = 26, TEXT_SIZE = 128 };

static void print_rule(int width, bool to_the_right) {
    putchar('|');
    for (int i = 0; i <= width; i++)
        putchar('-');
    putchar(to_the_right ? ':' : '-');
}

void table_print_head(const Solver *methods, int method_count) {
    puts("Microseconds to get under the error, on one thread. Each package shows its fastest "
         "solver.\n"
         "\"none\": it did not get there, or was cut off as far behind.\n");
    if (!SUNDIALS_OPTIMISED)
        puts("**SUNDIALS is the system's build. Debian's is not optimised, and is no fair "
             "peer.**\n");
    int times = method_count;
    printf("| %-14s | %5s ", "problem", "error");
    for (int i = 0; i < method_count; i++)
        printf("| %*s ", TIME_WIDTH, methods[i].name);
    for (const Package *const *package = columns; *package; package++, times++)
        printf("| %*s ", TIME_WIDTH, (*package)->name);
    printf("| %-*s | speed-up |\n", NAME_WIDTH, "best peer");
    print_rule(14, false);
    print_rule(5, true);
    for (int i = 0; i < times; i++)
        print_rule(TIME_WIDTH, true);
    print_rule(NAME_WIDTH, false);
    print_rule(8, true);
    puts("|");
}

static void print_time(const Entrant *entrant, int target) {
    const double time = 1e6 * entrant_seconds(entrant, target);
    if (isinf(time))
        printf("| %*s ", TIME_WIDTH, entrant ? "none" : "");
    else
        printf("| %*.*f ", TIME_WIDTH, time < 10 ? 2 : time < 100, time);
}

/* How many times as fast as a peer; 0 if only the peer got there, and NAN if that did not. */
static double speed_up(const Entrant *ours, const Entrant *peer, int target) {
    const double theirs = entrant_seconds(peer, target);
    return ours && isfinite(theirs) ? theirs / entrant_seconds(ours, target) : NAN;
}

void table_print_rows(const Contest *contest, const Solver *methods, int method_count) {
    for (int target = 0; target < contest_target_count(contest); target++) {
        printf("| %-14s | %5.0e ", contest->test->name, targets[target]);
        for (int i = 0; i < method_count; i++)
            print_time(contest_entrant(contest, &methods[i]), target);
        for (const Package *const *package = columns; *package; package++)
            print_time(contest_fastest(contest, *package, target), target);

        const Entrant *best = contest_fastest(contest, NULL, target);
        char name[TEXT_SIZE] = "";
        if (isfinite(entrant_seconds(best, target)))
            snprintf(name, sizeof name, "%s %s", best->solver->package->name, best->solver->name);
        const double ratio = speed_up(contest_entrant(contest, methods), best, target);
        printf(ratio > 0 ? "| %-*s | %8.2f |\n" : "| %-*s |          |\n", NAME_WIDTH, name, ratio);
    }
    fflush(stdout);
}

typedef struct Summary {
    double log_sum, worst;
    const char *worst_problem;
    int worst_target;
    int compared, missed; /* both got there; only the peer did */
} Summary;

static void summarise(Summary *summary, const Contest *contest, const Solver *method,
                      const Package *rival) {
    for (int target = 0; target < contest_target_count(contest); target++) {
        const double ratio = speed_up(contest_entrant(contest, method),
                                      contest_fastest(contest, rival, target), target);
        if (isnan(ratio))
            continue;
        summary->missed += ratio == 0;
        summary->compared += ratio > 0;
        summary->log_sum += ratio > 0 ? log(ratio) : 0;
        if (ratio < summary->worst) {
            summary->worst = ratio;
            summary->worst_problem = contest->test->name;
            summary->worst_target = target;
        }
    }
}

/* A row for each class; the contests of a class stand together. A NULL rival is the best peer. */
static void print_comparison(const Contest *contests, int count, const Solver *method,
                             const Package *rival) {
    for (int i = 0; i < count;) {
        const Group *group = contests[i].group;
        Summary summary = {.worst = INFINITY};
        for (; i < count && contests[i].group == group; i++)
            summarise(&summary, &contests[i], method, rival);
        if (!summary.worst_problem)
            continue;
        printf("| %-16s | %-12s | %-9s | %14.2f | %5.2f | %-14s %5.0e | %2d of %2d |\n",
               group->name, method->name, rival ? rival->name : "best peer",
               summary.compared ? exp(summary.log_sum / summary.compared) : 0, summary.worst,
               summary.worst_problem, targets[summary.worst_target], summary.compared,
               summary.compared + summary.missed);
    }
}

void table_print_summary(const Contest *contests, int count, const Solver *methods,
                         int method_count) {
    puts("\nSpeed-ups. \"reached\" counts the targets that Tactus met, of those that the peer "
         "met.\n\n"
         "| class            | method       | against   | geometric mean | worst | where           "
         "     | reached  |\n"
         "|------------------|--------------|-----------|---------------:|------:|-----------------"
         "-----|---------:|");
    for (const Solver *method = methods; method < methods + method_count; method++) {
        const bool is_bdf = strcmp(method->name, "bdf") == 0;
        if (!is_bdf || method == methods)
            print_comparison(contests, count, method, NULL);
        if (is_bdf)
            print_comparison(contests, count, method, &ida_package);
    }
}

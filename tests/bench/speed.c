/* The time that Tactus and its peers need to reach an error, on each problem. */
#include <fnmatch.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/bench/common.h"
#include "tests/bench/record.h"
#include "tests/bench/table.h"

static const char usage[] =
    "usage: speed [options]\n"
    "  --problems LIST  only these problems or classes, as in 'robertson*,non-stiff'\n"
    "  --peers LIST     only these peers, as in 'IDA*,GSL bsimp'\n"
    "  --methods LIST   of Tactus (auto,bdf); the first is held against the best peer\n"
    "  --quick          three rounds of timing, and no problem whose runs are long\n"
    "  --data FILE      write the work-precision data\n"
    "  --recall FILE    take the peers' sweeps from the data of an earlier run, and time\n"
    "                   only their best points again; for tuning, not for publishing";

enum { MAX_METHODS = 16, MAX_CONTESTS = 32, NAME_SIZE = 128 };

typedef struct Options {
    const char *problems, *peers, *data, *recall;
    bool quick;
    Solver methods[MAX_METHODS];
    int method_count;
} Options;

static void read_methods(char *list, Options *options) {
    options->method_count = 0;
    for (const char *name = strtok(list, ","); name; name = strtok(NULL, ",")) {
        if (options->method_count == MAX_METHODS)
            die("at most %d methods", MAX_METHODS);
        options->methods[options->method_count++] =
            (Solver){.name = name, .package = &tactus_package, .method = name};
    }
}

static void read_options(int argc, char **argv, Options *options) {
    static const struct option known[] = {
        {"problems", required_argument, NULL, 'p'}, {"peers", required_argument, NULL, 's'},
        {"methods", required_argument, NULL, 'm'},  {"quick", no_argument, NULL, 'q'},
        {"data", required_argument, NULL, 'd'},     {"recall", required_argument, NULL, 'r'},
        {"help", no_argument, NULL, 'h'},           {0}};
    static char default_methods[] = "auto,bdf";
    *options = (Options){.problems = "*", .peers = "*"};
    read_methods(default_methods, options);
    for (int option; (option = getopt_long(argc, argv, "", known, NULL)) != -1;) {
        switch (option) {
        case 'p':
            options->problems = optarg;
            break;
        case 's':
            options->peers = optarg;
            break;
        case 'm':
            read_methods(optarg, options);
            break;
        case 'q':
            options->quick = true;
            break;
        case 'd':
            options->data = optarg;
            break;
        case 'r':
            options->recall = optarg;
            break;
        case 'h':
            puts(usage);
            exit(EXIT_SUCCESS);
        default:
            die("%s", usage);
        }
    }
    if (optind < argc)
        die("%s", usage);
}

/* Whether a name fits one of a list of shell patterns. */
static bool listed(const char *list, const char *name) {
    for (;;) {
        const size_t length = strcspn(list, ",");
        char pattern[NAME_SIZE];
        snprintf(pattern, sizeof pattern, "%.*s", (int)length, list);
        if (fnmatch(pattern, name, FNM_CASEFOLD) == 0)
            return true;
        if (!list[length])
            return false;
        list += length + 1;
    }
}

static void enter_solvers(Contest *contest, const Options *options) {
    for (const Solver *peer = peers; peer < peers + peer_count; peer++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "%s %s", peer->package->name, peer->name);
        if (listed(options->peers, name) && peer_suits(peer, contest->test))
            contest_enter(contest, peer);
    }
    if (options->recall)
        record_recall(options->recall, contest);
    for (const Solver *method = options->methods; method < options->methods + options->method_count;
         method++)
        if (contest->test->jacobian || method == options->methods ||
            strcmp(method->name, "bdf") != 0)
            contest_enter(contest, method);
}

static int plan(const Options *options, Contest *contests) {
    const Group *const groups[] = {&stiff_group,        &nonstiff_group,        &large_group,
                                   &unseen_stiff_group, &unseen_nonstiff_group, NULL};
    int count = 0;
    for (const Group *const *at = groups; *at; at++) {
        const Group *group = *at;
        for (const Case *test = group->cases; test < group->cases + group->count; test++) {
            if ((options->quick && test->slow) ||
                !(listed(options->problems, test->name) || listed(options->problems, group->name)))
                continue;
            if (count == MAX_CONTESTS)
                die("too many problems");
            case_verify(test);
            Contest *contest = &contests[count++];
            contest->group = group;
            contest->test = test;
            enter_solvers(contest, options);
        }
    }
    return count;
}

int main(int argc, char **argv) {
    Options options;
    read_options(argc, argv, &options);
    Contest *contests = NEW(Contest, MAX_CONTESTS);
    const int count = plan(&options, contests);
    if (count == 0)
        die("no problem or class fits '%s'", options.problems);

    table_print_head(options.methods, options.method_count);
    for (int i = 0; i < count; i++) {
        contest_run(&contests[i], options.quick ? 3 : 20);
        table_print_rows(&contests[i], options.methods, options.method_count);
    }
    table_print_summary(contests, count, options.methods, options.method_count);
    if (options.data)
        record_write(options.data, contests, count);
    free(contests);
    return EXIT_SUCCESS;
}

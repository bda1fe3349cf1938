#include "tests/bench/record.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/bench/common.h"

enum { LINE_SIZE = 512 };

/* The fields that start each of an entrant's lines; returns their length. */
static int format_key(const Contest *contest, const Entrant *entrant, char key[LINE_SIZE]) {
    return snprintf(key, LINE_SIZE, "%s\t%s\t%s\t%s\t", contest->group->name, contest->test->name,
                    entrant->solver->package->name, entrant->solver->name);
}

static void write_entrant(FILE *file, const Contest *contest, const Entrant *entrant) {
    char key[LINE_SIZE];
    format_key(contest, entrant, key);
    for (int index = 0; index < SWEEP_POINTS; index++) {
        const Point *point = &entrant->sweep.points[index];
        if (point->verdict == SOLVED)
            fprintf(file, "%s%.3e\t%.6e\t%.4e\n", key, sweep_rtol(index), point->error,
                    point->seconds);
    }
}

void record_write(const char *path, const Contest *contests, int count) {
    FILE *file = fopen(path, "w");
    if (!file)
        die("cannot write %s", path);
    fputs("class\tproblem\tpackage\tsolver\trtol\terror\tseconds\n", file);
    for (const Contest *contest = contests; contest < contests + count; contest++)
        for (int i = 0; i < contest->count; i++)
            write_entrant(file, contest, &contest->entrants[i]);
    if (fclose(file) != 0)
        die("cannot write %s", path);
}

/* Takes the line if it is this entrant's. */
static bool recall_line(char *line, const Contest *contest, Entrant *entrant) {
    char key[LINE_SIZE];
    const int length = format_key(contest, entrant, key);
    if (strncmp(line, key, length) != 0)
        return false;
    char *at = line + length;
    const double index = round(POINTS_PER_DECADE * log10(sweep_rtol(0) / strtod(at, &at)));
    const double error = strtod(at, &at), seconds = strtod(at, &at);
    if (!(index >= 0 && index < SWEEP_POINTS && seconds > 0))
        die("not a line of work-precision data: %s", line);
    entrant->sweep.points[(int)index] = (Point){SOLVED, error, seconds};
    return true;
}

void record_recall(const char *path, Contest *contest) {
    FILE *file = fopen(path, "r");
    if (!file)
        die("cannot read %s", path);
    bool known = false;
    for (char line[LINE_SIZE]; fgets(line, sizeof line, file);)
        for (int i = 0; i < contest->count && strstr(line, contest->test->name); i++)
            known |= recall_line(line, contest, &contest->entrants[i]);
    fclose(file);
    for (int i = 0; i < contest->count; i++)
        contest->entrants[i].recalled = known;
}

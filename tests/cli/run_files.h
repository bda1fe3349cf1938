/* Run files that the tests of the command share. */
#ifndef TESTS_CLI_RUN_FILES_H
#define TESTS_CLI_RUN_FILES_H

#include "tests/support/command.h"

/* A group's setup, which lays these in the working folder:
 *   decay.json    x = exp(-k t) with k = 2, and y = 3 t, up to t = 1
 *   ball.json     a ball dropped from 1 with g = 2: it lands at t = 1, 2 and 2.5, before t = 2.6
 *   blow-up.json  x = 1 / (1 - t), asked for up to t = 2
 *   wave.json     x0 = sin t and x1 = cos t up to t = 10, as a built-in problem */
static inline int lay_run_files(void **state) {
    if (scratch_enter(state) != 0)
        return -1;
    scratch_write("decay.json", "{`Model`: {`Parameters`: {`k`: 2}, `States`: {`x`: 1, `y`: 0},"
                                "           `Equations`: [`x' = -k*x`, `y' = 3`]},"
                                " `Integrator Settings`: {`Final Time`: 1}}");
    scratch_write("ball.json",
                  "{`Model`: {`States`: {`h`: 1, `v`: 0}, `Equations`: [`h' = v`, `v' = -2`],"
                  "           `Events`: {`bounce`: {`Zero Of`: `h`, `Direction`: -1,"
                  "                                 `Assign`: {`v`: `-0.5*v`}}}},"
                  " `Integrator Settings`: {`Final Time`: 2.6}}");
    scratch_write("blow-up.json", "{`Model`: {`States`: {`x`: 1}, `Equations`: [`x' = x^2`]},"
                                  " `Integrator Settings`: {`Final Time`: 2}}");
    scratch_write("wave.json",
                  "{`Model`: {`Problem`: `SinCos`}, `Integrator Settings`: {`Final Time`: 10}}");
    return 0;
}

static inline double number_at(const cJSON *tree, const char *path) {
    const cJSON *entry = reply_entry(tree, path);
    CHECK(cJSON_IsNumber(entry), "%s is no number", path);
    return entry->valuedouble;
}

static inline const char *text_at(const cJSON *tree, const char *path) {
    const cJSON *entry = reply_entry(tree, path);
    CHECK(cJSON_IsString(entry), "%s is no string", path);
    return entry->valuestring;
}

static inline int size_at(const cJSON *tree, const char *path) {
    return cJSON_GetArraySize(reply_entry(tree, path));
}

/* Whether two results are the same, byte for byte, up to any time that they report. */
static inline bool same_but_for_time(const char *first, const char *second) {
    const char *time = strstr(first, "solve_seconds");
    return time ? strncmp(first, second, time - first) == 0 : strcmp(first, second) == 0;
}

#endif

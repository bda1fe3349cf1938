/* A temporary folder for the tests that build code. It is their cache folder too. */
#ifndef TESTS_MODELS_WORKBENCH_H
#define TESTS_MODELS_WORKBENCH_H

#include <ftw.h>
#include <stdio.h>

#include "tests/support/check.h"

/* A cmocka fixture, whose state is the folder's path. */
static inline int workbench_open(void **state) {
    char *folder = strdup("/tmp/tactus test-XXXXXX");
    *state = folder;
    return !folder || !mkdtemp(folder) || setenv("XDG_CACHE_HOME", folder, 1) || unsetenv("CC");
}

static inline int remove_entry(const char *path, const struct stat *file, int type,
                               struct FTW *place) {
    (void)file, (void)type, (void)place;
    return remove(path);
}

static inline int workbench_close(void **state) {
    const int failed = nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return failed;
}

#define WORKBENCH_TEST(name) cmocka_unit_test_setup_teardown(name, workbench_open, workbench_close)

static inline const char *path_in(char path[256], const char *folder, const char *name) {
    snprintf(path, 256, "%s/%s", folder, name);
    return path;
}
#define PATH_IN(folder, name) path_in((char[256]){0}, folder, name)

#endif

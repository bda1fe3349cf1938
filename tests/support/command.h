/* Running the command inside a test, in a folder of the test's own. */
#ifndef TESTS_SUPPORT_COMMAND_H
#define TESTS_SUPPORT_COMMAND_H

#include <cjson/cJSON.h>
#include <sys/types.h>

#include "tests/support/check.h"

/* The setup and teardown of a group: an empty working folder. All texts and trees that this file
 * hands out live until the teardown. */
int scratch_enter(void **state);
int scratch_leave(void **state);

/* Writes a file, with " for each `. */
void scratch_write(const char *name, const char *text);

/* A file's bytes, followed by a zero; NULL if there is no such file. `size` may be NULL. */
char *scratch_read(const char *name, size_t *size);

/* The full path of a file below the source folder. */
const char *source_path(const char *relative);

#define ARGUMENTS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Members left zero change nothing. */
typedef struct Launch {
    int output, errors; /* descriptors, in place of files that the reply then gives */
    long file_limit;    /* in bytes */
} Launch;

typedef struct Reply {
    int exit; /* the exit status, or minus the signal that ended it */
    const char *out, *err;
    long peak_kilobytes;
} Reply;

pid_t command_start(const char *const *arguments, Launch launch);
Reply command_wait(pid_t process);

/* Runs the command with these arguments to its end. */
#define TACTUS(...) command_wait(command_start(ARGUMENTS(__VA_ARGS__), (Launch){0}))

Reply check_reply(const char *file, int line, Reply reply, int exit, const char *text);
/* Each gives the reply back. `text` must stand in its standard error. */
#define assert_exits(reply, exit, text) check_reply(__FILE__, __LINE__, reply, exit, text)
#define assert_done(reply) assert_exits(reply, 0, "")

#define assert_contains(text, part) CHECK(strstr(text, part), "no '%s' in: %s", part, text)

/* Text that is not one JSON value fails the test. */
const cJSON *reply_json(const char *text);

/* The entry at a path such as "final/x/0". One that is missing fails the test. */
const cJSON *reply_entry(const cJSON *tree, const char *path);

/* The number that follows `label` in the text. */
double number_after(const char *text, const char *label);

int occurrences(const char *text, const char *part);

#endif

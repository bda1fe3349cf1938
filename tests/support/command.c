#include "tests/support/command.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 40 };

static char folder[PATH_MAX];
static cJSON *kept; /* owns what has been handed out */

int scratch_enter(void **state) {
    (void)state;
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/tactus-test-XXXXXX", parent && *parent ? parent : "/tmp");
    kept = cJSON_CreateArray();
    return kept && mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *file, int type, struct FTW *walk) {
    (void)file, (void)type, (void)walk;
    return remove(path);
}

int scratch_leave(void **state) {
    (void)state;
    cJSON_Delete(kept);
    return chdir("/") || nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static char *keep_bytes(size_t size) {
    cJSON *holder = cJSON_CreateNull();
    CHECK(holder && (holder->valuestring = calloc(size + 1, 1)), "out of memory");
    cJSON_AddItemToArray(kept, holder);
    return holder->valuestring;
}

void scratch_write(const char *name, const char *text) {
    FILE *file = fopen(name, "w");
    CHECK(file, "cannot write %s", name);
    for (; *text; text++)
        fputc(*text == '`' ? '"' : *text, file);
    CHECK(fclose(file) == 0, "cannot write %s", name);
}

char *scratch_read(const char *name, size_t *size) {
    struct stat about;
    FILE *file = fopen(name, "rb");
    if (!file)
        return NULL;
    CHECK(fstat(fileno(file), &about) == 0, "cannot read %s", name);
    char *bytes = keep_bytes(about.st_size);
    const size_t count = fread(bytes, 1, about.st_size, file);
    fclose(file);
    if (size)
        *size = count;
    return bytes;
}

const char *source_path(const char *relative) {
    char *path = keep_bytes(PATH_MAX);
    snprintf(path, PATH_MAX, "%s/%s", getenv("TACTUS_SOURCE"), relative);
    return path;
}

static void redirect(int stream, int descriptor, const char *name) {
    const int file = open(name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    dup2(descriptor ? descriptor : file, stream);
}

pid_t command_start(const char *const *arguments, Launch launch) {
    const char *words[MOST_ARGUMENTS + 2] = {getenv("TACTUS_COMMAND")};
    CHECK(words[0], "TACTUS_COMMAND is not set");
    for (int i = 0; arguments[i]; i++) {
        CHECK(i < MOST_ARGUMENTS, "too many arguments");
        words[i + 1] = arguments[i];
    }
    const pid_t process = fork();
    CHECK(process >= 0, "cannot start a process");
    if (process > 0)
        return process;
    redirect(STDOUT_FILENO, launch.output, ".stdout");
    redirect(STDERR_FILENO, launch.errors, ".stderr");
    if (launch.file_limit)
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){launch.file_limit, launch.file_limit});
    execv(words[0], (char *const *)words);
    _exit(127);
}

Reply command_wait(pid_t process) {
    int status;
    struct rusage usage;
    CHECK(wait4(process, &status, 0, &usage) == process, "the process is lost");
    const char *out = scratch_read(".stdout", NULL), *err = scratch_read(".stderr", NULL);
    const Reply reply = {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
                         out ? out : "", err ? err : "", usage.ru_maxrss};
    CHECK(!strstr(reply.err, "Sanitizer") && !strstr(reply.err, "runtime error"), "%s", reply.err);
    return reply;
}

Reply check_reply(const char *file, int line, Reply reply, int exit, const char *text) {
    if (reply.exit != exit || !strstr(reply.err, text))
        check_fail(file, line, "expected exit %d with '%s', but got %d: %s", exit, text, reply.exit,
                   reply.err);
    return reply;
}

const cJSON *reply_json(const char *text) {
    cJSON *tree = cJSON_ParseWithOpts(text, NULL, true);
    CHECK(tree, "not JSON: %.500s", text ? text : "(no file)");
    cJSON_AddItemToArray(kept, tree);
    return tree;
}

const cJSON *reply_entry(const cJSON *tree, const char *path) {
    for (const char *rest = path; *rest; rest += *rest == '/') {
        char key[128] = "";
        const size_t length = strcspn(rest, "/");
        CHECK(length < sizeof key, "the path %s is too long", path);
        memcpy(key, rest, length);
        rest += length;
        tree = cJSON_IsArray(tree) ? cJSON_GetArrayItem(tree, (int)strtol(key, NULL, 10))
                                   : cJSON_GetObjectItemCaseSensitive(tree, key);
        CHECK(tree, "there is no entry %s", path);
    }
    return tree;
}

double number_after(const char *text, const char *label) {
    const char *at = strstr(text, label);
    CHECK(at, "no '%s' in: %s", label, text);
    char *end;
    const double number = strtod(at + strlen(label), &end);
    CHECK(end > at + strlen(label), "no number after '%s' in: %s", label, text);
    return number;
}

int occurrences(const char *text, const char *part) {
    const size_t length = strlen(part);
    int count = 0;
    for (; *text; text++)
        count += *text == *part && strncmp(text, part, length) == 0;
    return count;
}

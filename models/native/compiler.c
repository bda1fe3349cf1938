#include "models/native/compiler.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/hash.h"

#if defined(__x86_64__) || defined(__i386__)
#include <cpuid.h>

/* The vendor, the model and the features; not what differs from core to core. */
static uint64_t hash_processor(uint64_t hash) {
    static const unsigned leaves[] = {0, 1, 7, 0x80000001};
    for (int k = 0; k < COUNT_OF(leaves); k++) {
        unsigned words[4] = {0};
        __get_cpuid_count(leaves[k], 0, &words[0], &words[1], &words[2], &words[3]);
        if (leaves[k] == 1)
            words[1] = 0;
        hash = hash_bytes(hash, words, sizeof words);
    }
    return hash;
}
#else
/* Machines that share a home folder may differ, so each gets its own entries. */
static uint64_t hash_processor(uint64_t hash) {
    char host[256] = {0};
    gethostname(host, sizeof host - 1);
    return hash_text(hash, host);
}
#endif

#if defined(__powerpc__) || defined(__aarch64__)
#define NATIVE_FLAG "-mcpu=native"
#else
#define NATIVE_FLAG "-march=native"
#endif

static bool is_program(const char *path, struct stat *file) {
    return stat(path, file) == 0 && S_ISREG(file->st_mode) && access(path, X_OK) == 0;
}

/* Searches as execvp does. */
static bool locate(const char *name, char path[PATH_MAX], struct stat *file) {
    if (strchr(name, '/'))
        return snprintf(path, PATH_MAX, "%s", name) < PATH_MAX && is_program(path, file);
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/usr/bin:/bin"; *folders; folders += *folders == ':') {
        const int length = (int)strcspn(folders, ":");
        if (length > 0 && snprintf(path, PATH_MAX, "%.*s/%s", length, folders, name) < PATH_MAX &&
            is_program(path, file))
            return true;
        folders += length;
    }
    return false;
}

tactus_status compiler_find(bool quick, Arena *arena, Compiler *compiler, tactus_error *error) {
    *compiler = (Compiler){.identity = hash_processor(HASH_START)};
    const char *given = getenv("CC");
    char *command = arena_text(arena, given && given[strspn(given, " \t")] ? given : "cc"), *rest;
    if (!command)
        return OUT_OF_MEMORY(error);
    for (char *word = strtok_r(command, " \t", &rest); word; word = strtok_r(NULL, " \t", &rest))
        APPEND(arena, compiler->words, word);
    const char *const flags[] = {
        quick ? "-O1" : "-O3", NATIVE_FLAG, "-fno-math-errno", "-fno-trapping-math",
        "-ffp-contract=fast",  "-fPIC",     "-shared",         "-w"};
    for (int k = 0; k < COUNT_OF(flags); k++)
        APPEND(arena, compiler->words, flags[k]);
    TRY(arena_status(arena, error));
    char path[PATH_MAX];
    struct stat file;
    if (!locate(compiler->words.items[0], path, &file))
        return FAIL(error, TACTUS_FAILED,
                    "the C compiler '%.200s' was not found; install one, or name it in CC",
                    compiler->words.items[0]);
    compiler->words.items[0] = arena_text(arena, path);
    TRY(arena_status(arena, error));
    const int64_t version[] = {file.st_size, file.st_mtime};
    compiler->identity = hash_bytes(compiler->identity, version, sizeof version);
    for (int k = 0; k < compiler->words.count; k++)
        compiler->identity = hash_text(compiler->identity, compiler->words.items[k]);
    return TACTUS_OK;
}

/* Gives an errno. */
static int spawn(const char *const *words, const char *log, pid_t *child) {
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code != 0)
        return code;
    code = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (code == 0)
        code = posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT,
                                                0600);
    if (code == 0)
        code = posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    if (code == 0)
        code = posix_spawn(child, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

static void append_first_line(const char *log, tactus_error *error) {
    FILE *file = fopen(log, "re");
    char line[400];
    if (file && fgets(line, sizeof line, file))
        error_append(error, ": %.*s", (int)strcspn(line, "\n"), line);
    if (file)
        fclose(file);
}

tactus_status compiler_run(const Compiler *compiler, const char *source, const char *object,
                           const char *log, Arena *arena, tactus_error *error) {
    const char *const files[] = {source, "-o", object, "-lm", NULL};
    const int count = compiler->words.count;
    const char **words = NEW_ARRAY(arena, const char *, count + COUNT_OF(files));
    if (!words)
        return OUT_OF_MEMORY(error);
    memcpy(words, compiler->words.items, count * sizeof *words);
    memcpy(words + count, files, sizeof files);
    pid_t child;
    const int code = spawn(words, log, &child);
    if (code != 0)
        return FAIL(error, TACTUS_FAILED, "'%.200s' did not start: %s", words[0], strerror(code));
    /* A host that ignores SIGCHLD leaves no status; the object, or its absence, then tells. */
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (WIFEXITED(status) && WEXITSTATUS(status) == 0 && access(object, R_OK) == 0)
        return TACTUS_OK;
    error_set(error, "'%.200s' failed", words[0]);
    append_first_line(log, error);
    return TACTUS_FAILED;
}

#include "cli/paths.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/output/journal.h"
#include "cli/report.h"

const char *path_last_part(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path_last_part(path), '.');
    return dot ? dot + 1 : "";
}

const char *path_stem(const char *path, char stem[NAME_MAX]) {
    const char *name = path_last_part(path), *dot = strrchr(name, '.');
    snprintf(stem, NAME_MAX, "%.*s", dot && dot > name ? (int)(dot - name) : NAME_MAX - 1, name);
    return stem;
}

static const char *folder_of(const char *path, char folder[PATH_MAX]) {
    snprintf(folder, PATH_MAX, "%.*s.", (int)(path_last_part(path) - path), path);
    return folder;
}

static bool same_node(const char *first, const char *second) {
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* Whether writing one would change the other. They need not exist. */
static bool paths_coincide(const char *first, const char *second) {
    struct stat file;
    if (stat(first, &file) == 0)
        return S_ISREG(file.st_mode) && same_node(first, second);
    char a[PATH_MAX], b[PATH_MAX];
    return strcmp(path_last_part(first), path_last_part(second)) == 0 &&
           same_node(folder_of(first, a), folder_of(second, b));
}

/* An errno value, or 0. */
static int why_unwritable(const char *path) {
    struct stat file;
    char folder[PATH_MAX];
    if (stat(path, &file) == 0)
        return S_ISDIR(file.st_mode) ? EISDIR : access(path, W_OK) == 0 ? 0 : errno;
    return errno == ENOENT && access(folder_of(path, folder), W_OK) == 0 ? 0 : errno;
}

typedef struct NamedFile {
    const char *role, *path;
} NamedFile;

static tactus_status check_written(NamedFile file, const NamedFile *others, int count,
                                   tactus_error *error) {
    if (!file.path)
        return TACTUS_OK;
    for (int i = 0; i < count; i++)
        if (others[i].path && paths_coincide(file.path, others[i].path))
            return REFUSE(error, "%s would overwrite %s, %s; choose another name", file.role,
                          others[i].role, others[i].path);
    const int cause = why_unwritable(file.path);
    if (cause)
        return REFUSE(error, "%s: cannot write %s: %s", file.role, file.path, strerror(cause));
    return TACTUS_OK;
}

tactus_status paths_check(const Options *options, tactus_error *error) {
    char rows[PATH_MAX], earlier_rows[PATH_MAX];
    enum { INPUT, CHECKPOINT, ROWS, RESUME, EARLIER_ROWS, OUTPUT, PLOT };
    const NamedFile files[] = {
        [INPUT] = {"the input file", options->file},
        [CHECKPOINT] = {"--checkpoint", options->checkpoint},
        [ROWS] = {"the rows of --checkpoint", journal_path(options->checkpoint, rows)},
        [RESUME] = {"the checkpoint of --resume", options->resume},
        [EARLIER_ROWS] = {"the rows of --resume", journal_path(options->resume, earlier_rows)},
        [OUTPUT] = {"--output", options->output},
        [PLOT] = {"--plot", options->plot},
    };
    /* Each is held against those before it; so a run may save to the file that it resumes. */
    for (int i = CHECKPOINT; i <= PLOT; i++)
        if (i != RESUME && i != EARLIER_ROWS)
            TRY(check_written(files[i], files, i, error));
    const char *extension = options->plot ? path_extension(options->plot) : "";
    if (*extension && strcasecmp(extension, "svg") != 0)
        return REFUSE(error,
                      "--plot writes SVG, so name a .svg file, not %s; rsvg-convert turns that "
                      "into PNG or PDF",
                      options->plot);
    return TACTUS_OK;
}

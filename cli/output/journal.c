#include "cli/output/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/report.h"

enum { WORD = 8, BLOCK = 1 << 20, WINDOW = 1 << 14 };

struct Journal {
    size_t width;
    char path[PATH_MAX];
    bool temporary;
    int descriptor; /* -1 until a block is full */
    int failure;    /* an errno value, or 0 */
    uint64_t filed, checksum;
    size_t used;

    /* Reading: where the present entry's content and the next entry start. */
    uint64_t content, next;
    char *event;
    uint64_t window_start; /* UINT64_MAX while the window is empty */
    char window[WINDOW];

    char block[BLOCK];
};

const char *journal_path(const char *checkpoint, char path[PATH_MAX]) {
    if (!checkpoint)
        return NULL;
    snprintf(path, PATH_MAX, "%s.rows", checkpoint);
    return path;
}

Journal *journal_create(size_t width, const char *checkpoint) {
    Journal *journal = calloc(1, sizeof *journal);
    if (!journal)
        return NULL;
    journal->width = width;
    journal->descriptor = -1;
    journal->window_start = UINT64_MAX;
    journal->temporary = !journal_path(checkpoint, journal->path);
    const char *folder = getenv("TMPDIR");
    if (journal->temporary)
        snprintf(journal->path, PATH_MAX, "%s/tactus-XXXXXX", folder && *folder ? folder : "/tmp");
    return journal;
}

void journal_destroy(Journal *journal) {
    if (!journal)
        return;
    if (journal->descriptor >= 0)
        close(journal->descriptor);
    free(journal->event);
    free(journal);
}

tactus_status journal_status(const Journal *journal, tactus_error *error) {
    if (!journal->failure)
        return TACTUS_OK;
    return FAIL(error, TACTUS_IO_ERROR, "cannot keep the rows in %s: %s%s", journal->path,
                strerror(journal->failure),
                journal->temporary ? "; set TMPDIR to a folder with room" : "");
}

/* Writing */

/* FNV-1a on words, with a shift that lets high bits reach low ones. */
static uint64_t add_to_checksum(uint64_t checksum, const char block[BLOCK]) {
    for (size_t i = 0; i < BLOCK; i += WORD) {
        uint64_t word;
        memcpy(&word, block + i, WORD);
        checksum = (checksum ^ word) * 0x100000001b3U;
        checksum ^= checksum >> 32;
    }
    return checksum + 1;
}

/* An existing file is not emptied: a resumed run writes the same bytes over it, and the checkpoint
 * stays good meanwhile. */
static void open_file(Journal *journal) {
    journal->descriptor = journal->temporary
                              ? mkostemp(journal->path, O_CLOEXEC)
                              : open(journal->path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (journal->descriptor < 0)
        journal->failure = errno;
    else if (journal->temporary)
        unlink(journal->path);
}

static void file_block(Journal *journal) {
    if (journal->descriptor < 0 && !journal->failure)
        open_file(journal);
    for (size_t done = 0; done < BLOCK && !journal->failure;) {
        const ssize_t written = pwrite(journal->descriptor, journal->block + done, BLOCK - done,
                                       (off_t)(journal->filed + done));
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            journal->failure = errno;
    }
    journal->checksum = add_to_checksum(journal->checksum, journal->block);
    journal->filed += BLOCK;
    journal->used = 0;
}

static void append(Journal *journal, const void *bytes, size_t size) {
    for (const char *next = bytes; size > 0;) {
        if (journal->used == BLOCK)
            file_block(journal);
        const size_t part = size < BLOCK - journal->used ? size : BLOCK - journal->used;
        memcpy(journal->block + journal->used, next, part);
        journal->used += part;
        next += part;
        size -= part;
    }
}

void journal_add_row(Journal *journal, double t, const double *values) {
    append(journal, &t, WORD);
    append(journal, &(uint64_t){0}, WORD);
    append(journal, values, WORD * journal->width);
}

void journal_add_event(Journal *journal, double t, const char *name) {
    const size_t length = strlen(name);
    const uint64_t size = (length / WORD + 1) * WORD;
    append(journal, &t, WORD);
    append(journal, &size, WORD);
    append(journal, name, length);
    append(journal, &(uint64_t){0}, size - length);
}

/* Reading */

static void read_word(Journal *journal, uint64_t position, void *word) {
    const uint64_t start = position / WINDOW * WINDOW;
    if (position < journal->filed && start != journal->window_start) {
        const ssize_t count = pread(journal->descriptor, journal->window, WINDOW, (off_t)start);
        if (count != WINDOW && !journal->failure)
            journal->failure = count < 0 ? errno : EIO;
        journal->window_start = start;
    }
    if (position < journal->filed)
        memcpy(word, journal->window + (position - start), WORD);
    else if (position - journal->filed < journal->used)
        memcpy(word, journal->block + (position - journal->filed), WORD);
    else {
        memset(word, 0, WORD);
        journal->failure = EIO;
    }
}

static const char *read_name(Journal *journal, uint64_t size) {
    free(journal->event);
    const bool fits = size % WORD == 0 && size <= journal->filed + journal->used;
    journal->event = fits ? calloc(size + 1, 1) : NULL;
    if (!journal->event)
        journal->failure = fits ? ENOMEM : EIO;
    for (uint64_t i = 0; journal->event && i < size; i += WORD)
        read_word(journal, journal->content + i, journal->event + i);
    return journal->event;
}

void journal_rewind(Journal *journal) {
    journal->next = 0;
}

bool journal_next(Journal *journal, double *t, const char **event) {
    if (journal->failure || journal->next >= journal->filed + journal->used)
        return false;
    uint64_t name_size;
    read_word(journal, journal->next, t);
    read_word(journal, journal->next + WORD, &name_size);
    journal->content = journal->next + WORD + WORD;
    journal->next = journal->content + (name_size ? name_size : WORD * journal->width);
    *event = name_size ? read_name(journal, name_size) : NULL;
    return !journal->failure;
}

double journal_value(Journal *journal, size_t index) {
    double value;
    read_word(journal, journal->content + WORD * index, &value);
    return value;
}

/* Checkpoints */

tactus_status journal_mark(Journal *journal, JournalMark *mark, tactus_error *error) {
    if (journal->descriptor >= 0 && !journal->failure && fsync(journal->descriptor) != 0)
        journal->failure = errno;
    *mark = (JournalMark){journal->filed, journal->checksum, journal->block, journal->used};
    return journal_status(journal, error);
}

static bool matches_mark(Journal *journal, int descriptor, const JournalMark *mark) {
    uint64_t checksum = 0;
    for (uint64_t position = 0; position < mark->filed; position += BLOCK) {
        if (pread(descriptor, journal->block, BLOCK, (off_t)position) != BLOCK)
            return false;
        checksum = add_to_checksum(checksum, journal->block);
    }
    return checksum == mark->checksum;
}

static tactus_status restore_file(Journal *journal, const JournalMark *mark, const char *path,
                                  tactus_error *error) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return REFUSE(error, "cannot read %s, which holds the checkpoint's earlier rows: %s", path,
                      strerror(errno));
    bool intact = matches_mark(journal, descriptor, mark);
    while (intact && journal->filed < mark->filed) {
        intact = pread(descriptor, journal->block, BLOCK, (off_t)journal->filed) == BLOCK;
        if (intact)
            file_block(journal);
    }
    close(descriptor);
    if (!intact)
        return REFUSE(error,
                      "%s, which holds the checkpoint's earlier rows, is damaged or belongs "
                      "to another run",
                      path);
    return TACTUS_OK;
}

tactus_status journal_restore(Journal *journal, const JournalMark *mark, const char *checkpoint,
                              tactus_error *error) {
    char path[PATH_MAX];
    if (mark->block_size % WORD != 0)
        return REFUSE(error, "the rows in the checkpoint %s are damaged", checkpoint);
    if (mark->filed > 0)
        TRY(restore_file(journal, mark, journal_path(checkpoint, path), error));
    append(journal, mark->block, mark->block_size);
    return journal_status(journal, error);
}

/* The rows and events of a run in binary form, for formats that are written at the end and for
 * checkpoints. The latest block is in memory, and the full blocks before it are in a file.
 *
 * It is a sequence of 8-byte words. An entry is its time, a word that is 0 for a row and otherwise
 * the size of an event's padded name, and then the row's values or the name. */
#ifndef CLI_OUTPUT_JOURNAL_H
#define CLI_OUTPUT_JOURNAL_H

#include <limits.h>

#include <tactus/status.h>

typedef struct Journal Journal;

/* The file for the full blocks that goes with a checkpoint; NULL if `checkpoint` is. */
const char *journal_path(const char *checkpoint, char path[PATH_MAX]);

/* For rows of `width` values. Without a checkpoint the file is a temporary one. NULL if there is no
 * memory. */
Journal *journal_create(size_t width, const char *checkpoint);
void journal_destroy(Journal *journal);

void journal_add_row(Journal *journal, double t, const double *values);
void journal_add_event(Journal *journal, double t, const char *name);

/* Tells of the first failure to write or read. */
tactus_status journal_status(const Journal *journal, tactus_error *error);

/* Goes back to before the first entry. */
void journal_rewind(Journal *journal);
/* Moves to the next entry, if there is one. `event` gets its name, or NULL for a row. */
bool journal_next(Journal *journal, double *t, const char **event);
/* Reads a value of the present row. */
double journal_value(Journal *journal, size_t index);

/* What a checkpoint must hold of a journal. */
typedef struct JournalMark {
    uint64_t filed, checksum; /* of the file's content */
    const char *block;
    size_t block_size;
} JournalMark;

/* Puts the file safely on the disk, and marks the present end. */
tactus_status journal_mark(Journal *journal, JournalMark *mark, tactus_error *error);

/* Fills an empty journal up to a mark that was saved in this checkpoint. */
tactus_status journal_restore(Journal *journal, const JournalMark *mark, const char *checkpoint,
                              tactus_error *error);

#endif

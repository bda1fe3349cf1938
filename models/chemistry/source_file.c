#include "models/chemistry/source_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "params/text.h"

enum { LARGEST_FILE = 64 << 20 };

/* Comments go before the text is decoded. In UTF-16 that has to wait until after. */
static tactus_status read_without_comments(FILE *stream, Text *kept, tactus_error *error) {
    bool wide = false, in_comment = false;
    text_append_bytes(kept, "", 0);
    for (int count = 0, byte; (byte = getc_unlocked(stream)) != EOF; count++) {
        if (count == LARGEST_FILE)
            return REFUSE(error, "the file is larger than the limit of %d MiB", LARGEST_FILE >> 20);
        wide |= count < 2 && (byte == 0 || byte == 0xFF);
        in_comment &= byte != '\n' && byte != '\r';
        if (wide || !in_comment)
            text_append_bytes(kept, &(char){(char)byte}, 1);
        in_comment |= byte == '!';
    }
    if (ferror(stream))
        return REFUSE(error, "cannot be read: %s", strerror(errno));
    return kept->failed ? OUT_OF_MEMORY(error) : TACTUS_OK;
}

tactus_status source_file_take(FILE *stream, const char *path, Arena *arena, SourceFile *file,
                               tactus_error *error) {
    Text kept = {0};
    *file = (SourceFile){.path = path};
    tactus_status status = read_without_comments(stream, &kept, error);
    if (status == TACTUS_OK)
        status = text_decode(kept.bytes, kept.length, &file->text, error);
    text_release(&kept);
    if (status == TACTUS_BAD_INPUT)
        error_prepend(error, "%s: ", path);
    TRY(status);
    return arena_adopt(arena, file->text, free) ? TACTUS_OK : OUT_OF_MEMORY(error);
}

tactus_status source_file_read(const char *path, Arena *arena, SourceFile *file,
                               tactus_error *error) {
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return errno == ENOMEM ? OUT_OF_MEMORY(error)
                               : REFUSE(error, "%s: cannot be read: %s", path, strerror(errno));
    const tactus_status status = source_file_take(stream, path, arena, file, error);
    fclose(stream);
    return status;
}

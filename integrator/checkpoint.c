#include "integrator/checkpoint.h"

#include <stdlib.h>

#include "integrator/memory.h"
#include "integrator/run.h"
#include "lib/file.h"
#include "lib/hash.h"

enum { FORMAT_VERSION = 1 };

typedef struct Header {
    char magic[8];
    uint64_t version, model, layout;
} Header;

static uint64_t model_fingerprint(const tactus_integrator *self) {
    const tactus_model *model = self->model;
    const int64_t shape[] = {model->size,         model->parameter_count, model->event_count,
                             model->switch_count, self->system.form,      self->context.direction};
    uint64_t hash = hash_bytes(hash_bytes(HASH_START, shape, sizeof shape), &model->identity,
                               sizeof model->identity);
    hash = hash_bytes(hash, &self->context.initial_time, sizeof(double));
    hash = hash_bytes(hash, model->parameters, model->parameter_count * sizeof(double));
    for (int i = 0; model->names && i < system_block_size(&self->system); i++)
        hash = hash_text(hash, model->names[i]);
    return hash_bytes(hash, model->x, model->x ? model->size * sizeof(double) : 0);
}

static Header make_header(const tactus_integrator *self) {
    return (Header){{'T', 'A', 'C', 'T', 'U', 'S', 'C', 'P'},
                    FORMAT_VERSION,
                    model_fingerprint(self),
                    hash_text(self->settings_hash, TACTUS_VERSION)};
}

static void write_part(tactus_integrator *self, Archive *file,
                       void (*archive_part)(tactus_integrator *, Archive *)) {
    uint64_t size = 0;
    archive_bytes(file, &size, sizeof size);
    const size_t start = file->position;
    archive_part(self, file);
    size = file->position - start;
    if (!file->failed)
        memcpy(file->bytes + start - sizeof size, &size, sizeof size);
}

tactus_status checkpoint_write(tactus_integrator *self, const char *note, size_t note_size,
                               Archive *file, tactus_error *error) {
    if (self->busy)
        return REFUSE(
            error, "a run is saved between steps: let the observer stop it, save it, and run on");
    if (self->progress.outcome == TACTUS_ENDED_BY_FAILURE)
        return REFUSE(error, "a run that has failed cannot be saved");
    if (!self->model->x &&
        (!self->model->vector->ops->nvbufsize || !self->model->vector->ops->nvbufpack ||
         !self->model->vector->ops->nvbufunpack))
        return REFUSE(error, "a vector without an array is saved through N_VBufSize, N_VBufPack "
                             "and N_VBufUnpack, which this one lacks");
    Header header = make_header(self);
    uint64_t size = note ? note_size : 0;
    archive_bytes(file, &header, sizeof header);
    archive_bytes(file, &size, sizeof size);
    archive_bytes(file, (char *)note, size); /* which is only read */
    write_part(self, file, memory_archive_core);
    write_part(self, file, memory_archive_exact);
    uint64_t checksum = hash_bytes(HASH_START, file->bytes, file->position);
    archive_bytes(file, &checksum, sizeof checksum);
    return file->failed ? OUT_OF_MEMORY(error) : TACTUS_OK;
}

static Archive read_part(Archive *file) {
    uint64_t size = 0;
    archive_bytes(file, &size, sizeof size);
    file->failed |= size > file->size - file->position;
    if (file->failed)
        return (Archive){.reading = true, .failed = true};
    file->position += size;
    return (Archive){.reading = true, .bytes = file->bytes + file->position - size, .size = size};
}

static tactus_status check_header(const Header *expected, Archive *file, Header *header,
                                  tactus_error *error) {
    uint64_t checksum;
    archive_bytes(file, header, sizeof *header);
    if (file->failed || file->size < sizeof *header + sizeof checksum ||
        memcmp(header->magic, expected->magic, sizeof header->magic) != 0)
        return REFUSE(error, "it is not a Tactus checkpoint");
    file->size -= sizeof checksum;
    memcpy(&checksum, file->bytes + file->size, sizeof checksum);
    if (checksum != hash_bytes(HASH_START, file->bytes, file->size))
        return REFUSE(error, "the checkpoint is damaged: its checksum is wrong");
    if (header->version != FORMAT_VERSION)
        return REFUSE(
            error,
            "the checkpoint has format %llu, and Tactus %s reads format %d; use a newer release",
            (unsigned long long)header->version, TACTUS_VERSION, FORMAT_VERSION);
    if (header->model != expected->model)
        return REFUSE(error, "the checkpoint is from another model: the equations, parameters, "
                             "initial state or initial time differ");
    return TACTUS_OK;
}

static bool is_used_up(const Archive *archive) {
    return !archive->failed && archive->position == archive->size;
}

static tactus_status restore(tactus_integrator *self, Archive core, Archive exact, bool same_layout,
                             tactus_error *error) {
    memory_archive_core(self, &core);
    if (same_layout && is_used_up(&core))
        memory_archive_exact(self, &exact);
    if (!is_used_up(&core) || (same_layout && !is_used_up(&exact)))
        return REFUSE(error, "the checkpoint is damaged: its content does not fit this integrator");
    if (same_layout)
        return TACTUS_OK;
    if (self->sensitivity)
        return REFUSE(error,
                      "a run with sensitivities resumes only with the same settings and release");
    if (time_ahead(self, self->context.final_time) < 0)
        return REFUSE(error, "the checkpoint is at t = %s, beyond the final time %s",
                      NUMBER(self->progress.now.t), NUMBER(self->context.final_time));
    memory_restart_from_core(self);
    if (!self->warnings || !strstr(self->warnings, "the checkpoint is"))
        arena_add_line(&self->arena, &self->warnings,
                       "the checkpoint is from other settings or another release, so the method "
                       "restarts from its state; what a trailing buffer held is not taken over");
    return arena_status(&self->arena, error);
}

tactus_status checkpoint_read(tactus_integrator *self, Archive *file, Archive *note,
                              tactus_error *error) {
    if (self->busy)
        return REFUSE(error, "an observer or a callback cannot resume its own integrator");
    const Header expected = make_header(self);
    Header header;
    TRY(check_header(&expected, file, &header, error));
    *note = read_part(file);
    const Archive core = read_part(file), exact = read_part(file);
    if (!is_used_up(file))
        return REFUSE(error, "the checkpoint is damaged: its parts do not add up");
    run_reset(self, NULL, NULL);
    const tactus_status status =
        restore(self, core, exact, header.layout == expected.layout, error);
    if (status != TACTUS_OK)
        run_reset(self, NULL, NULL);
    return status;
}

/* Fails on every rank if it has on one. These sums are no part of the run's work. */
static tactus_status agree(tactus_integrator *self, tactus_status status, tactus_error *error) {
    Space *space = self->context.space;
    if (!space->distributed)
        return status;
    const int64_t reductions = space->statistics->reductions;
    const uint64_t place = hash_bytes(HASH_START, &self->progress.now, sizeof self->progress.now);
    const bool failed = space_any(space, status != TACTUS_OK),
               together = space_agrees(space, (uint32_t)(place ^ place >> 32));
    space->statistics->reductions = reductions;
    if (status != TACTUS_OK || (!failed && together))
        return status;
    return failed ? FAIL(error, TACTUS_IO_ERROR, "the checkpoint of another rank has failed")
                  : REFUSE(error, "the checkpoints of the ranks are from different times");
}

tactus_status tactus_integrator_save(tactus_integrator *self, const char *path, const char *note,
                                     size_t note_size, tactus_error *error) {
    Archive file = {0};
    tactus_status status = checkpoint_write(self, note, note_size, &file, error);
    if (status == TACTUS_OK)
        status = file_replace(path, file.bytes, file.position, error);
    free(file.bytes);
    return agree(self, status, error);
}

static tactus_status hand_over(const Archive *stored, char **note, size_t *note_size,
                               tactus_error *error) {
    if (note_size)
        *note_size = stored->size;
    if (!note)
        return TACTUS_OK;
    *note = calloc(stored->size + 1, 1);
    if (!*note)
        return OUT_OF_MEMORY(error);
    if (stored->size > 0)
        memcpy(*note, stored->bytes, stored->size);
    return TACTUS_OK;
}

static tactus_status agree_to_read(tactus_integrator *self, const char *path, Archive *file,
                                   tactus_error *error) {
    const tactus_status own = file_read(path, &file->bytes, &file->size, error),
                        status = agree(self, own, error);
    if (own == TACTUS_OK && status != TACTUS_OK)
        free(file->bytes);
    return status;
}

tactus_status tactus_integrator_resume(tactus_integrator *self, const char *path, char **note,
                                       size_t *note_size, tactus_error *error) {
    Archive file = {.reading = true}, stored = {0};
    if (note)
        *note = NULL;
    TRY(agree_to_read(self, path, &file, error));
    const tactus_status own = checkpoint_read(self, &file, &stored, error);
    tactus_status status = agree(self, own, error);
    if (status != TACTUS_OK && self->context.space->distributed && !self->busy)
        run_reset(self, NULL, NULL);
    if (status == TACTUS_OK)
        status = hand_over(&stored, note, note_size, error);
    else
        error_prepend(error, "%s: ", path);
    free(file.bytes);
    return status;
}

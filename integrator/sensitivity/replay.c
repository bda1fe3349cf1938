#include "integrator/sensitivity/replay.h"

#include <stdlib.h>
#include <string.h>

#include "integrator/memory.h"
#include "integrator/run.h"

static void release(void *resource) {
    Replay *self = resource;
    for (int k = 0; k < self->capacity; k++)
        free(self->checkpoints[k].archive.bytes);
    free(self->end.bytes);
}

void replay_initialize(Replay *self, Trajectory *trajectory, int capacity) {
    Arena *arena = &trajectory->integrator->arena;
    const tactus_model *model = trajectory->integrator->model;
    *self = (Replay){.trajectory = trajectory,
                     .checkpoints = NEW_ARRAY(arena, Checkpoint, capacity),
                     .capacity = capacity,
                     .x = NEW_ARRAY(arena, double, model->size),
                     .xdot = NEW_ARRAY(arena, double, model->size),
                     .p = NEW_ARRAY(arena, double, model->parameter_count)};
    if (self->checkpoints)
        arena_adopt(arena, self, release);
}

void replay_reset(Replay *self) {
    const tactus_integrator *integrator = self->trajectory->integrator;
    const tactus_model *model = integrator->model;
    if (self->active)
        return;
    memcpy(self->x, integrator->context.x->data, model->size * sizeof(double));
    memcpy(self->xdot, integrator->context.xdot->data, model->size * sizeof(double));
    memcpy(self->p, integrator->system.parameters, model->parameter_count * sizeof(double));
    trajectory_clear(self->trajectory);
    self->count = 0;
    self->stale = false;
    self->final_time = NAN;
    self->goal = INT64_MAX;
}

bool replay_is_recording(const Replay *self) {
    return !self->stale && self->trajectory->integrator->system.statistics.steps < self->goal;
}

/* Saves or restores the run, but for its trailing buffer, which a replay leaves alone. */
static tactus_status transfer(Replay *self, Archive *archive, bool reading, tactus_error *error) {
    tactus_integrator *integrator = self->trajectory->integrator;
    Buffer *buffer = integrator->buffer;
    integrator->buffer = NULL;
    *archive = (Archive){.reading = reading, .bytes = archive->bytes, .size = archive->size};
    memory_archive_core(integrator, archive);
    memory_archive_exact(integrator, archive);
    integrator->buffer = buffer;
    return archive->failed ? OUT_OF_MEMORY(error) : TACTUS_OK;
}

/* Drops the checkpoint that leaves the shortest gap, and keeps its memory for the next. */
static void thin(Replay *self, int64_t steps) {
    Checkpoint *all = self->checkpoints;
    int dropped = 0;
    int64_t shortest = INT64_MAX;
    for (int k = 0; k < self->count; k++) {
        const int64_t gap =
            (k + 1 < self->count ? all[k + 1].steps : steps) - (k > 0 ? all[k - 1].steps : 0);
        if (gap < shortest) {
            shortest = gap;
            dropped = k;
        }
    }
    const Checkpoint spare = all[dropped];
    memmove(all + dropped, all + dropped + 1, (--self->count - dropped) * sizeof *all);
    all[self->count] = spare;
}

tactus_status replay_after_step(Replay *self, tactus_error *error) {
    const tactus_integrator *integrator = self->trajectory->integrator;
    const int64_t steps = integrator->system.statistics.steps;
    /* Another final time changes the steps, so that no replay would repeat these. */
    if (!isnan(self->final_time) && self->final_time != integrator->context.final_time)
        self->stale = true;
    self->final_time = integrator->context.final_time;
    if (!replay_is_recording(self) || !trajectory_is_full(self->trajectory))
        return TACTUS_OK;
    /* The first pass leaves half the checkpoints to the replays. */
    if (self->count >= (self->goal == INT64_MAX ? self->capacity / 2 : self->capacity))
        thin(self, steps);
    Checkpoint *checkpoint = &self->checkpoints[self->count++];
    checkpoint->steps = steps;
    TRY(transfer(self, &checkpoint->archive, false, error));
    trajectory_clear(self->trajectory);
    return trajectory_open(self->trajectory, error);
}

/* Returns to the last checkpoint before the goal, or else to the start. */
static tactus_status go_back(Replay *self, tactus_error *error) {
    tactus_integrator *integrator = self->trajectory->integrator;
    while (self->count > 0 && self->checkpoints[self->count - 1].steps >= self->goal)
        self->count--;
    if (self->count > 0) {
        TRY(transfer(self, &self->checkpoints[self->count - 1].archive, true, error));
        trajectory_clear(self->trajectory);
        return trajectory_open(self->trajectory, error);
    }
    run_reset(integrator, &(Vector){self->x, NULL}, self->p);
    vector_copy(integrator->context.space, integrator->context.xdot, &(Vector){self->xdot, NULL});
    integrator->context.final_time = self->final_time;
    trajectory_clear(self->trajectory);
    return TACTUS_OK;
}

static tactus_status run_to(Replay *self, int64_t goal, tactus_error *error) {
    tactus_integrator *integrator = self->trajectory->integrator;
    if (!self->active)
        TRY(transfer(self, &self->end, false, error));
    self->active = true;
    self->goal = goal;
    Observer *observers = integrator->observers;
    Buffer *buffer = integrator->buffer;
    integrator->observers = NULL;
    integrator->buffer = NULL;
    integrator->busy = false;
    tactus_status status = go_back(self, error);
    if (status == TACTUS_OK)
        status = run_until(integrator, far_end(integrator),
                           goal - integrator->system.statistics.steps, error);
    integrator->observers = observers;
    integrator->buffer = buffer;
    integrator->busy = true;
    return status;
}

tactus_status replay_last_window(Replay *self, tactus_error *error) {
    const double final_time = self->trajectory->integrator->context.final_time;
    if (!self->stale && (isnan(self->final_time) || self->final_time == final_time))
        return TACTUS_OK;
    self->stale = false;
    self->count = 0;
    self->final_time = final_time;
    return run_to(self, INT64_MAX, error);
}

tactus_status replay_earlier_window(Replay *self, tactus_error *error) {
    Trajectory *trajectory = self->trajectory;
    const double end = trajectory->stretches[0].first;
    TRY(run_to(self, trajectory->first_step, error));
    if (trajectory_last_stretch(trajectory)->last == end)
        return TACTUS_OK;
    return FAIL(error, TACTUS_FAILED,
                "the steps up to t = %s came out differently when they were repeated for the "
                "adjoint; the model's callbacks must depend on their arguments alone",
                NUMBER(end));
}

void replay_return(Replay *self) {
    if (!self->active)
        return;
    self->trajectory->integrator->system.space.fault = TACTUS_CONTINUE;
    transfer(self, &self->end, true, NULL);
    self->active = false;
    self->stale = true;
}

/* A saved run holds no window; when it has ended, it is replayed from its start. */
void replay_archive(Replay *self, Archive *archive) {
    const tactus_model *model = self->trajectory->integrator->model;
    archive_reals(archive, self->x, model->size);
    archive_reals(archive, self->xdot, model->size);
    archive_reals(archive, self->p, model->parameter_count);
    self->stale |= archive->reading && !self->active;
}

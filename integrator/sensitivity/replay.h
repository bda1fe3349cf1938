/* Going back to an earlier part of the run, for the adjoint. Whenever the window of the trajectory
 * is full, the integrator leaves a checkpoint in memory and starts another. An earlier window is
 * then found again by running on from the last checkpoint before it, with the same bits, unseen by
 * the observers. If the checkpoints run out they are thinned, and some steps are repeated again. */
#ifndef INTEGRATOR_SENSITIVITY_REPLAY_H
#define INTEGRATOR_SENSITIVITY_REPLAY_H

#include "integrator/sensitivity/trajectory.h"

typedef struct Checkpoint {
    Archive archive;
    int64_t steps;
} Checkpoint;

typedef struct Replay {
    Trajectory *trajectory;
    Checkpoint *checkpoints; /* in the order of the run; the start needs none */
    int count, capacity;
    Archive end;          /* the finished run, while the integrator is elsewhere */
    double *x, *xdot, *p; /* with which the run started */
    double final_time;    /* towards which the window was recorded */
    bool stale;           /* the window and the checkpoints are not those of this run */
    bool active;          /* the integrator has left the end of the run */
    int64_t goal;         /* the steps at which this replay ends */
} Replay;

/* A failure is left in the arena. */
void replay_initialize(Replay *self, Trajectory *trajectory, int capacity);

/* At a reset of the integrator. */
void replay_reset(Replay *self);

/* Whether what happens now belongs to the window. */
bool replay_is_recording(const Replay *self);

/* After a step is recorded: starts another window if this one is full. */
tactus_status replay_after_step(Replay *self, tactus_error *error);

/* Makes the window the last of the finished run. */
tactus_status replay_last_window(Replay *self, tactus_error *error);

/* Makes it the one before the present one. */
tactus_status replay_earlier_window(Replay *self, tactus_error *error);

/* Puts the integrator back at the end of the run, if it has left it. */
void replay_return(Replay *self);

void replay_archive(Replay *self, Archive *archive);

#endif

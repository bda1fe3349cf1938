/* The trailing buffer: nodes (t, x, x') in the order of the run, and an interpolator on them. */
#ifndef INTERP_BUFFER_H
#define INTERP_BUFFER_H

#include "interp/interpolator.h"
#include "lib/archive.h"

typedef struct Buffer Buffer;

/* Adds "Interpolation Buffer Settings" to the root. */
void buffer_declare(Schema *root);

/* The buffer that the tree selects, or NULL for "None". `direction` is that of time, 1 or -1. */
tactus_status buffer_select(Section root, Space *space, int direction, Buffer **buffer,
                            tactus_error *error);

/* A buffer without a limit, whose nodes hold no derivative. It can only be appended to. */
tactus_status buffer_create(Space *space, const InterpolatorKind *kind, int direction, int room,
                            Buffer **buffer, tactus_error *error);

void buffer_clear(Buffer *buffer);
int buffer_count(const Buffer *buffer);
Node buffer_node(const Buffer *buffer, int index); /* from the oldest */

/* Whether the next append drops the oldest node. */
bool buffer_will_drop(const Buffer *buffer);

/* The appender: copies a node to the end. With `jump` it may have the time of the last node; the
 * curve then breaks there, and nothing is interpolated across the break. Without, it replaces a
 * last node of the same time. A full buffer drops its oldest node, or fails if it is static. */
tactus_status buffer_append(Buffer *buffer, double t, const Vector *x, const Vector *xdot,
                            bool jump, tactus_error *error);

/* Copies a node to its place in time, replacing any at that time. */
tactus_status buffer_insert(Buffer *buffer, double t, const Vector *x, const Vector *xdot,
                            tactus_error *error);
tactus_status buffer_remove(Buffer *buffer, double t, tactus_error *error);

bool buffer_covers(const Buffer *buffer, double t);

/* The state at a time that the buffer covers; at a break, the one before it. */
void buffer_interpolate(Buffer *buffer, double t, Vector *x);

void buffer_archive(Buffer *buffer, Archive *archive);

#endif

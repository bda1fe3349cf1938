/* An instance of a host's kind, and the work on vectors that it can ask for. */
#include <math.h>

#include "params/host.h"

_Static_assert((int)TACTUS_MAX_TERMS <= (int)MAX_TERMS, "a host's terms fit one kernel call");

void host_part_initialize(HostPart *self, const HostKind *kind, Section section, Arena *arena,
                          Space *space) {
    double *values = NEW_ARRAY(arena, double, kind->parameter_count);
    tactus_vector **handed = NEW_ARRAY(arena, tactus_vector *, kind->vectors);
    *self = (HostPart){{kind->data, values, NEW_ARRAY(arena, double, kind->memory), handed},
                       space,
                       kind->memory,
                       kind->vectors,
                       space ? vectors_create(space, kind->vectors) : NULL};
    if (arena->failed)
        return;
    section_read(section, kind->parameters, values);
    for (int i = 0; self->vectors && i < kind->vectors; i++)
        handed[i] = host_vector(self->vectors[i]);
}

Part host_part_detach(const Part *part, Arena *arena) {
    return (Part){.name = arena_text(arena, part->name)};
}

void host_part_clear(const HostPart *self) {
    for (int i = 0; i < self->memory; i++)
        self->part.memory[i] = 0;
    for (int i = 0; i < self->vector_count; i++)
        vector_fill(self->space, self->vectors[i], 0);
}

void host_part_archive(const HostPart *self, Archive *archive) {
    archive_reals(archive, self->part.memory, self->memory);
}

static Space *space_of(const tactus_part *part) {
    return ((const HostPart *)part)->space;
}

void tactus_part_combine(const tactus_part *part, tactus_vector *out, const tactus_vector *base,
                         double scale, int count, const double *weights,
                         const tactus_vector *const *terms) {
    if (count < 0 || count > TACTUS_MAX_TERMS) {
        vector_fill(space_of(part), own_vector(out), NAN);
        return;
    }
    Vector *own[TACTUS_MAX_TERMS];
    for (int j = 0; j < count; j++)
        own[j] = own_vector(terms[j]);
    vector_combine(space_of(part), own_vector(out), own_vector(base), scale, count, weights, own);
}

double tactus_part_dot(const tactus_part *part, const tactus_vector *a, const tactus_vector *b) {
    return vector_dot(space_of(part), own_vector(a), own_vector(b));
}

double *tactus_part_array(const tactus_part *part, const tactus_vector *vector, int *size) {
    double *entries = own_vector(vector)->data;
    if (size)
        *size = entries ? space_of(part)->size : 0;
    return entries;
}

N_Vector tactus_part_n_vector(const tactus_part *part, const tactus_vector *vector) {
    return space_of(part)->prototype ? own_vector(vector)->handle : NULL;
}

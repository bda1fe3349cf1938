/* A host's interpolator in the role of an interpolator. */
#include "params/host.h"
#include "interp/interpolator.h"

enum { MAX_REACH = 1000 };

typedef struct HostInterpolatorKind {
    InterpolatorKind base;
    HostKind host;
    tactus_interpolator table;
} HostInterpolatorKind;

typedef struct HostInterpolator {
    Interpolator base;
    tactus_interpolator table;
    HostPart part;
    tactus_node *nodes;
} HostInterpolator;

static tactus_status create(const InterpolatorKind *kind, Space *space, Section section,
                            int capacity, Interpolator **interpolator, tactus_error *error) {
    (void)capacity;
    const HostInterpolatorKind *given = (const HostInterpolatorKind *)kind;
    HostInterpolator *self = NEW(space->arena, HostInterpolator);
    if (!self)
        return OUT_OF_MEMORY(error);
    *self = (HostInterpolator){.base = {.kind = *kind, .space = space},
                               .table = given->table,
                               .nodes = NEW_ARRAY(space->arena, tactus_node, 2 * kind->reach + 2)};
    self->base.kind.part = host_part_detach(&kind->part, space->arena);
    host_part_initialize(&self->part, &given->host, section, space->arena, space);
    *interpolator = &self->base;
    return arena_status(space->arena, error);
}

static void evaluate(Interpolator *interpolator, const Node *nodes, int count, int interval,
                     double t, Vector *x) {
    HostInterpolator *self = (HostInterpolator *)interpolator;
    for (int i = 0; i < count; i++)
        self->nodes[i] =
            (tactus_node){nodes[i].t, host_vector(nodes[i].x), host_vector(nodes[i].xdot)};
    self->table.evaluate(&self->part.part, self->nodes, count, interval, t, host_vector(x));
}

tactus_status tactus_settings_add_interpolator(tactus_settings *settings, const tactus_kind *kind,
                                               const tactus_interpolator *interpolator,
                                               tactus_error *error) {
    HostInterpolatorKind made = {.base = {.create = create, .evaluate = evaluate}};
    TRY(table_copy(&made.table, sizeof made.table, interpolator, "tactus_interpolator", error));
    if (!made.table.evaluate)
        return REFUSE(error, "an interpolator needs the function 'evaluate'");
    if (made.table.reach < 0 || made.table.reach > MAX_REACH)
        return REFUSE(error, "an interpolator's reach is from 0 to %d, not %d", MAX_REACH,
                      made.table.reach);
    made.base.reach = made.table.reach;
    return host_kind_add(settings, kind, (HostRole){"Interpolator Type", NULL}, &made.base.part,
                         sizeof made, &made.host, error);
}

#include "interp/interpolator.h"

static const InterpolatorKind *const kinds[] = {&linear_interpolator, &hermite_interpolator,
                                                &spline_interpolator};

static const Part selection_part = {
    .name = "Interpolator Selection",
    .help = "The curve between nodes. \"None\" stands for the linear interpolator."};

void interpolator_declare(Schema *parent) {
    Schema *selection = schema_add_selection(parent, &selection_part, "Interpolator Type", "None");
    for (int i = 0; i < COUNT_OF(kinds); i++)
        schema_add_kind(selection, &kinds[i]->part);
}

tactus_status interpolator_select(Section parent, Space *space, int capacity,
                                  Interpolator **interpolator, tactus_error *error) {
    const Section section = section_selected(section_child(parent, selection_part.name));
    const InterpolatorKind *kind =
        section.schema ? (const InterpolatorKind *)section.schema->part : &linear_interpolator;
    TRY(kind->create(kind, space, section, capacity, interpolator, error));
    TRY(section_open_log(section, space->arena, &(*interpolator)->log, error));
    LOG(&(*interpolator)->log, VERBOSITY_LOW, "on up to %d nodes", capacity);
    return TACTUS_OK;
}

tactus_status interpolator_create(const InterpolatorKind *kind, Space *space, Section section,
                                  int capacity, Interpolator **interpolator, tactus_error *error) {
    (void)section, (void)capacity;
    *interpolator = NEW(space->arena, Interpolator);
    if (!*interpolator)
        return OUT_OF_MEMORY(error);
    **interpolator = (Interpolator){.kind = *kind, .space = space};
    return TACTUS_OK;
}

void interpolator_evaluate(Interpolator *interpolator, const Node *nodes, int count, int interval,
                           double t, Vector *x) {
    LOG(&interpolator->log, VERBOSITY_HIGH, "at %s of an interval of length %s",
        NUMBER(node_fraction(&nodes[interval], t)),
        NUMBER(nodes[interval + 1].t - nodes[interval].t));
    interpolator->kind.evaluate(interpolator, nodes, count, interval, t, x);
}

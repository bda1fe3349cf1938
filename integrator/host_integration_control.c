/* A host's integration control in that role. */
#include "integrator/integration_control.h"
#include "integrator/tree.h"
#include "params/host.h"

/* A control that always answers "again" must not hang the run. */
enum { MAX_RETRIES = 1000 };

typedef struct HostStrategyKind {
    IntegrationControlKind base;
    HostKind host;
    tactus_integration_control table;
} HostStrategyKind;

typedef struct HostStrategy {
    IntegrationControl base;
    HostStrategyKind kind;
    HostPart part;
    int64_t step; /* the one last asked for */
    int retries;  /* of that step */
} HostStrategy;

static tactus_status create(const IntegrationControlKind *kind, Arena *arena, Section section,
                            double span, IntegrationControl **control, tactus_error *error) {
    (void)span;
    HostStrategy *self = NEW(arena, HostStrategy);
    if (!self)
        return OUT_OF_MEMORY(error);
    self->kind = *(const HostStrategyKind *)kind;
    self->kind.base.part = host_part_detach(&kind->part, arena);
    self->base = (IntegrationControl){.kind = &self->kind.base,
                                      .always_fixed = self->kind.table.always_fixed};
    host_part_initialize(&self->part, &self->kind.host, section, arena, NULL);
    *control = &self->base;
    return arena_status(arena, error);
}

static void reset(IntegrationControl *control) {
    HostStrategy *self = (HostStrategy *)control;
    host_part_clear(&self->part);
    self->step = -1;
}

static void make_request(IntegrationControl *control, int64_t steps, Request *request) {
    HostStrategy *self = (HostStrategy *)control;
    if (steps != self->step)
        self->retries = 0;
    self->step = steps;
    bool fixed = control->always_fixed;
    request->size = self->kind.table.request(&self->part.part, request->t, steps, &fixed);
    request->fixed = fixed || control->always_fixed;
}

static bool retry(IntegrationControl *control) {
    HostStrategy *self = (HostStrategy *)control;
    return self->kind.table.retry && self->retries++ < MAX_RETRIES &&
           self->kind.table.retry(&self->part.part);
}

static void archive_strategy(IntegrationControl *control, Archive *archive) {
    host_part_archive(&((const HostStrategy *)control)->part, archive);
}

tactus_status tactus_settings_add_integration_control(tactus_settings *settings,
                                                      const tactus_kind *kind,
                                                      const tactus_integration_control *control,
                                                      tactus_error *error) {
    HostStrategyKind made = {.base = {.create = create,
                                      .reset = reset,
                                      .request = make_request,
                                      .retry = retry,
                                      .archive = archive_strategy}};
    tactus_kind whole;
    TRY(table_copy(&made.table, sizeof made.table, control, "tactus_integration_control", error));
    TRY(table_copy(&whole, sizeof whole, kind, "tactus_kind", error));
    if (!made.table.request)
        return REFUSE(error, "an integration control needs the function 'request'");
    if (whole.vectors != 0)
        return REFUSE(error, "an integration control can have no vectors");
    return host_kind_add(settings, kind, (HostRole){INTEGRATION_TYPE, NULL}, &made.base.part,
                         sizeof made, &made.host, error);
}

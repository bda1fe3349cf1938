/* The calls that list and change the nodes of the trailing buffer. */
#include <string.h>

#include "integrator/integrator.h"

static tactus_status check_buffer(const tactus_integrator *self, bool arrays, tactus_error *error) {
    if (!self->buffer)
        return REFUSE(error,
                      "there is no trailing buffer; select one in Interpolation Buffer Settings");
    return !arrays || self->context.x->data ? TACTUS_OK : REFUSE(error, "the state has no array");
}

int tactus_integrator_node_count(const tactus_integrator *self) {
    return self->buffer ? buffer_count(self->buffer) : 0;
}

tactus_status tactus_integrator_node(const tactus_integrator *self, int index, double *t, double *x,
                                     double *xdot, tactus_error *error) {
    TRY(check_buffer(self, x || xdot, error));
    if (index < 0 || index >= buffer_count(self->buffer))
        return REFUSE(error, "there is no node %d among %d", index, buffer_count(self->buffer));
    const Node node = buffer_node(self->buffer, index);
    if (t)
        *t = node.t;
    if (x)
        memcpy(x, node.x->data, state_bytes(self));
    if (xdot)
        memcpy(xdot, node.xdot->data, state_bytes(self));
    return TACTUS_OK;
}

tactus_status tactus_integrator_add_node(tactus_integrator *self, double t, const double *x,
                                         const double *xdot, tactus_error *error) {
    TRY(check_buffer(self, true, error));
    if (!x || !xdot || !isfinite(t))
        return REFUSE(error, "a node needs a finite time, a state and a derivative");
    memcpy(self->answer->data, x, state_bytes(self));
    memcpy(self->probe->data, xdot, state_bytes(self));
    return buffer_insert(self->buffer, t, self->answer, self->probe, error);
}

tactus_status tactus_integrator_remove_node(tactus_integrator *self, double t,
                                            tactus_error *error) {
    TRY(check_buffer(self, false, error));
    return buffer_remove(self->buffer, t, error);
}

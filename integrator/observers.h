/* Telling the observers. One that answers anything but TACTUS_CONTINUE sets `stop_asked`. */
#ifndef INTEGRATOR_OBSERVERS_H
#define INTEGRATOR_OBSERVERS_H

#include "integrator/integrator.h"

/* Observers call for sums, so all ranks must have the same. */
tactus_status observers_check_ranks(tactus_integrator *self, tactus_error *error);

/* Whether one has asked to stop, on any rank. */
bool observers_ask_stop(tactus_integrator *self);

void observers_start(tactus_integrator *self);
void observers_step(tactus_integrator *self, const tactus_step *step, bool accepted);
void observers_event(tactus_integrator *self, const char *name, double t);
void observers_end(tactus_integrator *self);

bool observers_want_output(const tactus_integrator *self);
void observers_output(tactus_integrator *self, double t, const Vector *x);

#endif

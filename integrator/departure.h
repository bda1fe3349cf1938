/* Leaving the surface of an event that has just fired. */
#ifndef INTEGRATOR_DEPARTURE_H
#define INTEGRATOR_DEPARTURE_H

#include "integrator/integrator.h"

/* A ball that bounces less high than the tolerance is back on the floor within what error control
 * takes for a short step, and a method of low order would never see it rise. If an event's function
 * turns round that soon, this limits the next steps so that they resolve it. It also keeps
 * a watch's `rebound` only if the function does head back. */
void departure_prepare(tactus_integrator *self, double t);

#endif

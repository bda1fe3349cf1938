/* What a checkpoint holds of a run. Each function serves for saving and for restoring. */
#ifndef INTEGRATOR_MEMORY_H
#define INTEGRATOR_MEMORY_H

#include "integrator/integrator.h"

/* What any release can restart from, with any method. Its layout is part of the file format. */
void memory_archive_core(tactus_integrator *self, Archive *archive);

/* Restarts from the core alone. */
void memory_restart_from_core(tactus_integrator *self);

/* All the rest, for going on with the same bits. Only the same release and settings read it. */
void memory_archive_exact(tactus_integrator *self, Archive *archive);

#endif

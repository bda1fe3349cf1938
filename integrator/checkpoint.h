/* The checkpoint format, version 1. Numbers have 8 bytes, in the byte order of the machine.
 *
 *     "TACTUSCP", version, model fingerprint, layout fingerprint,
 *     size and bytes of: the caller's note, the core, the exact memory,
 *     FNV-1a checksum of all before it
 *
 * See memory.h for the core and the exact memory. A reader whose layout fingerprint differs, by
 * its release or its settings, passes over the exact memory and restarts from the core. */
#ifndef INTEGRATOR_CHECKPOINT_H
#define INTEGRATOR_CHECKPOINT_H

#include "integrator/integrator.h"

/* Fills an empty archive, whose bytes the caller frees. */
tactus_status checkpoint_write(tactus_integrator *self, const char *note, size_t note_size,
                               Archive *file, tactus_error *error);

/* `note` gets the part of the file that holds the caller's bytes. */
tactus_status checkpoint_read(tactus_integrator *self, Archive *file, Archive *note,
                              tactus_error *error);

#endif

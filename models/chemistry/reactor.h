/* An adiabatic reactor of an ideal gas. */
#ifndef MODELS_CHEMISTRY_REACTOR_H
#define MODELS_CHEMISTRY_REACTOR_H

#include "models/chemistry/mechanism.h"
#include "models/draft.h"
#include "models/options.h"

/* Fills an empty draft. The states are T and the mass fractions. The parameters are Pressure or
 * Density, whichever is fixed (the other is a definition), and a multiplier for each reaction. */
tactus_status reactor_draft(const Mechanism *mechanism, const ModelOptions *options, Draft *draft,
                            tactus_error *error);

/* The same, from the files that the options name. */
tactus_status reactor_read(const ModelOptions *options, Draft *draft, tactus_error *error);

#endif

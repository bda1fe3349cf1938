/* Filling a draft from the texts of a run file. */
#ifndef MODELS_EQUATIONS_READ_H
#define MODELS_EQUATIONS_READ_H

#include "models/draft.h"
#include "models/options.h"

/* Declares the `States` and the `Parameters` of a model that has `Equations`. */
tactus_status read_variables(Draft *draft, const ModelOptions *options, tactus_error *error);

/* Reads the `Definitions`, the `Equations`, the `Events` and the objective, where given. */
tactus_status read_expressions(Draft *draft, const ModelOptions *options, tactus_error *error);

#endif

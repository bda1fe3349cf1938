/* The keys of `Model` that apply to a finished model, whatever it was made from. */
#ifndef MODELS_OVERRIDE_H
#define MODELS_OVERRIDE_H

#include "lib/model.h"
#include "models/options.h"

/* Applies `Parameters`. */
tactus_status override_parameters(tactus_model *model, const ModelOptions *options, Arena *scratch,
                                  tactus_error *error);

/* Applies `States`, `Derivatives` and `Nonnegative`. */
tactus_status override_states(tactus_model *model, const ModelOptions *options, Arena *scratch,
                              tactus_error *error);

#endif

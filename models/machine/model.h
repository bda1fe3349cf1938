/* The last step for a draft. */
#ifndef MODELS_MACHINE_MODEL_H
#define MODELS_MACHINE_MODEL_H

#include "models/machine/machine.h"

/* Derives and schedules all that the draft needs. The model's data is its Machine. After a failure
 * `*model` may still have to be destroyed. */
tactus_status machine_model_create(Draft *draft, tactus_model **model, tactus_error *error);

#endif

/* "Compile": native code in place of the interpreter. */
#ifndef MODELS_NATIVE_COMPILE_H
#define MODELS_NATIVE_COMPILE_H

#include "lib/model.h"

/* Replaces the callbacks of a machine's model. What cannot be compiled stays as it is, with a
 * warning; only a lack of memory fails. */
tactus_status compile_model(tactus_model *model, Arena *scratch, tactus_error *error);

#endif

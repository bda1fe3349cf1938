/* A machine's model as C. The user's names enter it only as escaped strings. Failure shows in the
 * text. */
#ifndef MODELS_NATIVE_SOURCE_H
#define MODELS_NATIVE_SOURCE_H

#include "models/machine/machine.h"
#include "params/text.h"

/* A callback's name in the source is this, then its member of tactus_model_functions. */
#define CALLBACK_PREFIX "model_"

/* The chosen callbacks alone, in a source that needs no header of Tactus. */
void source_write_callbacks(Text *text, const Machine *machine, const bool chosen[ROUTINE_COUNT]);

/* The whole model as a plugin. */
void source_write_plugin(Text *text, const tactus_model *model);

#endif

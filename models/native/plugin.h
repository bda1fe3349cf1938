/* Loading the model of a plugin. */
#ifndef MODELS_NATIVE_PLUGIN_H
#define MODELS_NATIVE_PLUGIN_H

#include "lib/model.h"

/* The model keeps the plugin open. */
tactus_status plugin_load(const char *path, tactus_model **model, tactus_error *error);

#endif

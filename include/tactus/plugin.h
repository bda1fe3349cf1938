/* A plugin is a shared object that gives the command a model, through "Plugin" in a run file:
 *
 *     static tactus_status create(tactus_model **model, tactus_error *error) { ... }
 *     TACTUS_PLUGIN(create);
 *
 * Build it with `cc -shared -fPIC $(pkg-config --cflags tactus) model.c -o model.so -lm`. Its calls
 * to the API go to the program that loads it. */
#ifndef TACTUS_PLUGIN_H
#define TACTUS_PLUGIN_H

#include <tactus/model.h>

/* Rises with each change that breaks a compiled plugin. Another version is refused. */
#define TACTUS_PLUGIN_VERSION 1

typedef struct tactus_plugin {
    int version;
    /* Makes the model with its default parameters and states, which the run file may override. It
     * may be called more than once. A model that it leaves after a failure is destroyed. */
    tactus_status (*create)(tactus_model **model, tactus_error *error);
} tactus_plugin;

/* Defines the one symbol that a plugin must export. */
#define TACTUS_PLUGIN(create)                                                                      \
    TACTUS_API const tactus_plugin tactus_plugin_entry;                                            \
    const tactus_plugin tactus_plugin_entry = {TACTUS_PLUGIN_VERSION, create}

#endif

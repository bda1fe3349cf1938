#include "models/native/plugin.h"

#include <dlfcn.h>

#include <tactus/plugin.h>

#include "models/native/library.h"

static tactus_status create(const char *path, Arena *opener, tactus_model **model,
                            tactus_error *error) {
    void *library;
    TRY(library_open(path, opener, &library, error));
    const tactus_plugin *plugin = dlsym(library, "tactus_plugin_entry");
    if (!plugin)
        return REFUSE(error, "%s is not a plugin: its source lacks TACTUS_PLUGIN(...)", path);
    if (plugin->version != TACTUS_PLUGIN_VERSION || !plugin->create)
        return REFUSE(
            error, "%s is a plugin of version %d, but Tactus %s takes version %d; build it again",
            path, plugin->version, tactus_version(), TACTUS_PLUGIN_VERSION);
    tactus_error reason = {"it gave no reason"};
    const tactus_status status = plugin->create(model, &reason);
    if (status != TACTUS_OK || !*model)
        return FAIL(error, status == TACTUS_NO_MEMORY ? status : TACTUS_BAD_INPUT,
                    "%s made no model: %.600s", path, reason.message);
    file_hash(path, &(*model)->identity);
    /* The model takes a hold of its own, which outlasts its `destroy` callback. */
    return library_open(path, &(*model)->arena, &library, error);
}

tactus_status plugin_load(const char *path, tactus_model **model, tactus_error *error) {
    Arena opener = {0};
    *model = NULL;
    const tactus_status status = create(path, &opener, model, error);
    if (status != TACTUS_OK) {
        tactus_model_destroy(*model);
        *model = NULL;
    }
    arena_release(&opener);
    return status;
}

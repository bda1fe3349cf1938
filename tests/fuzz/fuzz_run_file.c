/* Any bytes as a run file. Last lines of the form "@key=value" are applied as edits. Whatever is
 * accepted must print as a run file that is accepted, and prints the same. */
#include <string.h>

#include "params/text.h"
#include "tests/fuzz/fuzz.h"

static void apply_edits(tactus_settings *settings, char *edits) {
    for (char *key; (key = strsep(&edits, "\n"));) {
        char *value = strchr(key, '=');
        if (value)
            *value++ = '\0';
        tactus_error error;
        tactus_settings_set(settings, key + (*key == '@'), value, &error);
    }
}

static void require_fixed_point(const char *json) {
    tactus_error error;
    tactus_settings *settings;
    char *again;
    require_ok(tactus_settings_create(json, &settings, &error), &error);
    require_ok(tactus_settings_print(settings, &again, &error), &error);
    if (strcmp(json, again) != 0)
        abort();
    tactus_text_free(again);
    tactus_settings_destroy(settings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    tactus_error error;
    char *text, *json;
    if (text_decode((const char *)data, size, &text, &error) != TACTUS_OK)
        return 0;
    char *edits = strstr(text, "\n@");
    if (edits)
        *edits++ = '\0';
    tactus_settings *settings;
    if (tactus_settings_create(text, &settings, &error) == TACTUS_OK) {
        apply_edits(settings, edits);
        if (tactus_settings_print(settings, &json, &error) == TACTUS_OK) {
            require_fixed_point(json);
            tactus_text_free(json);
        }
        tactus_settings_destroy(settings);
    }
    free(text);
    return 0;
}

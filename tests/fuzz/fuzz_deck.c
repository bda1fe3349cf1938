/* Any bytes as a Teuchos XML deck. Whatever is imported must be a valid run file. */
#include "params/deck.h"
#include "tests/fuzz/fuzz.h"

static void require_valid(const char *json) {
    tactus_error error;
    tactus_settings *settings;
    char *resolved;
    require_ok(tactus_settings_create(json, &settings, &error), &error);
    require_ok(tactus_settings_print(settings, &resolved, &error), &error);
    tactus_text_free(resolved);
    tactus_settings_destroy(settings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static tactus_settings *empty;
    tactus_error error;
    if (!empty)
        require_ok(tactus_settings_create(NULL, &empty, &error), &error);
    char *text, *json, *left_out;
    if (text_decode((const char *)data, size, &text, &error) != TACTUS_OK)
        return 0;
    if (deck_convert(empty->schema, text, &json, &left_out, &error) == TACTUS_OK) {
        require_valid(json);
        tactus_text_free(json);
        tactus_text_free(left_out);
    }
    free(text);
    return 0;
}

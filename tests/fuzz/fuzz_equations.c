/* The equation compiler. Each line of the input is an expression: the lines before the first
 * equation are the definitions a, b, c, ..., and what follows the equations is assigned by an
 * event. What loads must export too, and each of its callbacks must run. */
#include <string.h>

#include "params/settings.h"
#include "params/text.h"
#include "tests/fuzz/exercise.h"

static void append_quoted(Text *json, const char *line, size_t length) {
    text_append(json, "\"");
    for (size_t i = 0; i < length; i++) {
        const unsigned char byte = (unsigned char)line[i];
        text_append(json, byte < ' ' || byte == '"' || byte == '\\' ? "\\u%04x" : "%c", byte);
    }
    text_append(json, "\"");
}

static bool is_equation(const char *line, size_t length) {
    return memmem(line, length, " = ", 3) != NULL;
}

static void write_run_file(Text *json, const char *text) {
    int definitions = 0, equations = 0;
    size_t length;
    text_append(json, "{\"Model\": {\"Parameters\": {\"k\": 2, \"p\": 0}, \"Definitions\": {");
    for (; *text && !is_equation(text, length = strcspn(text, "\n")) && definitions < 10;
         text += length + (text[length] != 0)) {
        text_append(json, "\"%c\": ", 'a' + definitions++);
        append_quoted(json, text, length);
        text_append(json, ",");
    }
    text_append(json, "}, \"Equations\": [");
    for (; is_equation(text, length = strcspn(text, "\n")) && equations < 4;
         text += length + (text[length] != 0)) {
        append_quoted(json, text, length);
        text_append(json, ",");
        equations++;
    }
    text_append(json, "], \"States\": {");
    for (int i = 0; i < equations; i++)
        text_append(json, "\"%c\": %d,", "xyzw"[i], i);
    text_append(json, "}, \"Events\": {\"hit\": {\"Zero Of\": \"t\", \"Assign\": {\"x\": ");
    append_quoted(json, *text ? text : "k", *text ? strlen(text) : 1);
    text_append(json, "}}}}}");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size), *source;
    Text json = {0};
    write_run_file(&json, text ? text : "");
    tactus_settings *settings = NULL;
    tactus_model *model = NULL;
    tactus_error error;
    if (!json.failed && settings_from_text(json.bytes, &settings, &error) == TACTUS_OK &&
        tactus_model_load(settings, &model, &error) == TACTUS_OK) {
        exercise(model);
        require_ok(tactus_model_export(settings, &source, &error), &error);
        tactus_text_free(source);
    }
    tactus_model_destroy(model);
    tactus_settings_destroy(settings);
    text_release(&json);
    free(text);
    return 0;
}

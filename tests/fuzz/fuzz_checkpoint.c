/* The checkpoint reader. A checksum would turn every random file away at once, so the input is
 * instead a list of changes to a real checkpoint, whose checksum is then put right. Whatever is
 * accepted must also step on, interpolate and save again without harm. */
#include <string.h>

#include "integrator/checkpoint.h"
#include "lib/hash.h"
#include "tests/fuzz/fuzz.h"

static const char run_file[] =
    "{\"Model\": {\"States\": {\"x\": 2, \"v\": 0}, \"Equations\": [\"x' = v - x + (t > 0.7)\", "
    "\"%s\"],"
    "\"Events\": {\"kick\": {\"Zero Of\": \"x - 1.5\", \"Assign\": {\"x\": \"2\"}}}},"
    "\"Output\": {\"Count\": 9}, \"Integrator Settings\": {\"Breakpoints\": [0.6]},"
    "\"Interpolation Buffer Settings\": {\"Trailing Interpolation Buffer Selection\": "
    "{\"Interpolation Buffer Type\": \"Interpolation Buffer\"}}}";

static const char *const methods[] = {"auto",  "bdf",    "radau",       "glle",
                                      "eimex", "cn",     "rosw:rodas4", "arkimex:4",
                                      "adams", "rk:7vr", "glee:24",     "rkc"};
enum { DAE_METHODS = 8 };

typedef struct Saved {
    tactus_model *model;
    tactus_integrator *integrator;
    Archive file;
} Saved;

static void prepare(int index, Saved *saved) {
    tactus_error error;
    tactus_settings *settings;
    char text[sizeof run_file + 32];
    snprintf(text, sizeof text, run_file,
             index > 0 && index < DAE_METHODS ? "0 = v^3 + 3*v + x" : "v' = -x - v");
    require_ok(tactus_settings_create(text, &settings, &error), &error);
    require_ok(tactus_settings_set_method(settings, methods[index], &error), &error);
    require_ok(tactus_model_load(settings, &saved->model, &error), &error);
    require_ok(tactus_integrator_create(saved->model, settings, &saved->integrator, &error),
               &error);
    require_ok(tactus_integrator_advance(saved->integrator, 0.5, NULL, &error), &error);
    require_ok(checkpoint_write(saved->integrator, "note", 4, &saved->file, &error), &error);
    tactus_settings_destroy(settings);
}

static void use(tactus_integrator *integrator) {
    Archive again = {0};
    double x[2];
    tactus_integrator_advance(integrator, tactus_integrator_time(integrator) - 1e-9, x, NULL);
    for (int k = 0; k < 5; k++)
        tactus_integrator_step(integrator, NULL);
    checkpoint_write(integrator, NULL, 0, &again, NULL);
    free(again.bytes);
}

/* The first byte picks the method; then each three are a position and the byte to put there. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Saved all[COUNT_OF(methods)];
    const int index = size > 0 ? data[0] % COUNT_OF(methods) : 0;
    Saved *saved = &all[index];
    if (!saved->model)
        prepare(index, saved);
    const size_t length = saved->file.position - sizeof(uint64_t);
    unsigned char *bytes = malloc(saved->file.position);
    if (!bytes)
        return 0;
    memcpy(bytes, saved->file.bytes, length);
    for (size_t k = 1; k + 3 <= size; k += 3)
        bytes[(data[k] + 256U * data[k + 1]) % length] = data[k + 2];
    const uint64_t checksum = hash_bytes(HASH_START, bytes, length);
    memcpy(bytes + length, &checksum, sizeof checksum);
    Archive file = {.reading = true, .bytes = bytes, .size = saved->file.position}, note;
    if (checkpoint_read(saved->integrator, &file, &note, NULL) == TACTUS_OK)
        use(saved->integrator);
    free(bytes);
    return 0;
}

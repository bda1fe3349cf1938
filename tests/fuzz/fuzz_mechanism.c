/* The CHEMKIN reader. A mechanism that is accepted is made into a reactor, whose callbacks must
 * run. The input's length chooses the kind of reactor. */
#include "models/chemistry/reactor.h"
#include "models/machine/model.h"
#include "tests/fuzz/exercise.h"

static tactus_status build(FILE *stream, Reactor reactor, Arena *arena, tactus_model **model,
                           tactus_error *error) {
    SourceFile file;
    Mechanism mechanism;
    Draft draft;
    TRY(source_file_take(stream, "input", arena, &file, error));
    TRY(mechanism_read(file, (SourceFile){0}, arena, &mechanism, error));
    cJSON first = {.string = arena_text(arena, mechanism.names.list.items[0]), .valuedouble = 1};
    const ModelOptions options = {.reactor = (int)reactor,
                                  .temperature = 1200,
                                  .pressure = 1e5,
                                  .mole_fractions = &(cJSON){.child = &first}};
    TRY(draft_initialize(&draft, arena, error));
    TRY(reactor_draft(&mechanism, &options, &draft, error));
    return machine_model_create(&draft, model, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FILE *stream = size > 0 ? fmemopen((void *)data, size, "rb") : NULL;
    if (!stream)
        return 0;
    Arena arena = {0};
    tactus_model *model = NULL;
    tactus_error error;
    if (build(stream, size % 2 ? CONSTANT_VOLUME : CONSTANT_PRESSURE, &arena, &model, &error) ==
        TACTUS_OK)
        exercise(model);
    tactus_model_destroy(model);
    arena_release(&arena);
    fclose(stream);
    return 0;
}

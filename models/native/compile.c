#include "models/native/compile.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "models/native/cache.h"
#include "models/native/source.h"

/* In instructions, of which a compiler does some thousands a second. Straight code that outgrows
 * the processor's caches gains little, so only the equations themselves may be very long. */
enum { LARGEST_OPTIMISED = 5000, LARGEST_WHOLE = 20000, LARGEST_COMPILED = 100000 };

/* Takes the routines in their order, which is that of their importance, while they fit. */
static int choose_routines(const Machine *machine, bool chosen[ROUTINE_COUNT]) {
    int total = 0;
    for (int routine = 0; routine < ROUTINE_COUNT; routine++) {
        const Program *program = &machine->routines[routine];
        const int size = program->count + program->output_count / 4;
        const bool equations = routine == ROUTINE_RHS || routine == ROUTINE_RESIDUAL;
        chosen[routine] = program->outputs &&
                          (equations ? size <= LARGEST_COMPILED : total + size <= LARGEST_WHOLE);
        total += chosen[routine] ? size : 0;
    }
    return total;
}

static void take_callback(void *library, const char *name, void *member) {
    void *address = dlsym(library, name);
    if (address)
        memcpy(member, &address, sizeof address);
}

static tactus_status build_and_load(tactus_model *model, Arena *scratch, tactus_error *error) {
    bool chosen[ROUTINE_COUNT];
    const int size = choose_routines(model->data, chosen);
    if (!chosen[ROUTINE_RHS] && !chosen[ROUTINE_RESIDUAL])
        return FAIL(error, TACTUS_FAILED, "the equations have more than %d operations",
                    LARGEST_COMPILED);
    Compiler compiler;
    TRY(compiler_find(size > LARGEST_OPTIMISED, scratch, &compiler, error));
    Text text = {0};
    char *source;
    source_write_callbacks(&text, model->data, chosen);
    TRY(text_finish(&text, &source, error));
    if (!arena_adopt(scratch, source, free))
        return OUT_OF_MEMORY(error);
    void *library;
    TRY(cache_load(&compiler, source, &model->arena, &library, error));
#define TAKE(routine, member, signature)                                                           \
    take_callback(library, CALLBACK_PREFIX #member, &model->functions.member);
    ROUTINES(TAKE)
    return TACTUS_OK;
}

tactus_status compile_model(tactus_model *model, Arena *scratch, tactus_error *error) {
    tactus_error reason;
    const tactus_status status = build_and_load(model, scratch, &reason);
    if (status == TACTUS_NO_MEMORY)
        return OUT_OF_MEMORY(error);
    if (status != TACTUS_OK) {
        error_prepend(&reason, "Model/Compile: the model is interpreted, since ");
        arena_add_line(&model->arena, &model->warnings, reason.message);
    }
    return arena_status(&model->arena, error);
}

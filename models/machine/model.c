#include "models/machine/model.h"

#include <stdlib.h>

/* A machine with the memory of its programs. */
typedef struct Owned {
    Machine machine;
    Arena arena;
} Owned;

static void destroy(void *data) {
    Owned *owned = data;
    arena_release(&owned->arena);
    free(owned);
}

static tactus_status create(const Draft *draft, const Formulas *formulas, Owned *owned,
                            tactus_model **model, tactus_error *error) {
    TRY(machine_build(draft, formulas, &owned->arena, &owned->machine, error));
    tactus_model_functions functions = machine_functions(&owned->machine);
    functions.exact_solution = draft->exact_solution;
    functions.destroy = destroy;
    return tactus_model_create(&functions, owned, draft->states.values.count,
                               draft->states.values.items, model, error);
}

static tactus_status describe(tactus_model *model, const Draft *draft, const Formulas *formulas,
                              tactus_error *error) {
    const Variables *parameters = &draft->parameters;
    const Machine *machine = model->data;
    TRY(tactus_model_set_names(model, draft->states.names.list.items, error));
    TRY(tactus_model_set_parameters(model, parameters->values.count, parameters->names.list.items,
                                    parameters->values.items, error));
    for (int matrix = 0; matrix < COUNT_OF(formulas->patterns); matrix++) {
        const Pattern pattern = formulas->patterns[matrix];
        if (pattern.starts)
            TRY(tactus_model_set_pattern(model, matrix, pattern.starts, pattern.rows, error));
    }
    for (int i = 0; i < draft->events.count; i++) {
        const DraftEvent event = draft->events.items[i];
        TRY(tactus_model_add_event(model, event.name, event.direction, event.terminates, error));
    }
    TRY(tactus_model_set_switches(model, formulas->switch_count, formulas->switch_names, error));
    TRY(tactus_model_set_flags(model, formulas->flags, error));
    TRY(tactus_model_set_workspace(model, machine->register_count, error));
    if (draft->warnings)
        model->warnings = arena_text(&model->arena, draft->warnings);
    return arena_status(&model->arena, error);
}

tactus_status machine_model_create(Draft *draft, tactus_model **model, tactus_error *error) {

    Formulas formulas;
    TRY(formulas_derive(draft, &formulas, error));
    Owned *owned = calloc(1, sizeof *owned);
    if (!owned)
        return OUT_OF_MEMORY(error);
    const tactus_status status = create(draft, &formulas, owned, model, error);
    if (status != TACTUS_OK) {
        destroy(owned);
        return status;
    }
    (*model)->identity = draft->identity;
    (*model)->period = formulas.period;
    return describe(*model, draft, &formulas, error);
}

#include "integrator/states.h"

#include <stdlib.h>
#include <string.h>

#include "params/suggest.h"

typedef struct Wanted {
    const char *name;
    int position;
} Wanted;

static int compare_names(const void *a, const void *b) {
    return strcmp(((const Wanted *)a)->name, ((const Wanted *)b)->name);
}

static tactus_status refuse_name(const tactus_model *model, Section section, const char *key,
                                 const char *name, tactus_error *error) {
    Suggestion suggestion = {.typed = name};
    char spare[TACTUS_NAME_SIZE];
    int nearest = 0;
    for (int i = 0; i < model->size / model->blocks; i++)
        if (suggestion_offer(&suggestion, tactus_model_state_name(model, i, spare)))
            nearest = i;
    return REFUSE_KEY(section, key, error, "the model has no state '%s'; the nearest is '%s'", name,
                      tactus_model_state_name(model, nearest, spare));
}

/* One pass over the states, since a model on a grid has no table of names. */
tactus_status states_find(const tactus_model *model, Section section, const char *key,
                          const cJSON *items, Arena *arena, int **states, tactus_error *error) {
    const int count = cJSON_GetArraySize(items);
    Wanted *wanted = NEW_ARRAY(arena, Wanted, count);
    int *found = *states = NEW_ARRAY(arena, int, count), position = 0;
    if (!wanted || !found)
        return OUT_OF_MEMORY(error);
    for (const cJSON *item = items->child; item; item = item->next, position++) {
        wanted[position] =
            (Wanted){cJSON_IsObject(items) ? item->string : item->valuestring, position};
        found[position] = -1;
    }
    qsort(wanted, count, sizeof *wanted, compare_names);
    for (int k = 1; k < count; k++)
        if (compare_names(&wanted[k - 1], &wanted[k]) == 0)
            return REFUSE_KEY(section, key, error, "the state '%s' stands twice", wanted[k].name);
    for (int i = 0; i < model->size / model->blocks; i++) {
        char spare[TACTUS_NAME_SIZE];
        const Wanted *match = bsearch(&(Wanted){tactus_model_state_name(model, i, spare), 0},
                                      wanted, count, sizeof *wanted, compare_names);
        if (match)
            found[match->position] = i;
    }
    for (int k = 0; k < count; k++)
        if (found[wanted[k].position] < 0)
            return refuse_name(model, section, key, wanted[k].name, error);
    return TACTUS_OK;
}

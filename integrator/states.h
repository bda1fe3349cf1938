/* Finding the states that a tree names. */
#ifndef INTEGRATOR_STATES_H
#define INTEGRATOR_STATES_H

#include "lib/model.h"
#include "params/section.h"

/* The index of each item of `items`, the value of `key`: a list of names, or an object whose keys
 * are names. An unknown name is refused with the nearest one. The arena owns the result. */
tactus_status states_find(const tactus_model *model, Section section, const char *key,
                          const cJSON *items, Arena *arena, int **states, tactus_error *error);

#endif

/* Running one test over the catalogue of methods. */
#ifndef TESTS_SUPPORT_METHODS_H
#define TESTS_SUPPORT_METHODS_H

#include "tests/support/run.h"

/* The whole catalogue, ending with an empty name. */
const tactus_method *all_methods(void);

const tactus_method *method_named(const char *name);

#define EACH_METHOD(method)                                                                        \
    for (const tactus_method *(method) = all_methods(); (method)->name[0]; (method)++)

/* Calls `check` with a method of each adaptive stepper that takes this DAE index. */
void for_adaptive_methods(int dae_index, void (*check)(const char *method));

#endif

/* The short names of methods, and what each stands for in the tree. */
#ifndef INTEGRATOR_CATALOGUE_H
#define INTEGRATOR_CATALOGUE_H

#include "integrator/tree.h"

typedef struct Entry {
    char name[sizeof(((tactus_method *)0)->name)];
    const StepperKind *kind;
    const char *scheme, *tableau; /* each may be NULL */
} Entry;

/* Refuses an unknown name, with the nearest known one. */
tactus_status catalogue_find(const char *name, Entry *entry, tactus_error *error);

/* Writes the stepper and the step control that suits it into the tree. */
tactus_status catalogue_select(const Entry *entry, tactus_settings *settings, tactus_error *error);

/* Builds the method on a trial model, to see what it can do. */
tactus_status catalogue_describe(const Entry *entry, tactus_method *method, tactus_error *error);

/* Sets the parameter at `path` + `kind` + "/" + `key`. */
tactus_status set_in_kind(tactus_settings *settings, const char *path, const char *kind,
                          const char *key, const char *value, tactus_error *error);

#endif

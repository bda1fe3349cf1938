/* The list `Model` of a run file. */
#ifndef MODELS_OPTIONS_H
#define MODELS_OPTIONS_H

#include "models/names.h"
#include "params/settings.h"

typedef enum Reactor { CONSTANT_PRESSURE, CONSTANT_VOLUME } Reactor;

typedef struct ModelOptions {
    const tactus_settings *settings;
    Section section;

    int problem; /* -1 for none */
    const cJSON *equations;
    const char *plugin, *mechanism;

    const cJSON *parameters, *states, *definitions, *derivatives, *nonnegative, *events;
    bool compile;

    const char *thermo;
    int reactor; /* a Reactor */
    double temperature, pressure;
    const cJSON *mole_fractions;
} ModelOptions;

typedef struct EventOptions {
    const char *function;
    int direction;
    bool terminates;
    const cJSON *assignments;
} EventOptions;

extern const Part model_part;
extern const Parameter event_parameters[];

/* Validates the list, and that its keys go together. The arena owns what `options` points to. */
tactus_status model_options_read(const tactus_settings *settings, Arena *arena,
                                 ModelOptions *options, tactus_error *error);

/* The index of a name under `key`, or a refusal that calls it an unknown `noun`. */
tactus_status model_options_find(const char *key, const char *noun, const Names *names,
                                 const char *name, int *index, tactus_error *error);

/* Overwrites the values that the list `given`, which stands under `key`, names. */
tactus_status model_options_override(const char *key, const cJSON *given, const char *noun,
                                     const Names *names, double *values, tactus_error *error);

/* Puts the path Model/key before the message of a refusal, and passes the status on. */
tactus_status under_model_key(const char *key, tactus_status status, tactus_error *error);

#endif

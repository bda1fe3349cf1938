/* Calling a loaded model's callbacks as an integrator would. */
#ifndef TESTS_MODELS_PROBE_H
#define TESTS_MODELS_PROBE_H

#include "lib/model.h"
#include "params/settings.h"
#include "params/text.h"
#include "tests/support/check.h"

typedef struct Probe {
    tactus_model *model;
    const tactus_model_functions *call;
    tactus_context context;
    double *p;
    bool *switches;
    int size;
    Arena arena;
} Probe;

/* From JSON in which ` stands for ". */
static inline tactus_settings *probe_settings(const char *source) {
    char *json = strdup(source);
    CHECK(json, "out of memory");
    for (char *at = json; (at = strchr(at, '`'));)
        *at = '"';
    tactus_settings *settings;
    tactus_error error;
    assert_ok(settings_from_text(json, &settings, &error));
    free(json);
    return settings;
}

static inline tactus_status probe_try_load(const char *source, tactus_model **model,
                                           tactus_error *error) {
    tactus_settings *settings = probe_settings(source);
    const tactus_status status = tactus_model_load(settings, model, error);
    tactus_settings_destroy(settings);
    return status;
}

static inline double *probe_array(Probe *probe, size_t count) {
    double *array = NEW_ARRAY(&probe->arena, double, count);
    CHECK(array, "out of memory");
    return array;
}

static inline void probe_prepare(Probe *probe) {
    if (probe->call->prepare)
        assert_int_equal(probe->call->prepare(&probe->context), TACTUS_CONTINUE);
}

static inline Probe probe_open(const char *source) {
    Probe probe = {0};
    tactus_error error;
    assert_ok(probe_try_load(source, &probe.model, &error));
    const tactus_model *model = probe.model;
    probe.call = &model->functions;
    probe.size = model->size;
    probe.p = arena_copy(&probe.arena, model->parameters, model->parameter_count, sizeof(double));
    probe.switches = NEW_ARRAY(&probe.arena, bool, model->switch_count);
    probe.context = (tactus_context){model->data, probe.p, probe.switches,
                                     probe_array(&probe, model->workspace)};
    probe_prepare(&probe);
    return probe;
}

/* The same from a text, which it releases. */
static inline Probe probe_open_text(Text *text) {
    CHECK(!text->failed, "out of memory");
    const Probe probe = probe_open(text->bytes);
    text_release(text);
    return probe;
}

static inline void probe_close(Probe *probe) {
    tactus_model_destroy(probe->model);
    arena_release(&probe->arena);
}

/* Sets the switches as they are at (t, x). */
static inline void probe_settle(Probe *probe, double t, const double *x) {
    const int events = probe->model->event_count, count = probe->model->switch_count;
    double *values = probe_array(probe, events + count);
    for (bool changed = count > 0; changed; probe_prepare(probe)) {
        probe->call->events(t, x, values, &probe->context);
        changed = false;
        for (int k = 0; k < count; k++) {
            changed |= probe->switches[k] != (values[events + k] > 0);
            probe->switches[k] = values[events + k] > 0;
        }
    }
}

static inline double *probe_call(Probe *probe, tactus_function function, double t, const double *x,
                                 int count) {
    double *out = probe_array(probe, count);
    CHECK(function, "the model lacks this callback");
    assert_int_equal(function(t, x, out, &probe->context), TACTUS_CONTINUE);
    return out;
}

static inline double *probe_rhs(Probe *probe, double t, const double *x) {
    return probe_call(probe, probe->call->rhs, t, x, probe->size);
}

static inline int probe_entries(const Probe *probe, tactus_matrix matrix) {
    const bool by_parameter = matrix == TACTUS_PARAMETER_JACOBIAN;
    const int *starts = probe->model->patterns[matrix].starts;
    CHECK(starts, "the matrix has no pattern");
    return starts[by_parameter ? probe->model->parameter_count : probe->size];
}

static inline double probe_entry(const Probe *probe, tactus_matrix matrix, const double *values,
                                 int row, int column) {
    const Pattern pattern = probe->model->patterns[matrix];
    for (int k = pattern.starts[column]; k < pattern.starts[column + 1]; k++)
        if (pattern.rows[k] == row)
            return values[k];
    return 0;
}

static inline double *probe_jacobian(Probe *probe, double t, const double *x) {
    return probe_call(probe, probe->call->rhs_jacobian, t, x,
                      probe_entries(probe, TACTUS_JACOBIAN));
}

/* df/d(*variable) by central differences of fourth order. It is t, or lies in x or in p. */
static inline double *probe_difference(Probe *probe, const double *t, const double *x,
                                       double *variable, double step) {
    static const double offsets[] = {-2, -1, 1, 2}, weights[] = {1, -8, 8, -1};
    double *slope = probe_array(probe, probe->size);
    const double centre = *variable;
    for (int k = 0; k < COUNT_OF(offsets); k++) {
        *variable = centre + offsets[k] * step;
        probe_prepare(probe);
        const double *f = probe_rhs(probe, *t, x);
        for (int i = 0; i < probe->size; i++)
            slope[i] += weights[k] * f[i] / (12 * step);
    }
    *variable = centre;
    probe_prepare(probe);
    return slope;
}

/* Compares df/dx, and its pattern, with differences. */
static inline void probe_check_jacobian(Probe *probe, double t, double *x, double tolerance) {
    const double *values = probe_jacobian(probe, t, x);
    for (int j = 0; j < probe->size; j++) {
        const double *slope = probe_difference(probe, &t, x, &x[j], 1e-4);
        for (int i = 0; i < probe->size; i++)
            assert_close(probe_entry(probe, TACTUS_JACOBIAN, values, i, j), slope[i],
                         tolerance * (1 + fabs(slope[i])));
    }
}

static inline void probe_refused(const char *source, const char *message) {
    tactus_model *model;
    tactus_error error = {"accepted"};
    CHECK(probe_try_load(source, &model, &error) == TACTUS_BAD_INPUT &&
              strstr(error.message, message),
          "%.200s should be refused with '%s': %s", source, message, error.message);
    assert_null(model);
}

#endif

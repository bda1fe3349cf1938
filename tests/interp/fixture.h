/* A trailing buffer of scalars, apart from any integrator. */
#ifndef TESTS_INTERP_FIXTURE_H
#define TESTS_INTERP_FIXTURE_H

#include <stdio.h>

#include "interp/buffer.h"
#include "tests/support/check.h"

typedef struct Fixture {
    Arena arena;
    Space space;
    tactus_statistics statistics;
    Buffer *buffer;
    Vector *x, *xdot;
} Fixture;

/* `interpolator` and `policy` are the first words of the names. */
static inline void fixture_open(Fixture *fixture, const char *interpolator, const char *policy,
                                int limit, int direction) {
    static const Part root = {.name = "root"};
    char json[512];
    snprintf(json, sizeof json,
             "{\"Interpolation Buffer Settings\": {"
             "\"Interpolator Selection\": {\"Interpolator Type\": \"%s Interpolator\"},"
             "\"Trailing Interpolation Buffer Selection\": {"
             "\"Interpolation Buffer Type\": \"Interpolation Buffer\", \"Interpolation Buffer\": {"
             "\"InterpolationBufferPolicy\": \"%s Policy\", \"StorageLimit\": %d}}}}",
             interpolator, policy, limit);
    *fixture = (Fixture){0};
    space_initialize(&fixture->space, &fixture->arena, 1, NULL, 1, &fixture->statistics);
    Schema *schema = schema_create(&fixture->arena, &root);
    buffer_declare(schema);
    cJSON *tree = cJSON_Parse(json);
    tactus_error error;
    assert_ok(buffer_select((Section){schema, tree}, &fixture->space, direction, &fixture->buffer,
                            &error));
    cJSON_Delete(tree);
    fixture->x = vector_create(&fixture->space);
    fixture->xdot = vector_create(&fixture->space);
}

static inline void fixture_append(Fixture *fixture, double t, double x, double xdot, bool jump) {
    tactus_error error;
    fixture->x->data[0] = x;
    fixture->xdot->data[0] = xdot;
    assert_ok(buffer_append(fixture->buffer, t, fixture->x, fixture->xdot, jump, &error));
}

static inline double fixture_value(Fixture *fixture, double t) {
    CHECK(buffer_covers(fixture->buffer, t), "t = %g is not covered", t);
    buffer_interpolate(fixture->buffer, t, fixture->x);
    return fixture->x->data[0];
}

#endif

/* A model as expressions, before anything is derived from it. Equations, built-in problems and
 * mechanisms each fill one; the same steps then turn it into a tactus_model. */
#ifndef MODELS_DRAFT_H
#define MODELS_DRAFT_H

#include <tactus/model.h>

#include "models/names.h"
#include "models/symbolic/graph.h"

enum { MOST_STATES = 2000000, NO_EXPRESSION = -1 };

/* The states or the parameters. */
typedef struct Variables {
    Names names;
    ARRAY(double) values;
} Variables;

/* The text that a discontinuity was written as. */
typedef struct Label {
    Expression node;
    const char *text;
    int length;
} Label;

typedef struct DraftEvent {
    const char *name;
    tactus_direction direction;
    bool terminates;
    int first_assignment, assignment_count;
} DraftEvent;

typedef struct Draft {
    Arena *arena;
    Graph graph;
    Variables states, parameters;
    Names definitions;
    Expressions defined;   /* by definition; NO_EXPRESSION until it is parsed */
    Expressions equations; /* left side minus right side */
    bool continuous;       /* the equations' choices join up, and need no switches */
    ARRAY(Label) labels;

    ARRAY(DraftEvent) events;
    Expressions event_functions;
    Expressions assigned, assignments; /* the input nodes, and their new values */

    Expression objectives[2]; /* the final term and the integrand, or NO_EXPRESSION */
    bool wants_sensitivities;
    tactus_reply (*exact_solution)(double t0, const double *x0, double t, double *x,
                                   const tactus_context *context);
    uint64_t identity; /* as in tactus_model */
    const char *warnings;
} Draft;

tactus_status draft_initialize(Draft *draft, Arena *arena, tactus_error *error);

/* These refuse a name that is taken. The name is kept by pointer. */
tactus_status draft_add_state(Draft *draft, const char *name, double value, tactus_error *error);
tactus_status draft_add_parameter(Draft *draft, const char *name, double value,
                                  tactus_error *error);
tactus_status draft_add_definition(Draft *draft, const char *name, Expression value,
                                   tactus_error *error);

/* The state or parameter with the name in the first `length` bytes, or NO_EXPRESSION. */
Expression draft_find_variable(Draft *draft, const char *text, size_t length);

/* Adds a text that the user wrote, which may be NULL, to the identity. Stored checkpoints rest on
 * that, so it must not depend on how a release builds its expressions. */
void draft_identify(Draft *draft, const char *text);

#endif

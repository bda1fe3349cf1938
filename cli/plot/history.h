/* What the picture of a run needs, gathered from its steps and their dense output. */
#ifndef CLI_PLOT_HISTORY_H
#define CLI_PLOT_HISTORY_H

#include "cli/output/format.h"
#include "cli/plot/field.h"
#include "cli/plot/trace.h"

enum { MOST_CURVES = 64, MOST_KINDS = 4 };

/* The traces of a history. Methods and events have one for each name, of which the last also takes
 * all further names. */
enum {
    STEP_SIZES,
    REJECTIONS,
    ORDERS,
    ERRORS,
    FIRST_METHOD,
    FIRST_EVENT = FIRST_METHOD + MOST_KINDS,
    FIRST_CURVE = FIRST_EVENT + MOST_KINDS,
    TRACE_COUNT = FIRST_CURVE + MOST_CURVES
};

typedef struct Kinds {
    int count;
    const char *names[MOST_KINDS]; /* the integrator's own */
} Kinds;

/* Start as {0}. */
typedef struct History {
    const Results *results;
    double origin;   /* the time from which `elapsed` counts */
    int direction;   /* of time */
    double elapsed;  /* up to the end of the last step */
    bool may_jump;   /* the next step starts at an event */
    int curve_count; /* 0 if the columns are drawn as fields */
    Fields fields;
    Trace traces[TRACE_COUNT];
    Kinds methods, events;
    double *x, *exact; /* `exact` is NULL if the model has no exact solution */
    double seconds;    /* spent in its callbacks */
} History;

/* Records the run from where the integrator stands now. */
tactus_status history_attach(History *history, const Results *results, tactus_error *error);
void history_release(History *history);

/* Draws the solution, the events, the steps and the error. This uses the history up. */
tactus_status history_draw(History *history, const char *name, const char *path,
                           tactus_error *error);

#endif

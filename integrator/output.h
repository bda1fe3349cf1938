/* The list `Output`: which rows the observers get, and which columns the caller should show. */
#ifndef INTEGRATOR_OUTPUT_H
#define INTEGRATOR_OUTPUT_H

#include "integrator/integrator.h"

struct Output {
    int64_t count;                /* of times; negative for a row at every step */
    const double *times;          /* or NULL, if they are spaced from `first` to `last` */
    double first, last, interval; /* an interval of 0 means logarithmic spacing */
    int64_t next;
    int column_count;
    int *columns;
};

extern const Part output_list;

tactus_status output_build(tactus_integrator *self, Section root, tactus_error *error);

/* After a step, or a jump of the state: gives the rows that are due, and extends the buffer. */
tactus_status output_advance(tactus_integrator *self, bool jump, tactus_error *error);

/* After a restart that kept the state: the buffer gets a node with the new slope. */
tactus_status output_break(tactus_integrator *self, tactus_error *error);

/* Replaces a node beyond the present time, from a step past the final time, by one at the present.
 */
tactus_status output_retract(tactus_integrator *self, tactus_error *error);

/* At the end: gives the rows that were waiting to be read from the buffer. */
tactus_status output_finish(tactus_integrator *self, tactus_error *error);

/* Passes over the times up to the present, without rows. */
void output_skip(tactus_integrator *self);

#endif

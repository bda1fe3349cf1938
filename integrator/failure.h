/* Saying why a step could not be taken: the time, the state, and what to try. */
#ifndef INTEGRATOR_FAILURE_H
#define INTEGRATOR_FAILURE_H

#include "integrator/integrator.h"

/* What became of an attempt. */
typedef enum Fate {
    PASSED,
    TOO_INACCURATE,
    NOT_CONVERGED,
    NOT_FINITE,
    BELOW_ZERO,
    REFUSED_BY_MODEL,
    STOPPED_BY_MODEL
} Fate;

/* In a few words, for verbose text. */
const char *fate_name(Fate fate);

/* Words the failure of the control's last attempt. Always TACTUS_FAILED. */
tactus_status failure_report(tactus_integrator *self, Fate fate, tactus_error *error);

#endif

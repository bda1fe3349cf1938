/* The stepper that Implicit RK, ARKIMEX and GLEE all are, once they have chosen their tableaus. */
#ifndef STEPPER_STAGES_STAGED_H
#define STEPPER_STAGES_STAGED_H

#include "stepper/dense.h"
#include "stepper/stages/substeps.h"

typedef struct Staged {
    Stepper base;
    Stages *stages;
    bool damps; /* its error estimate */
    /* The dense output is that of the tableau, or else one of these two. */
    Bootstrap *bootstrap;
    Substeps substeps;
} Staged;

/* `self` is zeroed memory, or NULL after a failed allocation. Fills the traits that the tableau
 * decides. */
tactus_status staged_setup(Staged *self, const StepperKind *kind, Context *context, Scheme scheme,
                           tactus_error *error);

/* Calls the stepper "family:name". */
void staged_name(Staged *self, const char *family, const char *name);

void staged_start(Stepper *stepper, double t);
bool staged_attempt(Stepper *stepper, const Step *step, Correction *correction);
void staged_accept(Stepper *stepper, const Step *step);
void staged_interpolate(Stepper *stepper, const Step *step, double theta, Vector *x);
void staged_archive(Stepper *stepper, Archive *archive);

#endif

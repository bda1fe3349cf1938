/* The stages of one Runge-Kutta step, found one by one or all together. The step may start from any
 * state, so the same code serves a stepper and its dense output. */
#ifndef STEPPER_STAGES_STAGES_H
#define STEPPER_STAGES_STAGES_H

#include "stepper/stepper.h"
#include "tableaus/butcher.h"

typedef struct Scheme {
    const ButcherTableau *tableau;
    const ButcherTableau *explicit_part; /* for G, in an additive method; otherwise NULL */
    const double *offsets;               /* each stage's multiple of Stages.offset, or NULL */
} Scheme;

/* Weights for the slopes of the two tableaus. */
typedef struct StageWeights {
    const double *main, *explicit_part;
} StageWeights;

typedef struct Stages Stages;

typedef struct StagesKind {
    /* Forgets the Jacobian and the rate of convergence. */
    void (*restart)(Stages *stages);
    /* Finds the slopes of a step from x, and its result, which is not x. False if a solve failed.
     */
    bool (*solve)(Stages *stages, const Step *step, Vector *x, Vector *result);
    /* Damps the stiff components of an error estimate, after an unsplit step whose last stage is
     * implicit. May be NULL. */
    void (*damp)(Stages *stages, Vector *error);
    void (*archive)(Stages *stages, Archive *archive);
} StagesKind;

/* The first member of both kinds. */
struct Stages {
    const StagesKind *kind;
    System *system;
    Scheme scheme;
    bool split; /* G has slopes of its own */
    Vector **slopes, **explicit_slopes;
    Vector *offset;      /* a second input of the step, which only diagonal stages take; or NULL */
    Vector *start_slope; /* near x' at the start of the next step: a first guess */
    bool start_known;    /* it is exactly what an explicit first stage would find */
};

/* Both return NULL, with the failure left in the arena, if memory runs out. */

/* For explicit and diagonally implicit tableaus. */
Stages *diagonal_stages_create(System *system, Scheme scheme);
/* For any tableau. Also NULL if the eigenvalues of A cannot be found. */
Stages *coupled_stages_create(System *system, const ButcherTableau *tableau);

/* Newton's share of the tolerance. With a dF/dx' that varies, short steps converge no faster than
 * long ones, so all of them leave that much and it adds up. */
static inline double stages_accuracy(const System *system) {
    return system->form == TACTUS_IMPLICIT_FORM ? 0.002 : 0.02;
}

/* Fills the shared members. */
void stages_initialize(Stages *stages, const StagesKind *kind, System *system, Scheme scheme);

/* Drops all history. `xdot` is the derivative at the new start, or a guess at it. */
void stages_start(Stages *stages, const Vector *xdot, bool consistent);

/* out = base + h sum_(j<count) weights_j slopes_j, over both parts. `base` may be NULL. */
void stages_combine(const Stages *stages, Vector *out, const Vector *base, double h, int count,
                    StageWeights weights);

/* Whether the new state is the last stage. */
bool stages_end_at_last(const Stages *stages);

/* Prepares for a step from the last result. */
void stages_advance(Stages *stages);

void stages_archive(Stages *stages, Archive *archive);

#endif

/* The steppers that `auto` is made of, built without a tree. NULL if memory runs out. */
#ifndef STEPPER_MEMBERS_H
#define STEPPER_MEMBERS_H

#include "lib/newton.h"
#include "stepper/stepper.h"
#include "tableaus/butcher.h"
#include "tableaus/rosenbrock.h"

Stepper *explicit_rk_create(Context *context, const ButcherTableau *tableau);
Stepper *rosenbrock_create(Context *context, const RosenbrockTableau *tableau);
Stepper *radau_create(Context *context, int min_order, int max_order);
Stepper *bdf_create(Context *context, Newton *newton);
Stepper *chebyshev_create(Context *context);

/* For bdf_create. */
Newton *bdf_newton_create(System *system);

/* Ends a kind's `create`. */
static inline tactus_status stepper_deliver(Stepper *made, Stepper **stepper, tactus_error *error) {
    *stepper = made;
    return made ? TACTUS_OK : OUT_OF_MEMORY(error);
}

#endif

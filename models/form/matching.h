/* Pairing equations with the states that they determine. */
#ifndef MODELS_FORM_MATCHING_H
#define MODELS_FORM_MATCHING_H

#include "models/draft.h"
#include "models/symbolic/derivative.h"

/* Gives each equation a row, from the equations' derivatives by x and x'. As many as possible get
 * the row of a state whose x' they hold, and of the others as many as possible that of a state
 * whose x they hold. Refuses equations that cannot determine every state. */
tactus_status match_equations(const Draft *draft, const Entries *entries, int *rows,
                              tactus_error *error);

#endif

/* Finding the simplest form that a draft's equations have. */
#ifndef MODELS_FORM_FORM_H
#define MODELS_FORM_FORM_H

#include <tactus/methods.h>

#include "models/draft.h"
#include "models/symbolic/rewrite.h"

/* The equations F = G with held switches, a row for each state. Unless the form is implicit,
 * F = M x' - f. */
typedef struct Form {
    tactus_form kind;
    Expression *residual, *explicit_part; /* F and G */
    Expression *rhs, *mass_terms;         /* f and M x' */
    bool split;                           /* G is not zero */
    Switches switches;
} Form;

tactus_status form_find(Draft *draft, Form *form, tactus_error *error);

/* The refusal for a derivative that differentiate() found too dense. */
tactus_status refuse_dense(tactus_error *error);

#endif

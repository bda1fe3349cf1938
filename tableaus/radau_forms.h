/* A Radau IIA method in terms of W = T^-1 Z, the only stage variables that the stepper keeps. */
#ifndef TABLEAUS_RADAU_FORMS_H
#define TABLEAUS_RADAU_FORMS_H

#include "tableaus/radau.h"

/* Matrices are stored row by row, with the row lengths given. */
typedef struct RadauForms {
    const RadauTableau *tableau;
    /* s + 1: the stage values from (W, x). */
    double values[RADAU_MAX_STAGES * (RADAU_MAX_STAGES + 1)];
    /* s: h times the stage derivatives, from W. */
    double slopes[RADAU_MAX_STAGES * RADAU_MAX_STAGES];
    /* s: from W, the coefficients C_k of the collocation polynomial x+ + sum_(k=1..s) C_k tau^k,
     * where tau counts steps from the end of this one. */
    double coefficients[RADAU_MAX_STAGES * RADAU_MAX_STAGES];
    /* RADAU_MAX_STAGES: W for stage increments sum_k C_k c_i^k, from C. */
    double prediction[RADAU_MAX_STAGES * RADAU_MAX_STAGES];
    /* h times that polynomial's derivative at the start of the step, from W. */
    double first_slope[RADAU_MAX_STAGES];
} RadauForms;

void radau_forms_derive(const RadauTableau *tableau, RadauForms *forms);

#endif

#include "tableaus/radau_forms.h"

#include <math.h>

/* The Lagrange polynomial that is 1 at c_j and 0 at the other nodes and at 0, in powers of
 * tau = theta - 1. */
static void lagrange_powers(const RadauTableau *tableau, int j,
                            double powers[RADAU_MAX_STAGES + 1]) {
    for (int k = 0; k <= RADAU_MAX_STAGES; k++)
        powers[k] = k == 0;
    for (int m = 0; m < tableau->stages; m++) {
        const double root = m == j ? 0 : tableau->c[m];
        for (int k = tableau->stages; k >= 0; k--)
            powers[k] =
                ((k > 0 ? powers[k - 1] : 0) + (1 - root) * powers[k]) / (tableau->c[j] - root);
    }
}

void radau_forms_derive(const RadauTableau *tableau, RadauForms *forms) {
    const int s = tableau->stages;
    *forms = (RadauForms){.tableau = tableau};
    for (int j = 0; j < s; j++) {
        const double *t_row = tableau->t + j * s;
        double powers[RADAU_MAX_STAGES + 1];
        lagrange_powers(tableau, j, powers);
        forms->values[j * (s + 1) + s] = 1;
        for (int m = 0; m < s; m++) {
            forms->values[j * (s + 1) + m] = t_row[m];
            forms->first_slope[m] -= tableau->eigenvalues[0] * tableau->error[j] * t_row[m];
            for (int i = 0; i < s; i++) {
                forms->slopes[i * s + m] += tableau->a_inverse[i * s + j] * t_row[m];
                forms->coefficients[i * s + m] += powers[i + 1] * t_row[m];
            }
            for (int k = 0; k < RADAU_MAX_STAGES; k++)
                forms->prediction[m * RADAU_MAX_STAGES + k] +=
                    tableau->t_inverse[m * s + j] * pow(tableau->c[j], k + 1);
        }
    }
}

/* How fast the equations are driven, as far as their text tells. */
#ifndef MODELS_FORM_PERIOD_H
#define MODELS_FORM_PERIOD_H

#include "models/form/form.h"

/* The shortest period among the terms sin(a t + b) and cos(a t + b); 0 if there is none. */
double period_find(Draft *draft, const Form *form);

#endif

/* From text to expressions. A refusal starts with the line and the column. The text must outlive
 * the draft, and the definitions that it names must have been parsed. */
#ifndef MODELS_EQUATIONS_PARSER_H
#define MODELS_EQUATIONS_PARSER_H

#include "models/draft.h"

enum { DEEPEST_NESTING = 500, MOST_ARGUMENTS = 256 };

tactus_status parse_expression(Draft *draft, const char *text, Expression *expression,
                               tactus_error *error);

/* Adds "left = right" to the draft's equations. */
tactus_status parse_equation(Draft *draft, const char *text, tactus_error *error);

#endif

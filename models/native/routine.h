/* One program as a function in C. */
#ifndef MODELS_NATIVE_ROUTINE_H
#define MODELS_NATIVE_ROUTINE_H

#include "models/machine/machine.h"
#include "params/text.h"

/* The types and macros that the functions use; it needs <math.h>. */
extern const char routine_prelude[];

/* Writes `void name(t, alpha, beta, x, xdot, w, out)`, where w is the workspace. The outputs go to
 * `out`; a program without any stores each result in its register. Failure shows in the text. */
void routine_write(Text *text, const Machine *machine, const Program *program, const char *name);

/* A double as a C constant with the same bits. */
void write_constant(Text *text, double value);

#endif

/* The functions and constants that an expression may name. */
#ifndef MODELS_EQUATIONS_FUNCTIONS_H
#define MODELS_EQUATIONS_FUNCTIONS_H

#include "models/symbolic/graph.h"
#include "params/suggest.h"

typedef struct Function {
    const char *name;
    int arity;
    Operation operation; /* or */
    Expression (*build)(Graph *graph, const Expression *arguments);
    bool folds; /* it takes more arguments too, as in max(a, b, c) */
} Function;

/* Looks up the name in the first `length` bytes. Constants have the arity 0. */
bool function_find(const char *text, size_t length, Function *function);

Expression function_build(Graph *graph, const Function *function, const Expression arguments[3]);

/* Offers the functions' names, or else those of the constants. */
void functions_offer(bool constants, Suggestion *suggestion);

/* 1 where the value is not zero, otherwise 0. */
Expression truth(Graph *graph, Expression value);

#endif

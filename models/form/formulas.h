/* All that a model's callbacks compute, as expressions. */
#ifndef MODELS_FORM_FORMULAS_H
#define MODELS_FORM_FORMULAS_H

#include "lib/model.h"
#include "models/form/form.h"

/* The callbacks that fill an array, as X(routine, member of tactus_model_functions, signature). */
#define ROUTINES(X)                                                                                \
    X(ROUTINE_RHS, rhs, OF_STATE)                                                                  \
    X(ROUTINE_RHS_JACOBIAN, rhs_jacobian, OF_STATE)                                                \
    X(ROUTINE_RHS_TIME_DERIVATIVE, rhs_time_derivative, OF_STATE)                                  \
    X(ROUTINE_MASS, mass, OF_PARAMETERS)                                                           \
    X(ROUTINE_RESIDUAL, residual, OF_RATE)                                                         \
    X(ROUTINE_JACOBIAN, jacobian, OF_POINT)                                                        \
    X(ROUTINE_EXPLICIT_PART, explicit_part, OF_STATE)                                              \
    X(ROUTINE_EXPLICIT_JACOBIAN, explicit_jacobian, OF_STATE)                                      \
    X(ROUTINE_EXPLICIT_TIME_DERIVATIVE, explicit_time_derivative, OF_STATE)                        \
    X(ROUTINE_EVENTS, events, OF_STATE)                                                            \
    X(ROUTINE_PARAMETER_JACOBIAN, parameter_jacobian, OF_RATE)                                     \
    X(ROUTINE_OBJECTIVE_FINAL, objective_final, OF_STATE)                                          \
    X(ROUTINE_OBJECTIVE_INTEGRAND, objective_integrand, OF_STATE)

#define ROUTINE_NAME(routine, member, signature) routine,
typedef enum Routine { ROUTINES(ROUTINE_NAME) ROUTINE_COUNT } Routine;

typedef struct Formulas {
    Expressions outputs[ROUTINE_COUNT]; /* `items` is NULL where the model has no such callback */
    Pattern patterns[TACTUS_PARAMETER_JACOBIAN + 1];
    unsigned flags;
    double period; /* as in tactus_model */
    int switch_count;
    const char **switch_names;
} Formulas;

/* The draft's arena owns the result. */
tactus_status formulas_derive(Draft *draft, Formulas *formulas, tactus_error *error);

#endif

/* What a node of an expression, or an instruction of a program, can do. */
#ifndef MODELS_SYMBOLIC_OPERATION_H
#define MODELS_SYMBOLIC_OPERATION_H

#include <math.h>
#include <stdbool.h>

/* The arithmetic, as X(operation, operand count, formula in A, B and C). The one formula serves
 * constant folding, the evaluator and generated code. The last three are made only when a program
 * is scheduled. */
// clang-format off
#define ARITHMETIC(X)                                                                              \
    X(OP_NEGATE, 1, -A)                                                                            \
    X(OP_ADD, 2, A + B)                                                                            \
    X(OP_SUBTRACT, 2, A - B)                                                                       \
    X(OP_MULTIPLY, 2, A * B)                                                                       \
    X(OP_DIVIDE, 2, A / B)                                                                         \
    X(OP_SQRT, 1, sqrt(A))                                                                         \
    X(OP_ABS, 1, fabs(A))                                                                          \
    X(OP_MIN, 2, A < B || isnan(A) ? A : B)                                                        \
    X(OP_MAX, 2, A > B || isnan(A) ? A : B)                                                        \
    X(OP_GREATER, 2, A > B ? 1.0 : 0.0)                                                            \
    X(OP_EQUAL, 2, A == B ? 1.0 : 0.0)                                                             \
    X(OP_SELECT, 3, A != 0 ? B : C)                                                                \
    X(OP_FINITE, 1, fabs(A) == INFINITY ? 0.0 : A)                                                 \
    X(OP_EXPLICIT, 1, A)                                                                           \
    X(OP_LGAMMA, 1, lgamma_r(A, &(int){0}))                                                        \
    X(OP_MULTIPLY_ADD, 3, A * B + C)                                                               \
    X(OP_MULTIPLY_SUBTRACT, 3, A * B - C)                                                          \
    X(OP_SUBTRACT_PRODUCT, 3, C - A * B)

/* The functions of math.h that are called as they are, as X(operation, function). */
#define UNARY_CALLS(X)                                                                             \
    X(OP_SIN, sin) X(OP_COS, cos) X(OP_TAN, tan)                                                   \
    X(OP_ASIN, asin) X(OP_ACOS, acos) X(OP_ATAN, atan)                                             \
    X(OP_SINH, sinh) X(OP_COSH, cosh) X(OP_TANH, tanh)                                             \
    X(OP_ASINH, asinh) X(OP_ACOSH, acosh) X(OP_ATANH, atanh)                                       \
    X(OP_EXP, exp) X(OP_EXP2, exp2) X(OP_EXPM1, expm1)                                             \
    X(OP_LOG, log) X(OP_LOG2, log2) X(OP_LOG10, log10) X(OP_LOG1P, log1p)                          \
    X(OP_CBRT, cbrt) X(OP_ERF, erf) X(OP_ERFC, erfc) X(OP_TGAMMA, tgamma)                          \
    X(OP_FLOOR, floor) X(OP_CEIL, ceil) X(OP_ROUND, round) X(OP_TRUNC, trunc) X(OP_RINT, rint)
#define BINARY_CALLS(X)                                                                            \
    X(OP_POW, pow) X(OP_ATAN2, atan2) X(OP_HYPOT, hypot)                                           \
    X(OP_FMOD, fmod) X(OP_REMAINDER, remainder) X(OP_COPYSIGN, copysign)

typedef enum Operation {
    OP_CONSTANT,
    /* The inputs, each with an index. OP_WEIGHT is alpha (0) or beta (1) of the matrix W. */
    OP_TIME, OP_WEIGHT, OP_STATE, OP_RATE, OP_PARAMETER, OP_SWITCH,
#define X(operation, ...) operation,
    ARITHMETIC(X) UNARY_CALLS(X) BINARY_CALLS(X)
#undef X
    OP_SINE_AND_COSINE, /* in a program: two instructions on one operand, which share the work */
    OPERATION_COUNT
} Operation;
// clang-format on

typedef struct OperationInfo {
    int arity;
    const char *formula; /* C, in A, B and C */
    double (*unary)(double);
    double (*binary)(double, double);
} OperationInfo;

extern const OperationInfo operations[OPERATION_COUNT];

/* Whether it is a comparison or a rounding. */
static inline bool operation_jumps(Operation operation) {
    return operation == OP_GREATER || operation == OP_EQUAL || operation == OP_FMOD ||
           (operation >= OP_FLOOR && operation <= OP_TRUNC);
}

double operation_apply(Operation operation, const double operands[3]);

#endif

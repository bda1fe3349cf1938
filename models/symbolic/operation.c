#include "models/symbolic/operation.h"

#define DESCRIBE_ARITHMETIC(operation, count, formula) [operation] = {count, #formula, 0, 0},
#define DESCRIBE_UNARY(operation, function) [operation] = {1, #function "(A)", function, 0},
#define DESCRIBE_BINARY(operation, function) [operation] = {2, #function "(A, B)", 0, function},

const OperationInfo operations[OPERATION_COUNT] = {
    [OP_SINE_AND_COSINE] = {.arity = 1},
    ARITHMETIC(DESCRIBE_ARITHMETIC) UNARY_CALLS(DESCRIBE_UNARY) BINARY_CALLS(DESCRIBE_BINARY)};

double operation_apply(Operation operation, const double operands[3]) {
    const double A = operands[0], B = operands[1], C = operands[2];
    switch (operation) {
#define APPLY(name, count, formula)                                                                \
    case name:                                                                                     \
        return formula;
        ARITHMETIC(APPLY)
    default:
        return operations[operation].unary ? operations[operation].unary(A)
                                           : operations[operation].binary(A, B);
    }
}

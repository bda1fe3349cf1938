#include "models/equations/functions.h"

#include <string.h>

#include "models/symbolic/algebra.h"

Expression truth(Graph *graph, Expression value) {
    const bool already = graph_is(graph, value, OP_GREATER) || graph_is(graph, value, OP_EQUAL);
    return already ? value : is_zero(graph, is_zero(graph, value));
}

static Expression build_time(Graph *graph, const Expression *arguments) {
    (void)arguments;
    return graph_input(graph, OP_TIME, 0);
}

static Expression build_pi(Graph *graph, const Expression *arguments) {
    (void)arguments;
    return graph_constant(graph, M_PI);
}

static Expression build_e(Graph *graph, const Expression *arguments) {
    (void)arguments;
    return graph_constant(graph, M_E);
}

static Expression build_if(Graph *graph, const Expression *arguments) {
    return choose(graph, truth(graph, arguments[0]), arguments[1], arguments[2]);
}

static Expression build_sign(Graph *graph, const Expression *arguments) {
    const Expression positive = call2(graph, OP_GREATER, arguments[0], ZERO);
    return minus(graph, positive, call2(graph, OP_GREATER, ZERO, arguments[0]));
}

static Expression build_fdim(Graph *graph, const Expression *arguments) {
    return call2(graph, OP_MAX, minus(graph, arguments[0], arguments[1]), ZERO);
}

static Expression build_fma(Graph *graph, const Expression *arguments) {
    return plus(graph, times(graph, arguments[0], arguments[1]), arguments[2]);
}

#define UNARY(operation_, function) {#function, 1, .operation = (operation_)},
#define BINARY(operation_, function) {#function, 2, .operation = (operation_)},

static const Function functions[] = {{"t", 0, .build = build_time},
                                     {"pi", 0, .build = build_pi},
                                     {"\u03c0", 0, .build = build_pi},
                                     {"e", 0, .build = build_e},
                                     {"if", 3, .build = build_if},
                                     {"sign", 1, .build = build_sign},
                                     {"fdim", 2, .build = build_fdim},
                                     {"fma", 3, .build = build_fma},
                                     {"explicit", 1, .operation = OP_EXPLICIT},
                                     {"sqrt", 1, .operation = OP_SQRT},
                                     {"abs", 1, .operation = OP_ABS},
                                     {"fabs", 1, .operation = OP_ABS},
                                     {"min", 2, .operation = OP_MIN, .folds = true},
                                     {"max", 2, .operation = OP_MAX, .folds = true},
                                     {"fmin", 2, .operation = OP_MIN},
                                     {"fmax", 2, .operation = OP_MAX},
                                     {"ln", 1, .operation = OP_LOG},
                                     {"lgamma", 1, .operation = OP_LGAMMA},
                                     {"nearbyint", 1, .operation = OP_RINT},
                                     UNARY_CALLS(UNARY) BINARY_CALLS(BINARY)};

bool function_find(const char *text, size_t length, Function *function) {
    for (int i = 0; i < COUNT_OF(functions); i++)
        if (strncmp(functions[i].name, text, length) == 0 && functions[i].name[length] == '\0') {
            *function = functions[i];
            return true;
        }
    return false;
}

Expression function_build(Graph *graph, const Function *function, const Expression arguments[3]) {
    if (function->build)
        return function->build(graph, arguments);
    return call2(graph, function->operation, arguments[0], arguments[1]);
}

void functions_offer(bool constants, Suggestion *suggestion) {
    for (int i = 0; i < COUNT_OF(functions); i++)
        if (constants == (functions[i].arity == 0))
            suggestion_offer(suggestion, functions[i].name);
}

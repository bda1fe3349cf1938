/* The derivative of one operation by one of its operands. */
#ifndef MODELS_SYMBOLIC_PARTIAL_H
#define MODELS_SYMBOLIC_PARTIAL_H

#include "models/symbolic/graph.h"

/* Not for the operations that pick an operand: select, min and max. Where a root has a vertical
 * tangent the result is zero, so that v * sqrt(v^2 + w^2) has its derivative at the origin. */
Expression partial_derivative(Graph *graph, Expression e, int operand);

#endif

/* The rates of a mechanism's reactions, as expressions. */
#ifndef MODELS_CHEMISTRY_KINETICS_H
#define MODELS_CHEMISTRY_KINETICS_H

#include "models/chemistry/mechanism.h"
#include "models/symbolic/graph.h"

typedef struct Gas {
    Graph *graph;
    Expression temperature, pressure, total_concentration;
    Expression *concentrations;
    Expression *potentials; /* g/(R T) in the standard state, minus ln(1 atm / (R T)) */
} Gas;

/* The net rate in mol/(m^3 s). Both directions are scaled by `multiplier`. */
Expression rate_of_progress(const Gas *gas, const Reaction *reaction, Expression multiplier);

#endif

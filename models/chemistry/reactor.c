/* With the production rates w_k, the concentrations C_k = rho Y_k / W_k and P = R T sum C_k:
 *
 *     Y_k' = W_k w_k / rho,    T' = -sum h_k w_k / sum c_p,k C_k
 *
 * At constant volume u_k = h_k - R T and c_v,k = c_p,k - R take the place of h_k and c_p,k. */
#include "models/chemistry/reactor.h"

#include <stdio.h>
#include <string.h>

#include "models/chemistry/kinetics.h"
#include "models/symbolic/algebra.h"

typedef enum Property { HEAT_CAPACITY, ENTHALPY, GIBBS_ENERGY } Property;

/* c_p/R, h/(R T) or g/(R T), from c_p/R = a_0 + a_1 T + ... + a_4 T^4 and the constants of
 * integration a_5 (of h/R) and a_6 (of s/R). */
static Expression polynomial(Graph *g, Expression temperature, const double *a, Property property) {
    Expression sum = graph_constant(g, property == GIBBS_ENERGY ? a[0] - a[6] : a[0]);
    for (int k = 1; k <= 4; k++) {
        const int divisor = property == HEAT_CAPACITY ? 1
                            : property == ENTHALPY    ? k + 1
                                                      : -k * (k + 1);
        sum = plus(g, sum, scaled(g, a[k] / divisor, power(g, temperature, graph_constant(g, k))));
    }
    if (property != HEAT_CAPACITY)
        sum = plus(g, sum, scaled(g, a[5], inverse(g, temperature)));
    if (property == GIBBS_ENERGY)
        sum = minus(g, sum, scaled(g, a[0], call(g, OP_LOG, temperature)));
    return sum;
}

static Expression property_of(const Gas *gas, const Species *species, Property property) {
    Graph *g = gas->graph;
    const Expression hot =
        call2(g, OP_GREATER, gas->temperature, graph_constant(g, species->middle_temperature));
    const Expression high = polynomial(g, gas->temperature, species->high, property);
    return choose(g, hot, high, polynomial(g, gas->temperature, species->low, property));
}

/* Gives each species' share of the initial moles. */
static tactus_status read_mixture(const Mechanism *mechanism, const cJSON *given, double *fractions,
                                  tactus_error *error) {
    double total = 0;
    const cJSON *entry;
    cJSON_ArrayForEach (entry, given) {
        int species = mechanism_find_species(mechanism, entry->string, strlen(entry->string));
        if (species < 0)
            TRY(model_options_find("Mole Fractions", "species", &mechanism->names, entry->string,
                                   &species, error));
        if (fractions[species] > 0)
            return REFUSE(error, "Model/Mole Fractions: '%s' is given twice",
                          mechanism->names.list.items[species]);
        fractions[species] = entry->valuedouble;
        total += entry->valuedouble;
    }
    if (!isnormal(total))
        return REFUSE(error, "Model/Mole Fractions: their sum must be positive and finite, not %s",
                      NUMBER(total));
    for (int k = 0; k < mechanism->species.count; k++)
        fractions[k] /= total;
    return TACTUS_OK;
}

static tactus_status declare(const Mechanism *mechanism, const ModelOptions *options, Draft *draft,
                             tactus_error *error) {
    enum { NAME_SIZE = 16 };
    const int count = mechanism->species.count;
    double *fractions = NEW_ARRAY(draft->arena, double, count), mean_weight = 0;
    char(*names)[NAME_SIZE] = arena_allocate(draft->arena, mechanism->reactions.count, NAME_SIZE);
    if (!fractions || !names)
        return OUT_OF_MEMORY(error);
    TRY(read_mixture(mechanism, options->mole_fractions, fractions, error));
    for (int k = 0; k < count; k++)
        mean_weight += fractions[k] * mechanism->species.items[k].weight;
    const double density = options->pressure * mean_weight / (GAS_CONSTANT * options->temperature);
    tactus_status status = draft_add_state(draft, "T", options->temperature, error);
    for (int k = 0; k < count && status == TACTUS_OK; k++)
        status =
            draft_add_state(draft, mechanism->names.list.items[k],
                            fractions[k] * mechanism->species.items[k].weight / mean_weight, error);
    if (status == TACTUS_OK)
        status = options->reactor == CONSTANT_PRESSURE
                     ? draft_add_parameter(draft, "Pressure", options->pressure, error)
                     : draft_add_parameter(draft, "Density", density, error);
    for (int r = 0; r < mechanism->reactions.count && status == TACTUS_OK; r++) {
        snprintf(names[r], NAME_SIZE, "rate%d", r + 1);
        status = draft_add_parameter(draft, names[r], 1, error);
    }
    return under_model_key("Mechanism", status, error);
}

/* Gives the density. */
static Expression describe_gas(const Mechanism *mechanism, Reactor reactor, Gas *gas) {
    Graph *g = gas->graph;
    gas->temperature = graph_input(g, OP_STATE, 0);
    const Expression fixed = graph_input(g, OP_PARAMETER, 0),
                     rt = scaled(g, GAS_CONSTANT, gas->temperature);
    const Expression ln_standard =
        shifted(g, negated(g, call(g, OP_LOG, gas->temperature)), log(ATMOSPHERE / GAS_CONSTANT));
    Expression moles = ZERO; /* in a kilogram */
    for (int k = 0; k < mechanism->species.count; k++) {
        const Species *species = &mechanism->species.items[k];
        gas->concentrations[k] = scaled(g, 1 / species->weight, graph_input(g, OP_STATE, k + 1));
        gas->potentials[k] = minus(g, property_of(gas, species, GIBBS_ENERGY), ln_standard);
        moles = plus(g, moles, gas->concentrations[k]);
    }
    const bool isobaric = reactor == CONSTANT_PRESSURE;
    gas->total_concentration = isobaric ? over(g, fixed, rt) : times(g, fixed, moles);
    gas->pressure = isobaric ? fixed : times(g, rt, gas->total_concentration);
    const Expression density = isobaric ? over(g, gas->total_concentration, moles) : fixed;
    for (int k = 0; k < mechanism->species.count; k++)
        gas->concentrations[k] = term(g, density, gas->concentrations[k]);
    return density;
}

static double coefficient_in(Side side, int species) {
    for (int k = 0; k < side.count; k++)
        if (side.items[k].species == species)
            return side.items[k].coefficient;
    return 0;
}

/* A species on both sides gets its net change, so that a mere collider stays exactly constant. */
static void add_production(Graph *g, const Reaction *reaction, Expression rate,
                           Expression *production) {
    for (int side = REACTANTS; side <= PRODUCTS; side++)
        for (int k = 0; k < reaction->sides[side].count; k++) {
            const Participant own = reaction->sides[side].items[k];
            const double excess =
                own.coefficient - coefficient_in(reaction->sides[1 - side], own.species);
            if (excess > 0)
                production[own.species] =
                    plus(g, production[own.species],
                         scaled(g, side == PRODUCTS ? excess : -excess, rate));
        }
}

static void add_equation(Draft *draft, Expression slope) {
    const Expression rate = graph_input(&draft->graph, OP_RATE, draft->equations.count);
    APPEND(draft->arena, draft->equations, minus(&draft->graph, rate, slope));
}

static Expression heating(const Mechanism *mechanism, Reactor reactor, const Gas *gas,
                          const Expression *production) {
    Graph *g = gas->graph;
    const double offset = reactor == CONSTANT_VOLUME ? -1 : 0;
    Expression release = ZERO, capacity = ZERO;
    for (int k = 0; k < mechanism->species.count; k++) {
        const Species *species = &mechanism->species.items[k];
        release =
            minus(g, release,
                  term(g, shifted(g, property_of(gas, species, ENTHALPY), offset), production[k]));
        capacity = plus(g, capacity,
                        term(g, shifted(g, property_of(gas, species, HEAT_CAPACITY), offset),
                             gas->concentrations[k]));
    }
    return term(g, release, over(g, gas->temperature, capacity));
}

tactus_status reactor_draft(const Mechanism *mechanism, const ModelOptions *options, Draft *draft,
                            tactus_error *error) {
    Graph *g = &draft->graph;
    const int count = mechanism->species.count;
    draft->warnings = mechanism->warnings;
    draft->continuous = true;
    TRY(declare(mechanism, options, draft, error));
    Gas gas = {g, .concentrations = NEW_ARRAY(draft->arena, Expression, count),
               .potentials = NEW_ARRAY(draft->arena, Expression, count)};
    Expression *production = NEW_ARRAY(draft->arena, Expression, count);
    if (!gas.concentrations || !gas.potentials || !production)
        return OUT_OF_MEMORY(error);
    const Expression density = describe_gas(mechanism, options->reactor, &gas);
    for (int r = 0; r < mechanism->reactions.count; r++) {
        const Reaction *reaction = &mechanism->reactions.items[r];
        add_production(g, reaction,
                       rate_of_progress(&gas, reaction, graph_input(g, OP_PARAMETER, r + 1)),
                       production);
    }
    add_equation(draft, heating(mechanism, options->reactor, &gas, production));
    for (int k = 0; k < count; k++)
        add_equation(draft,
                     term(g, scaled(g, mechanism->species.items[k].weight, inverse(g, density)),
                          production[k]));
    TRY(graph_status(g, error));
    const bool isobaric = options->reactor == CONSTANT_PRESSURE;
    const tactus_status status = draft_add_definition(draft, isobaric ? "Density" : "Pressure",
                                                      isobaric ? density : gas.pressure, error);
    return under_model_key("Mechanism", status, error);
}

static tactus_status read_file(const ModelOptions *options, const char *key, const char *name,
                               Arena *arena, SourceFile *file, tactus_error *error) {
    const char *path = settings_file_path(options->settings, name, arena);
    if (!path)
        return OUT_OF_MEMORY(error);
    return under_model_key(key, source_file_read(path, arena, file, error), error);
}

tactus_status reactor_read(const ModelOptions *options, Draft *draft, tactus_error *error) {
    SourceFile file, thermo = {0};
    TRY(read_file(options, "Mechanism", options->mechanism, draft->arena, &file, error));
    if (options->thermo)
        TRY(read_file(options, "Thermo", options->thermo, draft->arena, &thermo, error));
    draft_identify(draft, file.text);
    draft_identify(draft, thermo.text);
    draft_identify(draft, options->reactor == CONSTANT_VOLUME ? "V" : "P");
    Mechanism mechanism;
    TRY(mechanism_read(file, thermo, draft->arena, &mechanism, error));
    return reactor_draft(&mechanism, options, draft, error);
}

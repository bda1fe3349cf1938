/* q = [M] (k_f prod C^order - k_r prod C^order), where k_r = k_f / K_c unless REV gives it. With
 * (+M), k_f = k_inf F P_r / (1 + P_r) for the reduced pressure P_r = k_0 [M] / k_inf; with HIGH,
 * k_f = k_0 F / (1 + P_r). */
#include "models/chemistry/kinetics.h"

#include "models/symbolic/algebra.h"

/* b ln T - T_a / T */
static Expression arrhenius_exponent(const Gas *gas, Arrhenius rate) {
    Graph *g = gas->graph;
    return minus(g, scaled(g, rate.exponent, call(g, OP_LOG, gas->temperature)),
                 scaled(g, rate.temperature, inverse(g, gas->temperature)));
}

static Expression arrhenius(const Gas *gas, Arrhenius rate) {
    return scaled(gas->graph, rate.factor, call(gas->graph, OP_EXP, arrhenius_exponent(gas, rate)));
}

/* Finite also where rounding has made the argument zero or negative. */
static Expression guarded_log(Graph *g, Expression x) {
    return call(g, OP_LOG, call2(g, OP_MAX, x, graph_constant(g, 1e-300)));
}

static Expression third_body(const Gas *gas, const Reaction *reaction) {
    if (reaction->collider != MIXTURE)
        return gas->concentrations[reaction->collider];
    Expression sum = gas->total_concentration;
    for (int k = 0; k < reaction->efficiencies.count; k++) {
        const Efficiency efficiency = reaction->efficiencies.items[k];
        sum =
            plus(gas->graph, sum,
                 scaled(gas->graph, efficiency.value - 1, gas->concentrations[efficiency.species]));
    }
    return sum;
}

/* exp(-T / scale), which files switch off with a scale of 0. */
static Expression decay(const Gas *gas, double scale) {
    return scale == 0 ? ZERO
                      : call(gas->graph, OP_EXP, scaled(gas->graph, -1 / scale, gas->temperature));
}

/* ln F = ln F_c / (1 + (x / (n - 0.14 x))^2), with x = lg P_r - 0.4 - 0.67 lg F_c,
 * n = 0.75 - 1.27 lg F_c and F_c = (1 - a) exp(-T/T3) + a exp(-T/T1) + exp(-T2/T). */
static Expression troe(const Gas *gas, const Reaction *reaction, Expression lg_reduced) {
    Graph *g = gas->graph;
    const double *values = reaction->blending_values, a = values[0];
    Expression centre =
        plus(g, scaled(g, 1 - a, decay(gas, values[1])), scaled(g, a, decay(gas, values[2])));
    if (reaction->blending_count == 4)
        centre =
            plus(g, centre, arrhenius(gas, (Arrhenius){.factor = 1, .temperature = values[3]}));
    const Expression ln_centre = guarded_log(g, centre);
    const Expression x =
        minus(g, shifted(g, lg_reduced, -0.4), scaled(g, 0.67 * M_LOG10E, ln_centre));
    const Expression n = shifted(g, scaled(g, -1.27 * M_LOG10E, ln_centre), 0.75);
    const Expression ratio = over(g, x, minus(g, n, scaled(g, 0.14, x)));
    return call(g, OP_EXP, over(g, ln_centre, shifted(g, squared(g, ratio), 1)));
}

/* F = d T^e (a exp(-b/T) + exp(-T/c))^(1 / (1 + lg^2 P_r)) */
static Expression sri(const Gas *gas, const Reaction *reaction, Expression lg_reduced) {
    Graph *g = gas->graph;
    const double *values = reaction->blending_values;
    const Expression first =
        arrhenius(gas, (Arrhenius){.factor = values[0], .temperature = values[1]});
    const Expression ln_base = guarded_log(g, plus(g, first, decay(gas, values[2])));
    const Expression f = call(g, OP_EXP, over(g, ln_base, shifted(g, squared(g, lg_reduced), 1)));
    if (reaction->blending_count < 5)
        return f;
    return term(g, f, arrhenius(gas, (Arrhenius){.factor = values[3], .exponent = values[4]}));
}

static Expression fall_off(const Gas *gas, const Reaction *reaction) {
    Graph *g = gas->graph;
    const Arrhenius low = reaction->low.given ? reaction->low : reaction->forward;
    const Arrhenius high = reaction->low.given ? reaction->forward : reaction->high;
    if (high.factor == 0)
        return ZERO;
    const Arrhenius ratio = {low.factor / high.factor, low.exponent - high.exponent,
                             low.temperature - high.temperature, true};
    const Expression reduced = term(g, arrhenius(gas, ratio), third_body(gas, reaction));
    const Expression lg_reduced = scaled(g, M_LOG10E, guarded_log(g, reduced));
    const Expression f = reaction->blending == TROE  ? troe(gas, reaction, lg_reduced)
                         : reaction->blending == SRI ? sri(gas, reaction, lg_reduced)
                                                     : ONE;
    const Expression share = over(g, reaction->low.given ? reduced : ONE, shifted(g, reduced, 1));
    return term(g, arrhenius(gas, reaction->forward), term(g, f, share));
}

/* ln k of the rates at the pressure of rate `*next`, which add up; moves past them. */
static Expression log_rate_at_pressure(const Gas *gas, const Reaction *reaction, int *next) {
    Graph *g = gas->graph;
    const PressureRate *rates = reaction->pressure_rates.items, *first = &rates[*next];
    Expression sum = ZERO;
    for (; *next < reaction->pressure_rates.count && rates[*next].pressure == first->pressure;
         ++*next)
        sum = plus(g, sum, arrhenius(gas, rates[*next].rate));
    if (&rates[*next] == first + 1 && first->rate.factor > 0)
        return shifted(g, arrhenius_exponent(gas, first->rate), log(first->rate.factor));
    return guarded_log(g, sum);
}

/* ln k is linear in ln P between the given pressures, and constant outside them. */
static Expression pressure_dependent(const Gas *gas, const Reaction *reaction) {
    Graph *g = gas->graph;
    const PressureRate *rates = reaction->pressure_rates.items;
    int next = 0;
    Expression below = log_rate_at_pressure(gas, reaction, &next), value = below;
    while (next < reaction->pressure_rates.count) {
        const double from = log(rates[next - 1].pressure), to = log(rates[next].pressure);
        const Expression above = log_rate_at_pressure(gas, reaction, &next);
        const Expression share =
            scaled(g, 1 / (to - from), shifted(g, call(g, OP_LOG, gas->pressure), -from));
        const Expression between =
            plus(g, below, term(g, call2(g, OP_MIN, share, ONE), minus(g, above, below)));
        value = choose(g, call2(g, OP_GREATER, share, ZERO), between, value);
        below = above;
    }
    return call(g, OP_EXP, value);
}

/* A fractional or negative order makes the rate zero where its species has run out. */
static Expression mass_action(const Gas *gas, Side side) {
    Graph *g = gas->graph;
    Expression product = ONE;
    for (int k = 0; k < side.count; k++) {
        const double order = side.items[k].order;
        const Expression concentration = gas->concentrations[side.items[k].species];
        Expression factor = power(g, concentration, graph_constant(g, order));
        if (order < 0 || order != floor(order))
            factor = choose(g, call2(g, OP_GREATER, concentration, ZERO), factor, ZERO);
        product = times(g, product, factor);
    }
    return product;
}

static Expression potential(const Gas *gas, Side side) {
    Expression sum = ZERO;
    for (int k = 0; k < side.count; k++)
        sum = plus(
            gas->graph, sum,
            scaled(gas->graph, side.items[k].coefficient, gas->potentials[side.items[k].species]));
    return sum;
}

Expression rate_of_progress(const Gas *gas, const Reaction *reaction, Expression multiplier) {
    Graph *g = gas->graph;
    const Side reactants = reaction->sides[REACTANTS], products = reaction->sides[PRODUCTS];
    const Expression constant = reaction->collision == FALL_OFF ? fall_off(gas, reaction)
                                : reaction->pressure_rates.count > 0
                                    ? pressure_dependent(gas, reaction)
                                    : arrhenius(gas, reaction->forward);
    Expression drive = mass_action(gas, reactants);
    if (reaction->reversible && !reaction->reverse.given) {
        const Expression change = minus(g, potential(gas, products), potential(gas, reactants));
        drive = minus(g, drive, times(g, call(g, OP_EXP, change), mass_action(gas, products)));
    }
    Expression rate = term(g, term(g, multiplier, constant), drive);
    if (reaction->reverse.given)
        rate = minus(g, rate,
                     term(g, term(g, multiplier, arrhenius(gas, reaction->reverse)),
                          mass_action(gas, products)));
    return reaction->collision == THIRD_BODY ? term(g, third_body(gas, reaction), rate) : rate;
}

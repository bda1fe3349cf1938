/* A gas-phase reaction mechanism in the CHEMKIN-II format (Kee, Rupley and Miller, SAND89-8009).
 * Once read, all is in mol, m, s, K, kg and Pa. */
#ifndef MODELS_CHEMISTRY_MECHANISM_H
#define MODELS_CHEMISTRY_MECHANISM_H

#include "models/chemistry/source_file.h"
#include "models/names.h"

#define GAS_CONSTANT 8.31446261815324 /* J/(mol K) */
#define ATMOSPHERE 101325.0           /* Pa; the pressure of the standard state too */

enum { MOST_ELEMENTS_IN_SPECIES = 5, NASA_TERMS = 7, MOST_PARTICIPANTS = 64, MOST_PRESSURES = 256 };

typedef struct Atoms {
    int element;
    double count;
} Atoms;

typedef struct Species {
    int line;
    double weight; /* kg/mol; 0 until its thermodynamic data are read */
    Atoms atoms[MOST_ELEMENTS_IN_SPECIES];
    double middle_temperature, high[NASA_TERMS], low[NASA_TERMS];
} Species;

/* k = factor T^exponent exp(-temperature / T) */
typedef struct Arrhenius {
    double factor, exponent, temperature;
    bool given;
} Arrhenius;

typedef struct Participant {
    int species;
    double coefficient, order;
} Participant;
typedef ARRAY(Participant) Side; /* by ascending species */

typedef struct Efficiency {
    int species;
    double value;
} Efficiency;

typedef struct PressureRate {
    double pressure;
    Arrhenius rate;
} PressureRate;

typedef enum Collision { NO_COLLIDER, THIRD_BODY, FALL_OFF } Collision;
typedef enum Blending { LINDEMANN, TROE, SRI } Blending;
enum { REACTANTS, PRODUCTS, MIXTURE = -1 };

typedef struct Reaction {
    int line;
    Side sides[2];
    bool reversible, duplicate;
    Collision collision;
    int collider; /* a species, or MIXTURE */
    ARRAY(Efficiency) efficiencies;
    Arrhenius forward, reverse, low, high;
    Blending blending;
    int blending_count;
    double blending_values[5];
    ARRAY(PressureRate) pressure_rates; /* by ascending pressure */
} Reaction;

typedef struct Mechanism {
    Arena *arena;
    Names elements; /* in upper case */
    ARRAY(double) element_weights;
    Names names, upper_names; /* of the species, as declared and in upper case */
    Integers upper_species;   /* by upper-case name; -1 where several species share it */
    ARRAY(Species) species;
    ARRAY(Reaction) reactions;
    const char *warnings;
} Mechanism;

/* `thermo.text` may be NULL. A refusal starts with the file and the line. */
tactus_status mechanism_read(SourceFile file, SourceFile thermo, Arena *arena, Mechanism *mechanism,
                             tactus_error *error);

/* The species of that name, in another letter case if need be; or -1. */
int mechanism_find_species(const Mechanism *mechanism, const char *text, size_t length);

#endif

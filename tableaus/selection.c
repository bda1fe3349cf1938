/* The list "Runge Kutta Butcher Tableau Selection", and the tableaus that have options. */
#include <stdio.h>
#include <string.h>

#include "tableaus/butcher.h"
#include "tableaus/custom.h"

typedef struct Options {
    const char *description;
    double value; /* theta or gamma */
    bool third_order, l_stable;
} Options;

#define DESCRIPTION                                                                                \
    { "Description", TEXT(Options, description, ""), .help = "A note, which has no effect." }

static const Parameter plain_parameters[] = {DESCRIPTION, {0}};

static const Parameter theta_parameters[] = {
    DESCRIPTION,
    {"theta", REAL(Options, value, 0.5),
     .help = "The weight of the new state. The order is 2 at 0.5; from there on it is A-stable."},
    {0}};

static const Parameter alexander_parameters[] = {
    DESCRIPTION,
    {"gamma", REAL(Options, value, 0.2928932188134524),
     .help = "The diagonal. The order is 2 at 1 - sqrt(1/2) and at 1 + sqrt(1/2), and between "
             "them it is L-stable."},
    {0}};

static const Parameter crouzeix_parameters[] = {
    DESCRIPTION,
    {"3rd Order A-stable", FLAG(Options, third_order, true),
     .help = "Takes gamma = (3 + sqrt 3) / 6."},
    {"2nd Order L-stable", FLAG(Options, l_stable, false),
     .help = "Takes gamma = (2 + sqrt 2) / 2."},
    {"gamma", REAL(Options, value, 0.7886751345948128),
     .help = "The diagonal. It has no effect unless both flags are false."},
    {0}};

typedef struct Coefficients {
    double a[4], b[2], c[2];
} Coefficients;

static Coefficients one_leg_theta(double theta) {
    return (Coefficients){{theta}, {1}, {theta}};
}

static Coefficients two_stage_theta(double theta) {
    return (Coefficients){{0, 0, 1 - theta, theta}, {1 - theta, theta}, {0, 1}};
}

static Coefficients alexander(double gamma) {
    return (Coefficients){{gamma, 0, 1 - gamma, gamma}, {1 - gamma, gamma}, {gamma, 1}};
}

static Coefficients crouzeix(double gamma) {
    return (Coefficients){{gamma, 0, 1 - 2 * gamma, gamma}, {0.5, 0.5}, {gamma, 1 - gamma}};
}

/* Tableaus that depend on one number. */
typedef struct Family {
    const char *name;
    const Parameter *parameters;
    Coefficients (*coefficients)(double value);
} Family;

static const Family *find_family(const char *name) {
    static const Family families[] = {
        {"IRK 1 Stage Theta Method", theta_parameters, one_leg_theta},
        {"IRK 2 Stage Theta Method", theta_parameters, two_stage_theta},
        {"Singly Diagonal IRK 2 Stage 2nd order", alexander_parameters, alexander},
        {"Singly Diagonal IRK 2 Stage 3rd order", crouzeix_parameters, crouzeix}};
    for (int i = 0; i < COUNT_OF(families); i++)
        if (strcmp(families[i].name, name) == 0)
            return &families[i];
    return NULL;
}

static const Part selection_part = {"Runge Kutta Butcher Tableau Selection",
                                    "The tableau of the steppers Explicit RK and Implicit RK.",
                                    NULL};
static const char type_key[] = "Runge Kutta Butcher Tableau Type";

static const char *describe(Arena *arena, const ButcherTableau *tableau) {
    static const char *const shapes[] = {"Explicit", "Diagonally implicit", "Fully implicit"};
    char help[256];
    (void)snprintf(help, sizeof help, "%s, of order %d%s. Source: %s.",
                   shapes[butcher_shape(tableau)], tableau->order,
                   tableau->error ? ", with an error estimate" : "", tableau->source);
    return arena_text(arena, help);
}

void butcher_declare(Schema *stepper_settings) {
    Schema *selection = schema_add_selection(stepper_settings, &selection_part, type_key, "None");
    for (int i = 0; selection && butcher_at(i); i++) {
        const ButcherTableau *tableau = butcher_at(i);
        const Family *family = find_family(tableau->name);
        Part *part = NEW(selection->arena, Part);
        if (!part)
            return;
        *part = (Part){tableau->name, describe(selection->arena, tableau),
                       family ? family->parameters : plain_parameters};
        schema_add_kind(selection, part);
    }
    schema_add_kind(selection, &custom_tableau_part);
}

static tactus_status read_member(Section section, const Family *family, Arena *arena,
                                 ButcherTableau *tableau, tactus_error *error) {
    Options options = {0};
    section_read(section, family->parameters, &options);
    if (options.third_order && options.l_stable)
        return REFUSE_KEY(section, "2nd Order L-stable", error,
                          "excludes \"3rd Order A-stable\": set that to false");
    if (family->coefficients == two_stage_theta && options.value == 0)
        return REFUSE_KEY(section, "theta", error,
                          "must not be 0: for that method select the tableau \"Forward Euler\"");
    if (options.third_order || options.l_stable)
        options.value = options.third_order ? 0.7886751345948129 : 1.7071067811865475;
    Coefficients *numbers = NEW(arena, Coefficients);
    if (!numbers)
        return OUT_OF_MEMORY(error);
    *numbers = family->coefficients(options.value);
    *tableau = *butcher_find(family->name);
    tableau->a = numbers->a;
    tableau->b = numbers->b;
    tableau->c = numbers->c;
    return TACTUS_OK;
}

static tactus_status read_tableau(Section kind, Arena *arena, const ButcherTableau **tableau,
                                  tactus_error *error) {
    const Family *family = find_family(kind.schema->part->name);
    *tableau = butcher_find(kind.schema->part->name);
    if (*tableau && !family)
        return TACTUS_OK;
    ButcherTableau *made = NEW(arena, ButcherTableau);
    if (!made)
        return OUT_OF_MEMORY(error);
    TRY(family ? read_member(kind, family, arena, made, error)
               : custom_tableau_read(kind, arena, made, error));
    *tableau = made;
    return custom_tableau_analyse(kind, made, error);
}

static void log_tableau(const Log *log, const ButcherTableau *tableau) {
    LOG(log, VERBOSITY_LOW, "stages %d, order %d, embedded order %d", tableau->stages,
        tableau->order, tableau->embedded_order);
    for (int i = 0; i < tableau->stages; i++)
        LOG(log, VERBOSITY_HIGH, "stage %d: node %s, weight %s", i + 1, NUMBER(tableau->c[i]),
            NUMBER(tableau->b[i]));
}

tactus_status butcher_select(Section stepper_settings, Arena *arena, const ButcherTableau **tableau,
                             tactus_error *error) {
    const Section selection = section_child(stepper_settings, selection_part.name);
    const Section kind = section_selected(selection);
    if (!kind.schema)
        return REFUSE_KEY(selection, type_key, error,
                          "a Runge-Kutta stepper needs a tableau, such as \"5dp\" or "
                          "\"Implicit 3 Stage 5th order Radau right\"");
    Log log = {0};
    TRY(section_open_log(kind, arena, &log, error));
    TRY(read_tableau(kind, arena, tableau, error));
    log_tableau(&log, *tableau);
    return TACTUS_OK;
}

#include "tableaus/custom.h"

#include <math.h>

#include "tableaus/order.h"
#include "tableaus/stability.h"

/* Numbers typed with a dozen digits meet their conditions. */
static const double tolerance = 1e-10;

static const char embedded_key[] = "b Embedded";

typedef struct Options {
    const char *description;
    const cJSON *a, *b, *c, *embedded;
} Options;

static const Parameter parameters[] = {
    {"Description", TEXT(Options, description, ""), .help = "A note, which has no effect."},
    {"A", FIELD(PARAMETER_MATRIX, Options, a),
     .help = "The matrix, one row for each stage. Zeros at the end of a row may be left out."},
    {"b", FIELD(PARAMETER_REALS, Options, b), .help = "The weights, one for each stage."},
    {"c", FIELD(PARAMETER_REALS, Options, c),
     .help = "The nodes. By default they are the row sums of A."},
    {embedded_key, FIELD(PARAMETER_REALS, Options, embedded),
     .help = "The weights of a second solution, for an error estimate and variable steps."},
    {0}};

const Part custom_tableau_part = {
    "Custom", "A tableau of your own. Its orders are derived from its numbers: give them in full.",
    parameters};

/* Returns their sum. */
static double copy_numbers(const cJSON *list, double *numbers) {
    double sum = 0;
    const cJSON *item;
    cJSON_ArrayForEach (item, list) {
        *numbers++ = item->valuedouble;
        sum += item->valuedouble;
    }
    return sum;
}

static tactus_status read_vector(Section section, const char *key, const cJSON *list, int stages,
                                 double *numbers, tactus_error *error) {
    if (cJSON_GetArraySize(list) != stages)
        return REFUSE_KEY(section, key, error,
                          "needs one number for each of the %d rows of A, but has %d", stages,
                          cJSON_GetArraySize(list));
    copy_numbers(list, numbers);
    return TACTUS_OK;
}

static tactus_status read_weights(Section section, const char *key, const cJSON *list, int stages,
                                  double *weights, tactus_error *error) {
    TRY(read_vector(section, key, list, stages, weights, error));
    const double sum = copy_numbers(list, weights);
    if (!(fabs(sum - 1) <= tolerance))
        return REFUSE_KEY(section, key, error,
                          "the weights must add up to 1, but give %s; write each with at least "
                          "12 digits",
                          NUMBER(sum));
    return TACTUS_OK;
}

static tactus_status read_matrix(Section section, const cJSON *rows, int stages, double *a,
                                 double *row_sums, tactus_error *error) {
    int i = 0;
    const cJSON *row;
    cJSON_ArrayForEach (row, rows) {
        if (cJSON_GetArraySize(row) > stages)
            return REFUSE_KEY(section, "A", error,
                              "must be square, but has %d rows, and %d numbers in row %d", stages,
                              cJSON_GetArraySize(row), i + 1);
        const double sum = copy_numbers(row, a + (ptrdiff_t)i * stages);
        row_sums[i++] = fabs(sum - 1) <= tolerance ? 1 : sum;
    }
    return TACTUS_OK;
}

tactus_status custom_tableau_read(Section section, Arena *arena, ButcherTableau *tableau,
                                  tactus_error *error) {
    Options options;
    section_read(section, parameters, &options);
    if (!options.a || !options.b)
        return REFUSE_KEY(section, options.a ? "b" : "A", error,
                          "is missing: a custom tableau needs A and b");
    const int stages = cJSON_GetArraySize(options.a);
    if (stages < 1 || stages > BUTCHER_MAX_STAGES)
        return REFUSE_KEY(section, "A", error, "needs 1 to %d rows, but has %d", BUTCHER_MAX_STAGES,
                          stages);
    double *b = NEW_ARRAY(arena, double, (size_t)stages *(stages + 3));
    if (!b)
        return OUT_OF_MEMORY(error);
    double *c = b + stages, *difference = c + stages, *a = difference + stages;
    *tableau = (ButcherTableau){
        .name = "Custom", .source = "the settings", .stages = stages, .a = a, .b = b, .c = c};
    TRY(read_matrix(section, options.a, stages, a, c, error));
    TRY(read_weights(section, "b", options.b, stages, b, error));
    if (options.c)
        TRY(read_vector(section, "c", options.c, stages, c, error));
    if (!options.embedded)
        return TACTUS_OK;
    TRY(read_weights(section, embedded_key, options.embedded, stages, difference, error));
    for (int i = 0; i < stages; i++) {
        difference[i] = b[i] - difference[i];
        if (fabs(difference[i]) > tolerance)
            tableau->error = difference;
    }
    return tableau->error ? TACTUS_OK
                          : REFUSE_KEY(section, embedded_key, error,
                                       "equals b, so the error estimate would always be zero");
}

static int order_of_weights(const ButcherTableau *tableau, const double *weights) {
    return formula_order(&(Formula){1, {tableau}, {weights}, .theta = 1}, tolerance);
}

tactus_status custom_tableau_analyse(Section section, ButcherTableau *tableau,
                                     tactus_error *error) {
    tableau->order = order_of_weights(tableau, tableau->b);
    if (tableau->error) {
        double embedded[BUTCHER_MAX_STAGES];
        for (int i = 0; i < tableau->stages; i++)
            embedded[i] = tableau->b[i] - tableau->error[i];
        /* The difference of two solutions is as large as the error of the worse. */
        const int order = order_of_weights(tableau, embedded);
        tableau->embedded_order = order < tableau->order ? order : tableau->order;
    }
    if (tableau->order < 0 || tableau->embedded_order < 0)
        return OUT_OF_MEMORY(error);
    if (tableau->order == 0 || (tableau->error && tableau->embedded_order == 0))
        return REFUSE_KEY(section, NULL, error, "the weights are so large that they cancel");
    if (butcher_shape(tableau) == TABLEAU_EXPLICIT) {
        const StabilityFunction function = stability_function(tableau);
        tableau->stability_interval = stability_interval(&function);
    }
    return TACTUS_OK;
}

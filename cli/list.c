/* `tactus list`: the catalogue of methods as a table. */
#include <stdio.h>
#include <string.h>

#include <tactus/methods.h>

#include "cli/commands.h"
#include "cli/report.h"

enum { SHORT_NAME = 16 };

static void print_row(Sink *out, int width, const char *const cells[8]) {
    /* Two spaces end a name, since some of them hold single ones. */
    sink_print(out, "%-*s  %-6s %-12s %-9s %-9s %-8s %-5s %s\n", width, cells[0], cells[1],
               cells[2], cells[3], cells[4], cells[5], cells[6], cells[7]);
}

static void print_method(Sink *out, int width, const tactus_method *method) {
    static const char *const stabilities[] = {[TACTUS_CONDITIONALLY_STABLE] = "conditional",
                                              [TACTUS_A_ALPHA_STABLE] = "A(alpha)",
                                              [TACTUS_A_STABLE] = "A-stable",
                                              [TACTUS_L_STABLE] = "L-stable"};
    static const char *const forms[] = {[TACTUS_EXPLICIT_FORM] = "explicit",
                                        [TACTUS_MASS_FORM] = "mass",
                                        [TACTUS_IMPLICIT_FORM] = "implicit"};
    char order[32], dae[32] = "-";
    snprintf(order, sizeof order, "%d", method->max_order);
    if (method->min_order > 0 && method->min_order < method->max_order)
        snprintf(order, sizeof order, "%d-%d", method->min_order, method->max_order);
    if (method->dae_index > 0)
        snprintf(dae, sizeof dae, "index %d", method->dae_index);
    print_row(out, width,
              (const char *[]){method->name, order, stabilities[method->stability],
                               method->adaptive ? "adaptive" : "fixed", forms[method->form], dae,
                               method->imex ? "yes" : "-", method->stepper_type});
}

/* The methods whose names are longer than `above`, and fit in `width`. */
static tactus_status print_table(Sink *out, size_t above, int width, tactus_error *error) {
    print_row(out, width,
              (const char *[]){"method", "order", "stability", "steps", "form", "DAE", "IMEX",
                               "Stepper Type"});
    for (int i = 0; i < tactus_method_count(); i++) {
        tactus_method method = {.size = sizeof method};
        TRY(tactus_method_describe(i, &method, error));
        if (strlen(method.name) > above && (int)strlen(method.name) <= width)
            print_method(out, width, &method);
    }
    return TACTUS_OK;
}

/* Long names get a table of their own, so that the first one fits a terminal. */
tactus_status perform_list(const Options *options, Sink *out, tactus_error *error) {
    (void)options;
    int longest = 0;
    for (int i = 0; i < tactus_method_count(); i++) {
        tactus_method method = {.size = sizeof method};
        TRY(tactus_method_describe(i, &method, error));
        if ((int)strlen(method.name) > longest)
            longest = (int)strlen(method.name);
    }
    TRY(print_table(out, 0, SHORT_NAME, error));
    sink_character(out, '\n');
    return print_table(out, SHORT_NAME, longest, error);
}

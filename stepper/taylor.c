/* Rythmos's Taylor stepper needs a model that can be evaluated on polynomials. Its list is known
 * here so that trees which carry it along are accepted; selecting it is refused. */
#include "stepper/registry.h"

typedef struct Options {
    double initial_time, final_time, tolerance, min_size, max_size;
    int degree;
} Options;

static const char no_effect[] = "Has no effect, since this stepper cannot be selected.";

static const Parameter parameters[] = {
    {"Initial Time", REAL(Options, initial_time, 0), .help = no_effect},
    {"Final Time", REAL(Options, final_time, 1), .help = no_effect},
    {"Local Error Tolerance", REAL(Options, tolerance, 1e-10), .help = no_effect},
    {"Minimum Step Size", REAL(Options, min_size, 1e-10), .help = no_effect},
    {"Maximum Step Size", REAL(Options, max_size, 1), .help = no_effect},
    {"Taylor Polynomial Degree", INTEGER(Options, degree, 40), NONNEGATIVE, .help = no_effect},
    {0}};

static tactus_status create(const StepperKind *kind, Context *context, Section section,
                            Stepper **stepper, tactus_error *error) {
    (void)kind, (void)context, (void)stepper;
    return REFUSE_KEY(section, NULL, error,
                      "this stepper is not available, since it needs a model that evaluates on "
                      "polynomials; for an explicit method of high order, use --method rk:8vr");
}

const StepperKind taylor_stepper = {
    .part = {.name = "Explicit Taylor Polynomial",
             .help = "Not available. Its list is accepted, but selecting it is refused.",
             .parameters = parameters},
    .control = &fixed_control,
    .create = create,
};

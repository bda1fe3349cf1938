/* Every key of Rythmos 13.2's IntegratorBuilder is accepted, and has the default that it has there;
 * every VerboseObject in it reports. */
#include <unistd.h>

#include "params/settings.h"
#include "tableaus/butcher.h"
#include "tests/integrator/rythmos.h"

#define VERBOSE "VerboseObject/Verbosity Level=default;VerboseObject/Output File=none"
#define SMALLEST "2.2250738585072014e-308"
#define LARGEST "1.7976931348623157e308"
#define INTEGRATION "Integration Control Strategy Selection"
#define STEPPERS "Stepper Settings/Stepper Selection"
#define CONTROLS "Stepper Settings/Step Control Settings/Step Control Strategy Selection"
#define WEIGHTS "Stepper Settings/Step Control Settings/Error Weight Vector Calculator Selection"
#define TABLEAUS "Stepper Settings/Runge Kutta Butcher Tableau Selection"
#define BUFFERS "Interpolation Buffer Settings/Trailing Interpolation Buffer Selection"
#define APPENDERS "Interpolation Buffer Settings/Interpolation Buffer Appender Selection"
#define BDF_CONTROL CONTROLS "/Implicit BDF Stepper Step Control Strategy"
#define LIMITS                                                                                     \
    "Min Step Size=" SMALLEST ";Max Step Size=" LARGEST ";Maximum Number of Step Failures=100;"

/* Lists, with "key=default;...". A default after "?" is advertised by Rythmos but not used by it.
 */
static const char *const lists[][2] = {
    {"Integrator Settings", "Initial Time=0;Final Time=1;Land On Final Time=true;"
                            "Integrator Selection/Integrator Type=Default Integrator"},
    {"Integrator Settings/Integrator Selection/Default Integrator",
     "Max Number Time Steps=2147483647;" VERBOSE},
    {INTEGRATION, "Integration Control Strategy Type=None"},
    {INTEGRATION "/Simple Integration Control Strategy",
     "Take Variable Steps=true;Max dt=" LARGEST ";Number of Time Steps=-1;Fixed dt=-1;" VERBOSE},
    {INTEGRATION "/Ramping Integration Control Strategy",
     "Take Variable Steps=true;Number of Initial Constant Steps=0;Number of Ramping Steps=6;"
     "Initial dt=-1;Min dt=" SMALLEST ";Max dt=" LARGEST ";Ramping Factor=1;"
     "Maximum Number of Step Failures=100;" VERBOSE},
    {STEPPERS, "Stepper Type=Backward Euler"},
    {STEPPERS "/Forward Euler", VERBOSE},
    {STEPPERS "/Backward Euler", "Step Control Settings={};" VERBOSE},
    {STEPPERS "/Implicit BDF", "Step Control Settings={};" VERBOSE},
    {STEPPERS "/Explicit RK", VERBOSE},
    {STEPPERS "/Implicit RK", VERBOSE},
    {STEPPERS "/Explicit Taylor Polynomial",
     "Initial Time=0;Final Time=1;Local Error Tolerance=1e-10;Minimum Step Size=1e-10;"
     "Maximum Step Size=1;Taylor Polynomial Degree=40;" VERBOSE},
    {CONTROLS, "Step Control Strategy Type=None"},
    {CONTROLS "/Fixed Step Control Strategy", VERBOSE},
    {CONTROLS "/Simple Step Control Strategy",
     LIMITS "Initial Step Size=" SMALLEST ";Step Size Increase Factor=1.5;"
            "Step Size Decrease Factor=0.5;Solution Change Relative Tolerance=1e-6;"
            "Solution Change Absolute Tolerance=1e-12;" VERBOSE},
    {CONTROLS "/First Order Error Step Control Strategy", LIMITS
     "Initial Step Size=1;Max Step Size Increase Factor=1.5;Min Step Size Decrease Factor=0.5;"
     "Error Relative Tolerance=1e-6;Error Absolute Tolerance=1e-12;" VERBOSE},
    {BDF_CONTROL, "minOrder=1;maxOrder=5;relErrTol=1e-4;absErrTol=1e-6;constantStepSize=false;"
                  "stopTime=?10;failStepIfNonlinearSolveFails=false;" VERBOSE},
    {BDF_CONTROL "/magicNumbers",
     "h0_safety=2;h0_max_factor=0.001;h_phase0_incr=2;h_max_inv=0;Tkm1_Tk_safety=2;"
     "Tkp1_Tk_safety=0.5;r_factor=0.9;r_safety=2;r_fudge=1e-4;r_min=0.125;r_max=0.9;"
     "r_hincr_test=2;r_hincr=2;max_LET_fail=15;minTimeStep=0;maxTimeStep=?10;" VERBOSE},
    {CONTROLS "/Implicit BDF Stepper Ramping Step Control Strategy",
     "Number of Constant First Order Steps=10;Initial Step Size=1e-3;Min Step Size=1e-7;"
     "Max Step Size=1;Step Size Increase Factor=1.2;Step Size Decrease Factor=0.5;Min Order=1;"
     "Max Order=5;Absolute Error Tolerance=1e-5;Relative Error Tolerance=1e-3;"
     "Use LET To Determine Step Acceptance=FALSE;"
     "Restrict Step Size Increase by Number of Nonlinear Iterations=FALSE;"
     "Number of Nonlinear Iterations for Step Size Restriction=2;Break Points="},
    {WEIGHTS, "Error Weight Vector Calculator Type=None"},
    {WEIGHTS "/Implicit BDF Stepper Error Weight Vector Calculator", VERBOSE},
    {"Stepper Settings/Interpolator Selection", "Interpolator Type=None"},
    {"Stepper Settings/Interpolator Selection/Linear Interpolator", VERBOSE},
    {"Stepper Settings/Interpolator Selection/Hermite Interpolator", VERBOSE},
    {"Stepper Settings/Interpolator Selection/Cubic Spline Interpolator", VERBOSE},
    {TABLEAUS, "Runge Kutta Butcher Tableau Type=None;IRK 1 Stage Theta Method/theta=0.5;"
               "IRK 2 Stage Theta Method/theta=0.5;"
               "Singly Diagonal IRK 2 Stage 2nd order/gamma=0.2928932188134524"},
    {TABLEAUS "/Singly Diagonal IRK 2 Stage 3rd order",
     "3rd Order A-stable=true;2nd Order L-stable=false;gamma=0.7886751345948128"},
    {BUFFERS, "Interpolation Buffer Type=None"},
    {BUFFERS "/Interpolation Buffer",
     "InterpolationBufferPolicy=Keep Newest Policy;StorageLimit=0;" VERBOSE},
    {APPENDERS, "Interpolation Buffer Appender Type=None"},
    {APPENDERS "/Pointwise Interpolation Buffer Appender", VERBOSE},
    {"Interpolation Buffer Settings/Interpolator Selection", "Interpolator Type=None"},
    {"Interpolation Buffer Settings/Interpolator Selection/Linear Interpolator", VERBOSE},
    {"Interpolation Buffer Settings/Interpolator Selection/Hermite Interpolator", VERBOSE},
    {"Interpolation Buffer Settings/Interpolator Selection/Cubic Spline Interpolator", VERBOSE},
};

/* Follows a path, in which names may hold a slash themselves, as far as it names lists. */
static const Schema *descend(const Schema *list, const char **path) {
    for (const Schema *child = list->first_child; child; child = child->next) {
        const size_t length = strlen(child->part->name);
        if (strncmp(*path, child->part->name, length) == 0 && strchr("/", (*path)[length])) {
            *path += length + ((*path)[length] == '/');
            return descend(child, path);
        }
    }
    return list;
}

static bool has_default(const tactus_settings *settings, const char *key, const char *value) {
    const Schema *list = descend(settings->schema, &key);
    if (strcmp(value, "{}") == 0)
        return *key == '\0';
    const Parameter *parameter = schema_match_parameter(list, key);
    if (!parameter || strcmp(parameter->name, key) != 0)
        return false;
    if (parameter->optional || value[0] == '?')
        return parameter->optional && value[0] == '?';
    if (parameter->type == PARAMETER_FLAG)
        return strcmp(value, parameter->number != 0 ? "true" : "false") == 0;
    if (parameter->type == PARAMETER_REAL || parameter->type == PARAMETER_INTEGER)
        return parameter->number == strtod(value, NULL);
    return parameter->text && strcmp(parameter->text, value) == 0;
}

/* Writes the keys into the tree, and counts them. */
static int set_keys(tactus_settings *settings, const char *list, const char *keys) {
    int count = 0;
    for (; *keys; count++) {
        const int length = (int)strcspn(keys, ";"), name = (int)strcspn(keys, "=");
        const char *path = FORMAT("%s/%.*s", list, name, keys);
        const char *value = FORMAT("%.*s", length - name - 1, keys + name + 1);
        tactus_error error;
        assert_ok(tactus_settings_set(settings, path, value + (value[0] == '?'), &error));
        CHECK(has_default(settings, path, value), "%s has not the default %s", path, value);
        keys += length + (keys[length] == ';');
    }
    return count;
}

/* Rythmos's names are those of several words. */
static const ButcherTableau *next_tableau(int *index) {
    const ButcherTableau *tableau;
    do
        tableau = butcher_at((*index)++);
    while (tableau && !strchr(tableau->name, ' '));
    return tableau;
}

TEST(every_key_is_accepted_and_has_its_default) {
    tactus_error error;
    tactus_settings *settings;
    assert_ok(tactus_settings_create(NULL, &settings, &error));
    int count = 0, index = 0;
    for (int i = 0; i < COUNT_OF(lists); i++)
        count += set_keys(settings, lists[i][0], lists[i][1]);
    for (const ButcherTableau *tableau; (tableau = next_tableau(&index));)
        count += set_keys(settings, FORMAT(TABLEAUS "/%s", tableau->name), "Description=;" VERBOSE);
    assert_int_equal(count, 261); /* all that Rythmos has */
    char *json;
    assert_ok(tactus_settings_print(settings, &json, &error));
    tactus_text_free(json);
    tactus_settings_destroy(settings);
}

/* The bytes that a list reports in a run that selects it. */
static long report_size(const char *source, const char *list, const char *selection,
                        const char *level) {
    char file[] = "/tmp/tactus-verbose-XXXXXX";
    const int descriptor = mkstemp(file);
    assert_true(descriptor >= 0);
    Run run = run_solve(
        source, (RunOptions){.set = {FORMAT("%s/VerboseObject/Output File=%s", list, file),
                                     FORMAT("%s/VerboseObject/Verbosity Level=%s", list, level),
                                     selection}});
    tactus_error error;
    double x[2];
    assert_ok(tactus_integrator_advance(run.integrator, 1 - 1e-6, x, &error));
    run_release(&run);
    const long size = lseek(descriptor, 0, SEEK_END);
    close(descriptor);
    unlink(file);
    return size;
}

static void assert_reports(const char *source, const char *list, const char *selection) {
    CHECK(report_size(source, list, selection, "none") == 0, "%s is not silent", list);
    CHECK(report_size(source, list, selection, "extreme") > 0, "%s reports nothing", list);
}

static void assert_kind_reports(const char *source, const char *list, const char *type,
                                const char *kind) {
    assert_reports(source, FORMAT("%s/%s", list, kind), FORMAT("%s/%s=%s", list, type, kind));
}

#define STEPS FIXED("`Fixed dt`: 0.25")

TEST(every_verbose_object_reports) {
    const char *const loose =
        SINCOS STEPS EULER("Simple", "`Solution Change Absolute Tolerance`: 1") "}";
    const char *const fixed = SINCOS STEPS RUNGE_KUTTA("Backward Euler", "Explicit 4 Stage") "}";
    const char *const bdf = SINCOS BDF("") BUFFER("Linear", "") "}";
    assert_reports(bdf, "Integrator Settings/Integrator Selection/Default Integrator", NULL);
    assert_reports(fixed, INTEGRATION "/Simple Integration Control Strategy", NULL);
    assert_reports(SINCOS REQUESTS("Ramping", "`Initial dt`: 0.1") BDF("") "}",
                   INTEGRATION "/Ramping Integration Control Strategy", NULL);
    const char *const steppers[] = {"Forward Euler", "Backward Euler", "Implicit BDF",
                                    "Explicit RK", "Implicit RK"};
    for (int i = 0; i < COUNT_OF(steppers); i++)
        assert_kind_reports(fixed, STEPPERS, "Stepper Type", steppers[i]);
    assert_kind_reports(fixed, CONTROLS, "Step Control Strategy Type",
                        "Fixed Step Control Strategy");
    assert_reports(loose, CONTROLS "/Simple Step Control Strategy", NULL);
    assert_reports(SINCOS EULER("First Order Error", "`Error Absolute Tolerance`: 1e-3") "}",
                   CONTROLS "/First Order Error Step Control Strategy", NULL);
    assert_reports(bdf, BDF_CONTROL, NULL);
    assert_reports(bdf, BDF_CONTROL "/magicNumbers", NULL);
    assert_kind_reports(bdf, WEIGHTS, "Error Weight Vector Calculator Type",
                        "Implicit BDF Stepper Error Weight Vector Calculator");
    assert_reports(bdf, BUFFERS "/Interpolation Buffer", NULL);
    assert_kind_reports(bdf, APPENDERS, "Interpolation Buffer Appender Type",
                        "Pointwise Interpolation Buffer Appender");
    const char *const curves[] = {"Linear Interpolator", "Hermite Interpolator",
                                  "Cubic Spline Interpolator"};
    for (int i = 0; i < COUNT_OF(curves); i++) {
        assert_kind_reports(fixed, "Stepper Settings/Interpolator Selection", "Interpolator Type",
                            curves[i]);
        assert_kind_reports(bdf, "Interpolation Buffer Settings/Interpolator Selection",
                            "Interpolator Type", curves[i]);
    }
    int index = 0;
    for (const ButcherTableau *tableau; (tableau = next_tableau(&index));)
        assert_kind_reports(SINCOS STEPS STEPPER("Implicit RK") "}", TABLEAUS,
                            "Runge Kutta Butcher Tableau Type", tableau->name);
}

TEST(a_higher_level_reports_more) {
    const char *const source = SINCOS BDF("") BUFFER("Linear", "") "}";
    const char *const list = BUFFERS "/Interpolation Buffer";
    assert_int_equal(report_size(source, list, NULL, "default"), 0);
    assert_true(report_size(source, list, NULL, "low") < report_size(source, list, NULL, "medium"));
    assert_true(report_size(source, list, NULL, "medium") <
                report_size(source, list, NULL, "high"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_key_is_accepted_and_has_its_default),
        cmocka_unit_test(every_verbose_object_reports),
        cmocka_unit_test(a_higher_level_reports_more),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

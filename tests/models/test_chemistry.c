/* Each rate form against its formula, evaluated here in the file's own units, and the reader. */
#include <stdio.h>
#include <unistd.h>

#include "tests/models/probe.h"

static const double R = 8.31446261815324, T = 1500, P = 202650;

/* The species A, A(S), A2 and B of the elements X (10 g/mol) and Y (30 g/mol), with constant heat
 * capacities. They take 20 lines of the file. */
static const struct {
    const char *name, *atoms;
    double weight, moles, cp, h0, s0; /* cp/R, h/R at 0 K, s/R at 1 K */
} species[] = {{"A", "X   1", 10, 0.1, 2.5, 9000, 1},
               {"A(S)", "X   1", 10, 0.2, 3, 10000, 2},
               {"A2", "X   2", 20, 0.3, 3.5, -1000, 3},
               {"B", "Y   1", 30, 0.4, 2.5, 0, 4}};
enum { A, AS, A2, B };

static void write_species(Text *text) {
    text_append(text, "ELEMENTS X/10/ Y/30/ END\nSPECIES A A(S) A2 B END\nTHERMO\n");
    for (int k = 0; k < COUNT_OF(species); k++) {
        text_append(text, "%-24s%-20sG     300.0    5000.0  1000.0      1\n", species[k].name,
                    species[k].atoms);
        const double values[14] = {species[k].cp, 0, 0, 0, 0, species[k].h0, species[k].s0, 99};
        for (int i = 0; i < 14; i++)
            text_append(text, "%15.8E%s", values[i], i % 5 == 4 || i == 13 ? "\n" : "");
    }
    text_append(text, "END\n");
}

typedef struct Files {
    char path[32], source[512];
} Files;

static Files write_files(const char *bytes, size_t size, const char *more) {
    Files files = {.path = "/tmp/tactus-XXXXXX"};
    const int file = mkstemp(files.path);
    CHECK(file >= 0 && write(file, bytes, size) == (ssize_t)size, "cannot write %s", files.path);
    close(file);
    snprintf(files.source, sizeof files.source,
             "{`Model`: {%s `Mechanism`: `%s`, `Temperature`: 1500, `Pressure`: 202650,"
             "`Mole Fractions`: {`A`: 1, `a(s)`: 2, `A2`: 3, `B`: 4}}}",
             more, files.path);
    return files;
}

static Files write_mechanism(const char *reactions, const char *more) {
    Text text = {0};
    write_species(&text);
    text_append(&text, "REACTIONS %s", reactions);
    const Files files = write_files(text.bytes, text.length, more);
    text_release(&text);
    return files;
}

static Probe open_files(Files files) {
    const Probe probe = probe_open(files.source);
    unlink(files.path);
    return probe;
}

static void check_refused(Files files, const char *message) {
    probe_refused(files.source, message);
    unlink(files.path);
}

/* In mol/cm^3. */
static double concentration(int k) {
    return species[k].moles * P / (R * T) * 1e-6;
}

static double total(void) {
    return P / (R * T) * 1e-6;
}

static double density(void) {
    double sum = 0;
    for (int k = 0; k < COUNT_OF(species); k++)
        sum += concentration(k) * species[k].weight;
    return sum;
}

static double arrhenius(double a, double b, double calories) {
    return a * pow(T, b) * exp(-calories * 4.184 / (R * T));
}

static void check_jacobian(Probe *probe) {
    double *x = probe->model->x;
    const double *values = probe_jacobian(probe, 0, x), *f = probe_rhs(probe, 0, x), t = 0;
    for (int j = 0; j < probe->size; j++) {
        const double *slope = probe_difference(probe, &t, x, &x[j], 1e-4 * x[j]);
        for (int i = 0; i < probe->size; i++)
            assert_close(probe_entry(probe, TACTUS_JACOBIAN, values, i, j), slope[i],
                         1e-8 * (fabs(slope[i]) + fabs(f[i]) / x[j]));
    }
}

/* `rate` is the production of A2 in mol/(cm^3 s). */
static void check_rate(const char *reactions, double rate) {
    for (int fixed = 0; fixed < 2; fixed++) {
        Probe probe =
            open_files(write_mechanism(reactions, fixed ? "`Reactor`: `Constant Volume`," : ""));
        const double got =
            probe_rhs(&probe, 0, probe.model->x)[1 + A2] * density() / species[A2].weight;
        CHECK(fabs(got - rate) <= 1e-12 * fabs(rate), "%s gives %.15g, not %.15g", reactions, got,
              rate);
        check_jacobian(&probe);
        probe_close(&probe);
    }
}

static double gibbs(int k) {
    return species[k].cp * (1 - log(T)) + species[k].h0 / T - species[k].s0;
}

TEST(elementary_rates_and_their_units) {
    const double a = concentration(A), k = arrhenius(3e9, 0.5, 8000), forward = k * a * a;
    const double equilibrium = exp(2 * gibbs(A) - gibbs(A2)) / (101325 / (R * T) * 1e-6);
    check_rate("\nA + A => A2 3e9 0.5 8000", forward);
    check_rate("\n2A = A2 3e9 0.5 8000", forward - k / equilibrium * concentration(A2));
    check_rate("\n2A <=> A2 3e9 0.5 8000\nREV/2e3 -1 100/",
               forward - arrhenius(2e3, -1, 100) * concentration(A2));
    check_rate("\nA + A(S) + B => A2 + B 3e9 0.5 8000",
               k * a * concentration(AS) * concentration(B));
    check_rate("\nA => 0.5 A2 3e9 0.5 8000", k * a / 2);
    check_rate("\n2A=>A2 1e9 .5 8000\nDUP\n2A=>A2 2e9 .5 8000\nDUPLICATE\nEND", forward);
    check_rate("KCAL/MOLE\n2A=>A2 3e9 0.5 8", forward);
    check_rate("JOULES/MOLE MOLES\n2A=>A2 3e9 0.5 33472", forward);
    check_rate("KJOULES/MOLE\n2A=>A2 3e9 0.5 33.472", forward);
    check_rate("KELVINS\n2A=>A2 3e9 0 3000", 3e9 * exp(-2) * a * a);
    check_rate("EVOLTS MOLECULES\n2A=>A2 1e-12 0 1",
               6.02214076e11 * exp(-11604.518121550082 / T) * a * a);
}

TEST(orders_replace_coefficients) {
    const double a = concentration(A), b = concentration(B);
    check_rate("\n2A=>A2 3e9 0 0\nFORD/A 0.7/ FORD/B -0.3/", 3e9 * pow(a, 0.7) * pow(b, -0.3));
    check_rate("\n2A=A2 0 0 0\nREV/5 0 0/ RORD/A2 1.5/", -5 * pow(concentration(A2), 1.5));
}

TEST(third_bodies_and_fall_off) {
    const double aa = concentration(A) * concentration(A);
    const double m = total() + 1.5 * concentration(A2) - concentration(B);
    const double high = arrhenius(2e12, 0.2, 500), low = arrhenius(4e20, -1, 900);
    const double pr = low * m / high, lindemann = high * pr / (1 + pr) * aa;
    check_rate("\n2A+M=>A2+M 4e20 -1 900\nA2/2.5/ B/0/", low * m * aa);
#define FALL_OFF "\n2A(+M)=>A2(+M) 2e12 .2 500\nA2/2.5/B/0/ LOW/4e20 -1 900/"
    check_rate(FALL_OFF, lindemann);
    for (int terms = 3; terms <= 4; terms++) {
        const double centre =
            0.4 * exp(-T / 200) + 0.6 * exp(-T / 3000) + (terms == 4 ? exp(-5000 / T) : 0);
        const double c = -0.4 - 0.67 * log10(centre), n = 0.75 - 1.27 * log10(centre);
        const double f =
            pow(centre, 1 / (1 + pow((log10(pr) + c) / (n - 0.14 * (log10(pr) + c)), 2)));
        check_rate(terms == 4 ? FALL_OFF "TROE/.6 200 3000 5000/" : FALL_OFF "TROE/.6 200 3000/",
                   lindemann * f);
    }
    const double sri = pow(0.45 * exp(-800 / T) + exp(-T / 1000), 1 / (1 + pow(log10(pr), 2)));
    check_rate(FALL_OFF "SRI/.45 800 1000/", lindemann * sri);
    check_rate(FALL_OFF "SRI/.45 800 1000 1.2 .1/", lindemann * sri * 1.2 * pow(T, 0.1));
    const double own = low * concentration(AS) / high;
    check_rate("\n2A(+A(S))=>A2(+A(S)) 2e12 .2 500\nLOW/4e20 -1 900/", high * own / (1 + own) * aa);
    check_rate("\n2A(+M)=>A2(+M) 4e20 -1 900\nHIGH/2e12 .2 500/",
               low / (1 + low * total() / high) * aa);
}

TEST(rates_between_pressures) {
    const double aa = concentration(A) * concentration(A);
    const double at_1 = arrhenius(1e9, 0.5, 100), at_8 = 5e12 - arrhenius(1e12, 0, 300);
#define PLOG "\n2A=>A2 1 0 0\n"
    check_rate(
        PLOG
        "PLOG/8 5e12 0 0/\nPLOG/.1 7 0 0/ PLOG/1 1e9 .5 100/\nPLOG/8 -1e12 0 300/ PLOG/50 9 0 0/",
        at_1 * cbrt(at_8 / at_1) * aa);
    check_rate(PLOG "PLOG/3 1e9 .5 100/ PLOG/8 5 0 0/", at_1 * aa);
    check_rate(PLOG "PLOG/.1 5 0 0/ PLOG/1 1e9 .5 100/", at_1 * aa);
}

TEST(the_heat_of_reaction_warms_the_gas) {
    for (int fixed = 0; fixed < 2; fixed++) {
        Probe probe = open_files(write_mechanism(
            "\n2A=>A2 3e9 0 0", fixed ? "`Reactor`: `Constant Volume`, `Parameters`: {`rate1`: 2},"
                                      : "`Parameters`: {`rate1`: 2},"));
        double capacity = 0;
        for (int k = 0; k < COUNT_OF(species); k++)
            capacity += (species[k].cp - fixed) * concentration(k);
        const double heat = 2 * (2.5 * T + 9000) - (3.5 * T - 1000) - fixed * T;
        const double expected = heat * 6e9 * concentration(A) * concentration(A) / capacity;
        assert_close(probe_rhs(&probe, 0, probe.model->x)[0], expected, 1e-13 * expected);
        probe_close(&probe);
    }
}

TEST(events_can_name_species_and_the_pressure) {
    Probe probe = open_files(
        write_mechanism("", "`Reactor`: `Constant Volume`, `Events`: {"
                            "`p`: {`Zero Of`: `Pressure`}, `y`: {`Zero Of`: `A(S) + {A}`}},"));
    const double *values = probe_call(&probe, probe.call->events, 0, probe.model->x, 2);
    assert_close(values[0], P, 1e-9);
    assert_close(values[1], 3.0 / 21, 1e-15);
    probe_close(&probe);
}

TEST(files_as_they_circulate) {
    static const char bytes[] =
        "! \x81\x00\xff\r\nelem\tx /10./ y/3.0D1/\r\nspec a a(s)\r\n a2 b a\r\nend\r\nthermo "
        "all\r\n 300 1000 5000\r\n"
        "UNUSED                  Q   1               G\r\n0\r\n0\r\n0\r\n"
        "A\t\t\tx   1    0          g\r\n 2.5D0 0 0 0 0\r\n9000. 1. 0 0 0\r\n0 0 0 0\r\n"
        "A(S)              caf\xe9  X  1.               G\r\n 3.0 0 0 0 0\r\n1.0E+04-2.0 0 0 "
        "0\r\n0 0 0 0\r\n"
        "A2                      X   1               G   300.000  5000.000 1000.00X   1 1\r\n"
        " 0.35000000E 01 0.00000000E 00 0.00000000E 00 0.00000000E 00 0.00000000E 00    2\r\n0 0 0 "
        "0 0\r\n0 0 0 0\r\n"
        "B                       Y   1               G\r\n! inside\r\n2.5 0 0 0 0\r\n0 0 0 0 "
        "0\r\n0 0 0 0\r\n"
        "endofdata\r\nreac cal/mole\r\n2 a + m\t=> A2 + m\t3.d+15 0 0 ! x=1\r\n\tb / 2. "
        "/\r\nend\r\n\x1a";
    Probe probe = open_files(write_files(bytes, sizeof bytes - 1, ""));
    const double rate = 3e15 * pow(concentration(A), 2) * (total() + concentration(B));
    assert_string_equal(probe.model->names[2], "a(s)");
    assert_close(probe_rhs(&probe, 0, probe.model->x)[1 + A2], rate * 20 / density(), 1e-8);
    probe_close(&probe);
}

TEST(faults_are_refused_with_their_line) {
    static const char *const cases[][2] = {
        {"ERGS", "line 21: 'ERGS' is not a supported unit"},
        {"KELVINS EVOLTS", "second unit"},
        {"\n\n2A=>A2 1 0 0\n! note\nCHEB/1 2/", "line 25: 'CHEB' is neither"},
        {"\n2A=>A3 1 0 0", "line 22: the species 'A3' is not declared"},
        {"\n2A+M=>A2+M 1 0 0\nC/2/", "line 23: 'C' is neither a declared species"},
        {"\nA=>A2 1 0 0\nDUP", "line 22: the reaction is unbalanced: it has 1 of the element X"},
        {"\n2A=>A2 1 0", "three numbers"},
        {"\n2A<=A2 1 0 0", "arrow"},
        {"\n2A+M=A2 1 0 0", "same on both sides"},
        {"\n2A(+M)=A2(+M) 1 0 0", "needs one of LOW"},
        {"\n2A=A2 1 0 0\nLOW/1 0 0/", "needs a reaction with (+M)"},
        {"\n2A=A2 1 0 0\nB/2/", "to have an efficiency"},
        {"\n2A=>A2 1 0 0\nREV/1 0 0/", "reversible"},
        {"\n2A=A2 1 0 0\nREV/1 0/", "needs 3 values"},
        {"\n2A=A2 1 0 0\nREV/1 0 0", "closing"},
        {"\n2A=A2 1 0 0\nPLOG/1 -1 0 0/", "negative"},
        {"\nEND\n2A=A2 1 0 0", "line 23: expected ELEMENTS"},
        {"\nEND\nSPECIES\nC", "line 24: the species 'C' has no thermodynamic data"}};
    for (int k = 0; k < COUNT_OF(cases); k++)
        check_refused(write_mechanism(cases[k][0], ""), cases[k][1]);
    check_refused(write_mechanism("", "`Thermo`: `absent.dat`,"),
                  "Model/Thermo: ./absent.dat: cannot be read");
    check_refused(write_files("ELEM QQ END", 11, ""),
                  "line 1: the element 'QQ' needs its atomic weight");
}

TEST(an_unmarked_duplicate_is_warned_of) {
    Probe probe = open_files(write_mechanism("\n2A=A2 1 0 0\nA2=>A+A 1 0 0", ""));
    assert_non_null(strstr(probe.model->warnings, "line 23: the reaction repeats that of line 22"));
    probe_close(&probe);
    probe = open_files(write_mechanism("\n2A=>A2 1 0 0\nA2=>2A 1 0 0\n2A+M=A2+M 1 0 0", ""));
    assert_null(probe.model->warnings);
    probe_close(&probe);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(elementary_rates_and_their_units),
                                       cmocka_unit_test(orders_replace_coefficients),
                                       cmocka_unit_test(third_bodies_and_fall_off),
                                       cmocka_unit_test(rates_between_pressures),
                                       cmocka_unit_test(the_heat_of_reaction_warms_the_gas),
                                       cmocka_unit_test(events_can_name_species_and_the_pressure),
                                       cmocka_unit_test(files_as_they_circulate),
                                       cmocka_unit_test(faults_are_refused_with_their_line),
                                       cmocka_unit_test(an_unmarked_duplicate_is_warned_of)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

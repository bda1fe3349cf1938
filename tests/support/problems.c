#include "tests/support/problems.h"

#include <math.h>
#include <string.h>

static const double robertson[] = {2.083340149701294e-08, 8.333360770334784e-14,
                                   0.9999999791665152};

static const double vanderpol[] = {1.706167732170465, -0.8928097010248165};

static const double hires[] = {0.0007371312573325667, 0.00014424857263161848, 5.888729740967575e-05,
                               0.001175651343283149,  0.0023863561988313304,  0.0062389682527427956,
                               0.0028499983951857685, 0.0028500016048142313};

static const double oregonator[] = {1.0008148703185227, 1228.178521549888, 132.05549428465082};

static const double pollution[] = {
    0.056462554800227695,  0.13424841304223384,    4.139734331099427e-09,  0.00552314020748436,
    2.018977262302196e-07, 1.4645418634939657e-07, 0.07784249118997964,    0.3245075353396018,
    0.007494013383880406,  1.6222931573015602e-08, 1.1358638332570748e-08, 0.00223050597572136,
    0.000208716288279863,  1.3969210168401577e-05, 0.008964884856898295,   4.352846369330104e-18,
    0.006899219696263405,  0.0001007803037365946,  1.7721465139699844e-06, 5.682943292316393e-05};

static const double akzo[] = {0.11507949206617021,   0.001203831471567715, 0.16115628874079743,
                              0.0003656156421249283, 0.017080108852644042, 0.0048735313103074555};

static const double transistor[] = {-0.005562145012262275, 3.006522471903043,  2.8499587886081286,
                                    2.9264225362062417,    2.7046178650105546, 2.761837778393144,
                                    4.770927631616773,     1.2369958680915476};

static const double pleiades[] = {
    0.37061391439705127,  3.237284092057233,   -3.2225590324183235, 0.6597091455775308,
    0.342558170715658,    1.5621721014006311,  -0.7003092922212495, -3.943437585517392,
    -3.27138097397255,    5.225081843456544,   -2.5906124349774693, 1.1982136933922747,
    -0.24296823449358235, 1.0914492404289797,  3.4170038063143147,  1.3545845016255011,
    -2.5900655978107756,  2.025053734714241,   -1.155815100160449,  -0.8072988170223022,
    0.5952396354208719,   -3.7412449612340084, 0.3773459685750629,  0.9386858869551079,
    0.36679222272005696,  -0.3474046353808494, 2.344915448180937,   -1.947020434263292};

static const double arenstorf[] = {0.9939999999999969, -1.3286591421200737e-14,
                                   -2.14645697375293e-12, -2.0015851063795718};

static const double lotka_volterra[] = {1.0263447675750894, 0.9096910781360417};

static const int brusselator_1d_states[] = {
    0,   21,  42,  63,  84,  105, 126, 147, 168, 189, 210, 231, 252, 273, 294, 315,
    336, 357, 378, 399, 420, 441, 462, 483, 504, 525, 546, 567, 588, 609, 630, 651,
    672, 693, 714, 735, 756, 777, 798, 819, 840, 861, 882, 903, 924, 945, 966, 987};
static const double brusselator_1d[] = {
    0.9949197002317601,  3.058598977816547,  0.8897959106772702,  3.165610119877031,
    0.7923328094811937,  3.2602463873624212, 0.7072259700779965,  3.338407844941131,
    0.636431218775263,   3.3991483695915243, 0.5797938277687963,  3.443810932033516,
    0.5358994429427069,  3.475019316223914,  0.5028179665048537,  3.495835097133593,
    0.47860811002512194, 3.509183621674479,  0.4615925290790714,  3.5175249049439006,
    0.4504718553589535,  3.5226979467565167, 0.4443490371324957,  3.525866707746733,
    0.44271685796544935, 3.5275137272136106, 0.44544078631096873, 3.5274479611304876,
    0.45275300663699364, 3.524811989425179,  0.465261337090797,   3.51809046780454,
    0.4839658945843056,  3.505138500517447,  0.5102635039989267,  3.483267171221056,
    0.545902664693876,   3.449443103223066,  0.5928316594749824,  3.4006728962524355,
    0.652868716010428,   3.3346337311179446, 0.7271392249346713,  3.2505478606008817,
    0.81530464162149,    3.1501538739882906, 0.9147669230929886,  3.038424504154839};

static const int brusselator_2d_states[] = {
    0,    173,  346,  519,  692,  865,  1038, 1211, 1384, 1557, 1730, 1903, 2076,
    2249, 2422, 2595, 2768, 2941, 3114, 3287, 3460, 3633, 3806, 3979, 4152, 4325,
    4498, 4671, 4844, 4902, 4903, 5017, 5190, 5363, 5536, 5709, 5882, 6055, 6228,
    6401, 6574, 6747, 6920, 7093, 7266, 7439, 7612, 7785, 7958, 8131, 8191};
static const double brusselator_2d[] = {
    0.5427964241363973, 4.8406853932045495, 0.5216080029150472, 4.871583772921452,
    0.5695940664854304, 4.892830955566597,  0.555596432179939,  4.857179884738886,
    0.5153486304780365, 4.849826664436424,  0.5634499973363271, 4.886580407433862,
    0.6138530308133794, 4.854740961117946,  0.5428952243703804, 4.79386329883689,
    0.5697808017615174, 4.852699248756574,  0.7390616247814791, 4.852405314769909,
    0.6351460611717347, 4.72446931701513,   0.5694469222529737, 4.772783319115302,
    0.8258298105941173, 4.851355996023183,  0.8296894049688006, 4.7307443542357746,
    0.5795592606743102, 1.081476832052554,  4.634223683965741,  4.677799902470258,
    0.7121172344011151, 4.83921082855548,   0.984011889370595,  4.8033409928429,
    0.6112657080458129, 4.692482041304841,  0.594931322847361,  4.826059785885394,
    0.7685382324065773, 4.858867352557447,  0.6199689537181956, 4.79019171650149,
    0.5394694269383341, 4.830490739373202,  0.6065762129667249, 4.883678695127639,
    0.5946193125684212, 4.856082013843063,  4.873204634228728};

static const int advection_1d_states[] = {0,      1,      2,      62437,  124874, 187311, 249748,
                                          312185, 374622, 437059, 499496, 561933, 624370, 686807,
                                          749244, 811681, 874118, 936555, 998992, 999999};
static const double advection_1d[] = {
    -0.3087101943121445,  -0.3027343663931364,  -0.2967465870397073,  0.6511891446325715,
    -0.892958750191478,   0.9966282486277572,   -0.9461646833951757,  0.7493724729653757,
    -0.43668642223323784, 0.056464842366663104, 0.33248928060767147,  -0.6700224333981105,
    0.9039335881880808,   -0.9980473275501306,  0.9378085362733692,   -0.7325334157237324,
    0.4139686911910909,   -0.03138183731972625, -0.35605835954719084, -0.31467383488127776};

#define NAMED(text) .name = (text), .run_file = "examples/" text ".json"
#define WHOLE(values) .reference = (values), .count = sizeof(values) / sizeof(double)
#define SAMPLED(values) WHOLE(values), .states = values##_states

/* The values of the small problems come from Radau IIA of order 15 in 128-bit arithmetic, at two
 * tolerances. Those of the Test Set for IVP Solvers (Mazzia and Magherini) agree with the published
 * ones to 1e-13. */
const Problem standard_problems[] = {
    {NAMED("robertson"), .kind = PROBLEM_STIFF, .atol_factor = 1e-6, WHOLE(robertson), .digits = 15,
     .source = "Test Set, ROBER"},
    {NAMED("vanderpol"), .kind = PROBLEM_STIFF, .atol_factor = 1, WHOLE(vanderpol), .digits = 15,
     .source = "Test Set, VDPOL"},
    {NAMED("hires"), .kind = PROBLEM_STIFF, .atol_factor = 1e-4, WHOLE(hires), .digits = 15,
     .source = "Test Set, HIRES"},
    {NAMED("oregonator"), .kind = PROBLEM_STIFF, .atol_factor = 1e-6, WHOLE(oregonator),
     .digits = 14, .source = "Test Set, OREGO"},
    {NAMED("pollution"), .kind = PROBLEM_STIFF, .atol_factor = 1e-6, WHOLE(pollution), .digits = 15,
     .source = "Test Set, POLLU"},
    {NAMED("robertson-dae"), .kind = PROBLEM_DAE, .atol_factor = 1e-6, WHOLE(robertson),
     .digits = 15, .source = "Test Set, ROBER"},
    {NAMED("akzo"), .kind = PROBLEM_DAE, .atol_factor = 1e-4, WHOLE(akzo), .digits = 15,
     .source = "Test Set, Chemical Akzo Nobel"},
    {NAMED("transistor"), .kind = PROBLEM_DAE, .atol_factor = 1, WHOLE(transistor), .digits = 15,
     .source = "Test Set, Transistor amplifier"},
    {NAMED("pleiades"), .kind = PROBLEM_NONSTIFF, .atol_factor = 1, WHOLE(pleiades), .digits = 15,
     .source = "Test Set, PLEI"},
    {NAMED("arenstorf"), .kind = PROBLEM_NONSTIFF, .atol_factor = 1, WHOLE(arenstorf), .digits = 10,
     .source = "Hairer, Norsett and Wanner, AREN; the orbit closes to 2e-12"},
    {NAMED("lotka-volterra"), .kind = PROBLEM_NONSTIFF, .atol_factor = 1, WHOLE(lotka_volterra),
     .digits = 15, .source = "computed only"},
    {NAMED("brusselator-1d"), .kind = PROBLEM_STIFF, .atol_factor = 1, SAMPLED(brusselator_1d),
     .digits = 13,
     .source = "RK4 in 80000 and 120000 steps; within 2e-14 of Hairer and Wanner, BRUSS"},
    {NAMED("brusselator-2d"), .kind = PROBLEM_STIFF, .atol_factor = 1, SAMPLED(brusselator_2d),
     .digits = 10, .source = "RK4 in 16000 and 32000 steps"},
    {NAMED("advection-1d"), .kind = PROBLEM_NONSTIFF, .atol_factor = 1, SAMPLED(advection_1d),
     .digits = 15, .source = "the closed form"},
};
const int standard_problem_count = sizeof standard_problems / sizeof standard_problems[0];

const Problem *problem_named(const char *name) {
    for (int i = 0; i < standard_problem_count; i++)
        if (strcmp(standard_problems[i].name, name) == 0)
            return &standard_problems[i];
    return NULL;
}

double problem_error(const Problem *problem, const double *x) {
    double largest = 0;
    for (int i = 0; i < problem->count; i++) {
        const double expected = problem->reference[i];
        const double got = x[problem->states ? problem->states[i] : i];
        const double error = fabs(got - expected) / (problem->atol_factor + fabs(expected));
        if (isnan(error))
            return INFINITY;
        largest = fmax(largest, error);
    }
    return largest;
}

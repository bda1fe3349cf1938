/* Implicit Runge-Kutta tableaus, under the names of Rythmos. Its "Radau left" and "Radau right"
 * are Radau IA and IIA, and its Lobatto A, B and C are Lobatto IIIA, IIIB and IIIC. */
#include "tableaus/catalogue.h"

// clang-format off
static const double euler_c[] = {1};
static const double euler_a[] = {1};
static const double euler_b[] = {1};

static const double midpoint_c[] = {1.0 / 2};
static const double midpoint_a[] = {1.0 / 2};
static const double midpoint_b[] = {1};

static const double trapezoid_c[] = {0, 1};
static const double trapezoid_a[2 * 2] = {0, 0, 1.0 / 2, 1.0 / 2};
static const double trapezoid_b[] = {1.0 / 2, 1.0 / 2};

static const double gauss2_c[] = {0.2113248654051871, 0.7886751345948129};
static const double gauss2_a[2 * 2] = {1.0 / 4, -0.03867513459481288, 0.5386751345948129, 1.0 / 4};
static const double gauss2_b[] = {1.0 / 2, 1.0 / 2};

static const double gauss3_c[] = {0.11270166537925831, 1.0 / 2, 0.8872983346207417};
static const double gauss3_a[3 * 3] = {
    [0 * 3] = 5.0 / 36, -0.0359766675249389, 0.009789444015308325,
    [1 * 3] = 0.30026319498086457, 2.0 / 9, -0.022485417203086815,
    [2 * 3] = 0.26798833376246944, 0.48042111196938336, 5.0 / 36};
static const double gauss3_b[] = {5.0 / 18, 4.0 / 9, 5.0 / 18};

static const ButcherTableau tableaus[] = {{
    .name = "Backward Euler", .source = "Hairer and Wanner 1996",
    .stages = 1, .order = 1,
    .c = euler_c, .a = euler_a, .b = euler_b,
}, {
    .name = "IRK 1 Stage Theta Method", .source = "Hairer and Wanner 1996",
    .stages = 1, .order = 2,
    .c = midpoint_c, .a = midpoint_a, .b = midpoint_b,
}, {
    .name = "IRK 2 Stage Theta Method", .source = "Ascher and Petzold 1998",
    .stages = 2, .order = 2,
    .c = trapezoid_c, .a = trapezoid_a, .b = trapezoid_b,
}, {
    .name = "Singly Diagonal IRK 2 Stage 2nd order", .source = "Alexander 1977",
    .stages = 2, .order = 2,
    .c = (const double[]){0.2928932188134525, 1},
    .a = (const double[2 * 2]){0.2928932188134525, 0, 0.7071067811865476, 0.2928932188134525},
    .b = (const double[]){0.7071067811865476, 0.2928932188134525},
}, {
    .name = "Singly Diagonal IRK 2 Stage 3rd order", .source = "Norsett 1974; Crouzeix 1975",
    .stages = 2, .order = 3,
    .c = (const double[]){0.7886751345948129, 0.2113248654051871},
    .a = (const double[2 * 2]){0.7886751345948129, 0, -0.5773502691896257, 0.7886751345948129},
    .b = (const double[]){1.0 / 2, 1.0 / 2},
}, {
    .name = "Singly Diagonal IRK 3 Stage 4th order", .source = "Crouzeix 1975",
    .stages = 3, .order = 4,
    .c = (const double[]){1.0685790213016289, 1.0 / 2, -0.06857902130162881},
    .a = (const double[3 * 3]){
        [0 * 3] = 1.0685790213016289,
        [1 * 3] = -0.5685790213016289, 1.0685790213016289,
        [2 * 3] = 2.1371580426032577, -3.2743160852065154, 1.0685790213016289},
    .b = (const double[]){0.12888640051572042, 0.7422271989685592, 0.12888640051572042},
}, {
    .name = "Singly Diagonal IRK 5 Stage 4th order", .source = "Hairer and Wanner 1996",
    .stages = 5, .order = 4, .embedded_order = 3,
    .c = (const double[]){1.0 / 4, 3.0 / 4, 11.0 / 20, 1.0 / 2, 1},
    .a = (const double[5 * 5]){
        [0 * 5] = 1.0 / 4,
        [1 * 5] = 1.0 / 2, 1.0 / 4,
        [2 * 5] = 17.0 / 50, -1.0 / 25, 1.0 / 4,
        [3 * 5] = 371.0 / 1360, -137.0 / 2720, 15.0 / 544, 1.0 / 4,
        [4 * 5] = 25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12, 1.0 / 4},
    .b = (const double[]){25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12, 1.0 / 4},
    .error = (const double[]){-3.0 / 16, -27.0 / 32, 25.0 / 32, 0, 1.0 / 4},
}, {
    .name = "Singly Diagonal IRK 5 Stage 5th order", .source = "Cooper and Sayfy 1979",
    .stages = 5, .order = 5,
    .c = (const double[]){0.3550510257216822, 0.8012973624299601, 1, 0.1550510257216822,
        0.6449489742783178},
    .a = (const double[5 * 5]){
        [0 * 5] = 0.3550510257216822,
        [1 * 5] = 0.4462463367082779, 0.3550510257216822,
        [2 * 5] = 0.8332772890769786, -0.18832831479866083, 0.3550510257216822,
        [3 * 5] = -0.3085142026145793, 0.21140400788473995, -0.10288980527016066,
            0.3550510257216822,
        [4 * 5] = 0.04593166112084437, -0.11443779462194333, -0.0014089680296195542,
            0.35981305008735415, 0.3550510257216822},
    .b = (const double[]){0, 0, 1.0 / 9, 0.37640306270046725, 0.5124858261884216},
}, {
    .name = "Diagonal IRK 2 Stage 3rd order", .source = "Hammer and Hollingsworth 1955",
    .stages = 2, .order = 3,
    .c = (const double[]){0, 2.0 / 3},
    .a = (const double[2 * 2]){0, 0, 1.0 / 3, 1.0 / 3},
    .b = (const double[]){1.0 / 4, 3.0 / 4},
}, {
    .name = "Implicit 1 Stage 2nd order Gauss", .source = "Butcher 1964",
    .stages = 1, .order = 2,
    .c = midpoint_c, .a = midpoint_a, .b = midpoint_b,
}, {
    .name = "Implicit 2 Stage 4th order Gauss", .source = "Butcher 1964",
    .stages = 2, .order = 4,
    .c = gauss2_c, .a = gauss2_a, .b = gauss2_b,
}, {
    .name = "Implicit 3 Stage 6th order Gauss", .source = "Butcher 1964",
    .stages = 3, .order = 6,
    .c = gauss3_c, .a = gauss3_a, .b = gauss3_b,
}, {
    .name = "Implicit 2 Stage 4th Order Hammer & Hollingsworth",
    .source = "Hammer and Hollingsworth 1955",
    .stages = 2, .order = 4,
    .c = gauss2_c, .a = gauss2_a, .b = gauss2_b,
}, {
    .name = "Implicit 3 Stage 6th Order Kuntzmann & Butcher",
    .source = "Kuntzmann 1961; Butcher 1964",
    .stages = 3, .order = 6,
    .c = gauss3_c, .a = gauss3_a, .b = gauss3_b,
}, {
    .name = "Implicit 1 Stage 1st order Radau left", .source = "Ehle 1969",
    .stages = 1, .order = 1,
    .c = (const double[]){0},
    .a = (const double[]){1},
    .b = (const double[]){1},
}, {
    .name = "Implicit 2 Stage 3rd order Radau left", .source = "Ehle 1969",
    .stages = 2, .order = 3,
    .c = (const double[]){0, 2.0 / 3},
    .a = (const double[2 * 2]){1.0 / 4, -1.0 / 4, 1.0 / 4, 5.0 / 12},
    .b = (const double[]){1.0 / 4, 3.0 / 4},
}, {
    .name = "Implicit 3 Stage 5th order Radau left", .source = "Ehle 1969",
    .stages = 3, .order = 5,
    .c = (const double[]){0, 0.3550510257216822, 0.8449489742783178},
    .a = (const double[3 * 3]){
        [0 * 3] = 1.0 / 9, -0.1916383190435099, 0.08052720793239879,
        [1 * 3] = 1.0 / 9, 0.2920734116652285, -0.04813349705465739,
        [2 * 3] = 1.0 / 9, 0.5370223859435462, 0.1968154772236604},
    .b = (const double[]){1.0 / 9, 0.5124858261884216, 0.37640306270046725},
}, {
    .name = "Implicit 1 Stage 1st order Radau right", .source = "Ehle 1969",
    .stages = 1, .order = 1,
    .c = euler_c, .a = euler_a, .b = euler_b,
}, {
    .name = "Implicit 2 Stage 3rd order Radau right", .source = "Ehle 1969",
    .stages = 2, .order = 3,
    .c = (const double[]){1.0 / 3, 1},
    .a = (const double[2 * 2]){5.0 / 12, -1.0 / 12, 3.0 / 4, 1.0 / 4},
    .b = (const double[]){3.0 / 4, 1.0 / 4},
}, {
    .name = "Implicit 3 Stage 5th order Radau right", .source = "Ehle 1969",
    .stages = 3, .order = 5,
    .c = (const double[]){0.1550510257216822, 0.6449489742783178, 1},
    .a = (const double[3 * 3]){
        [0 * 3] = 0.1968154772236604, -0.06553542585019839, 0.02377097434822015,
        [1 * 3] = 0.3944243147390873, 0.2920734116652285, -0.04154875212599793,
        [2 * 3] = 0.37640306270046725, 0.5124858261884216, 1.0 / 9},
    .b = (const double[]){0.37640306270046725, 0.5124858261884216, 1.0 / 9},
}, {
    .name = "Implicit 2 Stage 2nd order Lobatto A", .source = "Ehle 1969",
    .stages = 2, .order = 2,
    .c = trapezoid_c, .a = trapezoid_a, .b = trapezoid_b,
}, {
    .name = "Implicit 3 Stage 4th order Lobatto A", .source = "Ehle 1969",
    .stages = 3, .order = 4,
    .c = (const double[]){0, 1.0 / 2, 1},
    .a = (const double[3 * 3]){
        [1 * 3] = 5.0 / 24, 1.0 / 3, -1.0 / 24,
        [2 * 3] = 1.0 / 6, 2.0 / 3, 1.0 / 6},
    .b = (const double[]){1.0 / 6, 2.0 / 3, 1.0 / 6},
}, {
    .name = "Implicit 4 Stage 6th order Lobatto A", .source = "Ehle 1969",
    .stages = 4, .order = 6,
    .c = (const double[]){0, 0.276393202250021, 0.7236067977499789, 1},
    .a = (const double[4 * 4]){
        [1 * 4] = 0.11030056647916492, 0.1896994335208351, -0.03390736422914389,
            0.010300566479164915,
        [2 * 4] = 0.07303276685416842, 0.45057403089581055, 0.2269672331458316,
            -0.02696723314583158,
        [3 * 4] = 1.0 / 12, 5.0 / 12, 5.0 / 12, 1.0 / 12},
    .b = (const double[]){1.0 / 12, 5.0 / 12, 5.0 / 12, 1.0 / 12},
}, {
    .name = "Implicit 2 Stage 2nd order Lobatto B", .source = "Ehle 1969",
    .stages = 2, .order = 2,
    .c = (const double[]){0, 1},
    .a = (const double[2 * 2]){1.0 / 2, 0, 1.0 / 2, 0},
    .b = (const double[]){1.0 / 2, 1.0 / 2},
}, {
    .name = "Implicit 3 Stage 4th order Lobatto B", .source = "Ehle 1969",
    .stages = 3, .order = 4,
    .c = (const double[]){0, 1.0 / 2, 1},
    .a = (const double[3 * 3]){
        [0 * 3] = 1.0 / 6, -1.0 / 6,
        [1 * 3] = 1.0 / 6, 1.0 / 3,
        [2 * 3] = 1.0 / 6, 5.0 / 6},
    .b = (const double[]){1.0 / 6, 2.0 / 3, 1.0 / 6},
}, {
    .name = "Implicit 4 Stage 6th order Lobatto B", .source = "Ehle 1969",
    .stages = 4, .order = 6,
    .c = (const double[]){0, 0.276393202250021, 0.7236067977499789, 1},
    .a = (const double[4 * 4]){
        [0 * 4] = 1.0 / 12, -0.1348361657291579, 0.05150283239582457,
        [1 * 4] = 1.0 / 12, 0.2269672331458316, -0.03390736422914389,
        [2 * 4] = 1.0 / 12, 0.45057403089581055, 0.1896994335208351,
        [3 * 4] = 1.0 / 12, 0.3651638342708421, 0.5515028323958245},
    .b = (const double[]){1.0 / 12, 5.0 / 12, 5.0 / 12, 1.0 / 12},
}, {
    .name = "Implicit 2 Stage 2nd order Lobatto C", .source = "Chipman 1971",
    .stages = 2, .order = 2,
    .c = (const double[]){0, 1},
    .a = (const double[2 * 2]){1.0 / 2, -1.0 / 2, 1.0 / 2, 1.0 / 2},
    .b = (const double[]){1.0 / 2, 1.0 / 2},
}, {
    .name = "Implicit 3 Stage 4th order Lobatto C", .source = "Chipman 1971",
    .stages = 3, .order = 4,
    .c = (const double[]){0, 1.0 / 2, 1},
    .a = (const double[3 * 3]){
        [0 * 3] = 1.0 / 6, -1.0 / 3, 1.0 / 6,
        [1 * 3] = 1.0 / 6, 5.0 / 12, -1.0 / 12,
        [2 * 3] = 1.0 / 6, 2.0 / 3, 1.0 / 6},
    .b = (const double[]){1.0 / 6, 2.0 / 3, 1.0 / 6},
}, {
    .name = "Implicit 4 Stage 6th order Lobatto C", .source = "Chipman 1971",
    .stages = 4, .order = 6,
    .c = (const double[]){0, 0.276393202250021, 0.7236067977499789, 1},
    .a = (const double[4 * 4]){
        [0 * 4] = 1.0 / 12, -0.18633899812498247, 0.18633899812498247, -1.0 / 12,
        [1 * 4] = 1.0 / 12, 1.0 / 4, -0.0942079307083088, 0.037267799624996496,
        [2 * 4] = 1.0 / 12, 0.4275412640416421, 1.0 / 4, -0.037267799624996496,
        [3 * 4] = 1.0 / 12, 5.0 / 12, 5.0 / 12, 1.0 / 12},
    .b = (const double[]){1.0 / 12, 5.0 / 12, 5.0 / 12, 1.0 / 12},
}};

const ButcherGroup implicit_tableaus = {tableaus, COUNT_OF(tableaus)};
// clang-format on

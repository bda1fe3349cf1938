/* Explicit Runge-Kutta tableaus up to order 4, under short names and under those of Rythmos. */
#include "tableaus/catalogue.h"

// clang-format off
static const double euler_c[] = {0};
static const double euler_a[] = {0};
static const double euler_b[] = {1};
static const double euler_dense[] = {1};

static const double heun_c[] = {0, 1};
static const double heun_a[2 * 2] = {0, 0, 1, 0};
static const double heun_b[] = {1.0 / 2, 1.0 / 2};
static const double heun_error[] = {-1.0 / 2, 1.0 / 2};
static const double heun_dense[2 * 2] = {1, -1.0 / 2, 0, 1.0 / 2};

static const double runge_c[] = {0, 1.0 / 2};
static const double runge_a[2 * 2] = {0, 0, 1.0 / 2, 0};
static const double runge_b[] = {0, 1};
static const double runge_dense[2 * 2] = {1, -1, 0, 1};

static const double kutta_c[] = {0, 1.0 / 2, 1.0 / 2, 1};
static const double kutta_a[4 * 4] = {
    [1 * 4] = 1.0 / 2,
    [2 * 4] = 0, 1.0 / 2,
    [3 * 4] = 0, 0, 1};
static const double kutta_b[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
static const double kutta_dense[4 * 3] = {
    [0 * 3] = 1, -3.0 / 2, 2.0 / 3,
    [1 * 3] = 0, 1, -2.0 / 3,
    [2 * 3] = 0, 1, -2.0 / 3,
    [3 * 3] = 0, -1.0 / 2, 2.0 / 3};

static const ButcherTableau tableaus[] = {{
    .name = "1fe", .source = "Euler 1768",
    .stages = 1, .order = 1, .dense_order = 1, .dense_degree = 1, .stability_interval = 2,
    .c = euler_c, .a = euler_a, .b = euler_b, .dense = euler_dense,
}, {
    .name = "2a", .source = "Runge 1895; Heun 1900",
    .stages = 2, .order = 2, .embedded_order = 1, .dense_order = 2, .dense_degree = 2,
    .stability_interval = 2,
    .c = heun_c, .a = heun_a, .b = heun_b, .error = heun_error, .dense = heun_dense,
}, {
    .name = "2b", .source = "Runge 1895",
    .stages = 2, .order = 2, .dense_order = 2, .dense_degree = 2, .stability_interval = 2,
    .c = runge_c, .a = runge_a, .b = runge_b, .dense = runge_dense,
}, {
    .name = "3", .source = "PETSc, TSRK3",
    .stages = 3, .order = 3, .stability_interval = 2.51,
    .c = (const double[]){0, 2.0 / 3, 2.0 / 3},
    .a = (const double[3 * 3]){
        [1 * 3] = 2.0 / 3,
        [2 * 3] = -1.0 / 3, 1},
    .b = (const double[]){1.0 / 4, 1.0 / 2, 1.0 / 4},
}, {
    .name = "3bs", .source = "Bogacki and Shampine 1989",
    .stages = 4, .order = 3, .embedded_order = 2, .dense_order = 3, .dense_degree = 3,
    .stability_interval = 2.51,
    .c = (const double[]){0, 1.0 / 2, 3.0 / 4, 1},
    .a = (const double[4 * 4]){
        [1 * 4] = 1.0 / 2,
        [2 * 4] = 0, 3.0 / 4,
        [3 * 4] = 2.0 / 9, 1.0 / 3, 4.0 / 9},
    .b = (const double[]){2.0 / 9, 1.0 / 3, 4.0 / 9, 0},
    .error = (const double[]){-5.0 / 72, 1.0 / 12, 1.0 / 9, -1.0 / 8},
    .dense = (const double[4 * 3]){
        [0 * 3] = 1, -4.0 / 3, 5.0 / 9,
        [1 * 3] = 0, 1, -2.0 / 3,
        [2 * 3] = 0, 4.0 / 3, -8.0 / 9,
        [3 * 3] = 0, -1, 1},
}, {
    .name = "4", .source = "Kutta 1901; dense output: Hairer, Norsett and Wanner 1993",
    .stages = 4, .order = 4, .dense_order = 3, .dense_degree = 3, .stability_interval = 2.78,
    .c = kutta_c, .a = kutta_a, .b = kutta_b, .dense = kutta_dense,
}, {
    .name = "Forward Euler", .source = "Euler 1768",
    .stages = 1, .order = 1, .dense_order = 1, .dense_degree = 1, .stability_interval = 2,
    .c = euler_c, .a = euler_a, .b = euler_b, .dense = euler_dense,
}, {
    .name = "Explicit 2 Stage 2nd order by Runge", .source = "Runge 1895",
    .stages = 2, .order = 2, .dense_order = 2, .dense_degree = 2, .stability_interval = 2,
    .c = runge_c, .a = runge_a, .b = runge_b, .dense = runge_dense,
}, {
    .name = "Explicit Trapezoidal", .source = "Runge 1895; Heun 1900",
    .stages = 2, .order = 2, .dense_order = 2, .dense_degree = 2, .stability_interval = 2,
    .c = heun_c, .a = heun_a, .b = heun_b, .dense = heun_dense,
}, {
    .name = "Explicit 3 Stage 3rd order", .source = "Kutta 1901",
    .stages = 3, .order = 3, .stability_interval = 2.51,
    .c = (const double[]){0, 1.0 / 2, 1},
    .a = (const double[3 * 3]){
        [1 * 3] = 1.0 / 2,
        [2 * 3] = -1, 2},
    .b = (const double[]){1.0 / 6, 2.0 / 3, 1.0 / 6},
}, {
    .name = "Explicit 3 Stage 3rd order by Heun", .source = "Heun 1900",
    .stages = 3, .order = 3, .stability_interval = 2.51,
    .c = (const double[]){0, 1.0 / 3, 2.0 / 3},
    .a = (const double[3 * 3]){
        [1 * 3] = 1.0 / 3,
        [2 * 3] = 0, 2.0 / 3},
    .b = (const double[]){1.0 / 4, 0, 3.0 / 4},
}, {
    .name = "Explicit 3 Stage 3rd order TVD", .source = "Shu and Osher 1988; Gottlieb and Shu 1998",
    .stages = 3, .order = 3, .stability_interval = 2.51,
    .c = (const double[]){0, 1, 1.0 / 2},
    .a = (const double[3 * 3]){
        [1 * 3] = 1,
        [2 * 3] = 1.0 / 4, 1.0 / 4},
    .b = (const double[]){1.0 / 6, 1.0 / 6, 2.0 / 3},
}, {
    .name = "Explicit 2 Stage 2nd order TVD", .source = "Shu and Osher 1988",
    .stages = 2, .order = 2, .dense_order = 2, .dense_degree = 2, .stability_interval = 2,
    .c = heun_c, .a = heun_a, .b = heun_b, .dense = heun_dense,
}, {
    .name = "Explicit 4 Stage 3rd order by Runge", .source = "Runge 1895",
    .stages = 4, .order = 3, .stability_interval = 2,
    .c = (const double[]){0, 1.0 / 2, 1, 1},
    .a = (const double[4 * 4]){
        [1 * 4] = 1.0 / 2,
        [2 * 4] = 0, 1,
        [3 * 4] = 0, 0, 1},
    .b = (const double[]){1.0 / 6, 2.0 / 3, 0, 1.0 / 6},
}, {
    .name = "Explicit 5 Stage 3rd order by Kinnmark and Gray", .source = "Kinnmark and Gray 1984",
    .stages = 5, .order = 3, .stability_interval = 3.04,
    .c = (const double[]){0, 1.0 / 5, 1.0 / 5, 1.0 / 3, 2.0 / 3},
    .a = (const double[5 * 5]){
        [1 * 5] = 1.0 / 5,
        [2 * 5] = 0, 1.0 / 5,
        [3 * 5] = 0, 0, 1.0 / 3,
        [4 * 5] = 0, 0, 0, 2.0 / 3},
    .b = (const double[]){1.0 / 4, 0, 0, 0, 3.0 / 4},
}, {
    .name = "Explicit 4 Stage", .source = "Kutta 1901",
    .stages = 4, .order = 4, .dense_order = 3, .dense_degree = 3, .stability_interval = 2.78,
    .c = kutta_c, .a = kutta_a, .b = kutta_b, .dense = kutta_dense,
}, {
    .name = "Explicit 3/8 Rule", .source = "Kutta 1901",
    .stages = 4, .order = 4, .stability_interval = 2.78,
    .c = (const double[]){0, 1.0 / 3, 2.0 / 3, 1},
    .a = (const double[4 * 4]){
        [1 * 4] = 1.0 / 3,
        [2 * 4] = -1.0 / 3, 1,
        [3 * 4] = 1, -1, 1},
    .b = (const double[]){1.0 / 8, 3.0 / 8, 3.0 / 8, 1.0 / 8},
}};

const ButcherGroup classic_explicit_tableaus = {tableaus, COUNT_OF(tableaus)};
// clang-format on
